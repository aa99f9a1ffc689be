"""A series of surfaces gives the pressure that was written on it, in every format and on any shape."""

import json
import pickle

import meshio
import numpy as np
import pytest
from click.testing import CliRunner
from polars.testing import assert_frame_equal

import hullslam
from hullslam import InputError
from hullslam._cli import main
from hullslam._io.records.girth import along_girth
from hullslam._loads.kinds.table import Table
from surfaces import centres, grid, legacy, quads, raw, vtp, write_pvd, write_time_folders

TIMES, SHAPE = [0, 0.002, 0.01], [0, 1, 0]
BOTTOM = grid(np.linspace(0, 6, 25), np.linspace(-2, 2, 17))
REGION = {"x": [2, 4], "y": [0.2, 1]}
PANEL = {"length": 2, "breadth": 0.8, "thickness": "20 mm", "origin": [2, 0.2, 0]}


def peak(x, y):
    return 1e5 + 1e4 * x + 3e4 * y


def instants(write, points=BOTTOM):
    values = peak(*centres(BOTTOM).T[:2])
    return [(time, write(points, part * values)) for time, part in zip(TIMES, SHAPE, strict=True)]


def as_raw(points, values):
    return raw(centres(points), values)


def assert_is_map(file, rtol=1e-6, **keys):
    load = Table(file=file, pressure_unit="Pa", region=REGION, **keys)
    x, y = np.random.default_rng(0).uniform([2, 0.2], [4, 1], (50, 2)).T
    np.testing.assert_allclose(load.pressure(x, y, np.full(50, 0.006)), peak(x, y) / 2, rtol=rtol)
    assert load.warnings() == []


@pytest.mark.parametrize(
    ("write", "suffix"),
    [
        (vtp, ".vtp"),
        (lambda *s: vtp(*s, appended=True), ".vtp"),
        (legacy, ".vtk"),
        (lambda *s: legacy(*s, True), ".vtk"),
    ],
)
def test_a_pvd_file(tmp_path, write, suffix):
    assert_is_map(write_pvd(tmp_path, instants(write), suffix))


@pytest.mark.parametrize("suffix", [".vtu", ".vtk"])
def test_numbered_files_from_another_writer(tmp_path, suffix):
    points = BOTTOM.reshape(-1, 3)
    for step, part in zip((0, 2, 10), SHAPE, strict=True):
        fields = {"alpha.water": np.ones(len(points)), "p": part * peak(*points.T[:2])}
        meshio.Mesh(1e3 * points, [("quad", quads(BOTTOM))], fields).write(tmp_path / f"hull-{step}{suffix}")
    assert_is_map(tmp_path, time_unit="ms", length_unit="mm")
    with pytest.raises(InputError, match="numbered but hold no time"):
        assert_is_map(tmp_path, length_unit="mm")


def test_times_within_the_files(tmp_path):
    for k, (time, part) in enumerate(zip(TIMES, SHAPE, strict=True)):
        (tmp_path / f"hull_{k}.vtk").write_bytes(legacy(BOTTOM, part * peak(*centres(BOTTOM).T[:2]), time=time))
    assert_is_map(tmp_path)


def test_openfoams_folders_with_several_fields_and_surfaces(tmp_path):
    write_time_folders(tmp_path, instants(as_raw))
    write_time_folders(tmp_path, instants(lambda s, p: raw(centres(s), p / 2, "p_rgh")), "p_rgh_hull.raw")
    assert_is_map(tmp_path)
    load = Table(file=tmp_path, pressure="p_rgh", pressure_unit="Pa", region=REGION)
    assert [code for code, _ in load.warnings()] == ["hydrostatic"]
    write_time_folders(tmp_path, instants(lambda s, p: as_raw(s, 0 * p)), "p_deck.raw")
    assert_is_map(tmp_path, sheet="hull")
    with pytest.raises(InputError, match="'deck', 'hull'; set 'sheet'"):
        assert_is_map(tmp_path)


def test_the_pressure_stays_with_a_mesh_that_moves(tmp_path):
    series = instants(as_raw)
    series[1] = instants(as_raw, BOTTOM + [0.3, 0, -0.5] + 0.02 * BOTTOM[..., ::-1] * [-1, 0, 1])[1]
    assert_is_map(write_time_folders(tmp_path, series))


@pytest.mark.parametrize("change", ["reversed", "shuffled", "refined"])
def test_a_mesh_may_be_renumbered_or_refined(tmp_path, change):
    places = centres(grid(np.linspace(0, 6, 37), np.linspace(-2, 2, 23)) if change == "refined" else BOTTOM)
    places = np.random.default_rng(0).permutation(places) if change == "shuffled" else places[::-1]
    series = instants(as_raw)
    series[1] = TIMES[1], raw(places, peak(*places.T[:2]))
    assert_is_map(write_time_folders(tmp_path, series))
    write_time_folders(tmp_path, [(TIMES[1], raw(np.add(places, [2, 0, 0]), peak(*places.T[:2])))])
    with pytest.raises(InputError, match="has also moved"):
        assert_is_map(tmp_path)


