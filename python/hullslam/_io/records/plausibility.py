"""Warnings for a record that was read correctly but is unlikely to be the pressure of a slam."""

from collections.abc import Iterator

import numpy as np

from hullslam._io.records.pulse_figures import initial_level, rise_time
from hullslam._io.records.raw_table import Note
from hullslam._util.arrays import Array

# With fewer rows than these, a table is typed by hand and its shape says little.
_MIN_ROWS, _MIN_ROWS_CLIPPED = 5, 10
# Seconds for which a pulse stays above half its height, and the longest rise of a pulse that is plainly a slam.
_SLOW, _SLAM_RISE = 0.5, 0.05
# Pascals. Waves and sloshing in a model basin last seconds, and stay below the first of these.
_FULL_SCALE, _MODEL_SCALE = 20e3, 1e3
_VACUUM = -110e3
# A small change on a level above this, which is one atmosphere and 25 m of water, is no pulse.
_MAX_AMBIENT = 355e3


def _plateau(pressure: Array) -> tuple[int, int]:
    """The first and last row of the longest run at the greatest value."""
    top = np.flatnonzero(pressure == pressure.max())
    breaks = np.flatnonzero(np.diff(top) > 1)
    firsts, lasts = top[np.r_[0, breaks + 1]], top[np.r_[breaks, -1]]
    longest = int(np.argmax(lasts - firsts))
    return int(firsts[longest]), int(lasts[longest])


def _flank(time: Array, pressure: Array) -> Array:
    """The slopes from the edge of a plateau down to where the pressure stops falling. A jump is infinite."""
    drops, steps = -np.diff(pressure), np.abs(np.diff(time))
    count = int(np.argmax(np.r_[drops <= 0, True]))
    slopes = np.full(count, np.inf)
    np.divide(drops[:count], steps[:count], out=slopes, where=steps[:count] > 0)
    return slopes


def _is_straight(slopes: Array, tolerance: float) -> bool:
    return bool(np.isinf(slopes).any() or np.ptp(slopes) <= tolerance * slopes.max())


def _is_drawn(slopes: Array) -> bool:
    """Whether a flank is a jump, a straight line, or a curve that meets the plateau without a corner."""
    if len(slopes) < 3 or np.isinf(slopes).any():
        return True
    # The corners at its ends may lie between samples.
    inner = slopes[1:-1]
    if _is_straight(inner if len(inner) > 1 else slopes, 0.02):
        return True
    return bool(slopes[1] < 0.15 * slopes.max() or (slopes[1] > 1.8 * slopes[0] and slopes[2] > 1.2 * slopes[1]))


def _is_design_pulse(time: Array, pressure: Array, first: int, last: int) -> bool:
    changes = np.diff(pressure)
    moving = np.flatnonzero(changes)
    turns = moving[1:][np.diff(np.sign(changes[moving])) != 0]
    if len(np.unique(pressure[turns])) > 4:
        return False
    rise, fall = _flank(time[first::-1], pressure[first::-1]), _flank(time[last:], pressure[last:])
    exact_rise = not len(rise) or np.isinf(rise[0]) or (len(rise) > 2 and _is_straight(rise, 1e-3))
    return bool(exact_rise or (_is_drawn(rise) and _is_drawn(fall)))


def _is_cut_off(pressure: Array, first: int, last: int) -> bool:
    """Whether a plateau is more than a converter's steps or held samples explain."""
    steps, height = np.abs(np.diff(pressure)), np.ptp(pressure)
    changes = np.flatnonzero(steps)
    raised = pressure[changes[1:]] > pressure.max() - 0.8 * height
    held = np.diff(changes)[raised & (pressure[changes[1:]] < pressure.max())]
    if len(held) and last - first < 2 * np.median(held):
        return False
    resolution, reach = steps[changes].min(), max((last - first) // 2, 2)
    drop = pressure.max() - pressure[max(first - reach, 0) : last + reach + 1].min()
    return bool(drop > min(10 * resolution, 0.15 * height))


def _slow_pulse(time: Array, pressure: Array) -> float | None:
    """The time for which the highest pulse stays above half its height, if that is too long for a slam."""
    if time[-1] - time[0] < _SLOW:
        return None
    level, peak = initial_level(pressure), int(np.argmax(pressure))
    base = level if peak else pressure[-1]
    height = pressure[peak] - base
    low = np.flatnonzero(pressure < base + height / 2)
    if height < _MODEL_SCALE or base > max(height, _MAX_AMBIENT) or not len(low) or low[-1] < peak:
        return None
    after = int(np.searchsorted(low, peak))
    start, end = low[after - 1] if after else 0, low[after]
    is_alone = (
        len(low) + end - start >= len(time) and max(abs(pressure[-1] - base), base - pressure.min()) < height / 20
    )
    width = (time[end] + time[end - 1] - time[start] - time[start + bool(after)]) / 2
    if width < _SLOW or not (height > _FULL_SCALE or is_alone) or 0 < rise_time(time, pressure) < _SLAM_RISE:
        return None
    return float(width)


def level_warnings(place: str, pressure: Array) -> Iterator[Note]:
    """The warnings about the sign of one record, or of all the records of a map together."""
    low, high = pressure.min(), pressure.max()
    if low == high == 0:
        yield "zero_record", f"{place} is zero throughout; check that the gauge works and that the water reaches it"
    elif high < -0.05 * low:
        remedy = "if the sign is reversed, set a table load's scale = -1, and if the gauge has an offset, set baseline"
        yield "negative_record", f"{place} is negative throughout, but a slam's pressure is positive; {remedy}"


def shape_warnings(place: str, time: Array, pressure: Array, trust_time: bool) -> Iterator[Note]:
    """The warnings about the shape of one record. With `trust_time`, the user has confirmed the unit of time."""
    low, high = pressure.min(), pressure.max()
    if len(time) < _MIN_ROWS or high <= 0 or low == high:
        return
    if low < _VACUUM and pressure[pressure > low].min() > low / 4:
        when, cause = time[pressure.argmin()], "below a vacuum, so it may be a code for a missing value"
        yield "below_vacuum", f"{place} jumps to {low / 1e3:.6g} kPa at {when:g} s, which is {cause}; delete such rows"
    first, last = _plateau(pressure)
    is_designed = last > first and _is_design_pulse(time, pressure, first, last)
    is_flat = last - first >= 2 and len(time) >= _MIN_ROWS_CLIPPED and high > -0.05 * low
    if is_flat and not is_designed and _is_cut_off(pressure, first, last):
        message = (
            f"{place} stays at exactly {high / 1e3:.6g} kPa from {time[first]:g} to {time[last]:g} s, so it looks "
            "clipped and the true peak may be higher; use a gauge whose range was not exceeded"
        )
        yield "clipped_record", message
    if not trust_time and not is_designed and (width := _slow_pulse(time, pressure)):
        message = (
            f"{place} stays above half its peak for {width:.3g} s, but a slam lasts milliseconds; if the times are in "
            'ms, correct the heading or set time_unit = "ms", and if they are right, confirm the heading with time_unit'
        )
        yield "slow_record", message
