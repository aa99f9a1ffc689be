"""Records that are unlike a slam get a warning. Sound records and design pulses get none."""

import numpy as np
import pytest

from hullslam._loads.kinds.table import Table

T = np.linspace(0, 0.1, 501)
SLAM = np.where(T > 0.01, 3e5 * (1 - np.exp(-(T - 0.01) / 0.001)) * np.exp(-(T - 0.01) / 0.01), 0)
SINE = 2e5 * np.sin(np.pi * T / 0.1)
NOISE = np.random.default_rng(0).normal(0, 500, len(T))
TRAPEZOID = np.interp(T, [0, 0.0131, 0.0507, 0.0843], [0, 2e5, 2e5, 0])


def codes(time, pressure, **keys):
    load = Table(file={"t (s)": time, "p (Pa)": pressure}, **keys)
    return [code for code, _ in load.warnings() if code != "table_jump"]


def quantised(pressure, step):
    return np.round(pressure / step) * step


@pytest.mark.parametrize(
    "pressure",
    [
        SLAM,
        SLAM + NOISE,
        quantised(SINE, 2e5 / 128),
        quantised(SINE + NOISE, 2e5 / 128),
        np.repeat(SLAM[::5], 5)[: len(T)],
        TRAPEZOID,
        TRAPEZOID.round(-1),
        2e5 * ((T > 0.02) & (T < 0.05)),
        np.full(len(T), 2e5),
        1e5 * (1 - np.cos(np.pi * TRAPEZOID / 2e5)),
        2e5 * np.sin(np.pi * TRAPEZOID / 4e5),
        2e5 * np.minimum(T / 0.01, np.exp(-np.maximum(T - 0.03, 0) / 0.01)),
        np.interp(T % 0.025, [0, 0.002, 0.01, 0.02], [0, 2e5, 2e5, 0]),
    ],
)
def test_sound_records_and_flat_topped_design_pulses_get_no_warning(pressure):
    assert codes(T, pressure) == []


@pytest.mark.parametrize("pressure", [SLAM, SLAM + NOISE, SINE, quantised(SLAM + NOISE, 1000)])
@pytest.mark.parametrize("part", [0.3, 0.6, 0.9])
def test_a_clipped_record_gets_a_warning(pressure, part):
    assert codes(T, np.minimum(pressure, part * pressure.max())) == ["clipped_record"]


def test_milliseconds_taken_for_seconds_get_a_warning_until_the_unit_is_confirmed():
    assert codes(T * 1e3, SLAM) == codes(T * 1e3, SINE / 50) == ["slow_record"]
    assert codes(T * 1e3, SLAM, time_unit="s") == []
    assert codes(T * 100, 5e3 * np.sin(T * 400)) == []


def test_the_warnings_follow_the_scale_and_the_window():
    assert codes(T, NOISE - SLAM) == ["negative_record"]
    assert codes(T, NOISE - SLAM, scale=-1) == []
    assert codes(T, SLAM, window=[0, 0.005]) == ["zero_record"]
    assert codes(T, np.minimum(SLAM, 1e5), window=[0.04, 0.1]) == []
