"""`permanent_set` in whole cases: invariants, the choice of field, odd plates and failures."""

import json
import signal
import threading
from typing import ClassVar

import numpy as np
import polars as pl
import pytest

import hullslam
from cases import PLATE, case, codes, pulse, uniform_girder
from hullslam._backend.plastic import FieldPlate
from hullslam._plasticity import worst_field

STOUT = {"count": 2, "profile": "T 400x14 + 200x20"}
GRILLAGE = {**PLATE, "length": 3.2, "breadth": 2.1, "longitudinals": STOUT, "frames": {**STOUT, "count": 1}}
SLAM = pulse(peak=6e5)


def static(pressure=5e5, **keys):
    return {"kind": "static", "pressure": pressure, **keys}


def table(times, pressures):
    columns = {"time": "t", "pressure": "p", "time_unit": "s", "pressure_unit": "Pa"}
    return {"kind": "table", "file": pl.DataFrame({"t": times, "p": pressures}), **columns}


def dented(load, panel=PLATE, sections=None, plugins=(), **keys):
    """The first check, with its details and the warnings' codes."""
    given = case(panel, load, criterion=[{"kind": "permanent_set", **keys}], **sections or {})
    result = hullslam.run(given, threads=1, plugins=plugins)
    row = result.checks.row(0, named=True)
    return row | json.loads(row["details"]) | {"codes": codes(result), "values": result.checks["value"].to_list()}


def depth(*arguments, **keys):
    return dented(*arguments, **keys)["value"]


@pytest.fixture
def solves(monkeypatch):
    """The plates that reach the solver."""
    plates, dent = [], FieldPlate.dent
    monkeypatch.setattr(FieldPlate, "dent", lambda plate, *rest: plates.append(plate) or dent(plate, *rest))
    return plates


def test_the_check_gives_the_place_and_a_hundredth_of_the_short_side_as_its_limit():
    found = dented(static(), {**PLATE, "origin": [10, -2, 0]})
    assert (found["x"], found["y"], found["limit"]) == pytest.approx((10.8, -1.65, 0.007))
    assert found["passed"] and 0 < found["value"] < found["peak"] and found["plastic_strain"] > 0
    assert not dented(static(), limit="2 mm")["passed"]


@pytest.mark.parametrize("load", [static(0), static(5e4), pulse(peak=3e4)])
def test_an_elastic_plate_has_no_set(load):
    found = dented(load, slams=3)
    assert found["sets"] == [0, 0, 0] and found["plastic_strain"] == 0 and found["passed"]


def test_suction_a_quarter_turn_and_corrosion_change_nothing():
    same = [
        depth(static(-5e5)),
        depth(static(), {**PLATE, "length": 0.7, "breadth": 1.6}),
        depth(static(), {**PLATE, "thickness": 0.014, "corrosion": 0.002}),
        depth([static(2e5), static(3e5)]),
    ]
    assert same == pytest.approx([depth(static())] * 4, rel=1e-3)


def test_a_plate_twice_as_large_under_a_later_pulse_twice_as_long_is_dented_twice_as_deeply():
    small, large = {**PLATE, "wet": True}, {"length": 3.2, "breadth": 1.4, "thickness": 0.024}
    assert depth(pulse(0.01, 6e5, start=100), large) == pytest.approx(2 * depth(SLAM, small), rel=2e-3)


def test_mirrored_patches_leave_mirrored_dents():
    aft, fore = (dented(static(2e6, region={"x": x, "y": [0.1, 0.4]})) for x in ([0.1, 0.5], [1.1, 1.5]))
    assert (aft["value"], aft["x"], aft["y"]) == pytest.approx((fore["value"], 1.6 - fore["x"], fore["y"]), rel=1e-3)
    assert 0.1 < aft["x"] < 0.5


def test_a_whole_plate_gives_what_its_quarter_does():
    assert depth(static(along_x=[1, 1e-4], along_y=[1, 1e-4])) == pytest.approx(depth(static()), rel=2e-3)


@pytest.mark.slow
def test_the_set_grows_with_the_pressure_on_any_plate():
    random = np.random.default_rng(4)
    for _ in range(6):
        breadth, slenderness = random.uniform(0.4, 1), random.uniform(25, 150)
        panel = {**PLATE, "length": breadth * random.uniform(0.5, 6), "breadth": breadth}
        panel |= {"thickness": breadth / slenderness, "edges": ["clamped", "simple", 0.1][random.integers(3)]}
        sets = [depth(static(factor * 235e6 / slenderness**2), panel) for factor in (2, 8, 16, 32)]
        assert sets == sorted(sets) and sets[-1] > 0


