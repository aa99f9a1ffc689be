"""Heave and pitch against an independent solver, ShipX, and the measurements on Wigley hulls."""

import math

import numpy as np
import pytest

import numpy_strip_theory
from hullslam._backend.seaway import strip_theory
from seaway_cases import GRAVITY, S175, SHIPX_FIGURES, SHIPX_SPEED, hull, wigley

# Journée (1992), head seas: hull, Froude number, wave length over hull length, heave over wave amplitude, and pitch
# times L / 2π over wave amplitude.
MEASURED = [
    ("I", 0.2, 1.25, 0.858, 1.645),
    ("I", 0.2, 1.4, 0.888, 1.235),
    ("I", 0.2, 1.5, 0.958, 1.126),
    ("I", 0.2, 1.6, 0.958, 0.944),
    ("I", 0.2, 1.75, 0.968, 1.085),
    ("I", 0.2, 2.0, 0.988, 0.675),
    ("III", 0.2, 1.25, 0.71, None),
    ("III", 0.2, 1.5, 0.81, None),
    ("III", 0.2, 2.0, 0.90, None),
    ("III", 0.3, 1.25, 1.28, None),
    ("III", 0.3, 1.384, 1.11, None),
    ("III", 0.3, 1.5, 1.01, None),
    ("III", 0.3, 2.0, 0.99, None),
]


@pytest.mark.parametrize(("model", "froude", "length", "heave", "pitch"), MEASURED)
def test_wigley_hulls_move_as_the_manual_reports(model, froude, length, heave, pitch):
    omega = math.sqrt(GRAVITY * math.tau / (3 * length))
    found = strip_theory(wigley(model), [froude * math.sqrt(3 * GRAVITY)], [math.pi], [omega])
    assert abs(found.heave.item()) == pytest.approx(heave, rel=0.11)
    # The pitch is a known miss, and this keeps the manual's account of it true.
    assert pitch is None or 0.62 < abs(found.pitch.item()) * 3 / math.tau / pitch < 0.87


def test_the_s175_moves_as_shipx_has_it():
    omega = SHIPX_FIGURES[:, 0]
    heave, pitch = SHIPX_FIGURES[:, 1:3] @ [1, 1j], SHIPX_FIGURES[:, 3:] @ [-1e-3, -1e-3j]
    found = strip_theory(hull(S175, 42), [SHIPX_SPEED], [math.pi], omega.tolist())
    # The two programs have different models of the hull. The differences include those of phase.
    assert np.abs(found.heave[0, 0] - heave).max() < 0.15
    assert np.abs(found.pitch[0, 0] - pitch).max() < 0.13 * np.abs(pitch).max()


@pytest.mark.slow
def test_an_independent_solver_agrees_with_a_transom_at_any_heading():
    x = np.linspace(15, 98, 34)
    breadth = 16 * (1 - (x / 50 - 1) ** 2)
    ship = hull({"x": x, "breadth": breadth, "draught": np.full_like(x, 5), "area": 4.2 * breadth}, 21)
    # The last wave is overtaken by the ship, so that the encounter frequency is negative.
    for speed, heading, omega in [(0, 180, 0.7), (8, 180, 0.75), (8, 120, 0.9), (5, 40, 0.8), (15, 0, 1.0)]:
        course = [speed], [math.radians(heading)], [omega]
        encounter = abs(omega - omega**2 / GRAVITY * speed * math.cos(course[1][0]))
        expected = numpy_strip_theory.motions(ship, *course, grid=[encounter, 1.01 * encounter])
        found = strip_theory(ship, *course)
        assert abs(found.heave - expected[0]).item() < 0.01
        assert abs(found.pitch - expected[1]).item() < 0.01 * omega**2 / GRAVITY
