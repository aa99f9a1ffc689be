"""The points of a surface that lie over a rectangle of panels, and their values at later instants."""

from pathlib import Path

import numpy as np

from hullslam._io.records.girth import along_girth
from hullslam._io.records.grid import Index
from hullslam._util.arrays import Array
from hullslam._util.errors import InputError

Extent = tuple[tuple[float, float], tuple[float, float]]
"""The least and greatest x and y. They may be infinite."""
EVERYWHERE: Extent = ((-np.inf, np.inf), (-np.inf, np.inf))
# The cosine of 30°. Points that seem to turn further than this have been numbered in another order.
_MAX_TURN = 0.866


def _spacing(places: Array) -> float:
    """The typical distance between points that cover a surface or a line."""
    _, middle, longest = np.sort(np.ptp(places, axis=0))
    return float(max(np.sqrt(middle * longest / len(places)), longest / len(places), 1e-9))


def _around(places: Array, spans: Array, spacing: float) -> Index:
    """The points within `spans[axis]`, and a margin that grows until they surround it wherever the surface does."""
    low, high = spans.T
    needed_low, needed_high = np.maximum(low, places.min(axis=0)), np.minimum(high, places.max(axis=0))
    for margin in 2 * spacing * 2.0 ** np.arange(5):
        kept = np.flatnonzero(((places >= low - margin) & (places <= high + margin)).all(axis=1))
        if (
            len(kept)
            and (places[kept].min(axis=0) <= needed_low).all()
            and (places[kept].max(axis=0) >= needed_high).all()
        ):
            break
    return kept


class Patch:
    """The part of a surface that is kept, as it lies at the first instant."""

    def __init__(self, label: str, places: Array, extent: Extent) -> None:
        self._extent, self._count, self._bounds = np.array(extent), len(places), self._box(places)
        self._coarse = _spacing(places)
        near, laid, kept, self.notes = self._laid_out(label, places)
        if (
            not len(kept)
            or (self._extent[:, 0] > laid.max(axis=0) + self._coarse).any()
            or (self._extent[:, 1] < laid.min(axis=0) - self._coarse).any()
        ):
            (aft, starboard), (fore, port) = self._bounds
            raise InputError(
                f"{label}: the surface (x = {aft:g} to {fore:g} m, y = {starboard:g} to {port:g} m) misses the load's "
                "panels; give it in ship coordinates, and check length_unit, 'region' and the panels' origins"
            )
        self._indices, self.points = near[kept], laid[kept]
        self._first = places[self._indices]
        self.spacing = _spacing(np.c_[self.points, np.zeros(len(kept))])
        self.girth_shift = float(np.abs(self.points[:, 1] - self._first[:, 1]).max())

    @staticmethod
    def _box(places: Array) -> Array:
        return np.array([places[:, :2].min(axis=0), places[:, :2].max(axis=0)])

    def _laid_out(self, label: str, places: Array) -> tuple[Index, Array, Index, list[tuple[str, str]]]:
        """The visible points in the extent's range of x, their x and girth, those to keep, and any warning."""
        near = _around(places[:, :1], self._extent[:1], self._coarse)
        if not len(near):
            return near, np.empty((0, 2)), near, []
        surface = along_girth(places[near])
        visible = np.flatnonzero(surface.is_visible)
        laid = np.c_[places[near, 0], surface.y][visible]
        kept = _around(laid, self._extent, _spacing(places[near]))
        # The pieces of a parallel run share the points on their borders.
        kept = kept[np.unique(np.round(laid[kept], 7), axis=0, return_index=True)[1]]
        return near[visible], laid, kept, surface.warnings(label, visible[kept]) if len(kept) else []

    def _has_same_points(self, places: Array) -> bool:
        """Whether these are the first instant's points in their order, moved as a rigid body and little more."""
        if len(places) != self._count:
            return False
        old, new = (points - points.mean(axis=0) for points in (self._first, places[self._indices]))
        # A small rotation is nearly linear, so the best linear map shows both the turn and what it leaves unexplained.
        moved = old @ np.linalg.lstsq(old, new - old, rcond=1e-6)[0]
        is_turned = (moved**2).sum() > 2 * (1 - _MAX_TURN) * (old**2).sum()
        return not is_turned and bool(np.abs(new - old - moved).max() < 0.4 * self.spacing)

    def values(self, file: Path, places: Array, values: Array) -> Array:
        """The values at the patch's points, from an instant whose mesh may have moved or changed."""
        if self._has_same_points(places):
            return np.asarray(values[self._indices])
        near, laid, kept, _ = self._laid_out(str(file), places)
        if len(kept) and np.abs(self._box(places) - self._bounds).max() < 2 * self._coarse:
            found = _interpolated(laid[kept], values[near[kept]], self.points, 3 * max(self.spacing, self._coarse))
            if found is not None:
                return found
        raise InputError(
            f"{file}: the mesh differs from that of the first instant and has also moved; export the same faces at "
            "every instant, or export them in the ship's own coordinates"
        )


def _interpolated(points: Array, values: Array, at: Array, reach: float) -> Array | None:
    """Linear between `points`, and the nearest value outside them. It is None if a place is beyond `reach`."""
    from matplotlib.tri import LinearTriInterpolator, Triangulation

    origin = points.mean(axis=0)
    try:
        found = LinearTriInterpolator(Triangulation(*(points - origin).T), values)(*(at - origin).T)
    except (RuntimeError, ValueError):
        found = np.ma.masked_array(np.zeros(len(at)), True)
    for i in np.flatnonzero(np.ma.getmaskarray(found)):
        distances = np.hypot(*(points - at[i]).T)
        if distances.min() > reach:
            return None
        found[i] = values[distances.argmin()]
    return np.asarray(found)
