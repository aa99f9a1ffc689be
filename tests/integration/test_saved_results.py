"""A saved result comes back as it was, is written whole or not at all, and harms no other file."""

import csv
import json
import multiprocessing
import os
import pickle
import shutil
from contextlib import nullcontext

import meshio
import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal

import hullslam
from reports import CASES, FORMULA, PLUGINS, SCRIPT, result_of

TABLES = ("modes", "histories", "envelope", "girder", "checks", "warnings")


def save(kind, folder, **keys):
    return result_of(kind).save(folder, report=False, threads=1, **keys)


def contents(folder):
    return {path.relative_to(folder): path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@pytest.mark.parametrize("kind", CASES)
@pytest.mark.slow
def test_tables_come_back_and_the_resolved_case_gives_them_again(kind, tmp_path):
    folder = save(kind, tmp_path / "new" / "result")
    loaded = hullslam.load(folder)
    again = hullslam.run(folder / "case.json", threads=1, plugins=PLUGINS)
    for name in TABLES:
        assert_frame_equal(getattr(loaded, name), getattr(result_of(kind), name), check_exact=True)
        assert_frame_equal(getattr(again, name), getattr(loaded, name))
    assert repr(loaded) == repr(result_of(kind))


def test_the_folder_states_its_format_and_the_release(tmp_path):
    manifest = json.loads((save("plate", tmp_path) / "hullslam.json").read_text())
    assert (manifest["format"], manifest["hullslam"]) == (1, hullslam.__version__)
    assert {*manifest["files"], "hullslam.json"} == set(os.listdir(tmp_path))


@pytest.mark.slow
def test_a_pressure_map_is_saved_with_its_case(tmp_path):
    (tmp_path / "gauges.csv").write_text("t (ms),a (kPa),b (kPa)\n0,0,0\n2,90,0\n4,0,60\n6,0,0\n")
    gauges = [{"column": "a", "x": 0}, {"column": "b", "x": 1.6}]
    load = {"kind": "table", "file": tmp_path / "gauges.csv", "gauges": gauges, "scale": 2}
    result = hullslam.run({**CASES["plate"], "load": [load]}, threads=1)
    result.save(tmp_path / "result", report=False)
    (tmp_path / "gauges.csv").unlink()
    assert_frame_equal(hullslam.run(hullslam.load(tmp_path / "result").case, threads=1).checks, result.checks)


def test_only_the_case_of_a_loaded_result_needs_its_plugins(tmp_path):
    loaded = hullslam.load(save("plugins", tmp_path / "a"))
    assert hullslam.load(loaded.save(tmp_path / "b", report=False)).checks.equals(loaded.checks)
    with pytest.raises(hullslam.InputError, match="bump"):
        _ = loaded.case


def test_a_result_that_has_been_shown_still_pickles():
    result = result_of("plate")
    shown = repr(result)
    assert repr(pickle.loads(pickle.dumps(result))) == shown


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@pytest.mark.slow
def test_a_forked_process_saves_and_loads_and_is_told_that_it_cannot_plot(tmp_path, monkeypatch):
    result = result_of("plate")
    shown = repr(result)
    monkeypatch.setattr("hullslam._io.fork._TRIAL_SECONDS", 0.2)

    def job():
        assert repr(hullslam.load(result.save(tmp_path, report=False, threads=1))) == shown
        # With one thread, polars has none to lose.
        with pytest.raises(hullslam.InputError, match="spawn") if pl.thread_pool_size() > 1 else nullcontext():
            result.plot.plan()

    child = multiprocessing.get_context("fork").Process(target=job, daemon=True)
    child.start()
    child.join(120)
    assert child.exitcode == 0


def test_csv_has_units_in_its_headers_and_every_digit(tmp_path):
    save("ship", tmp_path, csv=True)
    for name in TABLES:
        table, written = getattr(result_of("ship"), name), pl.read_csv(tmp_path / f"{name}.csv")
        for column, header in zip(table, written.columns, strict=False):
            assert header.startswith(f"{column.name} (") if column.dtype == pl.Float64 else header == column.name
            assert written[header].to_list() == column.to_list()
    assert pl.read_csv(tmp_path / "girder.csv").columns[-2:] == ["shear (N)", "moment (N m)"]
    assert set(pl.read_csv(tmp_path / "checks.csv")["unit"]) == {"Pa"}


def test_a_name_is_no_formula_in_csv_and_is_unchanged_in_parquet(tmp_path):
    save("odd names", tmp_path, csv=True)
    for name, column, start in (("checks", "panel", "'=1+1"), ("histories", "probe", "'@<script>")):
        with open(tmp_path / f"{name}.csv", encoding="utf-8", newline="") as file:
            assert list(csv.DictReader(file))[-1][column].startswith(start)
    assert hullslam.load(tmp_path).checks["panel"].to_list() == [SCRIPT, FORMULA]


@pytest.mark.parametrize(
    ("kind", "skins", "flange_length"), [("ship", 2, 1.6), ("dtmb1706", 3, 0), ("one buckled", 2, 0)]
)
def test_the_mesh_covers_each_skin_flange_and_web_once_with_the_envelope(kind, skins, flange_length, tmp_path):
    result = result_of(kind)
    mesh = meshio.read(result.to_vtu(tmp_path / "envelope.vtu"))
    assert np.array_equal(mesh.points[:, :2], result.envelope.select("x", "y").to_numpy())
    assert np.allclose(mesh.point_data["von_mises"], result.envelope["von_mises"])
    quads = mesh.points[mesh.cells_dict["quad"]]
    area = np.cross(quads[:, 1] - quads[:, 0], quads[:, 3] - quads[:, 0])[:, 2].sum()
    solved = [panel for panel in result.case.panel if panel.name in result.envelope["panel"]]
    assert area == pytest.approx(skins * sum(panel.length * panel.breadth for panel in solved))
    lines = mesh.points[mesh.cells_dict.get("line", np.empty((0, 2), int))]
    lengths, on_flange = np.linalg.norm(lines[:, 1] - lines[:, 0], axis=1), np.isclose(lines[:, 0, 2], 0.006 + 0.160)
    # The other lines are those of the webs.
    assert [lengths[on_flange].sum(), lengths[~on_flange].sum()] == pytest.approx([flange_length] * 2)


def test_saving_again_replaces_our_files_and_keeps_the_users(tmp_path):
    save("ship", tmp_path, csv=True, vtu=True)
    (tmp_path / "notes.txt").write_text("mine")
    save("plate", tmp_path)
    assert hullslam.load(tmp_path).checks.equals(result_of("plate").checks)
    assert (tmp_path / "notes.txt").read_text() == "mine"
    assert not {".csv", ".vtu"} & {path.suffix for path in tmp_path.iterdir()}


@pytest.mark.parametrize(
    ("earlier", "name", "words"),
    [
        (False, "notes.txt", "did not write"),
        (False, "checks.parquet", "did not write"),
        (False, "hullslam.json", "not hullslam's"),
        (True, "checks.csv", "was not saved with this folder"),
    ],
)
def test_a_folder_is_refused_where_saving_would_mix_with_or_replace_other_files(earlier, name, words, tmp_path):
    if earlier:
        save("plate", tmp_path)
    (tmp_path / name).write_text("mine")
    before = contents(tmp_path)
    with pytest.raises(hullslam.InputError, match=words):
        save("static", tmp_path, csv=True)
    assert contents(tmp_path) == before


@pytest.mark.slow
def test_a_single_file_replaces_only_one_of_ours(tmp_path):
    path = result_of("ship").to_vtu(tmp_path / "envelope.vtu")
    assert len(meshio.read(result_of("plate").to_vtu(path)).points) == len(result_of("plate").envelope)
    meshio.read(path).write(theirs := tmp_path / "theirs.vtu")
    before = contents(tmp_path)
    for write in (result_of("plate").to_vtu, result_of("plate").report):
        for place, words in ((theirs, "did not write"), (tmp_path, "not a file"), (theirs / "x", "cannot be written")):
            with pytest.raises(hullslam.InputError, match=words):
                write(place)
    assert contents(tmp_path) == before


@pytest.mark.parametrize("earlier", [False, True])
def test_a_full_disk_leaves_what_was_there(earlier, tmp_path, monkeypatch):
    if earlier:
        save("plate", tmp_path / "result")
    before = contents(tmp_path)

    def full(*_, **__):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(pl.DataFrame, "write_csv", full)
    with pytest.raises(hullslam.InputError, match="No space left"):
        save("static", tmp_path / "result", csv=True)
    assert contents(tmp_path) == before


@pytest.mark.parametrize("moves", [0, 1, 7, 14, 20])
def test_an_interruption_while_files_are_exchanged_undoes_every_move(moves, tmp_path, monkeypatch):
    before, replace, calls = contents(save("plate", tmp_path)), os.replace, iter(range(1000))

    def interrupted(source, target):
        replace(source, target)
        if next(calls) == moves:
            raise KeyboardInterrupt

    monkeypatch.setattr(os, "replace", interrupted)
    with pytest.raises(KeyboardInterrupt):
        save("static", tmp_path)
    assert contents(tmp_path) == before


def edit_manifest(**keys):
    def edit(folder):
        path = folder / "hullslam.json"
        path.write_text(json.dumps(json.loads(path.read_text()) | keys))

    return edit


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (shutil.rmtree, "is not a folder"),
        (lambda folder: (folder / "hullslam.json").unlink(), "has no hullslam.json"),
        (lambda folder: (folder / "hullslam.json").write_text("{"), "damaged"),
        (lambda folder: (folder / "modes.parquet").unlink(), "modes.parquet is missing"),
        (lambda folder: (folder / "checks.parquet").write_bytes(b"PAR1"), "checks.parquet has changed"),
        (edit_manifest(format=2), "format 2 .* upgrade"),
        (edit_manifest(files={"../notes.txt": ""}), "damaged"),
        (edit_manifest(kinds=3), "damaged at 'kinds'"),
        (edit_manifest(case={}), "damaged at 'case'"),
    ],
)
def test_a_damaged_folder_is_refused_by_name(damage, words, tmp_path):
    damage(folder := save("plate", tmp_path / "result"))
    with pytest.raises(hullslam.InputError, match=words):
        hullslam.load(folder)
