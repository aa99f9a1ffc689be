"""The input of the core's elastic panel model."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from hullslam._backend.geometry import CoreGeometry


@dataclass(frozen=True, slots=True)
class CoreWater:
    density: float
    sound_speed: float
    radiation_damping: bool
    piston: bool


@dataclass(frozen=True, slots=True)
class CoupledMethod:
    resolution: float


@dataclass(frozen=True, slots=True)
class Dtmb1706Method:
    modes: tuple[int, int]


@dataclass(frozen=True)
class PanelDesign:
    """All that a panel's modes depend on. Equal designs are solved once."""

    geometry: CoreGeometry
    method: CoupledMethod | Dtmb1706Method
    water: CoreWater | None
    """It is None for a panel that is never wet."""
    emerges: bool
    damping: float
    primary_stress: float
    """The steady stress along x that stiffens or softens the coupled model."""
    measured_frequency: float | None
    """A first mode in hertz, to which one compliance for all edges is fitted."""
    grid: tuple[int, int] | None

    def _values(self) -> tuple[Any, ...]:
        return tuple(getattr(self, name) for name in self.__dataclass_fields__)

    @cached_property
    def _hash(self) -> int:
        return hash(self._values())

    def __hash__(self) -> int:
        # A design is looked up several times in each run, and its geometry may hold hundreds of stiffeners.
        return self._hash

    def __reduce__(self) -> tuple[Any, ...]:
        # The hash of None differs between processes, so the cached one must not travel.
        return PanelDesign, self._values()
