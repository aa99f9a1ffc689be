"""A sweep's folder loses nothing, repeats nothing and takes no other sweep."""

import json
import shutil
import signal
import sys
from functools import partial

import polars as pl
import pytest
from polars.testing import assert_frame_equal

import hullslam
from cases import PLATE, case
from sweeping import BASE, Fickle, assert_each_once, command, peaks, wait_for, write_held_case, write_record


def parts(folder):
    return sorted(folder.glob("*.parquet"))


def stored(folder):
    return pl.read_parquet(parts(folder)).sort("variant")


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
@pytest.mark.parametrize(("name", "status"), [("SIGKILL", -9), ("SIGINT", 130)])
@pytest.mark.slow
def test_a_killed_sweep_resumes(tmp_path, name, status):
    count, folder, path, table = 80, tmp_path / "out", tmp_path / "case.json", tmp_path / "slams.parquet"
    gate = write_held_case(BASE, tmp_path)
    pl.DataFrame(peaks(count)).write_parquet(table)
    resume = partial(hullslam.sweep, path, table, output=folder, plugins=[Fickle])
    with command(tmp_path, path, "--table", table, "-o", folder, "--threads", 1, preexec_fn=_hear_ctrl_c) as process:
        try:
            wait_for(lambda: parts(folder))
            with pytest.raises(hullslam.InputError, match="in use"):
                resume()
        finally:
            process.send_signal(getattr(signal, name))
        assert "Traceback" not in process.communicate(timeout=120)[1] and process.returncode == status
    gate.rmdir()
    kept, earlier, calls = stored(folder).height, {part: part.stat().st_mtime_ns for part in parts(folder)}, []
    # As a kill in the middle of a write leaves it.
    (folder / ".sweep.partial").write_bytes(b"PAR1")
    found = resume(progress=lambda done, _: calls.append(done))
    assert 0 < kept == calls[0] < count == calls[-1]
    assert all(part.stat().st_mtime_ns == written for part, written in earlier.items())
    assert_each_once(found, count)
    assert_frame_equal(stored(folder), found)


def _hear_ctrl_c():
    """A job in a shell's background inherits deafness to it."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def test_a_finished_sweep_runs_nothing_wherever_it_is_moved(tmp_path):
    (old := tmp_path / "old").mkdir()
    write_record(old / "p.csv")
    (old / "case.json").write_text(json.dumps(case(PLATE, {"kind": "table", "file": "p.csv", "pressure": "a"})))
    lists, calls = {"load.0.scale": [1, "x", 3], "load.0.file": ["p.csv"]}, []
    first = hullslam.sweep(old / "case.json", lists, output=old / "out")
    new = old.rename(tmp_path / "new")
    again = hullslam.sweep(new / "case.json", lists, output=new / "out", progress=lambda *call: calls.append(call))
    assert calls == [(3, 3)] and first["status"].to_list() == ["ok", "error", "ok"]
    assert_frame_equal(again, first)


@pytest.mark.parametrize(
    ("base", "lists"),
    [
        (BASE, peaks(4)),
        (BASE, {"load.0.peak": peaks(3)["load.0.peak"][::-1]}),
        (BASE, {"load.0.start": peaks(3)["load.0.peak"]}),
        (BASE | {"material": {"grade": "AH36"}}, peaks(3)),
        (BASE | {"load": [BASE["load"][0] | {"kind": "rectangular"}]}, peaks(3)),
    ],
)
def test_another_sweeps_folder_is_refused_and_left_alone(tmp_path, base, lists):
    hullslam.sweep(BASE, peaks(3), output=tmp_path)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    with pytest.raises(hullslam.InputError, match="different sweep"):
        hullslam.sweep(base, lists, output=tmp_path)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.mark.parametrize(
    ("column", "variants"),
    [
        ("a", {"load.0.file": ["other.csv", "p.csv"]}),
        ("a", {"load.0": [{"kind": "table", "file": "p.csv", "pressure": "a"}]}),
        ("a", {"load.0.scale": [1, 2]}),
        ("b", {"load.0.pressure": ["a", "b"]}),
    ],
)
def test_a_changed_pressure_file_makes_another_sweep(tmp_path, monkeypatch, column, variants):
    monkeypatch.chdir(tmp_path)
    own = "p.csv" if {"load.0.scale", "load.0.pressure"} & set(variants) else "other.csv"
    base = case(PLATE, {"kind": "table", "file": own, "pressure": column})
    write_record(tmp_path / "p.csv")
    write_record(tmp_path / "other.csv")
    assert set(hullslam.sweep(base, variants, output="out")["status"]) == {"ok"}
    write_record(tmp_path / "p.csv", 101.0)
    with pytest.raises(hullslam.InputError, match="different sweep"):
        hullslam.sweep(base, variants, output="out")


def test_a_changed_table_of_variants_makes_another_sweep(tmp_path):
    (table := tmp_path / "v.csv").write_text("load.0.peak\n1\n2\n2\n")
    hullslam.sweep(BASE, table, output=tmp_path / "out")
    table.write_text("load.0.peak\n1\n2\n1\n")
    with pytest.raises(hullslam.InputError, match="different sweep"):
        hullslam.sweep(BASE, table, output=tmp_path / "out")


def test_a_place_that_holds_something_else_is_refused(tmp_path):
    (notes := tmp_path / "notes.txt").write_text("mine")
    for place, words in ((tmp_path, "other files"), (notes, "cannot be used as a folder")):
        with pytest.raises(hullslam.InputError, match=words):
            hullslam.sweep(BASE, peaks(2), output=place)
    assert list(tmp_path.iterdir()) == [notes] and notes.read_text() == "mine"


def test_a_damaged_or_copied_part_is_named_and_a_deleted_one_is_run_again(tmp_path):
    hullslam.sweep(BASE, peaks(3), output=tmp_path)
    part, copy = parts(tmp_path)[0], tmp_path / "part-z.parquet"
    shutil.copy(part, copy)
    with pytest.raises(hullslam.InputError, match=r"part-z.* another part has"):
        hullslam.sweep(BASE, peaks(3), output=tmp_path)
    copy.unlink()
    part.write_bytes(part.read_bytes()[:100])
    with pytest.raises(hullslam.InputError, match=f"{part.name} is damaged"):
        hullslam.sweep(BASE, peaks(3), output=tmp_path)
    part.unlink()
    assert_each_once(hullslam.sweep(BASE, peaks(3), output=tmp_path), 3)


def test_one_process_cannot_use_a_folder_twice_at_once(tmp_path):
    with pytest.raises(hullslam.InputError, match="in use"):
        hullslam.sweep(
            BASE, peaks(2), output=tmp_path, progress=lambda *_: hullslam.sweep(BASE, peaks(2), output=tmp_path)
        )
    assert_each_once(hullslam.sweep(BASE, peaks(2), output=tmp_path), 2)
