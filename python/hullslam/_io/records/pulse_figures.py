"""Figures that describe one pressure record."""

import numpy as np

from hullslam._util.arrays import Array


def initial_level(pressure: Array) -> float:
    """The pressure before anything happens: the median of the first half of the quiet start."""
    changed = np.abs(pressure - pressure[0]) > 0.1 * np.ptp(pressure)
    quiet = pressure[: max(int(np.argmax(changed)) // 2, 1)]
    steps = np.diff(quiet)
    # A start that only rises, or only falls, is already the pulse.
    return float(pressure[0] if (steps >= 0).all() or (steps <= 0).all() else np.median(quiet))


def crossing(time: Array, pressure: Array, peak: int, level: float) -> float:
    """The last time before sample `peak` at which the pressure rises through `level`."""
    below = np.flatnonzero(pressure[:peak] < level)
    if not len(below):
        return float(time[0])
    i = below[-1]
    return float(time[i] + (time[i + 1] - time[i]) * (level - pressure[i]) / (pressure[i + 1] - pressure[i]))


def rise_time(time: Array, pressure: Array) -> float:
    """From 10 % to 90 % of the way from the initial level to the peak."""
    peak, start = int(np.argmax(pressure)), initial_level(pressure)
    low, high = (crossing(time, pressure, peak, start + part * (pressure[peak] - start)) for part in (0.1, 0.9))
    return high - low


def figures(time: Array, pressure: Array) -> dict[str, float]:
    return {
        "rows": len(time),
        "start": float(time[0]),
        "end": float(time[-1]),
        "peak": float(pressure.max()),
        "peak_time": float(time[pressure.argmax()]),
        "lowest": float(pressure.min()),
        "rise_time": rise_time(time, pressure),
        "impulse": float(np.trapezoid(pressure, time)),
    }
