"""Water entry against exact solutions, drop tests, independent solvers and its own limits."""

import json
import math

import numpy as np
import polars as pl
import pytest

import entry_beam
from cases import STATIC, frequencies, peaks, pulse, run, uniform_girder
from entries import (
    FRESH,
    PLATE,
    SCOLAN,
    STIFFENED,
    WEDGES,
    YETTOU,
    ZHAO_FORCES,
    ZHAO_SPEEDS,
    by_offsets,
    rigid,
    scolan_deflections,
    wedge,
    wedge_figures,
    yettou_drop,
    zhao_drop,
)

ON_THE_KEEL = PLATE | {"origin": [0, -0.35, 0]}


def at(result, times, column="w"):
    return np.interp(times, result.histories["time"], result.histories[column])


@pytest.mark.parametrize("degrees", WEDGES)
def test_a_wedge_has_the_exact_peak_pressure_and_force(degrees):
    assert wedge_figures(degrees) == pytest.approx(WEDGES[degrees], rel=0.1)


def test_the_speed_of_zhaos_drop_test():
    assert zhao_drop(ZHAO_SPEEDS).velocity == pytest.approx(list(ZHAO_SPEEDS.values()), rel=0.1)


@pytest.mark.parametrize(("mass", "recorded"), [(94 / 1.2, 0.101), (94, 0.16)])
def test_the_speed_of_yettous_drop_test_has_the_error_that_the_manual_gives(mass, recorded):
    """The aim is 10 %. It is missed at 20 ms with either reading of the wedge's mass."""
    errors = yettou_drop(mass).velocity / list(YETTOU.values()) - 1
    assert np.abs(errors).max() == pytest.approx(recorded, abs=0.002)


def test_the_force_of_zhaos_drop_test_before_and_after_the_chine_is_wet():
    forces, measured = 0.2 * zhao_drop(ZHAO_FORCES).force, np.array([pair[0] for pair in ZHAO_FORCES.values()])
    assert forces.max() == pytest.approx(measured.max(), rel=0.1)
    assert forces == pytest.approx(measured, abs=0.1 * measured.max())


def test_scolans_elastic_wedge():
    assert scolan_deflections() == pytest.approx(list(SCOLAN.values()), rel=0.07)


# The peaks of a NumPy model with Chebyshev functions across the strip, every unknown kept, and 2500 steps.
@pytest.mark.parametrize(
    ("panel", "load", "duration", "expected"),
    [
        (PLATE, wedge(5, 3.0), 0.05, {(0.7, "outer", "w"): 2.72818e-3, (1.05, "outer", "sigma_y"): 380.619e6}),
        (
            STIFFENED,
            wedge(8, 4.0),
            0.08,
            {
                (0.35, "outer", "w"): 6.05443e-3,
                (0.35, "outer", "sigma_y"): 263.118e6,
                (0.7, "outer", "w"): 2.25015e-3,
                (0.7, "outer", "sigma_y"): 484.262e6,
                (0.7, "flange", "sigma_x"): 142.075e6,
            },
        ),
    ],
)
def test_against_a_dense_three_dimensional_model(panel, load, duration, expected):
    probes = [(1.2, y, face) for y, face, _ in expected]
    rows = run(panel, load | {"theory": "wagner"}, probes, damping=0, duration=duration).histories
    for history, ((_, _, column), value) in zip(rows.partition_by("probe"), expected.items(), strict=True):
        assert history[column].abs().max() == pytest.approx(value, rel=0.04 if column == "w" else 0.06)


@pytest.mark.slow
@pytest.mark.parametrize(("ends", "mass"), [((0.1, 0.7), None), ((0.0, 0.6), 400), ((-0.2, 0.4), 1200)])
def test_a_long_plate_against_a_beam_in_two_dimensions(ends, mass):
    panel = {"length": 24.0, "breadth": 0.6, "thickness": 0.014, "edges": "simple", "origin": [0, ends[0], 0]}
    times, expected = entry_beam.deflections(ends, 0.014, 10, 3.0, 0.04, mass, steps=300)
    result = run(panel, wedge(10, 3.0, mass=mass, theory="wagner"), [(12, np.mean(ends))], damping=0, duration=0.04)
    # The ends of the plate lower its mean deflection, and the reaction that a falling body takes, by a few percent.
    assert at(result, times) == pytest.approx(expected, abs=0.03 * expected.max())


