"""Both panel models against what can be solved by hand."""

import json
import math
from itertools import pairwise

import numpy as np
import polars as pl
import pytest
from scipy.integrate import quad, solve_ivp

from cases import MODELS, NU, PLATE, RHO, STATIC, STIFFENED, E, codes, frequencies, pulse, rigidity, run

A, B, T = PLATE["length"], PLATE["breadth"], PLATE["thickness"]
SIMPLE = {**PLATE, "edges": "simple"}
CENTRE = [(A / 2, B / 2, "inner")]
ONE_MODE = {"model": "dtmb1706", "modes": [1, 1]}
OMEGA = math.pi**2 * (A**-2 + B**-2) * math.sqrt(rigidity(T) / RHO / T)
# The centre's static deflection in the first mode, per pascal.
FLEXIBILITY = 16 / (math.pi**2 * RHO * T * OMEGA**2)


def navier(x, y, dx, dy, h, region=((0, A), (0, B))):
    """Deflection and curvatures of a simply supported orthotropic plate under 1 Pa on a rectangle."""
    m, n = np.arange(1, 400)[:, None] * np.pi / A, np.arange(1, 400) * np.pi / B
    load = 4 / (A * B) * np.subtract(*np.cos(np.multiply.outer(region[0], m))) / m
    load = load * np.subtract(*np.cos(np.multiply.outer(region[1], n))) / n
    terms = load / (dx * m**4 + 2 * h * m**2 * n**2 + dy * n**4) * np.sin(m * x) * np.sin(n * y)
    return terms.sum(), (terms * m**2).sum(), (terms * n**2).sum()


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("region", [((0, A), (0, B)), ((0.3, 0.9), (0.1, 0.5))])
def test_a_simply_supported_plate_follows_navier(model, region):
    load = {**STATIC, "region": dict(zip("xy", region, strict=True))}
    row = run(SIMPLE, load, [(0.6, 0.3, "inner")], model=model, modes=[60, 40]).histories.row(0, named=True)
    w, along, across = np.multiply(1e5, navier(0.6, 0.3, *[rigidity(T)] * 3, region))
    stresses = 6 * rigidity(T) / T**2 * np.array([along + NU * across, across + NU * along])
    assert row["w"] == pytest.approx(w, rel=1e-4)
    assert [row["sigma_x"], row["sigma_y"]] == pytest.approx(stresses, rel=2e-3)
    assert (row["time"], row["secondary_x"], row["tertiary_x"]) == (0, 0, row["sigma_x"])


@pytest.mark.parametrize("model", MODELS)
def test_given_rigidities_follow_navier(model):
    given = {"dx": 9e6, "dy": 2e6, "d1": 1e5, "dxy": 4e5, "mass": 200, "neutral_axis": [0.05, 0.02]}
    result = run({**SIMPLE, "rigidities": given}, STATIC, [(0.8, 0.35, "outer")], model=model, modes=[41, 41])
    w, along, across = np.multiply(1e5, navier(0.8, 0.35, 9e6, 2e6, 9e5))
    first = math.pi / 2 * math.sqrt((9e6 / A**4 + 18e5 / (A * B) ** 2 + 2e6 / B**4) / 200)
    assert result.histories["w"][0] == pytest.approx(w, rel=1e-4)
    stress = -E / (1 - NU**2) * ((0.05 + T / 2) * along + NU * (0.02 + T / 2) * across)
    assert result.histories["sigma_x"][0] == pytest.approx(stress, rel=1e-3)
    assert frequencies(result)[0] == pytest.approx(first, rel=1e-6)


@pytest.mark.parametrize("model", MODELS)
def test_a_double_bottom_is_a_sandwich_plus_its_fields(model):
    members = {"longitudinals": {"count": 1}, "frames": {"count": 1}}
    panel = {**SIMPLE, **members, "inner_bottom": {"height": 0.1, "thickness": T}}
    probes = [(0.8, 0.35, "inner_bottom"), (0.4, 0.175, "inner_bottom"), (0.4, 0.175, "inner")]
    result = run(panel, STATIC, probes, model=model, modes=[41, 41])
    both = 2 * rigidity(T) + E / (1 - NU**2) * T * 0.1**2 / 2
    w, along, across = np.multiply(1e5, navier(0.8, 0.35, both, both, both))
    assert result.histories["w"][0] == pytest.approx(w, rel=1e-4)
    assert result.histories["sigma_y"][0] == pytest.approx(E / (1 - NU**2) * 0.056 * (across + NU * along), rel=1e-3)
    field = run({**PLATE, "length": A / 2, "breadth": B / 2}, STATIC, probes[2:], model=model, modes=[41, 41])
    assert result.histories["w"][2] - result.histories["w"][1] == pytest.approx(field.histories["w"][0], rel=1e-9)
    assert frequencies(result, "plating")[0] == pytest.approx(frequencies(field)[0])


