"""The edge conditions: what is held, and the springs of a compliant edge."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from hullslam._export.cards import comment, numbered_set, row
from hullslam._export.mesh import Mesh, ShellPart, sections
from hullslam._structure.material import Material
from hullslam._structure.panel import Panel

_NAMES = (("AFT", "FORE"), ("STARBOARD", "PORT"))
_RIGID, _FREE = 1e-6, 1e6
"""Compliances that cannot be told from a clamped and from a simple edge."""
_SLACK = 1e-5
"""A spring bed's other moduli, as a share of the one that works."""
_THICKER = 1.0001
"""Where the thickness changes, CalculiX makes a joint, and does not mix the stresses on its two sides."""


@dataclass(frozen=True)
class Edge:
    name: str
    axis: int
    at: float
    outward: int
    compliance: float

    @property
    def clamped(self) -> bool:
        return self.compliance < _RIGID

    @property
    def sprung(self) -> bool:
        return _RIGID <= self.compliance < _FREE


def panel_edges(panel: Panel, fitted: float | None) -> list[Edge]:
    found = []
    for axis, size in enumerate((panel.length, panel.breadth)):
        for name, at, outward in zip(_NAMES[axis], (0.0, size), (-1, 1), strict=True):
            given = getattr(panel.edges, name.lower()) if fitted is None else fitted
            compliance = {"clamped": 0.0, "simple": math.inf}[given] if isinstance(given, str) else given
            found.append(Edge(name, axis, at, outward, compliance))
    return found


def _members_modulus(panel: Panel, material: Material, axis: int, shell_parts: Sequence[ShellPart]) -> float:
    """Gives all that stands on the plating, turning about it, its share of the panel's smeared rigidity."""
    thickness, spacing, section = panel.net_thickness, panel.field_size[1 - axis], sections(panel)[axis]
    modulus, plane = material.youngs_modulus, material.youngs_modulus / (1 - material.poisson**2)
    # Modulus, area, height and own depth, for one spacing.
    parts = [(plane, spacing * thickness, 0.0, 0.0)]
    if skin := panel.inner_bottom:
        parts.append((plane, spacing * skin.thickness, skin.height, skin.thickness))
    if section:
        web, flange = section.web_height, section.flange_thickness
        parts.append((modulus, web * section.web_thickness, (thickness + web) / 2, web))
        parts.append((modulus, flange * section.flange_width, web + (thickness + flange) / 2, flange))
    moduli, areas, heights, depths = np.array(parts).T
    share = moduli * areas @ ((heights - np.average(heights, weights=areas)) ** 2 + depths**2 / 12)
    members = (panel.longitudinals, panel.frames)[axis].count + bool(skin)
    inertia = 0.0
    for shell_part in shell_parts:
        across, top = np.ptp(shell_part.lines[1 - axis]), shell_part.lines[2][-1]
        inertia += shell_part.thickness * top**2 * (across or top / 3)
    return float(share * members / inertia)


def _bed(name: str, axis: int, modulus: float, material: Material) -> list[str]:
    slack = _SLACK * modulus
    return [
        f"*MATERIAL,NAME={name}",
        "*ELASTIC,TYPE=ENGINEERING CONSTANTS",
        row(modulus, slack, slack, 0, 0, 0, slack, slack),
        row(slack, 0),
        "*DENSITY",
        row(1e-3 * material.density * min(slack / material.youngs_modulus, _SLACK)),
        f"*ORIENTATION,NAME={name}",
        row(1, 0, 0, 0, 1, 1) if axis == 0 else row(0, 1, 0, 1, 0, 1),
    ]


def _row_length(panel: Panel) -> float:
    return 2 * panel.net_thickness


