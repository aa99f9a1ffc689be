"""When each pulse reaches each gauge, and how fast it travels there."""

from collections import deque

import numpy as np

from hullslam._io.records.grid import Index
from hullslam._io.records.pulse_figures import crossing, initial_level
from hullslam._util.arrays import Array

# A pulse begins above the first of these fractions of a gauge's greatest rise, and ends below the second.
_BEGINS, _ENDS = 0.4, 0.15
# A pulse arrives at this fraction of its height. It is near the peak, so that peaks of different shape line up,
# but on a slope, where noise moves it little.
_FRONT = 0.8
# A gauge that rises by less than this part of a neighbour's rise was not reached.
_MIN_RISE = 0.03
_MAX_PULSES = 16


def _pulses(time: Array, rise: Array) -> tuple[Array, Array]:
    """The arrival time and the height of each pulse at one gauge, or of the highest few."""
    high = rise > _BEGINS * rise.max()
    decided = np.flatnonzero(high | (rise < _ENDS * rise.max()))
    starts = decided[high[decided] & ~np.r_[False, high[decided[:-1]]]]
    heights = np.maximum.reduceat(rise, starts)
    kept = np.sort(np.argsort(-heights)[: _MAX_PULSES + 1])
    times = []
    for start, end, height in zip(starts[kept], np.r_[starts[1:], len(rise)][kept], heights[kept], strict=True):
        front = start + int(np.argmax(rise[start:end] >= _FRONT * height))
        times.append(crossing(time, rise, front, _FRONT * height))
    return np.array(times), heights[kept]


def _base_level(gauge: Array) -> float:
    """The level that a gauge rises from; its lowest if the record starts at the peak."""
    level = initial_level(gauge)
    return level if gauge.max() - level > 0.1 * np.ptp(gauge) else float(gauge.min())


def _one_pulse(pulses: dict[int, tuple[Array, Array]], edges: Index, arrival: Array) -> None:
    """Follows the highest pulse outwards, taking at each gauge the pulse nearest in time to its neighbour's."""
    neighbours: dict[int, list[int]] = {gauge: [] for gauge in pulses}
    for a, b in edges.tolist():
        if a in pulses and b in pulses:
            neighbours[a].append(b)
            neighbours[b].append(a)
    left = set(pulses)
    for seed in sorted(pulses, key=lambda gauge: -pulses[gauge][1].max()):
        queue = deque([(seed, pulses[seed][0][pulses[seed][1].argmax()])])
        while queue:
            gauge, near = queue.popleft()
            if gauge in left:
                left.remove(gauge)
                times, heights = pulses[gauge]
                arrival[gauge] = times[np.argmin(np.abs(times - near) / heights**2)]
                queue.extend((other, arrival[gauge]) for other in neighbours[gauge] if other in left)


def arrivals(time: Array, pressure: Array, edges: Index) -> tuple[Array, Array, bool]:
    """Returns `arrival[pulse, gauge]`, 1 or 0 for whether each gauge is reached, and whether all pulses match."""
    signed = pressure if pressure.max() >= -pressure.min() else -pressure
    used = np.unique(edges)
    rest, height = np.zeros(len(signed)), np.zeros(len(signed))
    rest[used] = [_base_level(signed[gauge]) for gauge in used]
    height[used] = signed.max(axis=1)[used] - rest[used]
    nearby = np.full(len(signed), _MIN_RISE * height.max())
    np.maximum.at(nearby, edges.ravel(), height[edges[:, ::-1].ravel()])
    reached = height > np.maximum(_MIN_RISE * nearby, 1e-100)
    pulses = {gauge: _pulses(time, signed[gauge] - rest[gauge]) for gauge in np.flatnonzero(reached).tolist()}
    counts = {len(times) for times, _ in pulses.values()} or {1}
    matched = len(counts) == 1 and max(counts) <= _MAX_PULSES
    arrival = np.zeros((max(counts) if matched else 1, len(signed)))
    if matched:
        for gauge, (times, _) in pulses.items():
            arrival[:, gauge] = times
    else:
        _one_pulse(pulses, edges, arrival[0])
    # Rounding must not make a pulse travel if it arrives everywhere at once.
    for row in arrival if reached.any() else ():
        if np.ptp(row[reached]) < 1e-10 * np.ptp(time):
            row[:] = row[reached].min()
    return arrival, reached.astype(np.float64), matched


def time_before_pulse(time: Array, pressure: Array) -> Array:
    """The time for which each gauge's record stays at its first value."""
    changes = [np.argmax(np.abs(gauge - gauge[0]) > _MIN_RISE * np.ptp(gauge)) for gauge in pressure]
    return np.asarray(time[np.maximum(np.array(changes) - 1, 0)] - time[0])


def slowness(points: Array, edges: Index, arrival: Array, reached: Array) -> Array:
    """`slowness[pulse, axis, gauge]`: the slope of the arrival time, by least squares over a gauge's neighbours."""
    a, b = edges[reached[edges].all(axis=1)].T
    step = points[b] - points[a]
    weighted = step / (step * step).sum(axis=1, keepdims=True)
    normal, load = np.zeros((len(points), 2, 2)), np.zeros((len(points), 2, len(arrival)))
    for end in (a, b):
        np.add.at(normal, end, weighted[:, :, None] * step[:, None, :])
        np.add.at(load, end, weighted[:, :, None] * (arrival[:, b] - arrival[:, a]).T[:, None, :])
    return np.ascontiguousarray((np.linalg.pinv(normal, rcond=1e-2, hermitian=True) @ load).transpose(2, 1, 0))
