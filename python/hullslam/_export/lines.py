"""The positions of the mesh lines."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np

from hullslam._util.arrays import Array

# These are shares of a field's side. Cells are small at the supports, where the curvature changes fastest.
_ACROSS = np.array([0, 0.1, 0.3, 0.5, 0.7, 0.9, 1])
_FROM_AN_END = np.array([0, 0.03, 0.1, 0.22, 0.36])
_MIDDLE_CELL = 0.14
_LONG, _VERY_LONG = 1.5, 4.5
"""A field gets the finer division above the first aspect ratio. Above the second, its end cells stop growing."""


def halved(lines: Array, times: int) -> Array:
    shares = np.arange(2**times) / 2**times
    return np.append(lines[:-1, None] + np.diff(lines)[:, None] * shares, lines[-1])


def nearest(lines: Array, place: float) -> float:
    return float(lines[np.abs(lines - place).argmin()])


def between(lines: Array, low: float, high: float) -> Array:
    """Returns the lines from the one nearest `low` to the one nearest `high`."""
    return lines[(nearest(lines, low) <= lines) & (lines <= nearest(lines, high))]


def _cuts(bay: float, short: float) -> Array:
    if bay < _LONG * short:
        return np.asarray(bay * _ACROSS)
    reach = min(bay, _VERY_LONG * short)
    end = reach * _FROM_AN_END
    cells = 2 * math.ceil((bay - 2 * end[-1]) / (2 * _MIDDLE_CELL * reach) - 1e-9)
    return np.concatenate([end[:-1], np.linspace(end[-1], bay - end[-1], cells + 1), bay - end[-2::-1]])


def _through(lines: Array, fixed: Sequence[float], wanted: Iterable[float], tolerance: float) -> Array:
    """Moves a nearby line onto each wanted place, or adds one. The `fixed` lines do not move."""
    pinned = np.isin(lines, fixed)
    for place in wanted:
        if not lines[0] < place < lines[-1]:
            continue
        after = int(np.searchsorted(lines, place))
        closest = after - int(place - lines[after - 1] < lines[after] - place)
        gap = abs(lines[closest] - place)
        if not pinned[closest] and gap < 0.3 * (lines[after] - lines[after - 1]):
            lines[closest], pinned[closest] = place, True
        elif gap > tolerance:
            lines, pinned = np.insert(lines, after, place), np.insert(pinned, after, True)
    return lines


def plan_lines(supports: Sequence[float], across: float, halvings: int, wanted: Iterable[float]) -> Array:
    """Returns the lines along one side, through every support and every wanted place.

    `across` is the typical size of the fields in the other direction.
    """
    bays = [low + _cuts(high - low, across)[:-1] for low, high in pairwise(supports)]
    lines = halved(np.concatenate([*bays, supports[-1:]]), halvings)
    return _through(lines, supports, wanted, 1e-3 * min(across, *np.diff(supports)))


def web_levels(webs: Sequence[tuple[float, float]], halvings: int, wanted: Iterable[float]) -> Array:
    """Returns the heights of the lines that crossing webs share. Each web is given by its lowest and highest z."""
    marks = sorted({z for web in webs for z in web})
    lines = [marks[0]]
    for low, high in pairwise(marks):
        depth = min((top - foot for foot, top in webs if foot <= low and high <= top), default=math.inf)
        cells = max((high - low) / depth * 2 ** (halvings + 1), 1)
        lines += halved(np.array([low, high]), math.ceil(math.log2(cells) - 1e-9))[1:].tolist()
    return _through(np.array(lines), marks, wanted, 0.02 * min(top - foot for foot, top in webs))