def test_frames_alone_are_longitudinals_turned():
    turned = {**PLATE, "length": 2.1, "breadth": 2.0, "frames": STIFFENED["longitudinals"]}
    along = run(STIFFENED, pulse(), [(0.8, 0.3), (0.8, 0.7, "flange")], time_step=1e-4, duration=0.02)
    across = run(turned, pulse(), [(0.3, 0.8), (0.7, 0.8, "flange")], time_step=1e-4, duration=0.02)
    assert across.histories["sigma_y"].to_numpy() == pytest.approx(along.histories["sigma_x"].to_numpy(), abs=100)
    assert frequencies(across) == pytest.approx(frequencies(along))


def oscillator(pressure, times, damping, breaks=()):
    def slope(t, state):
        return state[1], OMEGA**2 * (FLEXIBILITY * pressure(t) - state[0]) - 2 * damping * OMEGA * state[1]

    state, found = np.zeros(2), {0.0: 0.0}
    edges = np.unique(np.r_[times, breaks])
    for start, end in pairwise(edges):
        state = solve_ivp(slope, (start, end), state, method="DOP853", rtol=1e-11, atol=1e-16).y[:, -1]
        found[end] = state[0]
    return np.array([found[time] for time in times])


@pytest.mark.parametrize("damping", [0, 0.05, 1, 3])
def test_the_convolution_is_exact_with_corners_between_coarse_steps(damping):
    corners = [0.0013, 0.0017, 0.0041]
    load = {"kind": "triangular", "peak": 1e5, "start": 0.0013, "rise": 0.0004, "duration": 0.0028}
    rows = run(SIMPLE, load, CENTRE, damping=damping, time_step=0.003, duration=0.03, **ONE_MODE).histories
    assert rows["time"].to_numpy() == pytest.approx(np.arange(11) * 0.003)
    exact = oscillator(lambda t: np.interp(t, corners, [0, 1e5, 0]), rows["time"].to_numpy(), damping, corners)
    assert rows["w"].to_numpy() == pytest.approx(exact, abs=1e-8 * exact.max())


def test_a_peak_between_steps_reaches_the_envelope():
    spike = pl.DataFrame({"time (s)": [0.0, 0.0101, 0.0102, 0.0103, 0.05], "pressure (Pa)": [0, 0, 10**6, 0, 0]})
    result = run(SIMPLE, {"kind": "table", "file": spike}, CENTRE, damping=0, time_step=0.008, **ONE_MODE)
    assert result.envelope["w_max"].max() == pytest.approx(100 * OMEGA * FLEXIBILITY, rel=3e-3)


@pytest.mark.parametrize(
    ("load", "factor"),
    [
        ({"kind": "ramp", "rise": 0}, 2),
        ({"kind": "ramp", "rise": 2 * math.pi / OMEGA}, 1),
        ({"kind": "rectangular", "duration": math.pi / 3 / OMEGA}, 1),
        ({"kind": "half_sine", "duration": math.pi / OMEGA}, math.pi / 2),
        ({"kind": "exponential", "decay": 0.01 / OMEGA}, 0.01),
    ],
)
def test_dynamic_load_factors(load, factor):
    result = run(SIMPLE, {**load, "peak": 1e5}, damping=0, **ONE_MODE)
    assert result.envelope["w_max"].max() == pytest.approx(factor * 1e5 * FLEXIBILITY, rel=3e-3)


