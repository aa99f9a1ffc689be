"""Which gauges surround a point, and their weights: along a line, on a grid or among scattered points."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Protocol

import numpy as np

from hullslam._io.records.grid import Index
from hullslam._util.arrays import Array
from hullslam._util.errors import InputError

# Gauges this near to a line, as a part of its length, say nothing of the pressure across it.
_OFF_LINE = 0.05
_ROUNDING = 1e-6


class Stencil(NamedTuple):
    gauges: list[Index]
    weights: list[Array]
    beyond: tuple[Array, Array]
    """The offset in x and y of the point from the nearest place that the gauges cover."""


class Mesh(Protocol):
    @property
    def edges(self) -> Index:
        """Pairs of neighbouring gauges."""

    def locate(self, x: Array, y: Array) -> Stencil: ...


def _between(positions: Array, at: Array) -> tuple[Index, Array, Array]:
    """The interval, the part of the way along it, and the distance beyond the ends."""
    inside = np.clip(at, positions[0], positions[-1])
    i = np.clip(np.searchsorted(positions, inside, side="right") - 1, 0, len(positions) - 2)
    return i, (inside - positions[i]) / (positions[i + 1] - positions[i]), at - inside


@dataclass(frozen=True)
class Line:
    direction: tuple[float, float]
    positions: Array
    gauges: Index

    @property
    def edges(self) -> Index:
        return np.stack([self.gauges[:-1], self.gauges[1:]], axis=1)

    def locate(self, x: Array, y: Array) -> Stencil:
        i, part, beyond = _between(self.positions, x * self.direction[0] + y * self.direction[1])
        gauges = [self.gauges[i], self.gauges[i + 1]]
        return Stencil(gauges, [1 - part, part], (beyond * self.direction[0], beyond * self.direction[1]))


@dataclass(frozen=True)
class Grid:
    xs: Array
    ys: Array
    gauges: Index

    @property
    def edges(self) -> Index:
        g = self.gauges
        return np.concatenate(
            [np.stack([a.ravel(), b.ravel()], 1) for a, b in ((g[:-1], g[1:]), (g[:, :-1], g[:, 1:]))]
        )

    def locate(self, x: Array, y: Array) -> Stencil:
        (i, u, beyond_x), (j, v, beyond_y) = _between(self.xs, x), _between(self.ys, y)
        gauges = [self.gauges[i + a, j + b] for a in (0, 1) for b in (0, 1)]
        return Stencil(gauges, [a * b for a in (1 - u, u) for b in (1 - v, v)], (beyond_x, beyond_y))


class Triangles:
    """The Delaunay triangles of scattered points."""

    def __init__(self, points: Array) -> None:
        from matplotlib.tri import Triangulation

        self.origin = points.mean(axis=0)
        self.points = points - self.origin
        try:
            triangles = Triangulation(*self.points.T).triangles.astype(np.intp)
            a, b = (self.points[triangles[:, k]] - self.points[triangles[:, 0]] for k in (1, 2))
            longest = np.maximum((a * a).sum(axis=1), (b * b).sum(axis=1))
            # Rounding leaves slivers along a straight border, which would join gauges that are far apart.
            self.triangles = triangles[np.abs(a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]) > 1e-4 * longest]
            self._finder(0.0, 0.0)
        except (RuntimeError, ValueError):
            raise InputError(
                "the map's points cannot be joined into triangles; leave out those that nearly coincide"
            ) from None
        sides = np.sort(self.triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2), axis=1)
        self.edges, uses = np.unique(sides, axis=0, return_counts=True)
        self.border = self.edges[uses == 1]

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_finder"}

    @cached_property
    def _finder(self) -> Any:
        from matplotlib.tri import Triangulation

        return Triangulation(self.points[:, 0], self.points[:, 1], self.triangles).get_trifinder()

    def _nearest_on_border(self, at: Array) -> tuple[Index, Array, Array]:
        least = np.full(len(at), np.inf)
        side, part, beyond = np.zeros(len(at), dtype=np.intp), np.zeros(len(at)), np.zeros_like(at)
        for k, (start, end) in enumerate(self.points[self.border]):
            along = np.clip((at - start) @ (end - start) / ((end - start) @ (end - start)), 0, 1)
            gap = at - start - along[:, None] * (end - start)
            nearer = (distance := np.einsum("ij,ij->i", gap, gap)) < least
            least[nearer], side[nearer], part[nearer], beyond[nearer] = distance[nearer], k, along[nearer], gap[nearer]
        return self.border[side], part, beyond

    def locate(self, x: Array, y: Array) -> Stencil:
        x, y = np.broadcast_arrays(x, y)
        at = np.stack([x.ravel(), y.ravel()], axis=1) - self.origin
        found = self._finder(at[:, 0], at[:, 1])
        gauges = self.triangles[found]
        first = self.points[gauges[:, 0]]
        a, b, c = self.points[gauges[:, 1]] - first, self.points[gauges[:, 2]] - first, at - first
        area = a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]
        u, v = (c[:, 0] * b[:, 1] - c[:, 1] * b[:, 0]) / area, (a[:, 0] * c[:, 1] - a[:, 1] * c[:, 0]) / area
        beyond, outside = np.zeros_like(at), found < 0
        if outside.any():
            gauges[outside, :2], u[outside], beyond[outside] = self._nearest_on_border(at[outside])
            v[outside] = 0
        return Stencil(
            [column.reshape(x.shape) for column in gauges.T],
            [weight.reshape(x.shape) for weight in (1 - u - v, u, v)],
            (beyond[:, 0].reshape(x.shape), beyond[:, 1].reshape(x.shape)),
        )


def _distinct(values: Array, tolerance: float) -> tuple[Array, Index]:
    """The values that differ by more than the tolerance, and the index among them of each value."""
    ordered = np.sort(values)
    positions = ordered[np.r_[True, np.diff(ordered) > tolerance]]
    return positions, np.searchsorted(positions, values, side="right") - 1


def _line(points: Array) -> Line | None:
    centred = points - points.mean(axis=0)
    main = np.linalg.eigh(centred.T @ centred)[1][:, -1]
    for dx, dy in ((1.0, 0.0), (0.0, 1.0), main):
        along, across = points @ (dx, dy), np.ptp(points @ (-dy, dx))
        order = np.argsort(along)
        gap, length = np.diff(along[order]).min(), np.ptp(along)
        if gap > 0 and (across < min(_OFF_LINE * length, gap / 2) or across < _ROUNDING * length):
            return Line((dx, dy), along[order], order)
    return None


def mesh_of(points: Array, pressure: Array) -> Mesh:
    """The simplest mesh that joins two or more distinct points."""
    if line := _line(points):
        return line
    (xs, i), (ys, j) = (_distinct(values, _ROUNDING * np.ptp(points, axis=0).max()) for values in points.T)
    if min(len(xs), len(ys)) < 2 or not len(xs) * len(ys) == len(points) == len(np.unique(i * len(ys) + j)):
        return Triangles(points)
    gauges = np.argsort(i * len(ys) + j).reshape(len(xs), len(ys))
    for direction, positions, rows in (((1.0, 0.0), xs, gauges), ((0.0, 1.0), ys, gauges.T)):
        if all((pressure[row] == pressure[row[0]]).all() for row in rows):
            return Line(direction, positions, rows[:, 0])
    return Grid(xs, ys, gauges)
