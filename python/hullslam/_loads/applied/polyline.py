"""A function of time as linear pieces, where a repeated time is a jump."""

from collections.abc import Callable

import numpy as np

from hullslam._util.arrays import Array

History = Callable[[Array], Array]

HORIZON = 100.0
"""Seconds over which a load is searched when neither it nor the case says when it ends."""
_TOLERANCE = 1e-5
# A prime, so that a round number of cycles does not fall on the samples.
_FIRST_SAMPLES = 509
MAX_SAMPLES = 2_000_000
"""The most samples that refining may add."""
SETTLED = 1e-4
"""Share of the peak within which a load counts as having settled."""
_SHORTEST = 1e-10
# Plating cannot follow a pulse that is shorter than this many seconds.
_AVERAGING_TIME = 1e-4


def through_corners(history: History, corners: Array) -> tuple[Array, Array]:
    """The values at the corners, with both sides of each at which the history jumps."""
    sides = np.concatenate([np.nextafter(corners, -np.inf), corners, np.nextafter(corners, np.inf)])
    before, at, after = history(sides).reshape(3, -1)
    before[0] = 0
    jumps = np.abs(after - before) > 1e-9 * max(np.abs(before).max(), np.abs(after).max())
    if not jumps.any():
        return corners, at
    where = np.flatnonzero(jumps)
    return np.insert(corners, where, corners[where]), np.insert(np.where(jumps, after, at), where, before[where])


def refined(history: History, times: Array, values: Array) -> tuple[Array, Array]:
    """Halves each piece until it is straight. What stays steep down to the shortest piece, the core takes as a jump."""
    all_times, all_values, peak = [times], [values], np.abs(values).max()
    pieces = np.array([times[:-1], times[1:], values[:-1], values[1:]])
    while pieces.size and sum(map(len, all_times)) < MAX_SAMPLES + len(times):
        start, end, first, last = pieces[:, pieces[1] - pieces[0] > _SHORTEST + 1e-14 * np.abs(pieces[1])]
        if not len(start):
            break
        middle = (start + end) / 2
        found = history(middle)
        all_times.append(middle)
        all_values.append(found)
        peak = max(peak, np.abs(found).max())
        curved = np.abs(found - (first + last) / 2) > _TOLERANCE * peak
        if not curved.any():
            break
        pieces = np.hstack(
            [np.array(half)[:, curved] for half in ((start, middle, first, found), (middle, end, found, last))]
        )
    times = np.concatenate(all_times)
    order = np.argsort(times, kind="stable")
    return times[order], np.concatenate(all_values)[order]


def divided(times: Array, least: int = _FIRST_SAMPLES) -> Array:
    """Times that divide each gap between `times` evenly, to at least `least` pieces in all."""
    parts = -(-least // max(len(times) - 1, 1))
    return (times[:-1, None] + np.diff(times)[:, None] * (np.arange(1, parts) / parts)).ravel()


def _without_refining(history: History, corners: Array) -> tuple[Array, Array] | None:
    """Most pulses have no jump and need no refining, which one call can show."""
    parts = 2 * -(-_FIRST_SAMPLES // (len(corners) - 1))
    times = np.interp(np.arange(parts * (len(corners) - 1) + 1), np.arange(len(corners)) * parts, corners)
    found = history(np.concatenate([times, np.nextafter(corners, -np.inf), np.nextafter(corners, np.inf)]))
    values, (before, after) = found[: len(times)], found[len(times) :].reshape(2, -1)
    before[0], peak = 0, np.abs(values).max()
    if np.abs(after - before).max() > 1e-9 * peak:
        return None
    straight = np.abs(2 * values[1::2] - values[:-1:2] - values[2::2]).max() <= 2 * _TOLERANCE * peak
    return (times, values) if straight else None


def between_corners(history: History, corners: Array) -> tuple[Array, Array]:
    if 1 < len(corners) < _FIRST_SAMPLES and (samples := _without_refining(history, corners)):
        return samples
    times, values = through_corners(history, corners)
    inner = divided(corners)
    if len(inner):
        where = np.searchsorted(times, inner)
        times, values = np.insert(times, where, inner), np.insert(values, where, history(inner))
    return refined(history, times, values)


def search_times(horizon: float, count: int) -> Array:
    """Times from 0 to the horizon, in steps that grow in proportion to the time."""
    return np.append(0.0, np.geomspace(min(1e-6, horizon / 1e3), horizon, count))


def sustained(times: Array, values: Array) -> float:
    """The greatest mean size over a very short time. A singular peak hardly raises it."""
    impulse = np.r_[0, np.cumsum(np.diff(times) * (np.abs(values[1:]) + np.abs(values[:-1])) / 2)]
    window = min(_AVERAGING_TIME, times[-1] - times[0])
    return float((np.interp(times + window, times, impulse) - impulse).max() / window)


def settling(values: Array) -> int:
    """The first index from which the values stay at their last."""
    moving = np.flatnonzero(np.abs(values - values[-1]) > SETTLED * np.abs(values).max())
    return int(moving[-1]) + 1 if len(moving) else 0