@pytest.mark.parametrize("speeds", [(30, None), (-30, None), (None, 25), (60, -20), (1e12, None)])
def test_a_travelling_pulse_gives_its_modal_force(speeds):
    keys = {key: speed for key, speed in zip(("speed_x", "speed_y"), speeds, strict=True) if speed}
    # Slow enough beside this plate for the deflection to follow the force, a factor of 1e4 in time.
    stiff = {"material": {"youngs_modulus": 1e13, "density": 50}, "damping": 0.7, "time_step": 0.004}
    result = run(SIMPLE, pulse(0.02, along_x=[1, -0.3], **keys), CENTRE, duration=0.04, **stiff, **ONE_MODE)
    x, y = ((np.arange(400) + 0.5) / 400 * side for side in (A, B))
    lag = sum(
        (at - (side if c < 0 else 0)) / c for at, side, c in zip((x[:, None], y), (A, B), speeds, strict=True) if c
    )
    shape = np.sin(np.pi * x / A)[:, None] * np.sin(np.pi * y / B) * (1 - 0.3 * x[:, None])
    omega = OMEGA * math.sqrt(1e13 / E * RHO / 50)
    times = result.histories["time"].to_numpy() - 1.4 / omega
    forces = np.array([(shape * np.sin(np.pi * np.clip((t - lag) / 0.02, 0, 1))).mean() for t in times])
    exact = 1e5 * FLEXIBILITY * E / 1e13 * math.pi**2 / 4 * forces
    assert result.histories["w"].to_numpy() == pytest.approx(exact, abs=2e-3 * exact.max())


def test_a_travelling_pulse_narrower_than_a_cell_keeps_its_force():
    load = {"kind": "rectangular", "peak": 1e8, "duration": 1e-5, "speed_x": 2}
    peak = run(SIMPLE, load, damping=0.5, **ONE_MODE).envelope["w_max"].max()
    assert peak == pytest.approx(1e8 * 2e-5 * FLEXIBILITY * math.pi / (2 * A), rel=5e-3)


def test_samples_are_fitted_by_a_power_series():
    times, at = np.linspace(0, 0.01, 7), np.linspace(0, A, 6)
    fitted = {
        "coefficients": {"at": times.tolist(), "values": (4e7 * times - 4e9 * times**2).tolist(), "degree": 2},
        "along_x": {"at": at.tolist(), "values": (1 - 0.4 * at).tolist()},
    }
    given = {"coefficients": [0, 4e7, -4e9], "along_x": [1, -0.4]}
    a, b = (run(PLATE, {"kind": "polynomial", "duration": 0.01, **keys}).checks["value"][0] for keys in (fitted, given))
    assert a == pytest.approx(b, rel=1e-4)


def test_the_log_decrement_is_that_of_successive_peaks():
    period = 2 * math.pi / OMEGA * math.hypot(2 * math.pi, 0.5) / (2 * math.pi)
    w = run(SIMPLE, pulse(), CENTRE, log_decrement=0.5, time_step=period, duration=4 * period, **ONE_MODE).histories[
        "w"
    ]
    assert math.log(w[2] / w[3]) == pytest.approx(0.5, rel=1e-9)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("panel", [PLATE, {**STIFFENED, "wet": True}], ids=["bare", "stiffened"])
def test_a_compliance_is_fitted_to_a_measured_frequency(model, panel):
    known = run({**panel, "edges": 0.07}, model=model)
    fitted = run({**panel, "edges": {"frequency": frequencies(known)[0]}}, model=model)
    assert fitted.checks["value"][0] == pytest.approx(known.checks["value"][0], rel=1e-5)


@pytest.mark.parametrize("profile", ["T 220x10 + 90x14", "HP 200x10"])
@pytest.mark.parametrize(("compliance", "edges"), [(1e-9, "clamped"), (1e9, "simple")])
def test_a_compliance_tends_to_its_limits(profile, compliance, edges):
    panel = {**STIFFENED, "longitudinals": {"count": 1, "profile": profile}, "breadth": 1.4}
    near, limit = (run({**panel, "edges": given}) for given in (compliance, edges))
    assert frequencies(near) == pytest.approx(frequencies(limit), rel=1e-5)
    assert near.checks["value"][0] == pytest.approx(limit.checks["value"][0], rel=1e-5)


def test_a_buckled_panel_fails_with_bryans_stress_and_the_others_run():
    critical = 4 * math.pi**2 * rigidity(T) / (B**2 * T)
    square = {**SIMPLE, "length": 2 * B}
    panels = [
        {**square, "name": name, "primary_stress": -share * critical} for name, share in (("a", 1.01), ("b", 0.5))
    ]
    result = run(
        panels, {**STATIC, "pressure": 1e3}, criterion=[{"kind": "von_mises"}, {"kind": "deflection", "limit": 0.01}]
    )
    assert result.checks["passed"].to_list() == [False, False, True, True]
    for details in result.checks["details"][:2]:
        assert json.loads(details)["buckling_stress"] == pytest.approx(critical, rel=1e-5)
    assert "buckling" in codes(result)
    assert set(result.envelope["panel"]) == {"b"}
    softened = math.pi / 2 * math.sqrt((1.25**2 - 0.5) * rigidity(T) / RHO / T) / B**2
    assert frequencies(result)[0] == pytest.approx(softened, rel=1e-5)


