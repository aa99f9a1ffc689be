"""Where the mesh lines lie."""

import math
from collections.abc import Iterable

import numpy as np

from hullslam._util.arrays import Array

# Shares of a field's side: cells are small at the supports, where the curvature changes fastest.
_ACROSS = np.array([0, 0.1, 0.3, 0.5, 0.7, 0.9, 1])
_FROM_AN_END = np.array([0, 0.03, 0.1, 0.22, 0.36])
_MIDDLE_CELL = 0.14
_LONG, _VERY_LONG = 1.5, 4.5
"""Aspect ratios from which a field takes the finer cuts, and from which its ends no longer grow with it."""


def halved(lines: Array, times: int) -> Array:
    shares = np.arange(2**times) / 2**times
    return np.append(lines[:-1, None] + np.diff(lines)[:, None] * shares, lines[-1])


def _cuts(bay: float, short: float) -> Array:
    if bay < _LONG * short:
        return np.asarray(bay * _ACROSS)
    reach = min(bay, _VERY_LONG * short)
    end = reach * _FROM_AN_END
    cells = 2 * math.ceil((bay - 2 * end[-1]) / (2 * _MIDDLE_CELL * reach) - 1e-9)
    return np.concatenate([end[:-1], np.linspace(end[-1], bay - end[-1], cells + 1), bay - end[-2::-1]])


def graded(size: float, bays: int, short: float, halvings: int, wanted: Iterable[float]) -> Array:
    """Lines along one side, through every stiffener and, to a thousandth of `short`, every wanted place."""
    supports = np.linspace(0, size, bays + 1)
    lines = halved(np.append(supports[:-1, None] + _cuts(size / bays, short)[:-1], size), halvings)
    pinned = np.isin(lines, supports)
    for place in wanted:
        if not 0 < place < size:
            continue
        after = int(np.searchsorted(lines, place))
        nearest = after - int(place - lines[after - 1] < lines[after] - place)
        gap = abs(lines[nearest] - place)
        if not pinned[nearest] and gap < 0.3 * (lines[after] - lines[after - 1]):
            lines[nearest], pinned[nearest] = place, True
        elif gap > 1e-3 * short:
            lines, pinned = np.insert(lines, after, place), np.insert(pinned, after, True)
    return lines
