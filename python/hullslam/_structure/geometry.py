"""A panel as built: where its strakes, plate fields and stiffeners lie, and their sections.

Positions are in metres from the panel's aft starboard corner. On a curved panel, y runs along the girth.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, product

from hullslam._structure.material import Material, at_thickness
from hullslam._structure.position import TOUCHING
from hullslam._structure.profile import Section, parse_profile
from hullslam._structure.section_properties import SectionProperties, section_properties
from hullslam._structure.stiffeners import StiffenerKeys, groups_of, positions

_JOINING_GAP = 0.01
"""A web joins the skins if it ends within this share of their distance from the inner one."""


@dataclass(frozen=True)
class Strake:
    """A strip of plating that runs along the whole panel."""

    y: tuple[float, float]
    """Its starboard and port edges."""
    thickness: float
    """Its thickness less corrosion."""
    gross_thickness: float
    """Its thickness as built."""


@dataclass(frozen=True)
class PlateField:
    """The plating between neighbouring stiffeners or edges."""

    index: tuple[int, int]
    """Its place among the fields, counted from 0 along x and along y."""
    x: tuple[float, float]
    y: tuple[float, float]
    thickness: float
    """The net thickness of the thinnest strake in it."""

    @property
    def size(self) -> tuple[float, float]:
        """Its length and breadth."""
        return self.x[1] - self.x[0], self.y[1] - self.y[0]


@dataclass(frozen=True)
class Stiffener:
    """One longitudinal, frame, girder or floor. It runs from edge to edge of the panel."""

    axis: int
    """It is 0 for a member along x, and 1 for a member along y."""
    position: float
    """Its y if it runs along x, and its x if it runs along y."""
    profile: str | None
    """It is None for a member that only divides the plating, on a panel with `inner_bottom` or `rigidities`."""
    section: Section | None
    """Its sizes less corrosion."""
    material: Material
    spacing: float
    """The mean width of the two fields beside it."""
    plate_thickness: float
    """The mean net thickness of the plating that it carries."""
    joins_skins: bool
    """Whether it is a girder or a floor, whose web reaches the inner bottom."""

    @cached_property
    def properties(self) -> SectionProperties | None:
        """The properties of its section with a strip of one skin as wide as its spacing."""
        return section_properties(self.section, self.spacing, self.plate_thickness) if self.section else None


@dataclass(frozen=True)
class InnerSkin:
    """The inner bottom."""

    height: float
    """The distance between the mid-surfaces of the two skins."""
    thickness: float
    material: Material
    longitudinals: tuple[Stiffener, ...]
    """Its own stiffeners, which hang below it. The girders are among the panel's longitudinals."""


