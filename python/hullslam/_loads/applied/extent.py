"""Finds the part of its region in which a load acts, and the spacing at which it must be sampled there."""

import numpy as np

from hullslam._loads.applied.scatter import Field, ScatteredSamples
from hullslam._structure.position import Rectangle
from hullslam._util.arrays import Array

MAX_POINTS = 1 << 17
"""The most points at which the region is sampled at one time."""
_FEWEST_TO_NARROW = 32
_EDGE_POINTS = 64
_LINES = 24
# Plating averages a pressure over about this many metres, which is less than any ordinary spacing of stiffeners.
_AVERAGING_LENGTH = 0.25
_TOLERANCE = 2e-3


def _edge(field: Field, cloud: ScatteredSamples, axis: int, bound: float) -> float:
    """Returns the place of a straight, fixed edge of the pressure short of `bound`, or `bound` if there is none."""
    outermost = cloud.take(np.argsort(np.abs(cloud[axis] - bound))[:_EDGE_POINTS])
    point, inside, outside = list(outermost[:3]), outermost[axis], np.full_like(outermost.t, bound)
    for _ in range(44):
        point[axis] = middle = (inside + outside) / 2
        loaded = field(*point) != 0
        inside, outside = np.where(loaded, middle, inside), np.where(loaded, outside, middle)
    farthest = inside[np.abs(inside - bound).argmin()]
    return float(farthest) if np.mean(np.abs(inside - farthest) < 1e-10) > 0.5 else bound


def footprint(field: Field, region: Rectangle, cloud: ScatteredSamples) -> Rectangle:
    """The part of the region that holds a cloud of loaded points, with a margin where its edge is not sharp."""
    if len(cloud.t) < _FEWEST_TO_NARROW:
        return region
    sides = []
    for axis, (low, high) in enumerate(region):
        least, most = cloud[axis].min(), cloud[axis].max()
        margin = (most - least) * (0.05 + _FEWEST_TO_NARROW / len(cloud.t))
        sides.append(
            (
                _edge(field, cloud, axis, max(low, least - margin)) if least - low > margin / 1e3 else low,
                _edge(field, cloud, axis, min(high, most + margin)) if high - most > margin / 1e3 else high,
            )
        )
    return sides[0], sides[1]


def _varying_points(field: Field, ends: tuple[float, float], cloud: ScatteredSamples, axis: int) -> ScatteredSamples:
    """Points through which the pressure changes along an axis, those where it changes most among them."""
    point = list(cloud[:3])
    point[axis] = ends[0] + (ends[1] - ends[0]) * (np.arange(0.5, len(cloud.t)) * 0.6180339887498949 % 1)
    change = np.abs(field(*point) - cloud.pressure)
    order = np.argsort(-change)[: np.count_nonzero(change > 1e-9 * cloud.peak)]
    return cloud.take(np.r_[order[: _LINES // 3], order[: len(order) // 2 : len(order) // _LINES + 1]])


def _profile(field: Field, ends: tuple[float, float], lines: ScatteredSamples, axis: int, count: int) -> Array:
    """The sum over lines along an axis. A sharp feature that stands still adds up, and one that moves does not."""
    along = ends[0] + (ends[1] - ends[0]) * (np.arange(count) + 0.5) / count
    total = np.zeros(count)
    for through in zip(*lines[:3], strict=True):
        # The line keeps the point that it is drawn through, which may lie in a strip narrower than its steps.
        points = along.copy()
        points[np.abs(along - through[axis]).argmin()] = through[axis]
        total += np.abs(field(*(points if k == axis else np.full(count, at) for k, at in enumerate(through))))
    return total


def _errors(profile: Array, length: float) -> tuple[Array, Array]:
    """Ascending counts of cells, and the most force that one cell's middle gets wrong, over what plating gathers."""
    sums = np.r_[0, np.cumsum(profile)]
    window = int(np.clip(len(profile) * _AVERAGING_LENGTH / length, 1, len(profile)))
    gathered = max((sums[window:] - sums[:-window]).max(), 1e-300)
    widths = 2 ** np.arange(1, int(np.log2(len(profile))) - 4) + 1
    wrong = [np.abs(w * profile[w // 2 : -(w // 2)] - sums[w:] + sums[:-w]).max() / gathered for w in widths]
    # Beyond the profile's own points, the error is that of a jump.
    counts, errors = len(profile) / np.r_[1, widths], np.maximum.accumulate(np.r_[wrong[0] / 2, wrong])
    return counts[::-1], errors[::-1]


def sample_spacing(field: Field, region: Rectangle, cloud: ScatteredSamples) -> tuple[tuple[float, float], float]:
    """Along each axis the greatest spacing of samples, infinite if the pressure is even; and the error that remains.

    The core halves its cells until the forces stop changing, which they may do by chance at an edge that stands
    still, or while a narrow strip lies between the cells' middles.
    """
    tables = {}
    for axis, ends in enumerate(region):
        if len((lines := _varying_points(field, ends, cloud, axis)).t):
            for count in (MAX_POINTS >> 6, MAX_POINTS >> 3, MAX_POINTS):
                tables[axis] = _errors(_profile(field, ends, lines, axis, count), ends[1] - ends[0])
                if tables[axis][1][-2] <= _TOLERANCE:
                    break
    needed = {
        axis: counts[min(int(np.sum(errors > _TOLERANCE)), len(counts) - 1)]
        for axis, (counts, errors) in tables.items()
    }
    shrink = max(np.prod([*needed.values()]) / MAX_POINTS, 1) ** (1 / 2)
    along, across = (
        (high - low) * shrink / needed[axis] if axis in needed else np.inf for axis, (low, high) in enumerate(region)
    )
    left = [np.interp(needed[axis] / shrink, *table) for axis, table in tables.items()]
    return (float(along), float(across)), float(max(left, default=0))