def _add_row(
    mesh: Mesh, panel: Panel, edge: Edge, shell_parts: Sequence[ShellPart], place: int, material: str
) -> Iterator[str]:
    """Carries `shell_parts` on past the edge, by the first or second row of shells outside it."""
    parts = {}
    for shell_part in shell_parts:
        lines = list(shell_part.lines)
        lines[edge.axis] = np.sort(edge.at + edge.outward * _row_length(panel) * np.array([place - 1, place]))
        part, thickness = f"{edge.name}_{shell_part.part}_{place}", shell_part.thickness * _THICKER**place
        mesh.add(ShellPart(part, thickness, tuple(lines), ()))
        parts[part] = thickness
    for part, thickness in parts.items():
        yield from (f"*SHELL SECTION,ELSET={part},MATERIAL={material}", row(thickness))


def _springs(
    mesh: Mesh, panel: Panel, material: Material, edge: Edge, shell_parts: Sequence[ShellPart]
) -> Iterator[str]:
    """CalculiX has no rotational spring for shells. A massless row of them, stiff one way only, serves as one."""
    plating, *others = shell_parts
    scale = _row_length(panel) / (edge.compliance * (panel.length, panel.breadth)[edge.axis])
    beds = [(f"{edge.name}_SPRING", material.youngs_modulus / (1 - material.poisson**2), [plating])]
    if others:
        beds.append((f"{edge.name}_MEMBER_SPRING", _members_modulus(panel, material, edge.axis, others), others))
    yield from comment(f"Springs for a compliance of {edge.compliance:g}: a row of shells outside the edge")
    for name, modulus, carried in beds:
        yield from _bed(name, edge.axis, scale * modulus, material)
        yield from _add_row(mesh, panel, edge, carried, 1, f"{name},ORIENTATION={name}")


def add_surround(mesh: Mesh, panel: Panel, material: Material, edges: Sequence[Edge], anchored: bool) -> list[str]:
    """Shells outside the edges: springs, and if `anchored` a row that does not move behind all that may not turn.

    A modal response crashes CalculiX 2.20 if a shell's rotation is held anywhere but at a joint, so anchors make one.
    """
    cards, structure = list[str](), list(mesh.shell_parts)
    for edge in edges:
        shell_parts = [shell_part for shell_part in structure if edge.axis in shell_part.runs]
        if edge.sprung:
            cards += _springs(mesh, panel, material, edge, shell_parts)
        if anchored and (edge.sprung or edge.clamped):
            cards += comment("A row of shells outside the edge, held still: *MODAL DYNAMIC needs a joint to clamp")
            cards += _add_row(mesh, panel, edge, shell_parts, 1 + edge.sprung, "STEEL")
    return cards


def supports(mesh: Mesh, panel: Panel, edges: Sequence[Edge]) -> Iterator[str]:
    """Every edge of the plating is held in its plane. Members that may turn are still held up and sideways."""
    points = np.array(list(mesh.nodes))
    held = np.zeros((len(points), 6), dtype=bool)
    for edge in edges:
        across, size = points[:, 1 - edge.axis], (panel.breadth, panel.length)[edge.axis]
        rows = (edge.outward * (points[:, edge.axis] - edge.at) / _row_length(panel)).round(3)
        rows[(across < -1e-7) | (across > size + 1e-7)] = -1
        on = rows == 0
        held[on, 1 - edge.axis] = held[on, 2] = held[on & (points[:, 2] == 0), edge.axis] = True
        if edge.clamped or edge.sprung:
            held[rows == edge.sprung] = held[rows > edge.sprung, :3] = True
    boundary = []
    for freedoms in np.unique(held[held.any(axis=1)], axis=0):
        numbers = (np.flatnonzero(freedoms) + 1).tolist()
        name = "HELD_" + "".join(map(str, numbers))
        yield from numbered_set("NSET", name, (np.flatnonzero((held == freedoms).all(axis=1)) + 1).tolist())
        boundary += [row(name, 1, 6)] if freedoms.all() else [row(name, number, number) for number in numbers]
    yield from ("*BOUNDARY", *boundary)
