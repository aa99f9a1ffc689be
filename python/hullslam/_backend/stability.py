"""Buckling and plastic collapse of a panel under the membrane stresses of one job, in the panel's own coordinates."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from hullslam import _core
from hullslam._backend.geometry import CoreGeometry
from hullslam._backend.job import Job, PanelModel
from hullslam._backend.threads import current_control

Members = Literal["all", "plating", "stiffeners"]


@dataclass(frozen=True)
class BucklingOptions:
    members: Members
    """The members whose stresses count. The others still give their restraint."""
    plasticity: bool
    """Whether the Johnson-Ostenfeld correction is applied."""
    least: float
    """Only a utilisation above this is looked for."""
    flattened: bool
    """Whether the stiffness that the panel's curvature gives is left out."""


@dataclass(frozen=True)
class Buckling:
    utilisation: float
    """The load over the buckling load."""
    mode: Literal["plating", "web", "tripping", "panel"]
    time: float
    x: float
    y: float
    stress: float
    """The greatest compressive von Mises stress in the member that buckles."""
    elastic_stress: float
    """What that stress would be at the elastic buckling load."""


@dataclass(frozen=True)
class Collapse:
    utilisation: float
    """The load over the stiffeners' plastic collapse load."""
    in_shear: bool
    time: float
    x: float
    y: float


class Stability:
    """The analyses of one response. Each is done when it is first asked for, and its result is kept."""

    def __init__(self, structure: PanelModel, geometry: CoreGeometry, job: Job) -> None:
        self._inputs = structure, geometry, job
        self._buckling: dict[BucklingOptions, Buckling | None] = {}

    @staticmethod
    def is_possible(structure: PanelModel) -> bool:
        """Whether the panel's model has the stresses of each of its members."""
        return _core.MembraneStresses.is_possible(structure)

    @cached_property
    def _stresses(self) -> _core.MembraneStresses:
        return _core.MembraneStresses(*self._inputs, current_control())

    def buckling(
        self, members: Members = "all", *, plasticity: bool = True, least: float = 0.0, flattened: bool = False
    ) -> Buckling | None:
        """The governing mode at the worst instant, or None if no utilisation is above `least`."""
        full = BucklingOptions("all", True, 0.0, False)
        known = self._buckling.get(full)
        # Leaving out plasticity, or the stresses of some members, does not raise the utilisation.
        if known and known.utilisation <= least and not flattened:
            return None
        if (options := BucklingOptions(members, plasticity, least, flattened)) not in self._buckling:
            found = self._stresses.buckling(options, current_control())
            self._buckling[options] = Buckling(**found) if found else None
        return self._buckling[options]

    @cached_property
    def _collapse(self) -> Collapse | None:
        found = self._stresses.collapse(current_control())
        return Collapse(**found) if found else None

    def collapse(self) -> Collapse | None:
        """The instant that is nearest to collapse, or None for a panel with no loaded stiffeners."""
        return self._collapse
