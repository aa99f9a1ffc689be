"""The pressure between gauges.

Each neighbouring gauge's record is moved in time so that its pulse arrives when the pulse reaches the point,
and only then are the records averaged. A peak that travels therefore stays one peak of full height.
"""

from itertools import pairwise

import numpy as np

from hullslam._io.records.grid import Index
from hullslam._loads.kinds.map_arrival import arrivals, slowness, time_before_pulse
from hullslam._loads.kinds.map_mesh import Stencil, mesh_of
from hullslam._util.arrays import Array

# Between two pulses, the delays change from those of the first to those of the second over this part of the interval.
_TRANSITION = (0.5, 0.8)
_POINTS_AT_ONCE = 1 << 15


def _without_repeats(values: Array) -> Array:
    """The array with each axis along which it is constant cut to one item."""
    for axis in range(values.ndim):
        first = values[(slice(None),) * axis + (slice(1),)]
        if values.strides[axis] == 0 or (values == first).all():
            values = first
    return values


class PressureMap:
    def __init__(self, time: Array, points: Array, pressure: Array) -> None:
        self.time, self.pressure = time, np.ascontiguousarray(pressure)
        self.mesh = mesh_of(points, pressure)
        edges = self.mesh.edges
        self.arrival, self.reached, self.followed = arrivals(time, pressure, edges)
        self.slowness = slowness(points, edges, self.arrival, self.reached)
        # Beyond the gauges a pulse travels on for as long as it took between the two farthest apart in time.
        a, b = edges[self.reached[edges].all(axis=1)].T
        self.max_delay = float(np.abs(self.arrival[:, a] - self.arrival[:, b]).max(initial=0))
        # Nothing acts before the table does, so a pulse may come earlier only by the quiet time ahead of it.
        self.max_advance = np.minimum(time_before_pulse(time, pressure), self.max_delay)
        # A record that opens with its pulse had no pressure before; any other is taken to have been steady.
        self.starts_with_pulse = (self.arrival[0] <= time[0]) & (self.reached > 0)
        steps = np.diff(time)
        self._rate = (
            1 / steps.mean()
            if np.abs(time - np.linspace(time[0], time[-1], len(time))).max() < 1e-9 * steps.min()
            else 0.0
        )

    def corners(self) -> Array:
        """The sample times, and the time at which the pressure ends far beyond the outermost gauges."""
        busy = np.flatnonzero(self.pressure.any(axis=0))
        last = self.time[min(busy[-1] + 1, len(self.time) - 1)] + self.max_delay if len(busy) else self.time[-1]
        return np.unique(np.r_[self.time, last])

    def _sample(self, gauge: Index, t: Array) -> Array:
        time, count = self.time, len(self.time)
        if self._rate:
            part = np.clip((t - time[0]) * self._rate, 0, count - 1)
            i = np.minimum(part.astype(np.intp), count - 2)
            part -= i
        else:
            i = np.clip(np.searchsorted(time, t, side="right") - 1, 0, count - 2)
            start = time.take(i)
            step = time.take(i + 1) - start
            part = np.clip(np.divide(t - start, step, out=(t >= start) * 1.0, where=step > 0), 0, 1)
        i += gauge * count
        before = self.pressure.take(i)
        value: Array = before + part * (self.pressure.take(i + 1) - before)
        if self.starts_with_pulse.any():
            value[(t < time[0]) & self.starts_with_pulse[gauge]] = 0
        return value

    def _timing(self, stencil: Stencil, pulse: int) -> tuple[Array, list[Array]]:
        """Returns a pulse's arrival at each point, and time shifts: that beyond the gauges, then each gauge's."""
        gauges = stencil.gauges
        weights = [weight * self.reached[gauge] for gauge, weight in zip(gauges, stencil.weights, strict=True)]
        total = np.maximum(np.sum(weights, axis=0), 1e-300)

        def mean(values: Array) -> Array:
            return np.asarray(
                sum(weight * values[gauge] for gauge, weight in zip(gauges, weights, strict=True)) / total
            )

        arrival = mean(self.arrival[pulse])
        delay = mean(self.slowness[pulse, 0]) * stencil.beyond[0] + mean(self.slowness[pulse, 1]) * stencil.beyond[1]
        leads = [
            (self.arrival[pulse, gauge] - arrival) * (weight > 0) for gauge, weight in zip(gauges, weights, strict=True)
        ]
        # At a gauge itself, rounding must not move a jump.
        leads = [np.where(weight == total, 0, lead) for lead, weight in zip(leads, weights, strict=True)]
        return arrival, [np.clip(delay, -mean(self.max_advance), self.max_delay), *leads]

    def _blend(self, gauges: list[Index], weights: list[Array], timings: list[list[Array]], t: Array) -> Array:
        shifts = timings[0][1:]
        for (earlier, *old), (later, *new) in pairwise(timings):
            since = (t - earlier - old[0]) / np.maximum(later + new[0] - earlier - old[0], 1e-300)
            part = np.clip(since, *_TRANSITION) - _TRANSITION[0]
            part /= _TRANSITION[1] - _TRANSITION[0]
            shifts = [shift + part * (b - a) for shift, a, b in zip(shifts, old, new, strict=True)]
        early, t = t < self.time[0], t - shifts[0]
        total = np.zeros(t.shape)
        for gauge, weight, lead in zip(gauges, weights, shifts[1:], strict=True):
            total += weight * self._sample(gauge, t + lead)
        total[early | (t > self.time[-1])] = 0
        return total

    def at(self, x: Array, y: Array, t: Array) -> Array:
        shape = np.broadcast_shapes(np.shape(x), np.shape(y), np.shape(t))
        x, y, t = (np.broadcast_to(np.asarray(values, dtype=np.float64), shape or (1,)) for values in (x, y, t))
        if not t.size:
            return np.zeros(shape)
        # The same points at many times are located once, even if they come as flat lists.
        if t.ndim == 1 and (points := int(np.argmax(t != t[0]))) > 1 and len(t) % points == 0:
            x, y, t = (values.reshape(-1, points) for values in (x, y, t))
        stencil = self.mesh.locate(*np.broadcast_arrays(_without_repeats(x), _without_repeats(y)))
        timings = [
            [arrival, *shifts] for arrival, shifts in (self._timing(stencil, k) for k in range(len(self.arrival)))
        ]
        t = _without_repeats(t)
        result = np.empty(np.broadcast_shapes(t.shape, stencil.weights[0].shape))
        # The work is done in slices that fit the processor's cache.
        axis = int(np.argmax(result.shape))
        step = max(_POINTS_AT_ONCE * result.shape[axis] // result.size, 1)
        for start in range(0, result.shape[axis], step):
            rows = (slice(None),) * axis + (slice(start, start + step),)
            of_points = rows if stencil.weights[0].shape[axis] > 1 else ()
            result[rows] = self._blend(
                [gauge[of_points] for gauge in stencil.gauges],
                [weight[of_points] for weight in stencil.weights],
                [[values[of_points] for values in timing] for timing in timings],
                t[rows if t.shape[axis] > 1 else ()],
            )
        return (result if result.size == x.size else np.broadcast_to(result, x.shape).copy()).reshape(shape)
