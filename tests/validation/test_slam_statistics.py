"""Ochi's statistics against slams counted in a simulated record, closed forms and a reference."""

import math

import numpy as np
import pytest

import hullslam
from seaway_cases import GRAVITY, SHIPX_SPEED, SHIPX_X, case, motion_columns, plate, shipx_text, table_case


def test_the_s175_meets_its_reference(tmp_path):
    # A NumPy implementation of the same formulas on ShipX's motions, with a series solution for the plate.
    (tmp_path / "s175.re1").write_text(shipx_text())
    result = hullslam.seaway(case(motions=tmp_path / "s175.re1"))
    slams, risk = result.slams.row(0, named=True), result.risk.row(0, named=True)
    assert (slams["motion"], slams["velocity"]) == pytest.approx((3.55567, 2.91872), rel=1e-3)
    assert slams["rate"] == pytest.approx(0.00368126, rel=5e-3)
    assert risk["critical_velocity"] == pytest.approx(9.34044, rel=2e-3)
    assert risk["expected"] == pytest.approx(0.237454, rel=0.02)
    assert risk["probability"] == pytest.approx(1 - math.exp(-risk["expected"]))
    assert result.warnings.is_empty() and not result.passed and result.reference_x == pytest.approx(SHIPX_X)


def simulated_entries(depth, records, rng):
    """The velocities of re-entry in each of some records of the relative motion at the bow, and a record's length."""
    count, step = 2**17, 0.1
    encounter = math.tau * np.fft.rfftfreq(count, step)
    a = SHIPX_SPEED / GRAVITY
    omega = (np.sqrt(1 + 4 * a * encounter[1:]) - 1) / (2 * a)
    b = (math.tau / 9) ** 4 / math.pi
    density = 7**2 / 4 * b / omega**5 * np.exp(-b / omega**4) * (omega < math.tau / 4) / (1 + 2 * a * omega)
    columns, arm = {name: np.array(values) for name, values in motion_columns().items()}, 157.5 - SHIPX_X
    heave, pitch = (
        np.interp(omega, math.tau * columns["frequency"], columns[name] * np.exp(1j * columns[f"{name}_phase"]))
        for name in ("heave", "pitch")
    )
    relative = heave - arm * pitch - np.exp(1j * omega**2 / GRAVITY * arm)
    scale = np.r_[0, relative * np.sqrt(density * encounter[1])] * count / 2
    entries = []
    for _ in range(records):
        amplitudes = scale * (rng.normal(size=len(scale)) + 1j * rng.normal(size=len(scale)))
        height, speed = np.fft.irfft(amplitudes) - depth, np.fft.irfft(1j * encounter * amplitudes)
        before = np.flatnonzero((height[:-1] > 0) & (height[1:] <= 0))
        share = height[before] / (height[before] - height[before + 1])
        entries.append(-(speed[before] * (1 - share) + speed[before + 1] * share))
    return entries, count * step


@pytest.mark.slow
def test_slams_counted_in_a_long_record_follow_ochis_formulas():
    entries, length = simulated_entries(9.5, 300, np.random.default_rng(1))
    velocities = np.concatenate(entries)
    result = hullslam.seaway(table_case(storm=length, duration=300 * length, risk=0.2))
    slams, risk = result.slams.row(0, named=True), result.risk.row(0, named=True)
    beyond = (velocities > risk["critical_velocity"]).sum()
    storms = np.mean([(entry > slams["design_velocity"]).any() for entry in entries])
    # Each tolerance is about three standard deviations of its count.
    assert len(velocities) == pytest.approx(slams["rate"] * 300 * length, rel=0.03)
    assert np.sqrt(np.mean(velocities**2) / 2) == pytest.approx(slams["velocity"], rel=0.015)
    assert beyond == pytest.approx(risk["expected"], abs=3 * math.sqrt(risk["expected"]))
    assert storms == pytest.approx(0.2, abs=0.07)


