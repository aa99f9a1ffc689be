"""The edge conditions, and the degrees of freedom that they hold."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from hullslam._export.cards import comment, numbered_set, row
from hullslam._export.curvature import slope
from hullslam._export.mesh import Mesh
from hullslam._structure.geometry import PanelGeometry
from hullslam._structure.panel import Panel

_NAMES = (("AFT", "FORE"), ("STARBOARD", "PORT"))
_RIGID, _FREE = 1e-6, 1e6
"""An edge counts as clamped below the first compliance, and as simply supported above the second."""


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
    for edge in (edge for edge in edges if edge.axis == 1 and geometry.radius):
        sliding = np.flatnonzero((np.abs(points[:, 1] - edge.at) < 1e-7) & held[:, 2] & ~held[:, 1])
        if len(sliding):
            yield from comment("These nodes are free along the girth, so their y axis is turned into it")
            yield from numbered_set("NSET", f"{edge.name}_ENDS", (sliding + 1).tolist())
            yield from (f"*TRANSFORM,NSET={edge.name}_ENDS", row(1, 0, 0, *edge.crossing_direction(geometry)))
    boundary = []
    for freedoms in np.unique(held[held.any(axis=1)], axis=0):
        numbers = (np.flatnonzero(freedoms) + 1).tolist()
        name = "HELD_" + "".join(map(str, numbers))
        yield from numbered_set("NSET", name, (np.flatnonzero((held == freedoms).all(axis=1)) + 1).tolist())
        boundary += [row(name, 1, 6)] if freedoms.all() else [row(name, number, number) for number in numbers]
    yield from ("*BOUNDARY", *boundary)
