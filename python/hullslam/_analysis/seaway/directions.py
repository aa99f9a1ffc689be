"""Headings, and the directions over which a short-crested sea spreads."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from hullslam._util.arrays import Array

# A short-crested sea is summed over these angles from its mean direction. At right angles it has no energy.
_OFFSETS = np.radians(np.arange(-80, 81, 10))


def folded(headings: ArrayLike) -> Array:
    """Returns headings from 0 to π. Heave and pitch are the same for waves from port and from starboard."""
    degrees = np.abs((np.degrees(headings) + 180) % 360 - 180)
    return np.asarray(np.radians(np.round(degrees, 6)))


def spread(headings: Sequence[float], exponents: Sequence[float | None]) -> tuple[Array, Array]:
    """Returns the directions that the seas need, and their shares by exponent, mean heading and direction."""
    offsets = _OFFSETS if any(exponents) else np.zeros(1)
    directions, place = np.unique(folded(np.add.outer(headings, offsets)).ravel(), return_inverse=True)
    shares = np.zeros((len(exponents), len(headings), len(directions)))
    for own, exponent in zip(shares, exponents, strict=True):
        weights = np.cos(offsets) ** exponent if exponent else (offsets == 0).astype(float)
        rows = np.arange(len(headings)).repeat(len(offsets))
        np.add.at(own, (rows, place), np.tile(weights / math.fsum(weights), len(headings)))
    return directions, shares