@pytest.mark.parametrize("keys", [{}, {"theory": "wagner"}, {"chine": 0.8, "mass": 3000}])
def test_a_stiff_panel_feels_the_pressure_on_a_rigid_hull(keys):
    stiff = PLATE | {"thickness": 0.06}
    wet, dry = (run(stiff | {"wet": wet}, wedge(20, 1.0, **keys), [(1.2, 0.7)], duration=0.3) for wet in (True, False))
    assert peaks(wet) == pytest.approx(peaks(dry), rel=0.01)
    # The sudden fall of the force at the chine makes each panel vibrate at its own frequency.
    rising = dry.histories.head(dry.histories["w"].arg_max())
    assert at(wet, rising["time"]) == pytest.approx(rising["w"], abs=0.015 * rising["w"].max())


def _late_vibration(result, since):
    rows = result.histories.filter(pl.col("time") > since)
    times, w = rows["time"].to_numpy(), rows["w"].to_numpy()
    return times, w - np.polynomial.Polynomial.fit(times, w, 2)(times)


def test_late_vibration_has_the_wet_frequency_and_does_not_grow():
    square = ON_THE_KEEL | {"length": 0.7}
    result = run(square, wedge(4, 4.0), [(0.35, 0.0)], damping=0, duration=1.0, water=FRESH)
    times, w = _late_vibration(result, 0.4)
    upward = times[1:][(w[:-1] < 0) & (w[1:] >= 0)]
    assert (len(upward) - 1) / np.ptp(upward) == pytest.approx(frequencies(result)[0], rel=0.005)
    first, second = (part.std() for part in np.array_split(w, 2))
    # The spray root still carries a little energy away.
    assert 0.9 * first < second < first


def test_late_vibration_has_the_damping_of_the_case():
    decays = []
    for damping in (0, 0.004):
        result = run(
            ON_THE_KEEL | {"length": 0.7}, wedge(4, 4.0), [(0.35, 0)], damping=damping, duration=0.6, water=FRESH
        )
        first, second = (part.std() for part in np.array_split(_late_vibration(result, 0.2)[1], 2))
        decays.append(math.log(first / second) / (0.2 * math.tau * frequencies(result)[0]))
    assert decays[1] - decays[0] == pytest.approx(0.004, rel=0.05)


def test_port_and_starboard_respond_alike_wherever_the_keel_is():
    sides = [PLATE | {"name": name, "origin": [0, y, 0]} for name, y in (("port", 5.35), ("starboard", 3.95))]
    both, alone = run(sides, wedge(keel=5.0)).checks["value"], run(PLATE, wedge()).checks["value"][0]
    assert both.to_list() == pytest.approx([alone, alone], rel=1e-3)


def test_a_steady_pressure_adds_to_the_entry():
    both, entry, steady = (
        run(STIFFENED, loads, [(1.2, 0.35)], duration=0.05) for loads in ([wedge(), STATIC], wedge(), STATIC)
    )
    expected = entry.histories["sigma_y"] + steady.histories["sigma_y"][0]
    assert both.histories["sigma_y"].to_numpy() == pytest.approx(expected.to_numpy(), abs=1e-3 * expected.abs().max())


@pytest.mark.slow
@pytest.mark.parametrize("keys", [{"region": {"x": [0.2, 1.3], "y": [-0.1, 0.3]}}, {"speed_x": 300}])
def test_a_pulse_long_after_the_entry_meets_a_wet_panel_and_one_before_it_a_dry_panel(keys):
    slam, times, settings = (
        pulse(0.004, 5e6, **keys),
        np.linspace(0, 0.02, 400),
        {"duration": 0.02, "water": FRESH, "damping": 0},
    )
    for start, wet in ((-0.6, True), (1.0, False)):
        # The entry is so slow that its own pressure is negligible beside the pulse.
        both = run(ON_THE_KEEL, [slam, wedge(0.1, 0.1, start=start)], [(0.9, 0.1)], **settings)
        alone = run(ON_THE_KEEL | {"wet": wet}, slam, [(0.9, 0.1)], **settings)
        for column in ("w", "sigma_y"):
            expected = at(alone, times, column)
            assert at(both, times, column) == pytest.approx(expected, abs=0.02 * np.abs(expected).max())


@pytest.mark.slow
@pytest.mark.parametrize("load", [wedge(8, 4.0), wedge(3, 5.0), wedge(25, 0.3), wedge(10, 5.0, chine=1.5, mass=1500)])
def test_the_default_resolution_converges_the_peaks(load):
    default, fine = (peaks(run(STIFFENED, load, resolution=resolution)) for resolution in (1, 1.6))
    assert default == pytest.approx(fine, rel=0.025)


