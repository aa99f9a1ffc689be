"""A load with one history, which may travel."""

import numpy as np

from hullslam._backend.loads import NO_TIMES, CoreLoad, Signal
from hullslam._loads.applied import polyline, sampling_warnings, time_search
from hullslam._loads.applied.load import AppliedLoad
from hullslam._loads.kinds.pulses import HalfSine
from hullslam._util.arrays import Array

_INSTANT = 1e-9
_CLOSE_TRIALS = 1 << 15
_UNIT_TIMES, _UNIT_HALF_SINE = polyline.between_corners(lambda t: np.sin(np.pi * t) * (t < 1), np.array([0.0, 1.0]))


class Separable(AppliedLoad):
    def __post_init__(self) -> None:
        super().__post_init__()
        self._source: Signal | float
        if self.load.steady:
            self.values = self.calls.history(self.times)
            self._source = float(self.values[0])
            return
        if type(load := self.load) is HalfSine:
            # This is the usual pulse of a sweep. Its shape is known, so it is scaled instead of sampled and checked.
            self.times, self.values = _UNIT_TIMES * load.duration, _UNIT_HALF_SINE * load.peak
            self._source = Signal(self.times + load.start if load.start else self.times, self.values, NO_TIMES)
            return
        corners = self.calls.corners()
        if corners is None:
            self.times, self.values = self._searched()
        else:
            sample = polyline.through_corners if self.load.piecewise_linear else polyline.between_corners
            self.times, self.values = sample(self.calls.history, corners)
        if not self.calls.is_built_in:
            self._check_pointwise(self.times)
            if corners is not None:
                self._check_corners(corners)
        if len(self.times) >= polyline.MAX_SAMPLES + (0 if corners is None else 2 * len(corners)):
            sampling_warnings.too_curved(self.calls)
        start = self.load.start
        self._source = Signal(self.times + start, self.values, NO_TIMES if corners is None else corners + start)

    def _check_pointwise(self, times: Array) -> None:
        self.calls.check_pointwise("history", times[:: len(times) // 256 + 1])

    def _check_corners(self, corners: Array) -> None:
        """Looks for a spike or a curve between the declared corners, and for any pressure outside them."""
        trials = np.linspace(corners[0], corners[-1], _CLOSE_TRIALS)[1:-1]
        if len(missed := time_search.Trace(self.times, self.values).missed(self.calls.history, trials)):
            self.times, self.values = polyline.between_corners(self.calls.history, np.union1d(corners, missed))
        sampling_warnings.beyond_corners(self.calls, self._own, self.region, corners, np.abs(self.values).max())

    def _searched(self) -> tuple[Array, Array]:
        # This check comes before refining, which would follow noise without end.
        self._check_pointwise(times := self._search_times(2000))
        trace = time_search.traced(self.calls.history, times)
        trace.search_between(self.calls.history)
        times, values = trace.times, trace.values
        level = 2 * polyline.sustained(times, values)
        needed = self._settled(times, values.clip(-level, level))
        sampling_warnings.after_search(self.calls, trace if values.any() else None, times[-1])
        if self.horizon:
            sampling_warnings.past_the_run(self.calls, self._own, self.region, times[-1], level / 2)
        # The step to the value that holds is within the tolerance of settling.
        return times[: needed + 1], np.r_[values[:needed], values[-1:]][: len(times)]

    def _own(self, x: Array, y: Array, since: Array) -> Array:
        return self.calls.history(since.ravel()).reshape(since.shape)

    def for_core(self, origin: tuple[float, float]) -> CoreLoad:
        return CoreLoad(self.spans(origin), self._source)

    def times_at(self, x: float, y: float) -> Array:
        if isinstance(self._source, float):
            return np.empty(0)
        stops, jumps = self._source.stops()
        sides = np.r_[stops[0], jumps, stops[-1]]
        gap = _INSTANT * np.maximum(np.abs(sides), 1e-3)
        own = np.r_[stops, sides - gap, sides + gap] + (self.delay(x, y) - self.load.start)
        return np.unique(np.r_[own, self.peak_times(x, y)])

    def peak_times(self, x: float, y: float) -> Array:
        return self.times[[self.values.argmax(), self.values.argmin()]] + self.delay(x, y)
