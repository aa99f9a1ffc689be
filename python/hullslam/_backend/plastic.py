"""The inputs and results of the two elastoplastic solvers: one for a plate field, and one for a whole panel."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from hullslam import _core
from hullslam._backend.entry import Entry
from hullslam._backend.geometry import Compliances, CoreGeometry
from hullslam._backend.threads import current_control, report_share
from hullslam._core import CellLoading as CellLoading
from hullslam._structure.material import Material
from hullslam._util.arrays import Array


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
class PlateShape:
    """One plate of a dented structure on a rectangular grid."""

    part: Literal["plating", "inner_bottom", "web", "flange"]
    places: Array
    """For each row and column: x, y along the girth, and the height above the plating's mid-surface."""
    displacements: Array
    plastic_strains: Array


@dataclass(frozen=True)
class LoadCurve:
    """The load and the greatest deflection at each step. The time is NaN for a static step."""

    time: Array
    pressure: Array
    force: Array
    deflection: Array


@dataclass(frozen=True)
class Dent:
    """What the load does to a field. After a `failure`, the figures are those that were reached until then."""

    peak: float
    sets: list[float]
    """The set after each slam."""
    at: tuple[float, float]
    """Where the set is deepest, measured from the aft starboard corner."""
    plastic_strain: float
    failure: str | None
    shapes: list[PlateShape]
    curve: LoadCurve

    @property
    def set(self) -> float | None:
        return None if self.failure else self.sets[-1]


@dataclass(frozen=True)
class PanelDent(Dent):
    """What the load does to a whole panel.

    Its `failure` is "primary_stress", "collapse", "tripping" or "no_equilibrium".
    """

    stiffener_set: float
    carried: float
    """The share of the load that the panel carries."""
    traps_air: bool


def _typed(found: dict[str, Any]) -> dict[str, Any]:
    return found | {"shapes": [PlateShape(**plate) for plate in found["shapes"]], "curve": LoadCurve(**found["curve"])}


@dataclass(frozen=True)
class FieldPlate:
    """A rectangle of plating on rigid supports. `plastic::field::FieldPlate` in the core explains the fields."""

    size: tuple[float, float]
    thickness: float
    material: Material
    compliance: Compliances = ((0.0, 0.0), (0.0, 0.0))
    pull_in: bool = False
    strain_rate: tuple[float, float] | None = None
    primary_stress: float = 0.0
    resting_stress: float = 0.0
    water_density: float = 0.0
    neighbours: float = 0.0
    damping: float = 0.0
    refinement: float = 1.0

    def screen(self, loading: CellLoading) -> Screen:
        return Screen(**loading.screen(self, current_control()))

    def dent(self, loading: CellLoading, slams: int = 1) -> Dent:
        return Dent(**_typed(loading.field_dent(self, slams, current_control())))

    def uniform(self, pressure: float) -> CellLoading:
        """Returns a static pressure over the whole plate."""
        cuts = [0.0, self.size[0]], [0.0, self.size[1]]
        return CellLoading(cuts, [(np.zeros(1), np.array([pressure], dtype=float))])


@dataclass(frozen=True)
class PanelProblem:
    """A whole panel and how it is loaded. Its namesake in `plastic::panel` of the core explains the fields."""

    geometry: CoreGeometry
    pull_in: bool = False
    strain_rate: tuple[float, float] | None = None
    primary_stress: float = 0.0
    resting_stress: float = 0.0
    water_density: float = 0.0
    damping: float = 0.0
    entry: Entry | None = None
    slams: int = 1
    refinement: float = 1.0

    def dent(self, loading: CellLoading) -> PanelDent:
        return PanelDent(**_typed(loading.panel_dent(self, current_control(), report_share)))


def stiffener_imperfection(geometry: CoreGeometry, member: int, places: Array) -> Array:
    """Returns the initial sideways offset of a stiffener, at rows of a distance along it and a height."""
    return np.array(_core.stiffener_imperfection(geometry, member, places.tolist()))


def slender_stiffeners(geometry: CoreGeometry) -> list[int]:
    """Returns the indices of the stiffeners that have an imperfection, because they may buckle."""
    inner = geometry.inner_bottom
    axes = (
        [0] * len(geometry.stiffeners[0])
        + [1] * len(geometry.stiffeners[1])
        + [0] * len(inner.longitudinals if inner else ())
    )
    # These points run along a member and up through every kind of web, so an imperfection shows at some of them.
    shares, height = np.linspace(0.01, 0.99, 7), inner.height if inner else 0.1
    return [
        index
        for index, axis in enumerate(axes)
        if stiffener_imperfection(geometry, index, np.outer(shares, (geometry.size[axis], height))).any()
    ]
