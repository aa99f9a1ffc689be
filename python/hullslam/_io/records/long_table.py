"""A long table from CFD, with a row for each time and point."""

import numpy as np
import polars as pl
from numpy.typing import NDArray

from hullslam._io.records.girth import along_girth
from hullslam._io.records.grid import Index, spread
from hullslam._io.records.raw_table import RawTable
from hullslam._io.records.time_order import Disorder, in_order
from hullslam._util.arrays import Array
from hullslam._util.errors import InputError


def find_axes(
    table: RawTable, time: Array, given: dict[int, int], spare: dict[int, pl.Series], allowed: bool
) -> dict[int, int]:
    """The columns of x (0), y (1) and z (2), if the table is a long one, whose rows would pass for jumps or restarts.

    `given` has the columns that the keys name, and `spare` the cells of other columns that are named as coordinates.
    """
    varying = [i for i, cells in spare.items() if cells.n_unique() > 1]
    heights = [i for i in varying if table.columns[i].axis == 2]
    level = [i for i in spare if table.columns[i].axis != 2]
    axes = given
    if not given and set(varying) - set(heights) and 3 * len(np.unique(time)) <= 2 * len(time):
        axes = {table.columns[i].axis or 0: i for i in level}
        if not allowed or len(axes) < len(level):
            remedy = "give it to a table load, without 'gauges', as a map"
            remedy = "set 'x' and 'y' to two of them" if allowed else remedy
            listing = table.listing(varying)
            raise InputError(f"{table.label} has several points at each time (columns {listing}); {remedy}")
    # A column with another name, such as the girth, already allows for the height.
    if len(heights) == 1 and 1 in axes and table.columns[axes[1]].axis == 1:
        return axes | {2: heights[0]}
    return axes


def _laid_out(table: RawTable, time: Array, places: dict[int, Array]) -> tuple[Index, NDArray[np.complex128], float]:
    """The rows on the wetted surface, their x + iy with y along the girth, and the greatest change of a y."""
    x, y = (places.get(axis, np.zeros(len(time))) for axis in (0, 1))
    if 2 not in places:
        return np.arange(len(time)), x + 1j * y, 0.0
    points, place = np.unique(np.c_[x, y, places[2]], axis=0, return_inverse=True)
    if len(points) > (time == time.min()).sum():
        # The surface heaves, so each point is placed by its first height.
        order = np.argsort(time, kind="stable")
        _, first, inverse = np.unique((x + 1j * y)[order], return_index=True, return_inverse=True)
        points, place = np.c_[x, y, places[2]][order[first]], inverse[np.argsort(order)]
    laid = along_girth(points)
    table.notes += laid.warnings(table.label, np.flatnonzero(laid.is_visible))
    rows = np.flatnonzero(laid.is_visible[place.ravel()])
    shift = np.abs(laid.y - points[:, 1])[laid.is_visible].max()
    return rows, x[rows] + 1j * laid.y[place.ravel()[rows]], float(shift)


def by_point(
    table: RawTable, time: Array, places: dict[int, Array], pressure: Array, disorder: Disorder | None
) -> tuple[Array, Array, Array, float]:
    """The times, `pressure[point, time]`, the points, and the greatest change of a point's y by the girth."""
    visible, laid, shift = _laid_out(table, time, places)
    xy = np.full(len(time), np.nan, dtype=complex)
    xy[visible] = laid
    is_by_time = xy[1] != laid[0]
    # A table that goes point by point steps back at each point; only one that goes time by time can restart.
    restarts = (np.diff(time) < 0).any() and (np.diff(time[xy == laid[0]]) <= 0).any()
    kept = in_order(table, 0, time, disorder) if is_by_time and (restarts or table.restarts) else None
    rows = visible if kept is None else kept[~np.isnan(xy[kept])]
    points, place = np.unique(xy[rows], return_inverse=True)
    times, values = spread(
        time[rows],
        place,
        pressure[rows],
        lambda i: f"x = {points[i].real:g} m, y = {points[i].imag:g} m",
        lambda row: table.where(rows[row]),
        "export the bottom's faces only, each once at each time",
    )
    return times, np.ascontiguousarray(values.T), np.c_[points.real, points.imag], shift
