"""The hull girder against closed forms and equilibrium."""

import math

import numpy as np
import polars as pl
import pytest

from cases import PLATE, STATIC, STIFFENED, E, codes, frequencies, pulse, run, uniform_girder

MIDSHIP = {**PLATE, "origin": [49.2, 0, 0]}
BOW = {"x": [80, 95], "y": [-3, 3]}


def girder(**columns):
    return {"stations": uniform_girder(**columns)}


def at(result, x):
    return result.girder.filter(pl.col("x") == x)


@pytest.mark.parametrize("breadth", [0.0, 15.0])
def test_a_uniform_slender_beam_has_the_free_free_frequencies(breadth):
    result = run(MIDSHIP, girder=girder(shear_area=400.0, inertia=0.02, breadth=breadth))
    bending = np.array([0, 0, 4.730041, 7.853205, 10.995608]) ** 4 * E * 0.02 / 100**4
    exact = np.sqrt((bending + 1025 * 9.80665 * breadth) / 1e5) / 2 / math.pi
    found, restored = frequencies(result, "girder")[:5], exact > 0
    assert found[restored] == pytest.approx(exact[restored], rel=1e-5)
    # With no buoyancy, heave and pitch are the roots of round-off.
    assert (found[~restored] < 1e-3 * found[2]).all()


def test_rotary_inertia_slows_pitch_but_not_heave():
    pitch, heave = frequencies(
        run(MIDSHIP, girder=girder(inertia=1e4, shear_area=400.0, rotary_inertia=5e7)), "girder"
    )[:2]
    assert (heave / pitch) ** 2 == pytest.approx(1 + 5e7 / (1e5 * 100**2 / 12), rel=1e-5)


def test_lewis_sections_of_elliptic_fullness_have_an_ellipses_added_mass():
    sections = girder(added_mass=None, draught=5.0, area=math.pi / 4 * 75)
    given = girder(added_mass=1025 * math.pi * 15**2 / 8)
    assert frequencies(run(MIDSHIP, girder=sections), "girder") == pytest.approx(
        frequencies(run(MIDSHIP, girder=given), "girder")
    )


def test_a_slow_force_on_a_free_beam_balances_its_inertia():
    load = {"kind": "ramp", "peak": 1e5, "rise": 20, "region": {"x": [49, 51], "y": [-2, 3]}}
    result = run(MIDSHIP, load, girder={**girder(breadth=0.0), "damping": 0.5}, duration=30)
    force = 1e6
    assert at(result, 50)["moment"][-1] == pytest.approx(force * (100 / 8 - 2 / 8), rel=1e-4)
    assert at(result, 25)["shear"][-1] == pytest.approx(force / 4, rel=1e-4)
    assert at(result, 0)["acceleration"][-1] == pytest.approx(force / 1e7, rel=1e-2)


def test_an_even_pressure_lifts_the_hull_without_bending_it():
    load = {"kind": "ramp", "peak": 1e4, "rise": 1, "region": {"x": [0, 100], "y": [-7.5, 7.5]}}
    result = run(MIDSHIP, load, girder={**girder(), "damping": 0.8}, duration=60)
    assert result.girder["moment"].abs().max() < 1e-6 * 1e4 * 15 * 100**2
    assert at(result, 25)["displacement"][-1] == pytest.approx(1e4 / 1025 / 9.80665, rel=1e-6)


@pytest.mark.parametrize("travel", [{}, {"speed_x": -40}, {"speed_y": 30, "along_y": [1, -0.1]}])
def test_the_ends_are_free_of_shear_and_moment(travel):
    result = run(MIDSHIP, pulse(0.05, region=BOW, **travel), girder=girder(rotary_inertia=2e5))
    for column in ("shear", "moment"):
        assert at(result, 100)[column].abs().max() < 1e-7 * result.girder[column].abs().max()


@pytest.mark.parametrize("model", ["coupled", "dtmb1706"])
def test_primary_stress_acts_in_plating_and_longitudinals_but_not_in_frames(model):
    panel = {**STIFFENED, "origin": [49, 0, 0.5], "frames": {"count": 1, "profile": "FB 200x12"}}
    probes = [(50, 0.3, "inner"), (50, 0.7, "flange"), (50, 0.3, "flange")]
    result = run(panel, pulse(0.1, region=BOW), probes, girder=girder(static_moment=1e8), time_step=0.01, model=model)
    moment = at(result, 50)["moment"].to_numpy()
    assert moment[0] == 1e8
    for name, height in (("probe-1", 0.5), ("probe-2", 0.5 + 0.006 + 0.234), ("probe-3", 4)):
        primary = result.histories.filter(pl.col("probe") == name)["primary"].to_numpy()
        assert primary == pytest.approx(moment * (height - 4) / 20, abs=1)


def test_imported_moments_give_the_same_stress_as_computed_ones():
    keys = {"time_step": 0.002, "duration": 0.5, "probes": [(50, 0.3)]}
    computed = run(MIDSHIP, pulse(0.1, region=BOW), girder=girder(), **keys)
    stations = {key: uniform_girder()[key] for key in ("x", "inertia", "neutral_axis")}
    table = computed.girder.select("time", "x", "moment").to_dict(as_series=False)
    imported = run(MIDSHIP, {**STATIC, "pressure": 0}, girder={"stations": stations, "moments": table}, **keys)
    assert imported.histories["primary"].to_numpy() == pytest.approx(computed.histories["primary"].to_numpy(), abs=1)
    assert imported.girder["shear"].null_count() == len(imported.girder)


def test_the_static_moment_softens_the_plating_and_whipping_can_buckle_it():
    thin = {**MIDSHIP, "thickness": 0.006}
    hogged = run(thin, pulse(0.1, 5e5, region=BOW), girder=girder(static_moment=4e8))
    assert frequencies(hogged) == pytest.approx(frequencies(run({**thin, "primary_stress": -8e7})))
    assert "whipping_buckling" in codes(hogged)
    assert "whipping_buckling" not in codes(run(thin, pulse(0.1, 1e4, region=BOW), girder=girder(static_moment=4e8)))


def test_a_panel_steps_finely_only_while_it_rings():
    panel = {**PLATE, "origin": [85, 0, 0]}
    times = run(panel, pulse(0.02, region=BOW), [(85.8, 0.35)], girder=girder()).histories["time"].to_numpy()
    steps = np.diff(times)
    assert times[-1] > 2
    assert np.median(steps[times[1:] > 1.5]) > 5 * np.median(steps[times[1:] < 0.03])


def test_a_panel_of_another_metal_shares_the_girders_strain():
    keys = {"load": pulse(0.05, region=BOW), "girder": girder(static_moment=2e8), "probes": [(50, 0.35)]}
    steel, light = (run(MIDSHIP | own, **keys).histories for own in ({}, {"material": {"youngs_modulus": 70e9}}))
    for extreme in (pl.Series.min, pl.Series.max):
        assert extreme(light["primary"]) == pytest.approx(70e9 / E * extreme(steel["primary"]))
