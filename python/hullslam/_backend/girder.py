"""The hull girder's design, its modes and its response."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from hullslam import _core
from hullslam._backend.loads import CoreLoad, TimeSettings
from hullslam._backend.threads import current_control
from hullslam._util.arrays import Array

Column = tuple[float, ...]


@dataclass(frozen=True, kw_only=True)
class GirderDesign:
    """Each column has a value for each station. Without `added_mass`, `draught` and `area` give Lewis sections."""

    x: Column
    mass: Column
    inertia: Column
    shear_area: Column
    breadth: Column
    rotary_inertia: Column | None = None
    added_mass: Column | None = None
    draught: Column | None = None
    area: Column | None = None
    youngs_modulus: float
    poisson: float
    water_density: float
    damping: float

    def dry(self) -> "GirderDesign":
        """The same girder with no added mass and no buoyancy."""
        zeros = (0.0,) * len(self.x)
        return replace(self, added_mass=zeros, breadth=zeros)


@dataclass(frozen=True)
class GirderResponse:
    """Each quantity has a row for each time and a column for each node."""

    times: Array
    outputs: NDArray[np.bool_]
    displacement: Array
    acceleration: Array
    shear: Array
    moment: Array


class GirderModel:
    """The modes of a hull girder. The first two are heave and pitch."""

    def __init__(self, design: GirderDesign) -> None:
        self._girder = _core.Girder(design, current_control())
        self.nodes, self.omega = self._girder.nodes, self._girder.omega

    def respond(self, loads: Sequence[CoreLoad], time_settings: TimeSettings, max_rows: int) -> GirderResponse:
        """The loads are in ship coordinates. `max_rows` limits the number of nodes times the number of samples."""
        return GirderResponse(**self._girder.respond(loads, time_settings, max_rows, current_control()))
