"""A long table from CFD, with a row for each time and point."""

import numpy as np
import polars as pl

from hullslam._io.records.grid import spread
from hullslam._io.records.raw_table import RawTable
from hullslam._io.records.time_order import Disorder, in_order
from hullslam._util.arrays import Array
from hullslam._util.errors import InputError


def find_axes(table: RawTable, column: int, time: Array, spare: dict[int, pl.Series], allowed: bool) -> dict[int, int]:
    """The columns of x (0) and y (1) if the table is a long one, whose rows would pass for jumps or restarts."""
    steps = np.diff(time)
    if (steps > 0).all():
        return {}
    moving = [i for i, cells in spare.items() if cells.n_unique() > 1]
    if moving and 3 * len(np.unique(time)) <= 2 * len(time):
        axes = {table.columns[i].axis or 0: i for i in spare}
        if allowed and len(axes) == len(spare):
            return axes
        remedy = "set 'x' and 'y' to two of them" if allowed else "give it to a table load, without 'gauges', as a map"
        raise InputError(f"{table.label} has several points at each time (columns {table.listing(moving)}); {remedy}")
    thrice = (steps[1:] == 0) & (steps[:-1] == 0)
    if len(time) > 6 and 4 * thrice.sum() > len(time):
        row = int(np.argmax(thrice))
        raise InputError(
            f"{table.where(row, column)}: many rows share each time, such as {time[row]:g} s; save the times with "
            "more digits, or, if the rows are different points, name their columns with a table load's 'x' and 'y'"
        )
    return {}


def by_point(
    table: RawTable, time: Array, places: dict[int, Array], pressure: Array, disorder: Disorder | None
) -> tuple[Array, Array, Array]:
    """The times, the points and `pressure[point, time]`. `places` holds x under 0 and y under 1."""
    xy = places.get(0, 0.0) + 1j * places.get(1, np.zeros(len(time)))
    # A table that goes point by point steps back at each point; only one that goes time by time can restart.
    restarts = xy[1] != xy[0] and (np.diff(time) < 0).any() and (np.diff(time[xy == xy[0]]) <= 0).any()
    repeated = table.restarts and xy[1] != xy[0]
    kept = in_order(table, 0, time, disorder) if restarts or repeated else None
    rows = np.arange(len(time)) if kept is None else kept
    points, place = np.unique(xy[rows], return_inverse=True)
    times, table = spread(
        time[rows],
        place,
        pressure[rows],
        lambda i: f"x = {points[i].real:g} m, y = {points[i].imag:g} m",
        lambda row: table.where(rows[row]),
        "export the bottom's faces only, each once at each time",
    )
    return times, np.c_[points.real, points.imag], np.ascontiguousarray(table.T)
