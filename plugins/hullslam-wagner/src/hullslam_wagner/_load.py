"""The load's keys, its times and its range."""

import math
from collections.abc import Iterator
from typing import Annotated

import numpy as np
from pydantic import AfterValidator, Field

import hullslam
from hullslam.units import Angle, Length, Speed
from hullslam_wagner._composite import Array, profile, spreading

_ACCEPTED = 0.1, 80.0
_TRUSTED = 3.0, 30.0
# This is three tenths of the speed of sound in water, in m/s.
_INCOMPRESSIBLE = 450.0
# With the spray root this many times as far out as a point, the pressure there has almost stopped falling.
_SETTLED = 32


def _wedge(deadrise: float) -> float:
    if not _ACCEPTED[0] <= round(math.degrees(deadrise), 9) <= _ACCEPTED[1]:
        raise ValueError(
            f"{math.degrees(deadrise):.4g} degrees is outside {_ACCEPTED[0]:g} to {_ACCEPTED[1]:g}; "
            'a bare number is in radians, so write the unit, as in "10 deg"'
        )
    return deadrise


class Wagner(hullslam.Load):
    """A rigid wedge that enters calm water at constant speed. Its keel touches at `start`."""

    kind = "wagner"

    deadrise: Annotated[Angle, AfterValidator(_wedge)]
    """The angle between the bottom and the water's surface."""
    velocity: Annotated[Speed, Field(ge=1e-3, le=1e3)]
    """The speed of entry, positive downward."""
    keel: Annotated[Length, Field(ge=-1e4, le=1e4)] = 0.0
    """The keel's y."""
    chine: Annotated[Length, Field(ge=1e-3, le=100)] | None = None
    """The half-breadth from the keel to each chine. The load ends when the spray root gets there."""

    @property
    def _root_speed(self) -> float:
        return self.velocity * spreading(self.deadrise)

    def pressure(self, x: Array, y: Array, t: Array) -> Array:
        out, wetted = np.abs(y - self.keel), self._root_speed * t
        acts = t > 0 if self.chine is None else (t > 0) & (t <= self.chine / self._root_speed) & (out <= self.chine)
        place = np.divide(out, wetted, out=np.full(np.shape(acts), np.inf), where=acts)
        places, coefficients = profile(self.deadrise)
        return np.asarray(self.water_density * self.velocity**2 * np.interp(place, places, coefficients, right=0.0))

    def _reach(self) -> tuple[float, float] | None:
        """Returns the region's least and greatest distance from the keel."""
        if self.region.y is None:
            return None
        starboard, port = (side - self.keel for side in self.region.y)
        return max(starboard, -port, 0.0), max(-starboard, port)

    def corners(self) -> Array | None:
        if (reach := self._reach()) is None:
            return None if self.chine is None else np.array([0, self.chine / self._root_speed])
        last = self.chine or _SETTLED * reach[1]
        # The times are close together while the peak crosses the region, and further apart after it has left.
        wetted: Array = np.r_[0, np.linspace(*reach, 257), np.geomspace(reach[1], last, 33), last]
        return np.unique(wetted[wetted <= last]) / self._root_speed

    def warnings(self) -> Iterator[tuple[str, str]]:
        degrees, (least, most) = round(math.degrees(self.deadrise), 9), _TRUSTED
        if degrees < least:
            yield (
                "wagner_small_deadrise",
                f"a deadrise of {degrees:.3g} degrees is below {least:g}, where trapped air and the water's "
                "compressibility matter and Wagner's peak is far too high; use a measured pressure or a design pulse",
            )
        if degrees > most:
            yield (
                "wagner_large_deadrise",
                f"a deadrise of {degrees:.3g} degrees is above {most:g}, and Wagner's theory is for flat wedges; "
                "use a pressure from a test or from CFD",
            )
        if self._root_speed > _INCOMPRESSIBLE:
            yield (
                "wagner_compressible",
                f"the spray root moves at {self._root_speed:.0f} m/s, over {_INCOMPRESSIBLE:g} m/s (Mach 0.3), where "
                "the water is no longer incompressible; check the velocity's unit, or use a measured pressure",
            )
        if self.chine is not None and (reach := self._reach()) and reach[0] >= self.chine:
            yield (
                "wagner_beyond_chine",
                f"the region begins {reach[0]:g} m from the keel and the chine is at {self.chine:g} m, so nothing "
                "is loaded; check keel, and give chine as the half-breadth from it",
            )