@pytest.mark.parametrize("degrees", [10, 45, 80, 90])
def test_a_wedge_is_laid_out_along_its_girth(tmp_path, degrees):
    girth, angle = np.linspace(0, 2, 9), np.radians(degrees)
    points = grid(np.linspace(0, 6, 13), girth * np.cos(angle), 3 + girth * np.sin(angle)).reshape(-1, 3)
    values = peak(points[:, 0], np.tile(girth, 13))
    series = [(time, raw(points, part * values)) for time, part in zip(TIMES, SHAPE, strict=True)]
    assert_is_map(write_time_folders(tmp_path, series), rtol=1e-3)
    long = {"t (s)": np.repeat(TIMES, len(points)), "p": np.outer(SHAPE, values).ravel()}
    if degrees < 90:
        assert_is_map(long | {f"{axis} (m)": np.tile(points[:, k], 3) for k, axis in enumerate("xyz")}, rtol=1e-3)


@pytest.mark.slow
def test_a_whole_hull_is_unrolled_and_its_deck_left_out():
    """The section has a flat bottom 3 m wide, a bilge of radius 1 m, a side 4 m high and a deck."""
    rng = np.random.default_rng(0)
    x, girth = rng.uniform(0, 10, 12_000), rng.uniform(0, 11 + np.pi / 2, 12_000)
    turned, side = np.clip(girth - 3, 0, np.pi / 2), rng.choice([-1, 1], len(x))
    y = np.minimum(girth, 3) + np.sin(turned) - np.maximum(girth - 7 - np.pi / 2, 0)
    z = 1 - np.cos(turned) + np.clip(girth - 3 - np.pi / 2, 0, 4)
    laid = along_girth(np.c_[x, side * y, z])
    shell = girth < 6
    assert laid.is_visible[shell].all() and not laid.is_visible[girth > 10].any()
    np.testing.assert_allclose(laid.y[shell], (side * girth)[shell], atol=0.03)


def test_a_plate_that_is_heeled_across_the_centreline_keeps_its_breadth():
    girth = np.linspace(-1, 1, 9)
    laid = along_girth(grid(np.arange(5), girth * 0.5, girth * 0.75**0.5).reshape(-1, 3))
    np.testing.assert_allclose(laid.y, np.tile(girth, 5), atol=2e-3)


def test_a_surface_that_slopes_along_x_gets_a_warning(tmp_path):
    raked = BOTTOM + BOTTOM[..., :1] * [0, 0, 1]
    load = Table(file=write_time_folders(tmp_path, instants(as_raw, raked)), pressure_unit="Pa", region=REGION)
    assert [(code, "45°" in message) for code, message in load.warnings()] == [("raked_surface", True)]


@pytest.mark.slow
def test_a_run_keeps_the_part_over_its_panels_and_needs_the_files_no_more(tmp_path):
    (folder := tmp_path / "cfd").mkdir()
    load = {"kind": "table", "file": write_pvd(folder, instants(vtp)), "pressure_unit": "Pa"}
    case = hullslam.Case(panel=[PANEL], load=[load])
    assert len(case.load[0]._samples.record.points) < len(centres(BOTTOM)) / 3
    moved = hullslam.sweep(case, {"panel.0.origin": [[0.5, -1.5, 0]]})["value"][0]
    assert moved == hullslam.run({"panel": [PANEL | {"origin": [0.5, -1.5, 0]}], "load": [load]}).checks["value"][0]
    for file in folder.iterdir():
        file.unlink()
    result = hullslam.run(pickle.loads(pickle.dumps(case)))
    assert result.warnings.is_empty()
    result.save(tmp_path / "out", report=False)
    assert_frame_equal(hullslam.run(hullslam.load(tmp_path / "out").case).checks, result.checks)


def test_inspect_gives_the_greatest_pressure(tmp_path):
    arguments = ["inspect", str(write_pvd(tmp_path, instants(vtp))), "--pressure-unit", "Pa", "--json"]
    facts = json.loads(CliRunner().invoke(main, arguments).stdout)
    assert (facts["peak"], facts["peak_time"], facts["points"]) == (peak(5.875, 1.875), 0.002, 24 * 16)


def test_refusals_name_the_cause(tmp_path):
    def refused(words, file, **keys):
        with pytest.raises(InputError, match=words):
            hullslam.Case(panel=[PANEL], load=[{"kind": "table", "file": file, "pressure_unit": "Pa", **keys}])

    refused("one instant", write_pvd(tmp_path, instants(vtp)[:1]))
    refused("one instant", tmp_path / "hull_0.vtp")
    path = write_pvd(tmp_path, instants(vtp))
    refused("interFoam", path, pressure_unit=None)
    refused("no field 'q'", path, pressure="q")
    refused("misses the load's panels", path, length_unit="mm")
    refused("needs no 'x'", path, x="x")
    with pytest.raises(InputError, match="table load"):
        hullslam.read_pressure(path)
    (tmp_path / "hull_1.vtp").write_bytes(instants(vtp)[1][1][:-300])
    refused("hull_1.vtp cannot be read", path)
    refused("has no value at x", write_pvd(tmp_path, instants(lambda points, p: vtp(points, p - 1e300))))
