"""How a surface that is not horizontal is laid onto the panels.

A point keeps its x. Its y becomes the girth: the distance along the surface, in the transverse section, from the
centreline. Where the surface does not reach the centreline, its inboard edge keeps its y.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hullslam._io.records.grid import Index
from hullslam._io.records.raw_table import Note
from hullslam._util.arrays import Array

# A surface is level if its height varies by less than this part of its size.
_LEVEL = 1e-3
# A point is hidden if another lies nearer to the viewer by this many times their distance apart in the view.
_STEEPEST = 4.0
_STATIONS, _GIRTH_STEPS, _MAX_POINTS = 64, 2048, 20_000
# At this slope along x, a length is 5 % greater than its projection on x.
_MAX_RAKE = 0.32


@dataclass(frozen=True)
class LaidSurface:
    y: Array
    """The girth of each point."""
    is_visible: NDArray[np.bool_]
    """False for a point that lies behind the shell, as those of the deck do."""
    rake: Array
    """The slope of the surface along x at each point."""

    def warnings(self, label: str, used: Index) -> list[Note]:
        if (rake := float(np.median(self.rake[used]))) < _MAX_RAKE:
            return []
        message = (
            f"{label}: the surface lies at {np.degrees(np.arctan(rake)):.0f}° to the x axis, and x is not stretched, "
            f"so the map is {1 - 1 / np.hypot(1, rake):.0%} too short; turn the surface so that it runs along x"
        )
        return [("raked_surface", message)]


def _view_angle(x: Array, out: Array, z: Array) -> float:
    """The slope of the plane onto which one side is projected. At 45° both a flat bottom and a wall side are seen."""
    section = np.c_[out, z] - np.c_[out, z].mean(axis=0)
    along = x - x.mean()
    section -= np.outer(along, along @ section / max(along @ along, 1e-300))
    sizes, directions = np.linalg.eigh(section.T @ section)
    angle = np.degrees(np.arctan2(*directions[::-1, 1]) + np.pi / 3) % 180 - 60
    # A plate that falls outboard, as on a heeled body, is seen square on.
    return float(np.radians(angle if sizes[0] < 0.02 * sizes[1] and angle < -10 else 45))


def _hidden(x: Array, u: Array, nearness: Array) -> NDArray[np.bool_]:
    """Which points lie behind the nearest point in their cell of the view, for cells of several sizes."""
    hidden = np.zeros(len(x), dtype=bool)
    size, order = np.ptp(nearness) / _STEEPEST, np.argsort(-nearness)
    for _ in range(13 if size > 1e-6 * max(np.ptp(x), np.ptp(u)) else 0):
        i, j = (np.floor((values - values.min()) / size).astype(np.int64) for values in (x, u))
        _, first, cell = np.unique((i * (j.max() + 1) + j)[order], return_index=True, return_inverse=True)
        nearest = order[first][cell]
        apart = np.hypot(x[order] - x[nearest], u[order] - u[nearest])
        hidden[order] |= nearness[nearest] - nearness[order] > np.maximum(_STEEPEST * apart, size)
        size /= 1.5
    return hidden


def _sections(x: Array, u: Array, nearness: Array, stations: Array, steps: Array) -> Array:
    """The nearness of the surface at `[station, step]`. It is NaN where there is no surface."""
    from matplotlib.tri import LinearTriInterpolator, Triangulation

    _, distinct = np.unique(np.round(x, 7) + 1j * np.round(u, 7), return_index=True)
    if len(distinct) > _MAX_POINTS:
        distinct = np.random.default_rng(0).choice(distinct, _MAX_POINTS, replace=False)
    try:
        surface = LinearTriInterpolator(Triangulation(x[distinct], u[distinct]), nearness[distinct])
        return np.asarray(np.ma.filled(surface(*np.meshgrid(stations, steps, indexing="ij")), np.nan))
    except (RuntimeError, ValueError):
        # The points lie on one line, which is then the section at every station.
        order = np.argsort(u)
        return np.tile(np.interp(steps, u[order], nearness[order]), (len(stations), 1))


def _one_side(x: Array, out: Array, z: Array) -> tuple[Array, NDArray[np.bool_], Array]:
    """The girth less the distance `out` from the centreline, which points are visible, and the rake."""
    angle = _view_angle(x, out, z)
    cos, sin = np.cos(angle), np.sin(angle)
    x, z = x - x.min(), z - z.min()
    u, nearness = out * cos + z * sin, out * sin - z * cos
    visible = ~_hidden(x, u, nearness)
    if np.ptp(u[visible]) == 0:
        return np.zeros(len(x)), visible, np.zeros(len(x))
    # The outermost stations stand a little inside the points, where they cut the whole surface.
    aftmost, foremost = np.quantile(x[visible], [0.02, 0.98])
    stations = np.linspace(aftmost, foremost, _STATIONS)
    steps = np.linspace(u[visible].min(), u[visible].max(), _GIRTH_STEPS)
    sections = _sections(x[visible], u[visible], nearness[visible], stations, steps)
    du, dn = steps[1] - steps[0], np.diff(sections, axis=1)
    excess = np.cumsum(np.nan_to_num(np.hypot(du, dn) - (du * cos + dn * sin)), axis=1)
    excess = np.c_[np.zeros(_STATIONS), excess]
    dx = max(stations[1] - stations[0], 1e-9)
    rake = np.nan_to_num(np.abs(np.diff(sections[:, 1:], axis=0)) / dx * du / np.hypot(du, dn[1:]))
    a, b = np.clip((x - stations[0]) / dx, 0, _STATIONS - 1), np.clip((u - steps[0]) / du, 0, _GIRTH_STEPS - 1)
    i, j = np.minimum(a.astype(np.intp), _STATIONS - 2), np.minimum(b.astype(np.intp), _GIRTH_STEPS - 2)
    aft, fore = (excess[k, j] + (b - j) * (excess[k, j + 1] - excess[k, j]) for k in (i, i + 1))
    return aft + (a - i) * (fore - aft), visible, rake[i, j]


def along_girth(points: Array) -> LaidSurface:
    """Lays out points that are given as rows of x, y and z in ship coordinates."""
    x, y, z = points.T
    excess, visible, rake = np.zeros(len(x)), np.ones(len(x), dtype=bool), np.zeros(len(x))
    size = np.ptp(points, axis=0).max()
    if np.ptp(z) > _LEVEL * max(np.ptp(y), _LEVEL * size):
        on_centreline = np.abs(y) <= 1e-6 * size
        for sign in (-1, 1):
            side = (sign * y > 0) | on_centreline
            if (side & ~on_centreline).any() or (sign == 1 and on_centreline.all()):
                own, visible[side], rake[side] = _one_side(x[side], sign * y[side], z[side])
                excess[side] = sign * own
    if np.abs(excess).max() < _LEVEL * np.ptp(y):
        excess[:] = 0
    return LaidSurface(y + excess, visible, rake)
