"""The load of a hull section that enters calm water."""

import math
from functools import lru_cache
from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from hullslam._backend.entry import Entry, RigidEntry, Theory
from hullslam._loads.kinds.impact import EntrySpeed
from hullslam._loads.kinds.offsets import Offsets
from hullslam._plugin_api.load import Load
from hullslam._util.arrays import Array
from hullslam._util.errors import InputError, at
from hullslam._util.keys import quantity
from hullslam.units import Angle, Length

_DEADRISE_DEGREES = 0.1, 80.0


def _checked_deadrise(deadrise: float) -> float:
    least, most = _DEADRISE_DEGREES
    if not least <= (degrees := round(math.degrees(deadrise), 9)) <= most:
        remedy = (
            'a bare number is in radians, so write the unit, as in "10 deg"'
            if degrees > most
            else 'for a flat bottom, use the kind "impact"'
        )
        raise InputError(f"{degrees:.4g} degrees is outside {least:g} to {most:g}; {remedy}")
    return deadrise


_rigid_entry = lru_cache(maxsize=8)(RigidEntry)


class WaterEntry(Load):
    """A hull section that enters calm water. On a wet panel, the flow and the deflection are solved together."""

    kind = "water_entry"
    velocity: EntrySpeed
    """The downward speed relative to the water when the keel touches it, which is at `start`."""
    deadrise: Annotated[Angle, AfterValidator(_checked_deadrise)] | None = None
    """The angle between the bottom of a wedge and the water's surface."""
    section: Offsets | None = None
    """The offsets of half the section, { y = [...], z = [...] }, in place of deadrise."""
    keel: Annotated[Length, Field(ge=-1e4, le=1e4)] = 0.0
    """The keel's y. The section is symmetric about it."""
    chine: Annotated[Length, Field(ge=1e-3, le=1e4)] | None = None
    """The half-breadth at which the water leaves the hull. Default: the last offset, or none for a wedge."""
    mass: Annotated[float, quantity("mass per length"), Field(ge=1e-3, le=1e15)] | None = None
    """The mass per metre of length of a body that falls freely. Default: the speed is constant."""
    theory: Theory = "logvinovich"
    """With "logvinovich", a panel's y is the girth from the keel. "wagner" is linear, and its y is horizontal."""

    @model_validator(mode="after")
    def _has_one_section(self) -> Self:
        if self.deadrise is None and self.section is None:
            raise at(("deadrise",), 'deadrise is missing; add it, as in "10 deg", or give the offsets as section')
        if self.deadrise is not None and self.section is not None:
            raise at(("section",), "deadrise and section both give the shape; leave one of them out")
        if self.section and self.chine and self.chine > self.section.y[-1] * (1 + 1e-9):
            last = f"the section's last row is at y = {self.section.y[-1]:g} m"
            raise at(("chine",), f"chine is at {self.chine:g} m, but {last}; add offsets, or leave chine out")
        if self.speed_y is not None or self.along_y != (1.0,):
            key = "along_y" if self.speed_y is None else "speed_y"
            raise at((key,), f"the section decides how the pressure of water_entry varies with y; leave {key} out")
        return self

    @property
    def entry(self) -> Entry:
        """The keys as the core takes them, in ship coordinates."""
        y: tuple[float, ...] = (0.0, 1.0)
        z: tuple[float, ...] = (0.0, math.tan(self.deadrise or 0.0))
        chine = self.chine
        if self.section:
            y, z = self.section.y[: self.section.bottom_rows], self.section.z[: self.section.bottom_rows]
            chine = min(chine or math.inf, y[-1])
        return Entry(y, z, chine, self.theory, self.velocity, self.mass, self.keel, self.start, self.water_density)

    def pressure(self, x: Array, y: Array, t: Array) -> Array:
        """Returns the pressure on the rigid hull. It leaves out the water's reaction to a panel's deflection."""
        return _rigid_entry(self.entry).pressure(y, t)
