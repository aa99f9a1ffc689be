"""The elastoplastic solver against solid finite elements, closed forms and its own refinement."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq

import hullslam
from benchmarks.solid_plate import SolidPlate
from cases import NU, PLATE, RHO, E, frequencies, pulse, rigidity, run
from hullslam._backend.plastic import CellLoading, FieldPlate
from hullslam._structure.material import Material

YIELD, WIDTH, THICKNESS = 235e6, 0.7, 0.012
FIELD = FieldPlate((1.6, WIDTH), THICKNESS, Material())
STRIP = replace(FIELD, size=(40 * WIDTH, WIDTH))
PERFECT = Material(tangent_modulus=0)
SIMPLE = ((None, None), (None, None))

# Set and peak at the centre in mm, from CalculiX 2.20 on the model of benchmarks/solid_plate.py.
# The long plate's pulse dents it most off the centre, so its figures are the greatest along its middle line.
SOLIDS = [
    (SolidPlate(2.4, 0.8, 0.012, 315e6, 3e5), 0.7369, 8.112),
    (SolidPlate(2.4, 0.8, 0.012, 315e6, 5e5), 5.441, 13.228),
    (SolidPlate(2.4, 0.8, 0.012, 315e6, 9e5), 13.401, 20.360),
    (SolidPlate(1.2, 0.6, 0.014, 355e6, 1e6), 1.4345, 6.918),
    (SolidPlate(1.2, 0.6, 0.014, 355e6, 1.6e6), 7.402, 13.234),
    (SolidPlate(1.75, 0.7, 0.0115, 264e6, 1785714, patch=0.28), 4.362, 12.532),
    (SolidPlate(2.4, 0.8, 0.012, 315e6, 5e5, pulse=0.005), 10.611, 21.897),
    (SolidPlate(1.2, 0.6, 0.014, 355e6, 1.4e6, pulse=0.003), 9.779, 19.809),
]


def under(plate, pressure, duration=None):
    if duration is None:
        return plate.dent(plate.uniform(pressure))
    times = np.linspace(0, duration, 101)
    cuts = [0, plate.size[0]], [0, plate.size[1]]
    return plate.dent(CellLoading(cuts, [(times, pressure * np.sin(np.pi * times / duration))]))


@pytest.mark.parametrize(("plate", "left", "peak"), SOLIDS)
def test_set_and_peak_match_solid_elements(plate, left, peak):
    check = hullslam.run(plate.case()).checks.row(0, named=True)
    # The solids' built-in face stiffens the hinge, so plate theory lies on the safe side.
    assert 0 < (check["value"] - left / 1e3) / plate.thickness < 0.07
    assert 0 < (json.loads(check["details"])["peak"] - peak / 1e3) / plate.thickness < 0.04


@pytest.mark.parametrize(("compliance", "coefficient"), [(FIELD.compliance, 0.001265), (SIMPLE, 0.004062)])
def test_an_elastic_square_deflects_as_in_timoshenkos_tables(compliance, coefficient):
    dent = under(replace(FIELD, size=(WIDTH, WIDTH), compliance=compliance), 1e4)
    assert dent.peak == pytest.approx(coefficient * 1e4 * WIDTH**4 / rigidity(THICKNESS), rel=2e-3)
    assert dent.set == dent.plastic_strain == 0


def test_a_held_strip_stretches_as_in_timoshenkos_closed_form():
    """Theory of Plates and Shells, article 3: a clamped strip whose edges cannot move together."""
    thickness, pressure = 0.004, 2e4
    load = (E / ((1 - NU**2) * pressure)) ** 2 * (thickness / WIDTH) ** 8

    def misfit(u):
        terms = -81 / (16 * u**7 * math.tanh(u)), -27 / (16 * u**6 * math.sinh(u) ** 2), 27 / (4 * u**8), 9 / (8 * u**6)
        return sum(terms) - load

    u = brentq(misfit, 0.5, 20)
    relief = 24 / u**4 * (u**2 / 2 + u / math.sinh(u) - u / math.tanh(u))
    dent = under(replace(STRIP, thickness=thickness, material=Material(yield_stress=390e6)), pressure)
    assert relief < 0.5
    assert dent.peak == pytest.approx(pressure * WIDTH**4 / (384 * rigidity(thickness)) * relief, rel=0.01)
    assert dent.set == 0


def test_yield_begins_where_the_edge_of_a_strip_reaches_von_mises():
    """The outermost layer and the first point lie a little inside the face and the edge."""
    plate = replace(STRIP, thickness=0.03)
    first = 2 * YIELD * (plate.thickness / WIDTH) ** 2 / math.sqrt(1 - NU + NU**2)
    assert under(plate, 0.98 * first).plastic_strain == 0 < under(plate, 1.1 * first).plastic_strain


@pytest.mark.parametrize(("compliance", "hinges"), [(FIELD.compliance, 16), (SIMPLE, 8)])
@pytest.mark.slow
def test_a_strip_that_pulls_in_gives_way_at_the_limit_load(compliance, hinges):
    plate = replace(STRIP, thickness=0.03, material=PERFECT, pull_in=True, compliance=compliance, refinement=0.7)
    limit = hinges * (2 / math.sqrt(3)) * YIELD * plate.thickness**2 / 4 / WIDTH**2
    assert under(plate, 0.9 * limit).set < 0.1 * plate.thickness
    beyond = under(plate, 1.1 * limit)
    assert beyond.failure or beyond.set > plate.thickness


@pytest.mark.slow
def test_a_deep_dent_in_a_held_strip_is_a_plastic_membrane():
    plate, pressure = replace(STRIP, thickness=0.003, material=PERFECT), 5e5
    tension = 2 / math.sqrt(3) * YIELD * plate.thickness
    assert under(plate, pressure).peak == pytest.approx(pressure * WIDTH**2 / (8 * tension), rel=0.03)


@pytest.mark.parametrize("wet", [False, True])
def test_an_elastic_field_rings_as_the_coupled_model_does(wet):
    panel = {**PLATE, "wet": wet, "primary_stress": -6e7}
    criterion, water = [{"kind": "permanent_set"}], {"radiation_damping": False}
    result = run(panel, pulse(peak=3e4), criterion=criterion, water=water)
    peak = json.loads(result.checks["details"][0])["peak"]
    assert peak == pytest.approx(max(result.envelope["w_max"].max(), -result.envelope["w_min"].min()), rel=0.01)
    plate = replace(FIELD, water_density=1025.0 * wet)
    unstressed = frequencies(run({**PLATE, "wet": wet}, pulse(), water={"sound_speed": 1e9}))[0]
    assert plate.screen(plate.uniform(0)).period * unstressed == pytest.approx(1, rel=5e-3)


@pytest.mark.parametrize("water", [0.0, 1025.0])
def test_the_nonlinear_steps_follow_the_modes_while_the_deflection_is_small(water):
    """The metal is so weak that the load comes near its first yield long before any stretching."""
    plate = replace(FIELD, water_density=water, damping=0.01)
    linear = under(plate, 1e3, 0.005)
    times = np.linspace(0, 0.005, 101)
    loading = CellLoading(([0, 1.6], [0, WIDTH]), [(times, 1e3 * np.sin(np.pi * times / 0.005))])
    weak = replace(plate, material=Material(yield_stress=YIELD * plate.screen(loading).utilisation / 0.9))
    assert not weak.screen(loading).elastic
    assert weak.dent(loading).peak == pytest.approx(linear.peak, rel=0.01)


@pytest.mark.slow
def test_an_impulse_dents_a_thin_strip_as_its_energy_allows():
    """A rigid-plastic string keeps the shape it has when its two waves meet: w = v b / (2 c)."""
    plate, speed, duration = replace(FIELD, size=(4 * WIDTH, WIDTH), thickness=0.004, material=PERFECT), 40, 2e-5
    wave = math.sqrt(2 / math.sqrt(3) * YIELD / RHO)
    dent = under(plate, math.pi / 2 * RHO * plate.thickness * speed / duration, duration)
    assert dent.peak == pytest.approx(speed * WIDTH / (2 * wave), rel=0.1)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("plate", "pressure", "duration", "error"),
    [
        (FIELD, 5e5, None, 0.005),
        (replace(FIELD, pull_in=True), 5e5, None, 0.005),
        (replace(FIELD, thickness=0.003), 2e5, None, 0.01),
        (replace(FIELD, compliance=((None, 0.05), (0.0, None)), primary_stress=-5e7), 5e5, None, 0.01),
        (FIELD, 4e5, 0.005, 0.02),
        (replace(FIELD, water_density=1025.0), 6e5, 0.005, 0.02),
        (replace(FIELD, strain_rate=(40.4, 5)), 6e5, 0.005, 0.03),
    ],
)
def test_halving_cells_and_steps_changes_little(plate, pressure, duration, error):
    usual, fine = under(plate, pressure, duration), under(replace(plate, refinement=2.0), pressure, duration)
    assert usual.set == pytest.approx(fine.set, rel=error)
    assert usual.peak == pytest.approx(fine.peak, rel=0.01)


def test_the_set_under_a_pulse_converges_faster_than_the_step_shrinks():
    coarse, usual, fine = (under(replace(FIELD, refinement=r), 6e5, 0.005).set for r in (0.5, 1.0, 2.0))
    assert abs(fine - usual) < abs(usual - coarse) / 2
