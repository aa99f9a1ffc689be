"""A panel's rows of the envelope, put back into the grids and lines on which they lie."""

from collections.abc import Iterator

import numpy as np
import polars as pl
from numpy.typing import NDArray

from hullslam._report.ranking import Row
from hullslam._structure.position import TOUCHING
from hullslam._util.arrays import Array

MEMBERS = {"longitudinals": ("y", "breadth"), "frames": ("x", "length")}
"""The coordinate that is constant along each kind of stiffener, and the side over which they are spaced."""


def stiffener_lines(panel: Row, members: str) -> Array:
    axis, side = MEMBERS[members]
    count = panel[members]["count"]
    return np.asarray(panel[axis] + panel[side] * np.arange(1, count + 1) / (count + 1))


def _on_face(envelope: pl.DataFrame, face: str) -> NDArray[np.intp]:
    return np.flatnonzero((envelope["face"] == face).to_numpy())


def skin(envelope: pl.DataFrame, face: str) -> NDArray[np.intp]:
    """The rows of a face of plating, by x and y."""
    rows = _on_face(envelope, face)
    x, y = (envelope[axis].to_numpy()[rows] for axis in "xy")
    return rows[np.lexsort((y, x))].reshape(len(np.unique(x)), -1)


def flanges(envelope: pl.DataFrame, panel: Row) -> Iterator[tuple[str, NDArray[np.intp]]]:
    """Each stiffener's kind, and its rows from end to end."""
    rows = _on_face(envelope, "flange")
    at = {axis: envelope[axis].to_numpy() for axis in "xy"}
    for members, (axis, _) in MEMBERS.items():
        along = at["x" if axis == "y" else "y"]
        for line in stiffener_lines(panel, members) if panel[members].get("profile") else ():
            near = rows[np.abs(at[axis][rows] - line) < TOUCHING]
            # A crossing has two rows, and the longitudinal's comes first.
            own = near[np.unique(along[near].round(9), return_index=True)[1]]
            rows = np.setdiff1d(rows, own, assume_unique=True)
            if len(own) > 1:
                yield members, own
