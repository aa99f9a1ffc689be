"""A record as it acts in a table load, after its window and its scale."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from hullslam._io.records.record import Record
from hullslam._io.records.surfaces.cropping import Extent
from hullslam._loads.kinds.map_field import PressureMap
from hullslam._structure.position import TOUCHING
from hullslam._util.arrays import Array
from hullslam._util.errors import InputError

Window = tuple[float, float]


@dataclass(frozen=True, eq=False)
class Samples:
    record: Record
    """The record as it was read."""
    source: Any
    extent: Extent
    """The part of a surface that was kept."""
    time: Array
    pressure: Array
    field: PressureMap | None

    def covers(self, extent: Extent) -> bool:
        return all(a <= c + TOUCHING and d <= b + TOUCHING for (a, b), (c, d) in zip(self.extent, extent, strict=True))


def within(record: Record, window: Window) -> tuple[Array, Array]:
    """The times and pressures in a window, whose ends may lie between samples."""
    time, (start, end) = record.time, window
    if end <= time[0] or start >= time[-1]:
        raise InputError(
            f"window [{start:g}, {end:g}] s lies outside the record, which runs from {time[0]:g} to {time[-1]:g} s; "
            'move it, or write its unit, as in "20 ms"'
        )
    first, last = max(start, time[0]), min(end, time[-1])
    after, until = np.searchsorted(time, first, side="right"), np.searchsorted(time, last, side="left")

    def at(t: float, i: np.intp) -> Array:
        part = (t - time[i - 1]) / (time[i] - time[i - 1])
        return np.asarray((1 - part) * record.pressure[:, i - 1 : i] + part * record.pressure[:, i : i + 1])

    pressure = np.hstack([at(first, after), record.pressure[:, after:until], at(last, until)])
    return np.r_[first, time[after:until], last], pressure


def acting_samples(
    record: Record, source: Any, extent: Extent, points: Array | None, window: Window | None, scale: float
) -> Samples:
    """`points` has the x and y of each row of the record's pressures, if it is a map."""
    record.require_valid(window)
    time, pressure = record.time, record.pressure
    if window:
        time, pressure = within(record, window)
        time = time - window[0]
    if time[0] == time[-1]:
        raise InputError("window is too short to hold any pressure; widen it")
    pressure = pressure if scale == 1 else pressure * scale
    if points is not None and np.abs(points).max() > 1e4:
        raise InputError(f"a point of the map is {np.abs(points).max():g} m from the origin; check the unit of x and y")
    field = PressureMap(time, points, pressure) if points is not None and len(points) > 1 else None
    return Samples(record, source, extent, time, pressure, field)