def fixed_ship(headings=(0, 180)):
    rows = [(speed, math.radians(angle), hz) for speed in (0, 10) for angle in headings for hz in (1e-3, 10)]
    columns = dict(zip(("speed", "heading", "frequency"), zip(*rows, strict=True), strict=True))
    return columns | dict.fromkeys(("heave", "heave_phase", "pitch", "pitch_phase"), [0] * len(rows))


@pytest.mark.parametrize(
    ("kind", "gamma", "over_zero_crossing"),
    # The closed forms of the Pierson-Moskowitz spectrum, and the usual ratio for a JONSWAP one.
    [("zero_crossing", 1, 1), ("mean", 1, 1.08643), ("energy", 1, 1.20673), ("peak", 1, 1.40772), ("peak", 3.3, 1.286)],
)
def test_a_fixed_point_at_the_waterline_sees_the_sea_itself(kind, gamma, over_zero_crossing):
    seas = [{"height": 4, "period": 8 * over_zero_crossing, "gamma": gamma}]
    keys = table_case(fixed_ship(), speeds=[0], draught=1e-9, seas=seas, period_kind=kind, shortest_period=0.1)
    slams = hullslam.seaway(keys).slams.row(0, named=True)
    assert (slams["motion"], slams["rate"]) == pytest.approx((1, 1 / 8), rel=1e-3)
    assert slams["design_velocity"] == pytest.approx(math.tau / 8 * math.sqrt(2 * math.log(1350 / 0.0100503)), rel=1e-3)


@pytest.mark.parametrize(("heading", "spreading"), [(180, None), (0, None), (60, None), (180, 2), (30, 2), (-30, 2)])
def test_the_velocity_past_a_fixed_hull_is_at_the_encounter_frequency(heading, spreading):
    keys = table_case(fixed_ship(), speeds=[10], headings=[f"{heading} deg"], spreading=spreading)
    omega, angle = np.linspace(0.2, math.tau / 4, 2000)[:, None], np.linspace(-math.pi / 2, math.pi / 2, 181)
    b = (math.tau / 9) ** 4 / math.pi
    shares = np.cos(angle) ** 2 if spreading else np.abs(angle) < 1e-9
    encounter = omega - omega**2 / GRAVITY * 10 * np.cos(math.radians(heading) + angle)
    density = 7**2 / 4 * b / omega**5 * np.exp(-b / omega**4) * encounter**2 @ (shares / shares.sum())
    assert hullslam.seaway(keys).slams["velocity"].item() ** 2 == pytest.approx(
        np.trapezoid(density, omega[:, 0]), 1e-3
    )


def test_the_risk_sums_the_seas_by_their_shares_and_the_headings_equally():
    seas = [{"height": 8, "period": 8, "share": 1}, {"height": 5, "period": 9, "share": 3}]
    result = hullslam.seaway(case(seas=seas, headings=["180 deg", "140 deg"], duration="2 years", risk=0.05))
    slams, risk = result.slams, result.risk.row(0, named=True)

    def expected(velocity):
        time = 2 * 31_557_600 / 2 * np.where(slams["height"] == 8, 0.25, 0.75)
        return (time * slams["rate"].to_numpy() * np.exp(-((velocity / slams["velocity"].to_numpy()) ** 2) / 2)).sum()

    assert risk["expected"] == pytest.approx(expected(risk["critical_velocity"]))
    assert 1 - math.exp(-expected(risk["design_velocity"])) == pytest.approx(0.05)


def test_the_statistics_follow_froude_scaling():
    def slams(scale):
        keys = case(draught=9.5 * scale, gyradius=42 * scale, speeds=[6 * scale**0.5], shortest_period=None)
        stations = keys["seaway"]["stations"]
        keys["seaway"]["stations"] = {k: np.multiply(v, scale ** (1 + (k == "area"))) for k, v in stations.items()}
        keys["seaway"]["seas"] = [{"height": 7 * scale, "period": 9 * scale**0.5}]
        return hullslam.seaway(keys | {"panel": [plate(157.5 * scale)]}).slams.select("motion", "rate").row(0)

    assert np.divide(slams(0.25), slams(1)) == pytest.approx([0.25, 2], rel=1e-6)
