"""The equivalent static pressure and the dynamic load factor, against their definitions and closed forms."""

import numpy as np
import polars as pl
import pytest

import hullslam
from cases import PLATE, STATIC, STIFFENED, case, frequencies, pulse, uniform_girder

# One sine along each side of a simply supported plate is a single oscillator.
ONE_MODE = {"model": "dtmb1706", "modes": [1, 1], "damping": 0.0}
SIMPLE = PLATE | {"edges": "simple"}


def equivalents(keys):
    rows = hullslam.run(keys, threads=1)._findings.hot_spot_data().equivalents
    return {row["part"]: row for row in rows.to_dicts()}


def test_a_uniform_static_pressure_is_its_own_equivalent():
    found = equivalents(case(STIFFENED, STATIC))
    assert [row["equivalent_pressure"] for row in found.values()] == pytest.approx([1e5, 1e5])
    assert [row["load_factor"] for row in found.values()] == [None, None]


def test_a_step_on_one_oscillator_has_a_factor_of_two():
    row = equivalents(case(SIMPLE, {"kind": "ramp", "peak": 1e5, "rise": 0}, duration=0.1, **ONE_MODE))["plating"]
    assert (row["load_factor"], row["equivalent_pressure"]) == pytest.approx((2, 2e5), rel=0.003)


def test_a_half_sine_in_resonance_has_a_factor_of_half_pi():
    period = 1 / frequencies(hullslam.run(case(SIMPLE, STATIC, **ONE_MODE), threads=1))[0]
    row = equivalents(case(SIMPLE, pulse(period / 2), duration=3 * period, **ONE_MODE))["plating"]
    assert (row["load_factor"], row["peak_pressure"]) == pytest.approx((np.pi / 2, 1e5), rel=0.003)


def test_the_equivalent_pressure_gives_the_same_stress_at_rest():
    slam = pulse(0.004, region={"x": [0.2, 1.2]})
    slammed = hullslam.run(case(STIFFENED, slam), threads=1).envelope
    for part, row in equivalents(case(STIFFENED, slam)).items():
        rested = hullslam.run(case(STIFFENED, STATIC | {"pressure": row["equivalent_pressure"]}), threads=1).envelope
        faces = pl.col("face").is_in(["outer", "inner"]) == (part == "plating")
        assert rested.filter(faces)["von_mises"].max() == pytest.approx(slammed.filter(faces)["von_mises"].max())


def test_a_slow_patch_has_a_factor_of_one_although_its_equivalent_is_lower():
    row = equivalents(case(PLATE, pulse(2.0, region={"y": [0.25, 0.45]})))["plating"]
    assert row["load_factor"] == pytest.approx(1, abs=0.005)
    assert row["equivalent_pressure"] < 0.5e5


def test_a_steady_load_adds_to_the_pressure_and_not_to_the_factor():
    alone, both = (equivalents(case(PLATE, loads))["plating"] for loads in (pulse(0.01), [pulse(0.01), STATIC]))
    assert both["load_factor"] == pytest.approx(alone["load_factor"])
    assert both["equivalent_pressure"] == pytest.approx(alone["equivalent_pressure"] + 1e5, rel=0.003)


def test_the_stress_of_the_hull_girder_is_left_out():
    panel, slam = PLATE | {"origin": [80, 0, 0]}, pulse(0.01, region={"x": [60, 100], "y": [-7, 7]})
    whipped = equivalents(case(panel, slam, girder={"stations": uniform_girder()}))["plating"]
    alone = equivalents(case(panel, slam))["plating"]
    for column in ("stress", "equivalent_pressure", "load_factor"):
        assert whipped[column] == pytest.approx(alone[column], rel=0.003)
