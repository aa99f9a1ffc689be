"""Probes that share one call for their pressures each get the pressure at their own place."""

import numpy as np
import pytest

from cases import PLATE, pulse, run
from hullslam._analysis import outcome


@pytest.mark.parametrize("at_once", [1, 150, 1 << 16])
@pytest.mark.parametrize("speed", [None, 200.0])
def test_each_probe_has_the_closed_form_of_a_shaped_half_sine(monkeypatch, speed, at_once):
    monkeypatch.setattr(outcome, "_PRESSURES_AT_ONCE", at_once)
    points = [(0.1, 0.1), (0.8, 0.35), (1.5, 0.6)]
    result = run(PLATE, pulse(0.005, along_y=[1, 2], speed_x=speed), points, time_step=2e-4, duration=0.02)
    for (x, y), rows in zip(points, result.histories.partition_by("probe"), strict=True):
        phase = np.clip((rows["time"].to_numpy() - (x / speed if speed else 0)) / 0.005, 0, 1)
        np.testing.assert_allclose(rows["pressure"], 1e5 * (1 + 2 * y) * np.sin(np.pi * phase), atol=1e-6)
