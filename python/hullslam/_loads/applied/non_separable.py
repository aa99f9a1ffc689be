"""A load known only as a function of place and time."""

import numpy as np
from numpy.polynomial import Polynomial

from hullslam._backend.loads import CoreLoad, Sampling, Signal
from hullslam._loads.applied import extent, polyline, sampling_warnings, time_search
from hullslam._loads.applied.load import AppliedLoad
from hullslam._loads.applied.scatter import ScatteredSamples, loaded_points
from hullslam._structure.position import Rectangle
from hullslam._util.arrays import Array

_POINTS_AT_ONCE = 1 << 16
_KEPT_POINTS = 4096


def _sub_cells(middles: Array, spacing: float) -> Array:
    """A row for each of a set of even cells, of even points in it that are about `spacing` apart."""
    width = middles[1] - middles[0] if len(middles) > 1 else 0.0
    # An odd number, so that halved cells have other points and the core still sees what they miss.
    parts = 2 * int(width / spacing / 2 + 0.25) + 1
    return middles[:, None] + width * ((np.arange(parts) + 0.5) / parts - 0.5)


def _just_past(time: float) -> float:
    return 1e-9 * max(abs(time), 1.0)


class NonSeparable(AppliedLoad):
    """Its region shrinks to where the pressure is. The common keys still count from the region that was given."""

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.load.steady:
            raise self.calls.fault("is steady, so it must give history(t); shape it with along_x and along_y")
        self._given_region = self.region
        corners = self.calls.corners()
        cloud = self._searched() if corners is None else self._declared(corners)
        self._highest = cloud.take(np.argsort(-np.abs(cloud.pressure))[:_KEPT_POINTS])
        self._spacings = (1.0, 1.0)
        if len(cloud.t):
            self._narrow(extent.footprint(self._own, self.region, cloud))
            travelled = cloud._replace(t=cloud.t + self.delay(cloud.x, cloud.y))
            self._spacings, error = extent.sample_spacing(self.unshaped, self.region, travelled)
            sampling_warnings.too_fine(self.calls, error)
        # The core starts from these and adds more where the force curves; the last lies past any final jump.
        own = self.load.start + self.times
        first, last = own[0], own[-1] + self.transit
        even = np.linspace(first, last, 65 if corners is None else 257)
        delays = np.ravel(self.delay(np.array(self.region[0])[:, None], np.array(self.region[1])))
        arrivals = [self.times + delay for delay in {delays.min(), delays.max()}]
        self._core_times = np.unique(np.concatenate([*arrivals, even, [last + _just_past(last)]]))

    def _loaded(self, times: Array, least: int, most: int, wanted: int) -> ScatteredSamples:
        cloud = loaded_points(self._own, self.region, times, least, most, wanted)
        if len(cloud.t) and not self.calls.is_built_in:
            self.calls.check_pointwise("pressure", *cloud.take(slice(None, None, len(cloud.t) // 64 + 1))[:3])
        return cloud

    def _declared(self, corners: Array) -> ScatteredSamples:
        self.times, self._briefest = corners, np.inf
        cloud = self._loaded(np.r_[corners, np.nextafter(corners[-1], np.inf)], 1 << 15, 1 << 21, 1000)
        if not len(cloud.t):
            sampling_warnings.not_found(self.calls)
        if not self.calls.is_built_in:
            sampling_warnings.beyond_corners(self.calls, self._own, self.region, corners, cloud.peak)
        return cloud

    def _searched(self) -> ScatteredSamples:
        times = self._search_times(1000)
        horizon, cloud = times[-1], self._loaded(times, 1 << 20, 1 << 24, 1)
        self._briefest, highest, level = np.inf, None, 0.0
        if len(cloud.t):
            # An endless load is refused before its every swing is traced.
            top = cloud.take(np.abs(cloud.pressure).argmax())
            self._settled(times, np.r_[cloud.peak, self._own(*np.broadcast_arrays(top.x, top.y, times[1:]))])
            outline, traces, unmatched = time_search.trace_points(self._own, cloud, times)
            highest, level = traces[0], max(polyline.sustained(trace.times, trace.values) for trace in traces)
            ends = [t.times[self._settled(t.times, t.values.clip(-2 * level, 2 * level)) - 1] for t in traces]
            begin = min(*(t.times[max(int(np.argmax(t.values != 0)) - 1, 0)] for t in traces), cloud.t.min())
            end = time_search.at_rest(self._own, self.region, begin, max([*ends, *unmatched]), horizon, level)
            self.times = np.unique(np.r_[outline[outline < end], unmatched, end])
            self._briefest = min(trace.breadth for trace in traces)
            cloud = cloud.take(cloud.t <= end).joined(self._loaded(self.times, 1 << 17, 1 << 22, 1000))
        sampling_warnings.after_search(self.calls, highest, horizon)
        if self.horizon:
            sampling_warnings.past_the_run(self.calls, self._own, self.region, horizon, level)
        return cloud

    def _narrow(self, region: Rectangle) -> None:
        along, across = (
            tuple(Polynomial(series)(Polynomial([new[0] - old[0], 1])).coef.astype(float).tolist())
            for series, old, new in zip(self.series, self.region, region, strict=True)
        )
        self.series, self.region = (along, across), region

    def delay(self, x: Array | float, y: Array | float) -> Array | float:
        terms = zip((x, y), self._given_region, self.speeds, strict=True)
        return self.load.start + sum((at - ends[speed < 0]) / speed for at, ends, speed in terms if speed)

    def _own(self, x: Array, y: Array, since: Array) -> Array:
        x, y, since = np.broadcast_arrays(x, y, since)
        return self.calls.pressure(x.ravel(), y.ravel(), since.ravel()).reshape(since.shape)

    def for_core(self, origin: tuple[float, float]) -> CoreLoad:
        def sampler(t: Array, x: Array, y: Array) -> Array:
            """The mean over each cell."""
            x, y = _sub_cells(origin[0] + x, self._spacings[0]), _sub_cells(origin[1] + y, self._spacings[1])
            means = []
            for some in np.array_split(t, min(len(t) * x.size * y.size // _POINTS_AT_ONCE + 1, len(t))):
                found = self.unshaped(x.reshape(-1, 1), y.ravel(), some[:, None, None])
                means.append(found.reshape(-1, *x.shape, *y.shape).mean(axis=(2, 4)).ravel())
            return np.concatenate(means)

        along, across = (spacing < np.inf for spacing in self._spacings)
        return CoreLoad(self.spans(origin), Sampling(sampler, (along, across), self._core_times))

    def _at_a_point(self, x: float, y: float) -> tuple[Array, Array]:
        def history(t: Array) -> Array:
            return self.pressure(np.array(x), np.array(y), t)

        # A pulse that travels reaches this point between the times at which it was seen elsewhere.
        own = self.times
        parts = np.median(np.diff(own)) / self._briefest if len(own) > 1 else 0.0
        least = np.clip(8 * parts * len(own), 512, 1 << 16)
        times = np.union1d(own, polyline.divided(own, int(least))) + self.delay(x, y)
        times = np.r_[times[0] - _just_past(times[0]), times, times[-1] + _just_past(times[-1])]
        return polyline.refined(history, times, history(times))

    def times_at(self, x: float, y: float) -> Array:
        times, values = self._at_a_point(x, y)
        stops = Signal(times, values, np.empty(0)).stops()[0]
        # The core takes a very steep piece as a jump at its first time, so the time after it is kept too.
        after = times[np.minimum(np.searchsorted(times, stops + 1e-9), len(times) - 1)]
        return np.unique(np.r_[stops, after[after - stops < 1e-8], times[[values.argmax(), values.argmin()]]])

    def hot_spot(self, over: Rectangle) -> tuple[Array, Array]:
        """The x and y of the highest pressure that was sampled in a rectangle, if any: a grid might straddle it."""
        (aft, fore), (starboard, port), (x, y, _, _) = *over, self._highest
        first = np.flatnonzero((aft <= x) & (x <= fore) & (starboard <= y) & (y <= port))[:1]
        return x[first], y[first]

    def peak_times(self, x: float, y: float) -> Array:
        times, values = self._at_a_point(x, y)
        return times[[values.argmax(), values.argmin()]]
