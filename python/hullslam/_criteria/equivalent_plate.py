"""A plate field, or a whole panel, as the single plate that the membrane and energy methods work on."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from hullslam._criteria import formula_validity as validity
from hullslam._criteria.supports import supported
from hullslam._plasticity.field_pressure import FieldPressure, field_pressure, varies_over_panel
from hullslam._plugin_api.criterion import Check, PanelResponse
from hullslam._structure.geometry import PanelGeometry, PlateField, Stiffener

Part = Literal["plating", "panel"]
Pair = tuple[float, float]


@dataclass(frozen=True)
class Members:
    """Equal and evenly spaced stiffeners."""

    count: int = 0
    area: float = 0.0
    inertia: float = 0.0
    """The second moment of area of one stiffener about its own centroid."""
    height: float = 0.0
    """The height of that centroid above the plating's mid-surface."""


def _section_figures(member: Stiffener) -> tuple[float, float, float]:
    """The area of a stiffener alone, its second moment about its centroid, and the height of that centroid."""
    assert member.section is not None
    section, web, flange = member.section, member.section.web_height, member.section.flange_thickness
    rectangles = (web * section.web_thickness, web, web / 2), (flange * section.flange_width, flange, web + flange / 2)
    centroid = sum(area * middle for area, _, middle in rectangles) / section.area
    inertia = sum(area * (depth**2 / 12 + (middle - centroid) ** 2) for area, depth, middle in rectangles)
    return section.area, inertia, member.plate_thickness / 2 + centroid


def _equivalent_members(members: Sequence[Stiffener], extent: float, yield_stress: float) -> Members:
    """The equal and evenly spaced stiffeners that take as much work in a half-sine dent as these do."""
    area = inertia = moment = 0.0
    for member in members:
        if member.section:
            # Over evenly spaced members, the squared sines add up to half the number of fields.
            weight = math.sin(math.pi * member.position / extent) ** 2 * 2 / (len(members) + 1)
            weight *= min(member.material.yield_stress / yield_stress, 1.0)
            own_area, own_inertia, height = _section_figures(member)
            area, inertia = area + weight * own_area, inertia + weight * own_inertia
            moment += weight * own_area * height
    return Members(len(members), area, inertia, moment / area) if area else Members()


@dataclass(frozen=True)
class EquivalentPlate:
    """A rectangle with smeared stiffeners. A pair holds the figure along x, and then that along y."""

    size: Pair
    thickness: float
    mass: float
    """The mass per area."""
    is_built_up: bool = False
    members: tuple[Members, Members] = (Members(), Members())
    inner_bottom: Pair = (0.0, 0.0)
    """Its height and its thickness."""
    neutral_axis: Pair = (0.0, 0.0)

    @property
    def skins(self) -> float:
        return self.thickness + self.inner_bottom[1]

    def stretching_thickness(self, axis: int) -> float:
        """The thickness of a plate with as much metal along an axis (DTMB 1706, equation E.7)."""
        return self.skins + self.members[axis].count * self.members[axis].area / self.size[1 - axis]

    def smeared(self, axis: int) -> float:
        """The area of one member over the spacing."""
        return (self.members[axis].count + 1) * self.members[axis].area / self.size[1 - axis]


class LoadedPlate(NamedTuple):
    plate: EquivalentPlate
    pressure: FieldPressure
    middle: Pair
    """It is in ship coordinates."""


def _whole_panel(response: PanelResponse) -> EquivalentPlate:
    """Strakes count as the thinnest of them, and the inner bottom's own stiffeners are left out. Both are safe."""
    geometry, metal = response.geometry, response.material
    members = (
        _equivalent_members(geometry.longitudinals, geometry.breadth, metal.yield_stress),
        _equivalent_members(geometry.frames, geometry.length, metal.yield_stress),
    )
    height, inner = (geometry.inner_bottom.height, geometry.inner_bottom.thickness) if geometry.inner_bottom else (0, 0)
    thinnest = min(strake.thickness for strake in geometry.strakes)
    plate = EquivalentPlate((geometry.length, geometry.breadth), thinnest, 0.0, True, members, (height, inner))
    if rigidities := response.panel.rigidities:
        return replace(plate, mass=rigidities.mass, neutral_axis=rigidities.neutral_axis)
    zx, zy = (
        (inner * height + plate.smeared(axis) * members[axis].height) / (plate.skins + plate.smeared(axis))
        for axis in (0, 1)
    )
    mass = metal.density * (plate.stretching_thickness(0) + plate.stretching_thickness(1) - plate.skins)
    return replace(plate, mass=mass, neutral_axis=(zx, zy))


def _distinct_fields(geometry: PanelGeometry, varies: Sequence[bool]) -> list[PlateField]:
    """One field for each size, thickness and load. Of several that are alike, it is the nearest to the middle."""
    counts, distinct = [len(geometry.lines(axis)) - 1 for axis in (0, 1)], {}
    for field in sorted(geometry.fields, key=lambda f: -sum(abs(f.index[k] - counts[k] // 2) for k in (0, 1))):
        places = (index if differs else None for index, differs in zip(field.index, varies, strict=True))
        distinct[*(round(side, 9) for side in field.size), field.thickness, *places] = field
    return sorted(distinct.values(), key=lambda field: field.index)


def loaded_plates(response: PanelResponse, part: Part) -> Iterator[LoadedPlate]:
    """The whole panel, or each plate field that differs from the others in its size, its thickness or its load."""
    geometry, (x, y, _) = response.geometry, response.panel.origin
    if part == "panel" and (geometry.stiffeners or geometry.inner_bottom or response.panel.rigidities):
        plates = [(_whole_panel(response), (x, y))]
    else:
        plates = [
            (EquivalentPlate(f.size, f.thickness, response.material.density * f.thickness), (x + f.x[0], y + f.y[0]))
            for f in _distinct_fields(geometry, varies_over_panel(response))
        ]
    for plate, corner in plates:
        middle = corner[0] + plate.size[0] / 2, corner[1] + plate.size[1] / 2
        yield LoadedPlate(plate, field_pressure(response, corner, plate.size), middle)


def on_curved_plating(response: PanelResponse, kind: str, plate: EquivalentPlate, check: Check) -> Check:
    """The check, or a failure if the plate may snap through."""
    return validity.failed(check, validity.snap_through(response, kind, plate.size[1], plate.thickness))


def with_validity(response: PanelResponse, kind: str, plate: EquivalentPlate, check: Check) -> Check:
    """A whole panel's check gets its warning. A field's check holds only if the stiffeners do."""
    if not plate.is_built_up:
        return supported(response, kind, check)
    validity.warn_of_whole_panel(response, kind)
    return check
