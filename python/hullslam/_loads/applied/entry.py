"""Water entry in its region: coupled to a wet panel, a pressure on a dry one, and a force on the hull girder."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from hullslam._backend.entry import CoupledEntry, Entry, Passage, RigidEntry
from hullslam._backend.loads import CoreLoad, Sampling, Signal, Span
from hullslam._loads.applied import polyline
from hullslam._loads.applied.load import AppliedLoad
from hullslam._loads.applied.non_separable import NonSeparable
from hullslam._loads.kinds.water_entry import WaterEntry
from hullslam._structure.panel import Panel
from hullslam._structure.position import TOUCHING, Rectangle
from hullslam._util.arrays import Array
from hullslam._util.errors import InputError

# The load is followed until the spray root is this many times as far from the keel as the region's far side, or as
# the chine. The pressure is then near its final value, at which it is held.
_PAST_THE_REGION = 4
_PAST_THE_CHINE = 2
_PLACES = 129
_NEAR_A_PLACE = np.r_[0, np.geomspace(1e-8, 1, 241)]


@dataclass
class AppliedEntry(NonSeparable):
    """Its `pressure` is that on the rigid hull."""

    drives_girder: bool = False

    def __post_init__(self) -> None:
        # The flow is known, so the search for where and when the load acts is not needed.
        AppliedLoad.__post_init__(self)
        assert isinstance(self.load, WaterEntry)
        self.entry, self._given_region = self.load.entry, self.region
        self.rigid = RigidEntry(self.entry)
        (near, far), chine = self.distances(self.region[1]), self.rigid.chine
        if self.drives_girder and math.isinf(chine) and not self.horizon:
            raise InputError(
                f"{self.calls.place}.chine: the force of a wedge with no chine grows without end, and the girder "
                "takes that force; give chine, or analysis.duration"
            )
        # The force on a section is greatest at its chine, and a flare can raise the pressure anywhere inside it.
        whole = math.isfinite(chine) and (self.drives_girder or self.load.section is not None)
        last = _PAST_THE_CHINE * chine if whole or chine < _PAST_THE_REGION * far else _PAST_THE_REGION * far
        self._last_peak = (
            self.load.start + self.transit + self.rigid.passage(chine if whole else min(chine, far)).time[0]
        )
        crossed = np.linspace(near, far, _PLACES), np.linspace(0, last, _PLACES), chine * (1 + _NEAR_A_PLACE[::6])
        places = np.concatenate(crossed)
        self.times = np.unique(self.rigid.passage(places[places <= last]).time)
        if self.horizon and self.end < self.horizon:
            self.times = np.r_[self.times, np.geomspace(self.times[-1], self.horizon - self.load.start, 33)[1:]]

    def distances(self, ends: tuple[float, float]) -> tuple[float, float]:
        """Returns the least and the greatest distance from the keel of a range of y."""
        starboard, port = (end - self.entry.keel for end in ends)
        return max(starboard, -port, 0.0), max(-starboard, port)

    def crossing(self, ends: tuple[float, float]) -> tuple[Array, Passage]:
        """Returns the middles of equal parts of a range of y, up to the chine, and how the spray root passes them."""
        near, far = np.minimum(self.distances(ends), self.rigid.chine)
        places = near + (far - near) * (np.arange(_PLACES) + 0.5) / _PLACES
        return places, self.rigid.passage(places)

    def is_coupled_on(self, panel: Panel) -> bool:
        return panel.wet is not False

    def entry_on(self, panel: Panel) -> Entry:
        """Returns the entry in the coordinates of a wet panel. It refuses what cannot be coupled."""
        (x, y, _), place, (along, across) = panel.origin, self.calls.place, self.region
        rigid = "or set wet = false for the pressure on a rigid hull"
        if panel.wet is not True:
            raise InputError(
                f"{place}: water_entry finds for itself when panel {panel.name} is wet, so that panel cannot have "
                f"intervals in wet; set wet = true, {rigid}"
            )
        if self.load.speed_x is not None or self.load.along_x != (1.0,):
            key = "along_x" if self.load.speed_x is None else "speed_x"
            raise InputError(
                f"{place}.{key}: on the wet panel {panel.name}, water_entry must be the same all along; give each "
                f"stretch of the hull its own load, with its own start and velocity, {rigid}"
            )
        wetted = np.clip([y, y + panel.breadth], self.entry.keel - self.rigid.chine, self.entry.keel + self.rigid.chine)
        for axis, (low, high), (first, last) in (("x", along, (x, x + panel.length)), ("y", across, wetted)):
            if last > first and (low > first + TOUCHING or high < last - TOUCHING):
                raise InputError(
                    f"{place}.region.{axis}: it runs from {low:g} to {high:g} m, but water_entry must cover the wet "
                    f"panel {panel.name}, from {first:g} to {last:g} m; move the region's edge to the panel's, {rigid}"
                )
        return replace(self.entry, keel=self.entry.keel - y)

    def for_panel(self, panel: Panel) -> CoreLoad:
        if not self.is_coupled_on(panel):
            return super().for_panel(panel)
        return CoreLoad(self.spans(panel.origin[:2]), CoupledEntry(self.entry_on(panel)))

    def for_core(self, origin: tuple[float, float]) -> CoreLoad:
        def sampler(t: Array, x: Array, y: Array) -> Array:
            """Returns the mean over each of the equal cells whose middles are `y`."""
            edges = origin[1] + np.r_[y, 2 * y[-1] - y[-2]] - (y[1] - y[0]) / 2
            since = t[:, None] - np.broadcast_to(self.delay(origin[0] + x, 0.0), x.shape)
            return self.rigid.mean_pressures(edges, np.minimum(since, self._held_from).ravel()).ravel()

        times = self.load.start + np.r_[self.times, self._held_from]
        clock = np.unique(np.r_[times, times + self.transit, np.linspace(times[0], times[-1] + self.transit, 65)])
        return CoreLoad(self.spans(origin), Sampling(sampler, (bool(self.transit), True), clock))

    def for_girder(self) -> CoreLoad:
        """The girder takes the force on the whole section, whatever part of its breadth the region holds."""
        times, forces = self._force_history
        signal = Signal(self.load.start + times, forces, np.empty(0))
        return CoreLoad((self.spans((0.0, 0.0))[0], Span(0.0, 1.0, (1.0,), None)), signal)

    @property
    def _held_from(self) -> float:
        """A time just after the last one, at which a body that stops then is at rest."""
        return float(self.times[-1]) * (1 + 1e-9)

    @cached_property
    def _force_history(self) -> tuple[Array, Array]:
        times = np.r_[self.times, self._held_from]
        return polyline.refined(lambda t: self.rigid.motion(t).force, times, self.rigid.motion(times).force)

    def share_left(self, end: float) -> float:
        # The pressure behind the spray root never vanishes, but it has no further peak.
        return float(end < self._last_peak)

    def _own(self, x: Array, y: Array, since: Array) -> Array:
        _, y, since = np.broadcast_arrays(x, y, since)
        return self.rigid.pressure(y, since)

    def _samples(self, x: float, y: float) -> tuple[Array, Array]:
        """Returns times that find the peak at a point to about 0.1 %, and the pressures then."""
        # The peak follows the spray root closely. At the keel, the pressure jumps as the keel touches.
        arrivals = self.rigid.passage(max(abs(y - self.entry.keel), TOUCHING) * (1 + _NEAR_A_PLACE)).time
        own = np.r_[-1e-9, self.times, arrivals[arrivals < self.times[-1]], self._held_from]
        times = np.unique(own + self.delay(x, y))
        return times, self.pressure(np.array(x), np.array(y), times)

    def _at_a_point(self, x: float, y: float) -> tuple[Array, Array]:
        return polyline.refined(lambda t: self.pressure(np.array(x), np.array(y), t), *self._samples(x, y))

    def peak_times(self, x: float, y: float) -> Array:
        times, values = self._samples(x, y)
        return times[[values.argmax(), values.argmin()]]

    def hot_spot(self, over: Rectangle) -> tuple[Array, Array]:
        ends = max(over[1][0], self.region[1][0]), min(over[1][1], self.region[1][1])
        places, passage = self.crossing(ends)
        distance = places[np.argmax(passage.velocity * passage.spreading)]
        side = 1 if self.entry.keel + distance <= ends[1] else -1
        x = np.clip(np.mean(over[0]), *self.region[0])
        return np.array([x]), np.clip([self.entry.keel + side * distance], *ends)
