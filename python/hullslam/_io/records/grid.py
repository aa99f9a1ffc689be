"""Rearranges a long table of time, place and value to have one row for each time."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from hullslam._util.arrays import Array
from hullslam._util.errors import InputError

Index = NDArray[np.intp]


def spread(
    time: Array, place: Index, values: Array, name: Callable[[int], str], where: Callable[[int], str], remedy: str
) -> tuple[Array, Array]:
    """The distinct times, and `values[time, place]`. Every place needs one value at every time."""
    times, step = np.unique(time, return_inverse=True)
    places = int(place.max()) + 1
    cell = step * places + place
    order = np.argsort(cell, kind="stable")
    again = np.diff(cell[order]) == 0
    if (clash := again & (np.diff(values[order]) != 0)).any():
        row = int(order[1:][clash].min())
        raise InputError(f"{where(row)}: a second value at {name(place[row])} and time {time[row]:g} s; {remedy}")
    order = order[np.r_[True, ~again]]
    if len(order) < len(times) * places:
        gap = int(np.argmax(np.r_[cell[order], -1] != np.arange(len(order) + 1)))
        row = int(np.argmax(step == gap // places))
        raise InputError(
            f"{where(row)}: time {time[row]:g} s has no value at {name(gap % places)}; "
            "give the same points at every time"
        )
    return times, values[order].reshape(len(times), places)
