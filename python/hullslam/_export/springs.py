"""Rows of shells outside the edges: the springs of a compliant edge, and the anchors of a modal response."""

from collections.abc import Iterator, Sequence

import numpy as np

from hullslam._export.cards import comment, row
from hullslam._export.curvature import girth_per_width
from hullslam._export.edges import Edge, row_length
from hullslam._export.materials import PLATING_METAL
from hullslam._export.mesh import PLATING, Mesh, ShellPart
from hullslam._export.seams import section_cards
from hullslam._structure.geometry import PanelGeometry, Stiffener, mean_thickness
from hullslam._structure.material import Material

_SLACK = 1e-5
"""A spring's other moduli, as a share of the one that carries load."""
_THICKER = 1.0001
"""Where the thickness changes, CalculiX makes a joint and does not average the stresses on its two sides."""


def _plate_modulus(material: Material) -> float:
    return material.youngs_modulus / (1 - material.poisson**2)


def _strip_rigidity(geometry: PanelGeometry, spacing: float, thickness: float, member: Stiffener | None) -> float:
    """Returns EI of a strip of the panel with its stiffener, without the plating's own bending stiffness."""
    # Each layer has a modulus, an area, a height and its own depth.
    layers = [(_plate_modulus(geometry.material), spacing * thickness, 0.0, 0.0)]
    if skin := geometry.inner_bottom:
        layers.append((_plate_modulus(skin.material), spacing * skin.thickness, skin.height, skin.thickness))
    if member and (section := member.section):
        modulus, web, flange = member.material.youngs_modulus, section.web_height, section.flange_thickness
        layers.append((modulus, web * section.web_thickness, (thickness + web) / 2, web))
        layers.append((modulus, flange * section.flange_width, web + (thickness + flange) / 2, flange))
    moduli, areas, heights, depths = np.array(layers).T
    return float(moduli * areas @ ((heights - np.average(heights, weights=moduli * areas)) ** 2 + depths**2 / 12))


def _members_modulus(geometry: PanelGeometry, axis: int, parts: Sequence[ShellPart]) -> float:
    """Returns the modulus at which these parts, turning about the plating, have the stiffened panel's rigidity."""
    members = (geometry.longitudinals, geometry.frames)[axis]
    rigidity = sum(_strip_rigidity(geometry, m.spacing, m.plate_thickness, m) for m in members)
    if geometry.inner_bottom:
        # The two skins also span the half fields at the panel's sides.
        extent = (geometry.breadth, geometry.length)[axis]
        thickness = mean_thickness(geometry.strakes, (0, geometry.breadth))
        covered = sum(member.spacing for member in members)
        rigidity = rigidity * extent / covered if members else _strip_rigidity(geometry, extent, thickness, None)
    inertia = 0.0
    for part in parts:
        foot, top = part.lines[2][[0, -1]]
        width = np.ptp(part.lines[1 - axis]) / (girth_per_width(geometry, top) if axis == 0 else 1)
        inertia += part.thickness * (width * top**2 or (top**3 - foot**3) / 3)
    return float(rigidity / inertia)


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
        role, is_strake = f"{edge.name}_{part.role}_{place}", part.is_strake and not is_anchor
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
    if others:
        springs.append((f"{edge.name}_MEMBER_SPRING", _members_modulus(geometry, edge.axis, others), others))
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