def test_a_slow_pulse_acts_as_a_static_load_and_a_sudden_one_does_more():
    slow = depth(static())
    assert depth(pulse(1.0, 5e5)) == pytest.approx(slow, rel=0.01)
    assert depth({"kind": "ramp", "peak": 5e5, "rise": 0}) > 2 * slow


def test_a_short_blow_counts_by_its_impulse():
    assert depth(pulse(1e-5, 1.5e8)) == pytest.approx(depth(pulse(1e-4, 1.5e7)), rel=0.01)


@pytest.mark.slow
def test_water_and_strain_rate_lessen_a_dent_and_pulling_in_deepens_it():
    usual = depth(SLAM)
    mild, strong = depth(SLAM, strain_rate=True), depth(SLAM, strain_rate={"c": 3200})
    assert depth(SLAM, {**PLATE, "wet": True}) < usual < depth(SLAM, pull_in=True)
    assert mild < strong < usual
    assert mild == depth(SLAM, strain_rate={"c": 40.4, "q": 5})
    assert depth(static(), {**PLATE, "wet": True}, strain_rate=True) == pytest.approx(depth(static()))


def test_compression_deepens_a_dent_whether_steady_or_from_the_girder():
    steady = depth(static(3e5), {**PLATE, "primary_stress": -8e7})
    girder = {"girder": {"stations": uniform_girder(static_moment=4e8)}}
    assert steady > 1.3 * depth(static(3e5))
    assert depth(static(3e5), {**PLATE, "origin": [50, 0, 0]}, girder) == pytest.approx(steady, rel=5e-3)


def test_the_girders_worst_stress_during_the_load_counts(solves):
    moments = pl.DataFrame(
        [(t, x, moment) for t, moment in ((0, 0), (0.05, 4e8), (0.2, 0), (0.3, 8e8), (0.4, 0)) for x in (0, 100)],
        schema={"time": float, "x": float, "moment": float},
        orient="row",
    )
    girder = {"girder": {"stations": uniform_girder(), "moments": moments.to_dict(as_series=False)}}
    dented(pulse(0.1, 3e5, region={"x": [50, 52], "y": [0, 1]}), {**PLATE, "origin": [50, 0, 0]}, girder)
    assert [(plate.primary_stress, plate.resting_stress) for plate in solves] == [pytest.approx((-8e7, 0), rel=0.01)]


def test_repeated_slams_add_less_and_less_and_a_static_load_adds_nothing():
    sets = dented(SLAM, slams=4)["sets"]
    first, second, third = np.diff(sets)
    assert sets[0] == depth(SLAM) and sets[0] > first > second > third > 0
    assert dented(static(), slams=3)["sets"] == pytest.approx([depth(static())] * 3, rel=2e-3)


@pytest.mark.slow
def test_a_long_noisy_record_leaves_the_set_of_its_slams():
    times = np.arange(0, 10, 2e-4)
    pressures = 1e3 * np.random.default_rng(1).standard_normal(len(times))
    for start in (2, 5, 9):
        pressures += 6e5 * np.sin(np.pi * np.clip((times - start) / 0.005, 0, 1))
    assert depth(table(times, pressures)) == pytest.approx(depth(SLAM, slams=3), rel=0.02)


class Front(hullslam.Load):
    kind: ClassVar[str] = "front"

    def pressure(self, x, y, t):
        return 8e5 * np.sin(np.pi * np.clip((t - y / 100) / 0.005, 0, 1))


@pytest.mark.slow
def test_a_plugins_load_and_a_map_dent_as_the_travelling_pulse_that_they_describe():
    times, ys = np.linspace(0, 0.013, 261), np.linspace(0, 0.7, 8)
    file = pl.DataFrame({"t": times} | {f"g{k}": Front().pressure(0, y, times) for k, y in enumerate(ys)})
    gauges = [{"column": f"g{k}", "x": 0.8, "y": y} for k, y in enumerate(ys)]
    mapped = {"kind": "table", "file": file, "time": "t", "time_unit": "s", "pressure_unit": "Pa", "gauges": gauges}
    expected = depth(pulse(peak=8e5, speed_y=100))
    assert depth({"kind": "front"}, plugins=[Front]) == pytest.approx(expected, rel=0.01)
    assert depth(mapped) == pytest.approx(expected, rel=0.01)


@pytest.mark.slow
def test_like_fields_of_like_panels_are_solved_once(solves):
    values = dented(pulse(peak=6e5, speed_x=400), {**GRILLAGE, "repeat": [2, 3]})["values"]
    assert len(values) == 6 and len(set(values)) == len(solves) == 1
    assert values[0] == pytest.approx(depth(pulse(peak=6e5, speed_x=400)), rel=1e-3)


