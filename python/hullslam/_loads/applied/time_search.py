"""The search for the times at which a load acts, if it declares no corners."""

from dataclasses import dataclass

import numpy as np

from hullslam._loads.applied import polyline
from hullslam._loads.applied.scatter import Field, ScatteredSamples, scattered
from hullslam._structure.position import Rectangle
from hullslam._util.arrays import Array

_EVEN_TRIALS, _MAX_TRIALS = 1 << 17, 1 << 22
_TRIALS_AT_ONCE = 1 << 15
# Share of the peak by which a trial must miss the straight pieces to show a pulse that they lack.
_MISSED = 1e-3
_MAX_TRACES = 24
_MAX_UNMATCHED = 128
# Share of the pressure within which the times found account for a point. The core refines the rest.
_OUTLINE_TOLERANCE = 0.02


@dataclass
class Trace:
    """One history as straight pieces."""

    times: Array
    values: Array
    spacing: float = np.inf
    """The spacing of the even trials between its first and last time."""

    def missed(self, history: polyline.History, trials: Array) -> Array:
        """The trials at which the history is off the straight pieces."""
        missed = []
        for some in np.split(trials, range(_TRIALS_AT_ONCE, len(trials), _TRIALS_AT_ONCE)):
            error = np.abs(history(some) - np.interp(some, self.times, self.values))
            missed.append(some[error > _MISSED * np.abs(self.values).max()])
        return np.concatenate(missed)

    def _add_missed(self, history: polyline.History, trials: Array) -> None:
        if len(new := self.missed(history, trials)):
            times = np.union1d(self.times, new)
            self.times, self.values = polyline.refined(history, times, history(times))

    def search_between(self, history: polyline.History) -> None:
        """Looks between the pieces for other pulses: closely enough, if it can, for one as brief as the highest."""
        horizon, count = self.times[-1], _EVEN_TRIALS
        self._add_missed(history, np.geomspace(1e-8 * horizon, horizon, count // 4))
        while horizon / count < self.spacing:
            self._add_missed(history, (np.arange(count) + 0.382) * (horizon / count))
            self.spacing = horizon / count
            if self.spacing > self.breadth:
                count = int(min(2 * horizon / max(self.breadth, 1e-12), _MAX_TRIALS))

    @property
    def breadth(self) -> float:
        """The time for which the highest pulse stays above half its peak, or 0 if there is no pulse."""
        sizes = np.abs(self.values)
        top, low = sizes.argmax(), np.flatnonzero(sizes <= sizes.max() / 2)
        return float(
            self.times[low[low >= top].min(initial=len(sizes) - 1)] - self.times[low[low <= top].max(initial=0)]
        )


def traced(history: polyline.History, times: Array) -> Trace:
    return Trace(*polyline.refined(history, times, history(times)))


def _outline(times: Array, trace: Trace) -> Array:
    """`times`, with those of the trace's own that straight lines need to follow it roughly."""
    allowed = _OUTLINE_TOLERANCE / 2 * np.abs(trace.values).max()
    while True:
        error = np.abs(trace.values - np.interp(trace.times, times, np.interp(times, trace.times, trace.values)))
        off = np.flatnonzero(error > allowed)
        if not len(off):
            return times
        _, first, count = np.unique(np.searchsorted(times, trace.times[off]), return_index=True, return_counts=True)
        times = np.union1d(times, trace.times[off[first + count // 2]])


def trace_points(field: Field, cloud: ScatteredSamples, search_times: Array) -> tuple[Array, list[Trace], Array]:
    """Times that outline the pressure at the cloud's points, the histories that gave them, and unmatched times.

    The history is traced at the highest point, and then at points for which the times so far do not account.
    A pulse that travels leaves unmatched points however many are traced.
    """
    times, traces = search_times[[0, -1]], list[Trace]()
    allowed = _OUTLINE_TOLERANCE * np.quantile(np.abs(cloud.pressure), 0.9)
    pick = np.abs(cloud.pressure).argmax()
    while len(cloud.t) and len(traces) < _MAX_TRACES:

        def history(t: Array, x: float = cloud.x[pick], y: float = cloud.y[pick]) -> Array:
            return field(np.full_like(t, x), np.full_like(t, y), t)

        traces.append(traced(history, np.union1d(search_times, cloud.t[pick])))
        if len(traces) == 1:
            traces[0].search_between(history)
        times = np.union1d(_outline(times, traces[-1]), cloud.t[pick])
        after = np.searchsorted(times, cloud.t).clip(1, len(times) - 1)
        start, gap = times[after - 1], np.diff(times)[after - 1]
        first, last = (field(cloud.x, cloud.y, t) for t in (start, times[after]))
        off = np.abs(cloud.pressure - first - (last - first) * (cloud.t - start) / gap) > allowed
        # The longest gap is the one in which the core is likeliest to miss a pulse.
        cloud, pick = cloud.take(off), gap[off].argmax() if off.any() else pick
    unmatched = np.sort(cloud.t)
    return times, traces, unmatched[np.linspace(0, len(unmatched) - 1, min(len(unmatched), _MAX_UNMATCHED)).astype(int)]


def at_rest(field: Field, region: Rectangle, begin: float, end: float, horizon: float, level: float) -> float:
    """A time from `end` on after which the pressure has settled everywhere, with a margin for what was not sampled."""
    while (later := end + (end - begin) / 4 + 1e-7) < horizon:
        x, y, t, pressure = scattered(field, region, np.array([end, later]), 1 << 13)
        moving = np.abs(pressure - field(x, y, np.full_like(t, horizon))) > polyline.SETTLED * level
        if not moving.any() or t[moving].max() < (end + later) / 2:
            return later
        end = later
    return horizon
