"""Safe closed-form estimates of a panel's elastic buckling utilisation, which spare most panels the eigenproblem.

Each member is taken as simply supported, with its greatest stress all over it.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from hullslam._structure.geometry import PanelGeometry, Stiffener
from hullslam._structure.material import Material

_PLATE, _OUTSTAND, _SHEAR = 4.0, 0.425, 5.34
"""The buckling coefficients of a long plate and of a long outstand in compression, and of a long plate in shear."""
_EFFECTIVE = 0.7
"""The share of a stiffener's rigidity that is counted on, for shear lag and for shear in its web."""


class PeakStresses(NamedTuple):
    """The greatest sizes of the membrane stresses anywhere in a panel."""

    primary: float
    """The compressive primary stress."""
    plating: tuple[float, float]
    """The compression along x and along y that the loads add to it."""
    inner_bottom: tuple[float, float]
    """The total stresses along x and along y."""
    stiffeners: float
    """The von Mises stress in webs and flanges."""


class Bounds(NamedTuple):
    """Upper bounds on the load over the elastic buckling load."""

    plating: float
    stiffeners: float
    """It covers webs, flanges, tripping and the panel as a whole."""


def johnson_ostenfeld(elastic: float, yield_stress: float) -> float:
    """The buckling stress with plasticity allowed for, from the elastic one."""
    return elastic if elastic <= yield_stress / 2 else yield_stress * (1 - yield_stress / (4 * elastic))


def _rigidity(metal: Material, thickness: float) -> float:
    return metal.youngs_modulus * thickness**3 / (12 * (1 - metal.poisson**2))


def _euler_stress(metal: Material, thickness: float, width: float) -> float:
    return math.pi**2 * _rigidity(metal, thickness) / (width * width * thickness)


def plate_buckling_stress(metal: Material, thickness: float, along: float, across: float) -> float:
    """The elastic buckling stress of a simply supported plate, for compression along the side `along`."""
    coefficient = _PLATE if along >= across else (along / across + across / along) ** 2
    return coefficient * _euler_stress(metal, thickness, across)


def _widths(positions: Sequence[float], extent: float) -> set[float]:
    return {round(high - low, 6) for low, high in pairwise(sorted([0.0, *positions, extent]))}


def outer_plates(geometry: PanelGeometry) -> set[tuple[float, float, float]]:
    """The distinct lengths, breadths and thicknesses of the outer skin's fields."""
    return {(*field.size, field.thickness) for field in geometry.fields[: 1 if geometry.is_regular else None]}


def _skin_bounds(geometry: PanelGeometry, stresses: PeakStresses) -> Iterator[float]:
    outer = stresses.primary + stresses.plating[0], stresses.plating[1]
    plates = [(*plate, outer) for plate in outer_plates(geometry)]
    if inner := geometry.inner_bottom:
        girders, floors = (
            [m.position for m in row if m.joins_skins] for row in (geometry.longitudinals, geometry.frames)
        )
        breadths = _widths([*girders, *(member.position for member in inner.longitudinals)], geometry.breadth)
        plates += [
            (a, b, inner.thickness, stresses.inner_bottom) for a in _widths(floors, geometry.length) for b in breadths
        ]
    # The shear flow of a web at its yield limit passes into the plating on both sides of it.
    web = max((member.section.web_thickness for member in geometry.stiffeners if member.section), default=0.0)
    flow, metal = web * stresses.stiffeners / math.sqrt(3) / 2, geometry.material
    for length, breadth, thickness, (along, across) in plates:
        shear = flow / thickness / (_SHEAR * _euler_stress(metal, thickness, min(length, breadth)))
        direct = along / plate_buckling_stress(metal, thickness, length, breadth)
        direct += across / plate_buckling_stress(metal, thickness, breadth, length)
        yield direct / 2 + math.hypot(direct / 2, shear)


def _member_stress(geometry: PanelGeometry, member: Stiffener, bay: float, plating_share: float) -> float:
    """A lower bound on the stress at which a web or a flange buckles or the stiffener trips.

    `plating_share` is the share of the plating's stiffness that its own stress leaves to restrain the stiffener.
    """
    section, metal = member.section, member.material
    assert section is not None
    depth, web = member.plate_thickness / 2 + section.height, section.web_thickness
    local = _PLATE * _euler_stress(metal, web, depth)
    if member.joins_skins:
        return local
    width, flange = section.flange_width, section.flange_thickness
    if width:
        local = min(local, _OUTSTAND * _euler_stress(metal, flange, width / 2 + section.flange_offset))
    plating = plating_share * 4 * _rigidity(geometry.material, member.plate_thickness) / min(member.spacing, bay)
    own = 3 * _rigidity(metal, web) / depth
    spring = plating * own / (plating + own)
    sideways = flange * width**3 / 12
    warping = metal.youngs_modulus * sideways * depth**2 + _rigidity(metal, web) * depth**3 / 3
    torsion = metal.youngs_modulus / (2 + 2 * metal.poisson) * (depth * web**3 + width * flange**3) / 3
    span = (geometry.length, geometry.breadth)[member.axis]
    polar = web * depth**3 / 3 + width * flange * (depth**2 + section.flange_offset**2) + sideways
    return min(local, (torsion + max(2 * math.sqrt(warping * spring), warping * (math.pi / span) ** 2)) / polar)


def _overall_bound(geometry: PanelGeometry, stresses: PeakStresses) -> float:
    """The panel as an orthotropic plate of its weakest members, and each of those as a column between crossings."""
    axial = stresses.primary, stresses.plating[1] if geometry.radius else 0.0
    if not any(axial):
        return 0.0
    rows, sides = (geometry.longitudinals, geometry.frames), (geometry.length, geometry.breadth)
    thinnest = geometry._least_thickness
    rigidities, areas = [_rigidity(geometry.material, thinnest)] * 2, [thinnest] * 2
    for axis, row in enumerate(rows):
        if beams := [(member, member.properties) for member in row if member.properties]:
            rigidities[axis] = _EFFECTIVE * min(m.material.youngs_modulus * p.inertia / m.spacing for m, p in beams)
            areas[axis] = max(p.area / m.spacing for m, p in beams)
    bound = 0.0
    for axis in (0, 1):
        bay = max(high - low for low, high in pairwise(geometry.lines(axis)))
        whole = max(rigidities[axis] / sides[axis] ** 2, 2 * math.sqrt(math.prod(rigidities)) / sides[1 - axis] ** 2)
        force = math.pi**2 * (min(whole, rigidities[axis] / bay**2) if rows[axis] and rows[1 - axis] else whole)
        bound += axial[axis] * areas[axis] / force
    return bound


def bounds(geometry: PanelGeometry, stresses: PeakStresses) -> Bounds:
    """Bounds on the utilisation of the skins and of the stiffeners. The panel is stable if both are under 1."""
    plating = max(_skin_bounds(geometry, stresses))
    members = [member for member in geometry.stiffeners if member.section]
    if not members:
        return Bounds(plating, 0.0)
    bays = [max(high - low for low, high in pairwise(geometry.lines(axis))) for axis in (0, 1)]
    distinct = {(m.axis, m.section, round(m.spacing, 6), m.plate_thickness, id(m.material)): m for m in members}
    weakest = min(_member_stress(geometry, m, bays[m.axis], max(1 - plating, 0.0)) for m in distinct.values())
    return Bounds(plating, max(stresses.stiffeners / weakest, _overall_bound(geometry, stresses)))
