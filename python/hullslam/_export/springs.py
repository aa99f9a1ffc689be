"""Rows of shells outside the edges: the springs of a compliant edge, and the anchors of a modal response."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hullslam._export.cards import comment, row
from hullslam._export.curvature import girth_per_width
from hullslam._export.edges import Edge, row_length
from hullslam._export.materials import PLATING_METAL
from hullslam._export.mesh import PLATING, Mesh, ShellPart
from hullslam._export.seams import section_cards
from hullslam._structure.geometry import InnerSkin, PanelGeometry, Stiffener, mean_thickness
from hullslam._structure.material import Material

_SLACK = 1e-5
"""A spring's other moduli, as a share of the one that carries load."""
_THICKER = 1.0001
"""Where the thickness changes, CalculiX makes a joint and does not average the stresses on its two sides."""


class _Layer(NamedTuple):
    stiffness: float
    """Its modulus times its area."""
    height: float
    depth: float


def _plate_modulus(material: Material) -> float:
    return material.youngs_modulus / (1 - material.poisson**2)


def _layers(member: Stiffener, share: float = 1.0) -> list[_Layer]:
    assert member.section
    section, modulus, foot = member.section, member.material.youngs_modulus * share, member.plate_thickness / 2
    web, flange = section.web_height, section.flange_thickness
    return [
        _Layer(modulus * web * section.web_thickness, foot + web / 2, web),
        _Layer(modulus * flange * section.flange_width, foot + web + flange / 2, flange),
    ]


def _rigidity(layers: Sequence[_Layer]) -> float:
    """Returns EI about the layers' own neutral axis."""
    stiffnesses, heights, depths = np.array(layers).T
    return float(stiffnesses @ ((heights - np.average(heights, weights=stiffnesses)) ** 2 + depths**2 / 12))


def _inertia(geometry: PanelGeometry, axis: int, parts: Sequence[ShellPart]) -> float:
    """Returns the second moment of area of some parts about the plating's mid-surface."""
    inertia = 0.0
    for part in parts:
        foot, top = part.lines[2][[0, -1]].tolist()
        width = float(np.ptp(part.lines[1 - axis])) / (girth_per_width(geometry, top) if axis == 0 else 1)
        inertia += part.thickness * (width * top**2 or (top**3 - foot**3) / 3)
    return inertia


def _double_bottom_rigidity(geometry: PanelGeometry, skin: InnerSkin, axis: int, webs: Sequence[Stiffener]) -> float:
    width = (geometry.breadth, geometry.length)[axis]
    thickness = mean_thickness(geometry.strakes, (0, geometry.breadth))
    outer = _Layer(_plate_modulus(geometry.material) * width * thickness, 0, 0)
    inner = _Layer(_plate_modulus(skin.material) * width * skin.thickness, skin.height, skin.thickness)
    # The webs are smeared over the whole width, the half fields at the panel's sides included.
    share = 1 + 1 / max(len(webs), 1)
    return _rigidity([outer, inner, *(layer for web in webs for layer in _layers(web, share))])


def _member_moduli(geometry: PanelGeometry, axis: int, parts: Sequence[ShellPart]) -> dict[float, list[ShellPart]]:
    """Groups the parts that stand on the plating by the modulus that gives them their rigidity as they turn about it.

    Each stiffener has the rigidity of its own section with its plating. The inner bottom, with the members that join
    it or hang from it, has that of the double bottom.
    """
    moduli: dict[float, list[ShellPart]] = {}
    members = (geometry.longitudinals, geometry.frames)[axis]
    for member in (member for member in members if not member.joins_skins):
        own = [part for part in parts if part.member is member]
        plating = _Layer(_plate_modulus(geometry.material) * member.spacing * member.plate_thickness, 0, 0)
        modulus = _rigidity([plating, *_layers(member)]) / _inertia(geometry, axis, own)
        moduli.setdefault(float(f"{modulus:.9g}"), []).extend(own)
    if skin := geometry.inner_bottom:
        rest = [part for part in parts if not any(part in own for own in moduli.values())]
        rigidity = _double_bottom_rigidity(geometry, skin, axis, [member for member in members if member.joins_skins])
        moduli.setdefault(rigidity / _inertia(geometry, axis, rest), []).extend(rest)
    return moduli


