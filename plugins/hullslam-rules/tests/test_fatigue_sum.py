"""Miner's sum against counts made by hand, a longer run, and a search of every point."""

import json
from collections import Counter

import numpy as np
import pytest
from hullslam_rules import Fatigue
from hullslam_rules._cycles import count

import hullslam

PLATE = {"length": 1.6, "breadth": 0.7, "thickness": 0.012, "wet": False}
STIFFENED = {**PLATE, "breadth": 1.4, "longitudinals": {"count": 1, "profile": "FB 140x12"}}
SLAM = {"kind": "half_sine", "peak": 1e5, "duration": 0.005}
STATIC = {"kind": "static", "pressure": 1e5}
SHIP = {"mass": 6e4, "added_mass": 4e4, "inertia": 20, "shear_area": 0.4, "neutral_axis": 4, "breadth": 15}
WHIPPING = {
    "panel": [{**PLATE, "origin": [50, 0, 0]}],
    "load": [
        {**SLAM, "peak": 5e4, "duration": 0.02, "region": {"x": [50, 52], "y": [0, 1]}},
        {**SLAM, "peak": 6e5, "duration": 0.1, "region": {"x": [85, 100], "y": [-5, 5]}},
    ],
    "girder": {"stations": {"x": [0, 50, 100], **{key: [value] * 3 for key, value in SHIP.items()}}},
}


def run(case=None, *criteria, **analysis):
    criteria = [{"kind": "fatigue", "strength": "90 MPa", **keys} for keys in criteria or [{}]]
    case = {"panel": [PLATE], "load": [SLAM], **(case or {}), "analysis": analysis, "criterion": criteria}
    return hullslam.run(case, threads=1)


def is_cut_short(result):
    return "fatigue_cut_short" in result.warnings["code"]


@pytest.mark.slow
def test_it_passes_the_check_for_plugins():
    hullslam.testing.check_plugin(Fatigue, {"strength": "90 MPa"})


def test_counting_closes_every_cycle_of_the_standards_example():
    """ASTM E1049's history, taken as repeating, has one cycle each of 3, 4, 7 and 9 units."""
    stress = np.interp(np.arange(0, 8.1, 0.25), np.arange(9), [-2, 1, -3, 5, -1, 3, -4, 4, -2])
    totals = Counter()
    for size, cycles in zip(*count(stress), strict=True):
        totals[size] += cycles
    assert totals == {3: 1, 4: 1, 7: 1, 9: 1}


def test_slow_pulses_are_one_cycle_each_on_either_slope():
    static = hullslam.run({"panel": [PLATE], "load": [STATIC]}).envelope["sigma_y"].abs().max()
    loads = [{**SLAM, "duration": 20}, {**SLAM, "duration": 20, "start": 30, "peak": 2e4}, STATIC]
    curves = {"slams": 1000}, {"second_slope": 5}, {"concentration": 2, "slope": 4, "cycles": 1e6, "limit": 0.5}
    checks = run({"load": loads}, *curves).checks
    high, low, knee = static / 90e6, static / 5 / 90e6, 0.2 ** (1 / 3)
    assert low < knee < high
    expected = [1000 * (high**3 + low**3) / 2e6, high**3 / 2e6 + (low / knee) ** 5 / 1e7, 16 * (high**4 + low**4) / 1e6]
    assert checks["value"].to_list() == pytest.approx(expected, rel=0.005)
    assert checks["limit"].to_list() == [1, 1, 0.5]
    assert json.loads(checks["details"][0])["stress_range"] == pytest.approx(static, rel=0.002)


def test_ringing_adds_cycles_as_a_damped_oscillator_does():
    """Each swing is e^(−2πζ) of the last, so halving the damping nearly doubles the sum."""
    light, heavy = (run(damping=ratio).checks["value"][0] for ratio in (0.002, 0.004))
    assert light / heavy == pytest.approx(2, rel=0.03)