def test_only_the_field_that_yields_is_solved(solves):
    found = dented([static(2e4), static(region={"x": [1.6, 3.2], "y": [1.4, 2.1]})], GRILLAGE)
    assert len(solves) == 1
    assert (found["x"], found["y"], found["value"]) == pytest.approx((2.4, 1.75, depth(static(5.2e5))), rel=1e-3)


@pytest.mark.slow
def test_no_field_that_is_passed_over_is_the_worst(monkeypatch):
    random = np.random.default_rng(3)

    def patch():
        x, y, length, breadth = random.uniform([0, 0, 0.3, 0.2], [2.6, 1.8, 1.5, 0.8]).tolist()
        return static(random.uniform(5e5, 9e5), region={"x": [x, x + length], "y": [y, y + breadth]})

    loads = [[patch() for _ in range(3)] for _ in range(4)]
    chosen = [depth(load, GRILLAGE) for load in loads]
    monkeypatch.setattr(worst_field._Field, "dominates", lambda *_: False)
    assert chosen == [depth(load, GRILLAGE) for load in loads]


def test_an_outer_field_has_the_panels_own_edge():
    load = static(region={"x": [0, 1.6], "y": [1.4, 2.1]})
    panel = {**GRILLAGE, "edges": {"aft": "simple", "port": 0.02, "fore": "simple"}}
    alone = depth(static(), {**PLATE, "edges": {"aft": "simple", "port": 0.06}})
    assert depth(load, panel) == pytest.approx(alone, rel=1e-3)


def test_a_measured_frequency_gives_the_set_of_its_compliance():
    compliant = {**PLATE, "edges": 0.05}
    frequency = hullslam.run(case(compliant, SLAM)).modes["frequency"][0]
    fitted = {**PLATE, "edges": {"frequency": frequency}}
    assert depth(static(), fitted) == pytest.approx(depth(static(), compliant), rel=0.01)


@pytest.mark.slow
def test_a_wet_field_is_tried_alone_and_with_the_water_of_its_neighbours(solves):
    found = depth(pulse(0.02, 5e5), {**GRILLAGE, "wet": True}, part="plating")
    assert sorted(plate.neighbours > 0 for plate in solves) == [False, True]
    assert found > 0.999 * depth(pulse(0.02, 5e5), {**PLATE, "wet": True})


def test_a_very_long_field_is_a_strip():
    long, longer = (depth(static(), {**PLATE, "length": length}) for length in (7, 25))
    assert longer == pytest.approx(long, rel=5e-3)


@pytest.mark.parametrize(
    ("code", "load", "panel"),
    [
        ("thick_plate", static(3e7), {**PLATE, "thickness": 0.1}),
        ("plastic_strain", static(3e6), PLATE),
        ("deep_dent", static(1e7), PLATE),
        ("no_plate_fields", static(), {**PLATE, "inner_bottom": {"height": 0.5, "thickness": 0.01}}),
    ],
)
def test_each_bound_of_the_theory_has_its_warning(code, load, panel):
    assert code in dented(load, panel)["codes"]
    assert code not in dented(static(2.5e5), GRILLAGE)["codes"]


@pytest.mark.parametrize(
    ("why", "load", "panel"),
    [
        ("collapse", static(1e11), PLATE),
        ("collapse", pulse(peak=1e10), PLATE),
        ("primary stress", static(1e4), {**PLATE, "primary_stress": 2.4e8}),
    ],
)
def test_a_plate_with_no_answer_fails_and_says_why(why, load, panel):
    found = dented(load, panel)
    assert found["value"] is None and not found["passed"] and why in found["failure"]


@pytest.mark.parametrize(
    "keys", [{"limit": 5}, {"slams": 0}, {"slams": 10**6}, {"strain_rate": "yes"}, {"strain_rate": {"c": 0}}]
)
def test_bad_keys_are_refused_by_name(keys):
    with pytest.raises(hullslam.InputError, match=next(iter(keys))):
        dented(static(), **keys)


def test_ctrl_c_stops_the_solver(monkeypatch):
    ended, dent = threading.Event(), FieldPlate.dent

    def interrupted(*arguments):
        threading.Timer(0.05, signal.raise_signal, [signal.SIGINT]).start()
        try:
            return dent(*arguments)
        except KeyboardInterrupt:
            ended.set()
            raise

    monkeypatch.setattr(FieldPlate, "dent", interrupted)
    with pytest.raises(KeyboardInterrupt):
        dented(SLAM, slams=1000)
    assert ended.wait(30)


@pytest.mark.slow
def test_a_brief_late_patch_is_not_lost_among_the_times_of_a_plugins_load():
    patch = pulse(2e-4, 4e7, start=3, region={"x": [0.3, 0.5], "y": [0.2, 0.35]})
    faint = {"kind": "front", "along_y": [1e-4]}
    assert depth([faint, patch], plugins=[Front]) == pytest.approx(depth(patch), rel=0.03)