def _spring_material(name: str, geometry: PanelGeometry, edge: Edge, modulus: float) -> list[str]:
    slack, material = _SLACK * modulus, geometry.material
    return [
        f"*MATERIAL,NAME={name}",
        "*ELASTIC,TYPE=ENGINEERING CONSTANTS",
        row(modulus, slack, slack, 0, 0, 0, slack, slack),
        row(slack, 0),
        "*DENSITY",
        row(1e-3 * material.density * min(slack / material.youngs_modulus, _SLACK)),
        f"*ORIENTATION,NAME={name}",
        row(*edge.crossing_direction(geometry), *((1, 0, 1) if edge.axis else (0, 1, 1))),
    ]


def _add_row(mesh: Mesh, edge: Edge, parts: Sequence[ShellPart], is_anchor: bool, material: str) -> Iterator[str]:
    """Continues the parts past the edge with a row of shells. An anchor lies outside the springs, if there are any."""
    place, thicknesses = 1 + (is_anchor and edge.sprung), {}
    thickest = max(strake.thickness for strake in mesh.geometry.strakes)
    for part in parts:
        lines = list(part.lines)
        lines[edge.axis] = np.sort(edge.at + edge.outward * row_length(mesh.geometry) * np.array([place - 1, place]))
        # On a curved panel a joint that can turn would crash the modal response. So the springs make no joint with the
        # panel there, and an anchor has no seams.
        thickness = thickest if is_anchor and part.is_strake else part.thickness
        thickness *= _THICKER**place if is_anchor or not mesh.geometry.radius else 1
        role, is_strake = (
            f"{edge.name}_{'ANCHOR' if is_anchor else 'SPRING'}_{part.role}",
            part.is_strake and not is_anchor,
        )
        outside = ShellPart(role, thickness, part.material, tuple(lines), (), is_strake=is_strake)
        thicknesses[mesh.add(outside)] = thickness
    for name, thickness in thicknesses.items():
        if name in mesh.sets:
            yield from section_cards(name, material, thickness, mesh)


def _springs(mesh: Mesh, edge: Edge, parts: Sequence[ShellPart]) -> Iterator[str]:
    """CalculiX has no rotational spring for shells. A massless row of shells that is stiff one way only serves."""
    geometry = mesh.geometry
    plating, others = ([part for part in parts if (part.role == PLATING) == wanted] for wanted in (True, False))
    scale = row_length(geometry) / (edge.compliance * (geometry.length, geometry.breadth)[edge.axis])
    springs = [(f"{edge.name}_SPRING", _plate_modulus(geometry.material), plating)]
    for number, (modulus, carried) in enumerate(_member_moduli(geometry, edge.axis, others).items(), 1):
        # Parts of equal thickness on different springs need element sets of their own.
        carried = [replace(part, role=f"{number}_{part.role}") for part in carried]
        springs.append((f"{edge.name}_MEMBER_SPRING_{number}", modulus, carried))
    yield from comment(f"Springs for a compliance of {edge.compliance:g}: a row of shells outside the edge")
    for name, modulus, carried in springs:
        yield from _spring_material(name, geometry, edge, scale * modulus)
        yield from _add_row(mesh, edge, carried, False, f"{name},ORIENTATION={name}")


def add_outer_rows(mesh: Mesh, edges: Sequence[Edge], anchored: bool) -> list[str]:
    """Adds the springs and, if `anchored`, a fixed row outside each edge that resists turning. Returns their cards.

    A modal response crashes CalculiX 2.20 if a shell's rotation is held anywhere but at a joint. The anchors make one.
    """
    cards, structure = list[str](), list(mesh.parts)
    for edge in edges:
        parts = [part for part in structure if part.reaches(edge.axis, edge.at)]
        if edge.sprung:
            cards += _springs(mesh, edge, parts)
        if anchored and (edge.sprung or edge.clamped):
            cards += comment("A row of shells outside the edge, held still: *MODAL DYNAMIC needs a joint to clamp")
            cards += _add_row(mesh, edge, parts, True, PLATING_METAL)
    return cards