def test_offsets_of_a_wedge_give_the_wedge():
    y = np.array([0, 0.3, 0.8, 1.5])
    offsets = by_offsets([*y, 1.5], [*(2 + y * math.tan(math.radians(12))), 4.0])
    assert peaks(run(PLATE, offsets)) == pytest.approx(peaks(run(PLATE, wedge(12, chine=1.5))), rel=1e-6)


def test_a_circle_starts_with_wagners_slamming_coefficient_and_keeps_a_drag():
    angles = np.linspace(0, math.pi / 2, 400)
    flow = rigid(by_offsets(np.sin(angles), 1 - np.cos(angles), 1.0))
    first, *later = flow.motion([2e-4, 0.05, 0.2, 0.5, 5.0]).force / 1000
    assert first == pytest.approx(2 * math.pi, rel=0.04)
    assert later == sorted(later, reverse=True) and 0.3 < later[-1] < 0.6


def test_a_flare_raises_the_pressure_again_on_a_panel_that_is_wet_already():
    y = [0, 1.2, 3.0]
    straight, flared = (run(PLATE, by_offsets(y, z), [(1.2, 0.7)]) for z in ([0, 0.84, 2.1], [0, 0.84, 1.0]))
    assert peaks(flared)[0] > 1.5 * peaks(straight)[0]


@pytest.mark.parametrize("region", [{"x": [45, 55]}, {"x": [45, 55], "y": [0, 3]}])
def test_the_girder_takes_the_force_on_the_whole_section(region):
    load, girder = wedge(15, chine=2.0, region=region), {"stations": uniform_girder(breadth=1e-3)}
    rows = run(PLATE | {"origin": [48, 0.35, 0]}, load, girder=girder, water=FRESH, duration=0.15).girder
    times = np.linspace(0, 0.15, 3001)
    rise = np.trapezoid((0.15 - times) * 10 * rigid(load).motion(times).force, times) / (100 * 1e5)
    displacements = rows.filter(time=rows["time"].max()).sort("x")["displacement"].to_numpy()
    # Boole's rule gives the mean over the five stations, which is the rise of the centre of mass.
    assert abs(displacements @ [7, 32, 12, 32, 7] / 90) == pytest.approx(rise, rel=0.04)


def _dent(panel, load):
    result = run(panel, load, criterion=[{"kind": "permanent_set"}])
    return result.checks["value"][0], json.loads(result.checks["details"][0])["peak"], result.envelope["w_max"].max()


@pytest.mark.parametrize("keys", [{}, {"chine": 0.9, "mass": 2500}])
def test_the_elastoplastic_solver_meets_the_same_water_as_the_elastic_one(keys):
    dent, peak, elastic_peak = _dent(PLATE | {"thickness": 0.03}, wedge(5, 3.0, **keys))
    assert dent == 0 and peak == pytest.approx(elastic_peak, rel=0.02)


@pytest.mark.slow
def test_the_dent_grows_with_the_speed_and_is_less_than_under_the_pressure_on_a_rigid_hull():
    slower, faster = (_dent(PLATE, wedge(5, velocity))[0] for velocity in (4.0, 5.0))
    assert 0 < slower < faster < _dent(PLATE | {"wet": False}, wedge(5, 5.0))[0]


@pytest.mark.slow
@pytest.mark.parametrize(
    "keys",
    [
        {"radius": 8.0},
        {"primary_stress": -8e7},
        {"longitudinals": [{"at": 0.5, "profile": "HP 200x10"}, {"at": 1.3, "profile": "L 186x9 + 90x14"}]},
        {"thickness": None, "strakes": [{"breadth": 1.0, "thickness": 0.017}, {"breadth": 1.1, "thickness": 0.013}]},
        {"longitudinals": {"count": 2, "profile": "FB 600x10"}, "inner_bottom": {"height": 0.6, "thickness": 0.01}},
        {"rigidities": {"dx": 4e7, "dy": 6e4, "d1": 1.5e4, "dxy": 2e4, "mass": 150}},
    ],
    ids=["curved", "compressed", "uneven", "strakes", "double bottom", "rigidities"],
)
def test_a_slow_entry_loads_every_kind_of_panel_as_the_rigid_pressure_does(keys):
    panel = {key: value for key, value in (STIFFENED | keys).items() if value is not None}
    wet, dry = (peaks(run(panel | {"wet": wet}, wedge(25, 0.3, chine=1.8))) for wet in (True, False))
    assert wet == pytest.approx(dry, rel=0.02)
