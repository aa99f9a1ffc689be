"""Tables give the stresses of the pulses that they sample, however their files were saved."""

import json
import tomllib

import numpy as np
import pytest
from polars.testing import assert_frame_equal

import hullslam

PANEL = {"length": 3.0, "breadth": 0.8, "thickness": "14 mm", "origin": [100, -0.4, 0]}
PULSE = {"kind": "half_sine", "peak": 2e5, "duration": 0.006, "start": 0.01}
PROBES = [{"name": f"at {x}", "x": x, "y": y} for x, y in ((100.75, 0), (101.5, 0.4), (102.25, -0.4), (103, 0))]
TIME = np.linspace(0, 0.06, 601)


def run(load):
    analysis = {"duration": 0.06, "time_step": 1e-4}
    return hullslam.run({"panel": [PANEL], "load": [load], "probe": PROBES, "analysis": analysis})


def half_sine(t):
    return PULSE["peak"] * np.sin(np.pi * np.clip((t - PULSE["start"]) / PULSE["duration"], 0, 1))


def assert_same_stresses(found, expected, tolerance):
    for name in ("sigma_x", "sigma_y"):
        reference = expected.histories[name].to_numpy()
        np.testing.assert_allclose(found.histories[name], reference, atol=tolerance * np.abs(reference).max())
    assert found.envelope["von_mises"].max() == pytest.approx(expected.envelope["von_mises"].max(), rel=tolerance)


def test_a_table_of_corners_is_the_pulse_itself():
    file = {"t (ms)": [10, 12, 16], "p (bar)": [0, 2, 0]}
    assert_same_stresses(run({"kind": "table", "file": file}), run(PULSE | {"kind": "triangular", "rise": 0.002}), 1e-6)


@pytest.mark.parametrize("xs", [(100, 101.5, 103), (100.5, 101.5, 102.5)])
def test_three_gauges_give_the_stresses_of_a_travelling_pulse(xs):
    """The pulse is 0.6 m long and the gauges 1 m or more apart, so blending in space alone would halve it."""
    file = {"t (s)": TIME} | {f"at {x} (Pa)": half_sine(TIME - (x - 100) / 100) for x in xs}
    gauges = [{"column": i, "x": x, "y": 0} for i, x in enumerate(xs, 1)]
    assert_same_stresses(run({"kind": "table", "file": file, "gauges": gauges}), run(PULSE | {"speed_x": 100}), 0.01)


RECORD = "time (ms),pressure (kPa)\n0,0\n2.5,1250.5\n9,0\n"
STATIONS = "x,mass (t/m),added_mass (t/m),inertia,shear_area,neutral_axis,breadth\n" + "".join(
    f"{x},90.5,80,40.5,0.5,5.5,20\n" for x in (0, 60, 120)
)
TOML = """[[panel]]
length = 3.0
breadth = 0.8
thickness = "14,5 mm"
origin = [100, -0.4, 0]
[[load]]
kind = "table"
file = "p.csv"
region = { x = [98, 105], y = [-4, 4] }
[girder]
stations = "s.csv"
[analysis]
duration = "30 ms"
"""
SAVED = {
    "a German spreadsheet": (lambda text: "Größe\n\n" + text.replace(",", ";").replace(".", ","), "cp1252", "\r\n"),
    "Unicode text": (lambda text: text.upper().replace(",", "\t").replace("\n", "\n\n"), "utf-16", "\r"),
}


def test_files_saved_in_other_ways_give_the_same_result(tmp_path):
    def saved(folder, name, change=str, encoding="utf-8", line_end="\n"):
        (folder := tmp_path / folder).mkdir()
        case = TOML if name.endswith("toml") else json.dumps(tomllib.loads(TOML), indent=1)
        for file, text in ((name, case), ("p.csv", change(RECORD)), ("s.csv", change(STATIONS))):
            (folder / file).write_bytes(text.replace("\n", line_end).encode(encoding))
        return hullslam.run(folder / name)

    expected = saved("plain", "case.toml")
    for (folder, way), name in zip(SAVED.items(), ("case.toml", "case.JSON"), strict=True):
        found = saved(folder, name, *way)
        for table in ("envelope", "girder", "checks"):
            assert_frame_equal(getattr(found, table), getattr(expected, table))
