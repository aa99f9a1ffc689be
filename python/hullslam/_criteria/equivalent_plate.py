"""A plate field, or a whole panel, as the one sheet that the membrane and energy methods see."""

from dataclasses import dataclass, replace
from typing import Literal

from hullslam._plasticity.field_plates import is_bare
from hullslam._plugin_api.criterion import PanelResponse
from hullslam._structure.panel import Panel, Stiffeners
from hullslam.formulas._strip import Ends

Part = Literal["plating", "panel"]
Pair = tuple[float, float]


@dataclass(frozen=True)
class Members:
    """Evenly spaced stiffeners. The inertia of one is about its centroid, whose height is from the plating's middle."""

    count: int = 0
    area: float = 0.0
    inertia: float = 0.0
    height: float = 0.0


def _members(stiffeners: Stiffeners, plating: float) -> Members:
    if (section := stiffeners.section) is None:
        return Members()
    web, flange = section.web_height, section.flange_thickness
    rectangles = (web * section.web_thickness, web, web / 2), (flange * section.flange_width, flange, web + flange / 2)
    centroid = sum(area * middle for area, _, middle in rectangles) / section.area
    inertia = sum(area * (depth**2 / 12 + (middle - centroid) ** 2) for area, depth, middle in rectangles)
    return Members(stiffeners.count, section.area, inertia, plating / 2 + centroid)


@dataclass(frozen=True)
class EquivalentPlate:
    """Pairs hold the figure along x, then along y."""

    size: Pair
    thickness: float
    mass: float
    """Per area."""
    is_built_up: bool = False
    members: tuple[Members, Members] = (Members(), Members())
    inner_bottom: Pair = (0.0, 0.0)
    """Height and thickness."""
    neutral_axis: Pair = (0.0, 0.0)

    @property
    def skins(self) -> float:
        return self.thickness + self.inner_bottom[1]

    def stretching_thickness(self, axis: int) -> float:
        """DTMB 1706, equation E.7."""
        return self.skins + self.members[axis].count * self.members[axis].area / self.size[1 - axis]

    def smeared(self, axis: int) -> float:
        """One member's area over the spacing."""
        return (self.members[axis].count + 1) * self.members[axis].area / self.size[1 - axis]


def equivalent_plate(response: PanelResponse, part: Part) -> EquivalentPlate:
    panel, density, plating = response.panel, response.material.density, response.panel.net_thickness
    if part == "plating" or is_bare(panel):
        return EquivalentPlate(panel.field_size, plating, density * plating)
    members = _members(panel.longitudinals, plating), _members(panel.frames, plating)
    height, inner = (panel.inner_bottom.height, panel.inner_bottom.thickness) if panel.inner_bottom else (0.0, 0.0)
    steel = EquivalentPlate((panel.length, panel.breadth), plating, 0.0, True, members, (height, inner))
    if panel.rigidities:
        return replace(steel, mass=panel.rigidities.mass, neutral_axis=panel.rigidities.neutral_axis)
    zx, zy = (
        (inner * height + steel.smeared(axis) * members[axis].height) / (steel.skins + steel.smeared(axis))
        for axis in (0, 1)
    )
    mass = density * (steel.stretching_thickness(0) + steel.stretching_thickness(1) - steel.skins)
    return replace(steel, mass=mass, neutral_axis=(zx, zy))


def field_ends(panel: Panel, axis: int) -> tuple[Ends, ...]:
    """The supports of the plate fields across an axis: one kind, or both where the truth lies between them."""
    edges = panel.edges
    pair = ((edges.aft, edges.fore), (edges.starboard, edges.port))[axis]
    if edges.frequency is None and set(pair) <= {"clamped", 0.0}:
        return ("clamped",)
    if set(pair) == {"simple"} and not (panel.frames, panel.longitudinals)[axis].count:
        return ("simple",)
    return "clamped", "simple"