@pytest.mark.parametrize(
    ("case", "long"),
    [
        ({}, 1.5),
        ({"panel": [STIFFENED], "load": [SLAM, STATIC]}, 1.5),
        ({"load": [{"kind": "ramp", "peak": 1e5, "rise": 0}]}, 1.5),
        ({"load": [{"kind": "ramp", "peak": 1e5, "rise": 0.5}]}, 1.5),
        (WHIPPING, 40),
    ],
)
def test_the_ringing_after_the_run_is_allowed_for(case, long):
    default, whole = run(case), run(case, duration=long)
    assert default.checks["value"][0] == pytest.approx(whole.checks["value"][0], rel=0.06)
    assert not is_cut_short(default)


@pytest.mark.parametrize(
    ("case", "analysis"),
    [
        *(({}, {"duration": end}) for end in (0.004, 0.00501, 0.008, 0.02)),
        ({}, {"damping": 0}),
        (WHIPPING, {"duration": 0.12}),
        (WHIPPING, {"duration": 0.6, "damping": 0.1}),
    ],
)
def test_a_run_that_leaves_out_cycles_is_warned_of(case, analysis):
    assert is_cut_short(run(case, **analysis))


@pytest.mark.parametrize(
    "case",
    [
        {"panel": [STIFFENED], "load": [{**SLAM, "speed_x": 150}]},
        {
            "load": [
                {**SLAM, "peak": 2e4, "duration": 0.05, "region": {"x": [0.9, 1.6]}},
                {**STATIC, "region": {"x": [0, 0.5]}},
            ]
        },
    ],
)
@pytest.mark.slow
def test_the_worst_point_is_found(case):
    panel = case.get("panel", [PLATE])[0]
    grid = [(x, y) for x in np.linspace(0, 1.6, 11) for y in np.arange(0, panel["breadth"] + 0.01, 0.35)]
    values = run(case, {}, *({"offset": at, "face": "inner"} for at in grid), damping=0.05).checks["value"]
    assert values[0] >= 0.97 * values[1:].max() > 0


def test_steady_loads_do_no_damage():
    assert run({"load": [STATIC]}).checks["value"][0] == 0


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"strength": 90}, "90 MPa"),
        ({"face": "inner"}, "offset"),
        ({"knee": 5e6}, "second_slope"),
        ({"second_slope": 5, "knee": 1e6}, "first slope"),
        ({"offset": [2, 0]}, "off the panel"),
    ],
)
def test_bad_keys(keys, words):
    with pytest.raises(hullslam.InputError, match=words):
        run(None, keys)


@pytest.mark.parametrize(("thickness", "factor"), [(0.02, 1), (0.025, 1), (0.05, 2**0.25)])
def test_a_thick_plate_has_a_lower_fatigue_strength(thickness, factor):
    result = run({"panel": [PLATE | {"thickness": thickness}]}, {}, {"thickness_exponent": 0})
    corrected, plain = result.checks["value"]
    assert corrected == pytest.approx(factor**3 * plain)
    assert json.loads(result.checks["details"][0])["thickness_factor"] == pytest.approx(factor)


@pytest.mark.parametrize(("face", "y", "thickness"), [("flange", 0.7, 30), ("web", 0.7, 12), ("outer", 0.2, 20)])
def test_the_thickness_is_that_of_the_part_at_the_point(face, y, thickness):
    strakes = [{"breadth": 0.5, "thickness": 0.02}, {"breadth": 0.9, "thickness": 0.011}]
    members = {"count": 1, "profile": "T 200x12 + 80x30"}
    panel = {"length": 1.6, "breadth": 1.4, "wet": False, "strakes": strakes, "longitudinals": members}
    keys = {"offset": [0.4, y], "face": face, "reference_thickness": "10 mm", "thickness_exponent": 1}
    details = json.loads(run({"panel": [panel]}, keys).checks["details"][0])
    assert details["thickness_factor"] == pytest.approx(thickness / 10)