def test_the_piston_has_the_reports_mass_and_resistance():
    result = run({**SIMPLE, "wet": True}, damping=0, water={"model": "piston"}, **ONE_MODE)
    mean = (4 / math.pi**2) ** 2
    mass = RHO * T / 4 + 0.48 * 1025 * math.sqrt(A * B) * mean
    omega = OMEGA * math.sqrt(RHO * T / 4 / mass)
    assert frequencies(result)[0] == pytest.approx(omega / 2 / math.pi, rel=1e-9)
    resistance = 0.13 * 1025 * omega**2 / 1500 * A * B * mean
    assert result.modes["damping"][0] == pytest.approx(resistance / (2 * mass * omega), rel=1e-9)


def test_the_impedance_solves_its_frequency_equation():
    found = run({**SIMPLE, "wet": True}, damping=0, water={"sound_speed": 300}, **ONE_MODE).modes
    omega = 2 * math.pi * found["frequency"][0]

    def correlation(u, side):
        return ((side - u) * math.cos(math.pi * u / side) + side / math.pi * math.sin(math.pi * u / side)) / 2

    def reaction(wave):
        def ray(angle):
            c, s = math.cos(angle), math.sin(angle)
            return quad(
                lambda r: correlation(r * c, A) * correlation(r * s, B) * wave(omega / 300 * r), 0, min(A / c, B / s)
            )[0]

        return 2 * 1025 / math.pi * quad(ray, 0, math.pi / 2, points=[math.atan2(B, A)])[0]

    own = RHO * T * A * B / 4
    assert omega**2 * (own + reaction(math.cos)) == pytest.approx(OMEGA**2 * own, rel=1e-4)
    assert found["damping"][0] == pytest.approx(reaction(math.sin) / 2 / (own + reaction(math.cos)), rel=1e-4)


def test_leaving_the_water_carries_deflection_and_velocity_over():
    panel = {**SIMPLE, "wet": [[-1, 0.0213]]}
    keys = {"damping": 0, "water": {"radiation_damping": False}, "time_step": 0.001, "duration": 0.05}
    result = run(panel, {"kind": "ramp", "peak": 1e5, "rise": 0}, CENTRE, **keys, **ONE_MODE)
    wet, t = 2 * math.pi * frequencies(result)[0], result.histories["time"].to_numpy()
    w, v, since = 1 - math.cos(wet * 0.0213), wet * math.sin(wet * 0.0213), t - 0.0213
    exact = np.where(since < 0, 1 - np.cos(wet * t), w * np.cos(OMEGA * since) + v / OMEGA * np.sin(OMEGA * since))
    assert result.histories["w"].to_numpy() == pytest.approx(1e5 * FLEXIBILITY * exact, abs=1e-10)
    assert result.histories["pressure"].to_list() == [1e5] * 22 + [0] * 29
    assert "emergence_cuts_load" in codes(result)


def test_the_coupled_model_rings_dry_between_its_times_in_the_water():
    keys = {"damping": 0, "water": {"radiation_damping": False}, "time_step": 1e-4, "duration": 0.2}
    result = run({**SIMPLE, "wet": [[0, 0.03], [0.15, 1]]}, pulse(0.025), CENTRE, **keys)
    t, w = result.histories["time"].to_numpy(), result.histories["w"].to_numpy()
    always = run({**SIMPLE, "wet": True}, pulse(0.025), CENTRE, **keys).histories["w"].to_numpy()
    assert w[:301] == pytest.approx(always[:301], abs=2e-3 * always.max())
    assert np.abs(np.diff(w, 2)).max() < 0.02 * w.max()
    dry = w[(t > 0.03) & (t < 0.15)]
    spectrum = np.abs(np.fft.rfft(dry * np.hanning(len(dry)), 100_000))
    assert spectrum.argmax() / 10 == pytest.approx(OMEGA / 2 / math.pi, rel=0.01)
    assert "emergence_cuts_load" not in codes(result)
