"""Saving a result solves no structure again, and a result holds on to little."""

import gc
import weakref

import pytest
from polars.testing import assert_frame_equal

import hullslam
from cases import PLATE, case, pulse
from hullslam._analysis import dry_modes
from sweeping import solved_designs

WET = case(PLATE | {"wet": True}, pulse())
THICKNESSES = (0.015, 0.009, 0.016, 0.010, 0.014, 0.011, 0.013)
HULL = case([PLATE | {"name": f"p{k}", "thickness": t, "wet": True} for k, t in enumerate(THICKNESSES)], pulse())


def dry_frequencies(result):
    return result._findings.hot_spot_data().dry_modes


@pytest.mark.parametrize("solve", [hullslam.run, lambda keys: hullslam.prepare(keys).run()], ids=["run", "prepare"])
def test_saving_without_a_report_solves_nothing(solve, tmp_path, monkeypatch):
    result = solve(HULL)
    designs = solved_designs(monkeypatch)
    monkeypatch.setattr(dry_modes, "PanelModel", lambda design, _: designs.append(design))
    saved = hullslam.load(result.save(tmp_path, report=False))
    assert not designs and saved._findings.worst == ["p1", "p3", "p5"]


def test_a_run_keeps_only_the_worst_panels_modes():
    kept = hullslam.run(HULL)._origin.figures._run.modal_cache._entries
    assert sorted(design.geometry.strakes[0].thickness for design in kept) == [0.009, 0.010, 0.011]


def test_a_folder_without_dry_frequencies_finds_the_same_ones(tmp_path):
    result = hullslam.run(WET)
    loaded = hullslam.load(result.save(tmp_path, report=False))
    assert_frame_equal(dry_frequencies(loaded), dry_frequencies(result))
    assert_frame_equal(dry_frequencies(result), hullslam.run(case(PLATE, pulse())).modes)


def test_an_old_result_gives_up_its_modes_and_still_saves_the_same(tmp_path):
    first, *_, last = (hullslam.run(WET) for _ in range(6))
    assert first._origin.figures._run is None and last._origin.figures._run is not None
    old, new = (result.save(tmp_path / name, report=False) for result, name in ((first, "a"), (last, "b")))
    assert (old / "plot-hot-spots.parquet").read_bytes() == (new / "plot-hot-spots.parquet").read_bytes()


def test_the_modes_go_with_the_result_at_once(tmp_path):
    gc.disable()
    try:
        result = hullslam.run(WET)
        result.save(tmp_path, report=False)
        cache = weakref.ref(result._origin.figures._run.modal_cache)
        del result
        assert cache() is None
    finally:
        gc.enable()
