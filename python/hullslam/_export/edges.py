"""The edge conditions, and the degrees of freedom that they hold."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hullslam._export.cards import comment, numbered_set, row
from hullslam._export.curvature import in_space, slope
from hullslam._export.mesh import Mesh
from hullslam._structure.geometry import PanelGeometry
from hullslam._structure.panel import Panel
from hullslam._util.arrays import Array

_NAMES = (("AFT", "FORE"), ("STARBOARD", "PORT"))
_RIGID, _FREE = 1e-6, 1e6
"""An edge counts as clamped below the first compliance, and as simply supported above the second."""
_STIFF_SPRING = 100
"""The stiffness of a support, as a multiple of the in-plane stiffness of a square of plating."""


@dataclass(frozen=True)
class Edge:
    name: str
    axis: int
    """The axis that crosses the edge."""
    at: float
    outward: int
    compliance: float

    @property
    def clamped(self) -> bool:
        return self.compliance < _RIGID

    @property
    def sprung(self) -> bool:
        return _RIGID <= self.compliance < _FREE

    def crossing_direction(self, geometry: PanelGeometry) -> tuple[float, float, float]:
        """Returns the unit vector in the plating that crosses the edge, forward or to port."""
        angle = float(slope(geometry, self.at))
        return (0, math.cos(angle), math.sin(angle) + 0.0) if self.axis else (1, 0, 0)


def panel_edges(panel: Panel, fitted: float | None) -> list[Edge]:
    """`fitted` is the compliance of all edges, if it was fitted to a measured frequency."""
    found = []
    for axis, size in enumerate((panel.length, panel.breadth)):
        for name, at, outward in zip(_NAMES[axis], (0.0, size), (-1, 1), strict=True):
            given = getattr(panel.edges, name.lower()) if fitted is None else fitted
            compliance = {"clamped": 0.0, "simple": math.inf}[given] if isinstance(given, str) else given
            found.append(Edge(name, axis, at, outward, compliance))
    return found


def row_length(geometry: PanelGeometry) -> float:
    """Returns the length of each row of shells outside an edge."""
    return 2 * min(strake.thickness for strake in geometry.strakes)


def _radial_supports(mesh: Mesh, indices: NDArray[np.intp], points: Array) -> Iterator[str]:
    """Holds nodes normal to curved plating with stiff springs, since turned supports crash a modal response."""
    x, y, z = points.T
    grounds = np.column_stack([x, *in_space(mesh.geometry, y, z + row_length(mesh.geometry))]).round(12) + 0.0
    numbers = range(len(mesh.nodes) + 1, len(mesh.nodes) + 1 + len(points))
    stiffness = _STIFF_SPRING * mesh.geometry.material.youngs_modulus * row_length(mesh.geometry)
    yield from comment("Stiff springs hold the ends of frames normal to the plating, but not along the girth")
    yield "*NODE,NSET=EVERY_NODE"
    yield from (row(number, *point) for number, point in zip(numbers, grounds.tolist(), strict=True))
    yield from numbered_set("NSET", "GROUND", numbers)
    yield "*ELEMENT,TYPE=SPRINGA,ELSET=RADIAL_SUPPORTS"
    pairs = zip((indices + 1).tolist(), numbers, strict=True)
    yield from (row(element, *pair) for element, pair in enumerate(pairs, mesh.elements + 1))
    yield from ("*SPRING,ELSET=RADIAL_SUPPORTS", "", f"{stiffness:.6e}", "*BOUNDARY", "GROUND,1,3")


def supports(mesh: Mesh, edges: Sequence[Edge]) -> Iterator[str]:
    """Every edge of the plating is held in its plane. The ends of members that can turn are held up and sideways."""
    points, geometry = np.array(list(mesh.nodes)), mesh.geometry
    held = np.zeros((len(points), 6), dtype=bool)
    for edge in edges:
        across, size = points[:, 1 - edge.axis], (geometry.breadth, geometry.length)[edge.axis]
        rows = (edge.outward * (points[:, edge.axis] - edge.at) / row_length(geometry)).round(3)
        rows[(across < -1e-7) | (across > size + 1e-7)] = -1
        on = rows == 0
        held[on, 1 - edge.axis] = held[on, 2] = held[on & (points[:, 2] == 0), edge.axis] = True
        if edge.clamped or edge.sprung:
            held[rows == edge.sprung] = held[rows > edge.sprung, :3] = True
    if geometry.radius and (sliding := held[:, 2] & ~held[:, 1]).any():
        held[sliding, 2] = False
        yield from _radial_supports(mesh, np.flatnonzero(sliding), points[sliding])
    boundary = []
    for freedoms in np.unique(held[held.any(axis=1)], axis=0):
        numbers = (np.flatnonzero(freedoms) + 1).tolist()
        name = "HELD_" + "".join(map(str, numbers))
        yield from numbered_set("NSET", name, (np.flatnonzero((held == freedoms).all(axis=1)) + 1).tolist())
        boundary += [row(name, 1, 6)] if freedoms.all() else [row(name, number, number) for number in numbers]
    yield from ("*BOUNDARY", *boundary)