@dataclass(frozen=True)
class PanelGeometry:
    """A panel as built. Positions are in metres from its aft starboard corner, with y along the girth."""

    length: float
    breadth: float
    radius: float | None
    """It is positive if the panel bulges into the water, and None if the panel is flat."""
    material: Material
    """The metal of the plating, with the yield stress of its thickest strake."""
    strakes: tuple[Strake, ...]
    longitudinals: tuple[Stiffener, ...]
    """The members along x, from starboard to port."""
    frames: tuple[Stiffener, ...]
    """The members along y, from aft forward."""
    inner_bottom: InnerSkin | None

    @property
    def stiffeners(self) -> tuple[Stiffener, ...]:
        """Every member: the longitudinals, the frames, and then those of the inner bottom."""
        return self.longitudinals + self.frames + (self.inner_bottom.longitudinals if self.inner_bottom else ())

    @cached_property
    def _yield_stresses(self) -> tuple[float, ...]:
        """The distinct yield stresses of its metals, in ascending order."""
        parts = (self, *self.stiffeners, self.inner_bottom or self)
        return tuple(sorted({part.material.yield_stress for part in parts}))

    @cached_property
    def _least_thickness(self) -> float:
        """The net thickness of the thinnest strake."""
        return min(strake.thickness for strake in self.strakes)

    def lines(self, axis: int) -> tuple[float, ...]:
        """The edges of the plate fields along x (0) or y (1), with the panel's own edges."""
        members, extent = (self.longitudinals, self.breadth) if axis else (self.frames, self.length)
        return 0.0, *(member.position for member in members), extent

    @cached_property
    def fields(self) -> tuple[PlateField, ...]:
        """The plate fields of the outer skin, with the index along y changing fastest."""
        across = [(y, min(strake.thickness for strake in strakes_in(self.strakes, y))) for y in pairwise(self.lines(1))]
        return tuple(
            PlateField((i, j), x, y, thickness)
            for (i, x), (j, (y, thickness)) in product(enumerate(pairwise(self.lines(0))), enumerate(across))
        )

    @cached_property
    def is_regular(self) -> bool:
        """Whether it is flat, of one thickness and one modulus, with equal and evenly spaced members each way."""

        def elastic(metal: Material) -> tuple[float, float, float]:
            return metal.youngs_modulus, metal.poisson, metal.density

        return (
            self.radius is None
            and len({strake.thickness for strake in self.strakes}) == 1
            and not (self.inner_bottom and self.inner_bottom.longitudinals)
            and all(
                abs(member.position - extent * k / (len(members) + 1)) <= TOUCHING
                and member.section == members[0].section
                and elastic(member.material) == elastic(self.material)
                for members, extent in ((self.longitudinals, self.breadth), (self.frames, self.length))
                for k, member in enumerate(members, 1)
            )
        )

    @cached_property
    def mass(self) -> float:
        """The mass in kg as built, before corrosion. A bulb flat counts as its equivalent angle."""
        plating = sum((strake.y[1] - strake.y[0]) * strake.gross_thickness for strake in self.strakes)
        if self.inner_bottom:
            plating += self.breadth * self.inner_bottom.thickness
        return self.material.density * self.length * plating + sum(
            member.material.density * parse_profile(member.profile).area * (self.length, self.breadth)[member.axis]
            for member in self.stiffeners
            if member.profile
        )


def strakes_in(strakes: Sequence[Strake], y: tuple[float, float]) -> list[Strake]:
    """The strakes that lie between two values of y, wholly or in part."""
    within = [strake for strake in strakes if strake.y[0] < y[1] - TOUCHING and strake.y[1] > y[0] + TOUCHING]
    return within or [min(strakes, key=lambda strake: max(strake.y[0] - y[0], y[0] - strake.y[1]))]


def mean_thickness(strakes: Sequence[Strake], y: tuple[float, float]) -> float:
    """The mean net thickness of the plating between two values of y."""
    within = strakes_in(strakes, y)
    if len(within) == 1:
        return within[0].thickness
    widths = [min(strake.y[1], y[1]) - max(strake.y[0], y[0]) for strake in within]
    return sum(width * strake.thickness for width, strake in zip(widths, within, strict=True)) / sum(widths)


def placed_stiffeners(
    members: StiffenerKeys,
    axis: int,
    size: tuple[float, float],
    strakes: Sequence[Strake],
    metal: Material,
    underside: float | None = None,
    girders: Sequence[float] = (),
) -> tuple[Stiffener, ...]:
    """The stiffeners that run along an axis on one skin, in order of position.

    `underside` is the height of the inner bottom's lower face. `girders` are further supports of this skin.
    """
    extent = size[1 - axis]
    placed = [(place, group) for group in groups_of(members) for place in positions(group, extent)]
    lines = sorted([0.0, *(place for place, _ in placed), *girders, extent])
    found = []
    for place, group in sorted(placed, key=lambda pair: pair[0]):
        before = lines[max(bisect_left(lines, place) - 1, 0)]
        after = lines[min(bisect_right(lines, place), len(lines) - 1)]
        strip = (0.0, size[1]) if axis else ((before + place) / 2, (place + after) / 2)
        section, thickness = group.section, mean_thickness(strakes, strip)
        joins = bool(underside and section and thickness / 2 + section.height >= (1 - _JOINING_GAP) * underside)
        thickest = max(section.web_thickness, section.flange_thickness) + group.corrosion if section else 0.0
        own_metal = at_thickness(group.material or metal, thickest)
        found.append(Stiffener(axis, place, group.profile, section, own_metal, (after - before) / 2, thickness, joins))
    return tuple(found)
