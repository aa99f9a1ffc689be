"""One load in its region: its pressure anywhere, and its form for the core."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial.polynomial import polyval

from hullslam._backend.loads import CoreLoad, Span
from hullslam._loads.applied import polyline
from hullslam._loads.applied.checked_calls import CheckedCalls
from hullslam._structure.panel import Panel
from hullslam._structure.position import TOUCHING, Rectangle
from hullslam._util.arrays import Array

_AT_START = np.zeros(1)
_AT_START.flags.writeable = False


@dataclass
class AppliedLoad:
    """The part that separable and other loads share. Times count from the load's start until it is added."""

    calls: CheckedCalls
    region: Rectangle
    horizon: float | None
    """The case's duration."""

    def __post_init__(self) -> None:
        self.load = load = self.calls.load
        self.series = load.along_x, load.along_y
        self.speeds = (None, None) if load.steady else (load.speed_x, load.speed_y)
        (aft, fore), (starboard, port), (along, across) = *self.region, self.speeds
        self.transit = ((fore - aft) / abs(along) if along else 0) + ((port - starboard) / abs(across) if across else 0)
        self.times = _AT_START
        """The times from the load's beginning to its end, without the delay of any travel."""

    @property
    def begin(self) -> float:
        return self.load.start + self.times.item(0)

    @property
    def end(self) -> float:
        return self.load.start + self.times.item(-1) + self.transit

    def delay(self, x: Array | float, y: Array | float) -> Array | float:
        """The time at which the load starts at a point."""
        terms = zip((x, y), self.region, self.speeds, strict=True)
        return self.load.start + sum((at - ends[speed < 0]) / speed for at, ends, speed in terms if speed)

    def shape(self, x: Array, y: Array) -> Array:
        """The factor on the pressure, which is zero outside the region."""
        along, across = (
            np.where((low - TOUCHING <= at) & (at <= high + TOUCHING), polyval(at - low, series), 0.0)
            for at, (low, high), series in zip((x, y), self.region, self.series, strict=True)
        )
        return along * across

    def unshaped(self, x: Array, y: Array, t: Array) -> Array:
        """The pressure without `shape`, for arrays that broadcast. Points must lie in the region.

        A separable load that does not travel gives one history, in the shape of `t`.
        """
        since = t - self.delay(x, y)
        # Just past the last corner, so that a jump there has happened.
        found = self._own(x, y, np.asarray(np.clip(since, self.times[0], np.nextafter(self.times[-1], np.inf))))
        return found if self.load.steady else np.where(since < self.times[0], 0.0, found)

    def pressure(self, x: Array, y: Array, t: Array) -> Array:
        (aft, fore), (starboard, port) = self.region
        return self.shape(x, y) * self.unshaped(np.clip(x, aft, fore), np.clip(y, starboard, port), t)

    def spans(self, origin: tuple[float, float]) -> tuple[Span, Span]:
        ((aft, fore), (starboard, port)), (x, y) = self.region, origin
        along = Span(aft - x, fore - x, self.series[0], self.speeds[0])
        return along, Span(starboard - y, port - y, self.series[1], self.speeds[1])

    def _search_times(self, count: int) -> Array:
        return polyline.search_times(
            max(self.horizon - self.load.start, 1e-6) if self.horizon else polyline.HORIZON, count
        )

    def _settled(self, times: Array, values: Array) -> int:
        """How many of the searched times the load needs."""
        last = polyline.settling(values)
        if self.horizon is None and times[last] > 0.5 * polyline.HORIZON:
            raise self.calls.fault(
                f"still changes after {times[last]:.0f} s; give analysis.duration, or define corners()"
            )
        return last + 1

    def _own(self, x: Array, y: Array, since: Array) -> Array:
        raise NotImplementedError

    def for_core(self, origin: tuple[float, float]) -> CoreLoad:
        """The load in the form that the core takes, in coordinates measured from `origin`."""
        raise NotImplementedError

    def for_panel(self, panel: Panel) -> CoreLoad:
        return self.for_core(panel.origin[:2])

    def for_girder(self) -> CoreLoad:
        return self.for_core((0.0, 0.0))

    def is_coupled_on(self, panel: Panel) -> bool:
        """Whether the load depends on this panel's deflection, so that the response is not proportional to it."""
        return False

    def times_at(self, x: float, y: float) -> Array:
        """Times between which the pressure at a point is nearly linear, with both sides of each jump."""
        raise NotImplementedError

    def peak_times(self, x: float, y: float) -> Array:
        """The times at which the pressure at a point is greatest and least."""
        raise NotImplementedError

    @cached_property
    def is_uniform(self) -> tuple[bool, bool]:
        """Along each axis, within its region."""
        along, across = (len(series) == 1 and not c for series, c in zip(self.series, self.speeds, strict=True))
        return along and self.load.separable, across and self.load.separable
