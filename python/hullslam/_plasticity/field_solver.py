"""One plate field as the elastoplastic solver takes it, and what the solver returns."""

import json
from dataclasses import dataclass

import numpy as np

from hullslam import _core
from hullslam._backend.threads import current_control
from hullslam._structure.material import Material

Compliances = tuple[float | None, float | None]
"""At the low and the high end of a side: 0 is clamped, and None is simply supported."""


@dataclass(frozen=True)
class Screen:
    """A field's response by linear theory."""

    elastic: bool
    peak: float
    at: tuple[float, float]
    utilisation: float
    """The greatest von Mises stress over the yield stress."""
    sustained: float
    """The greatest deflection if the plate were three times as slow, as a yielding one may be."""
    period: float


@dataclass(frozen=True)
class Dent:
    """What the load does to a field. After a `failure`, the figures are those reached until then."""

    peak: float
    sets: list[float]
    """After each slam."""
    at: tuple[float, float]
    """Where the set is deepest, from the field's aft starboard corner."""
    plastic_strain: float
    failure: str | None

    @property
    def set(self) -> float | None:
        return None if self.failure else self.sets[-1]


@dataclass(frozen=True)
class FieldPlate:
    """A rectangle of plating on rigid supports. `plastic::Plate` in the core explains the fields."""

    size: tuple[float, float]
    thickness: float
    material: Material
    compliance: tuple[Compliances, Compliances] = ((0.0, 0.0), (0.0, 0.0))
    pull_in: bool = False
    strain_rate: tuple[float, float] | None = None
    primary_stress: float = 0.0
    resting_stress: float = 0.0
    water_density: float = 0.0
    neighbours: float = 0.0
    damping: float = 0.0
    refinement: float = 1.0

    def screen(self, loading: _core.FieldLoading) -> Screen:
        return Screen(**loading.screen(self._json(), current_control()))

    def dent(self, loading: _core.FieldLoading, slams: int = 1) -> Dent:
        return Dent(**loading.dent(self._json(), slams, current_control()))

    def uniform(self, pressure: float) -> _core.FieldLoading:
        """A static pressure over the whole plate."""
        cuts = [0.0, self.size[0]], [0.0, self.size[1]]
        return _core.FieldLoading(cuts, [(np.zeros(1), np.array([pressure], dtype=float))])

    def _json(self) -> str:
        keys = dict(vars(self))
        keys["metal"] = {**vars(keys.pop("material")), "strain_rate": keys.pop("strain_rate")}
        return json.dumps(keys)


def static_set(
    length: float,
    breadth: float,
    thickness: float,
    material: Material,
    pressure: float,
    *,
    pull_in: bool = False,
    primary_stress: float = 0.0,
) -> Dent:
    """The dent that a uniform static pressure leaves in a clamped field."""
    plate = FieldPlate(
        (length, breadth),
        thickness,
        material,
        pull_in=pull_in,
        primary_stress=primary_stress,
        resting_stress=primary_stress,
    )
    return plate.dent(plate.uniform(pressure))
