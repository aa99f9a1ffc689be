"""A table of motions, read at the speeds and headings that a case needs."""

import math
from collections.abc import Sequence
from itertools import product

import numpy as np

from hullslam._analysis.seaway.directions import folded
from hullslam._backend.seaway import ComplexArray, Motions
from hullslam._io.records.named_columns import Columns
from hullslam._util.arrays import Array
from hullslam._util.errors import InputError
from hullslam._util.quantities import UNITS

KNOT = UNITS["speed"]["kn"]
# A speed or a heading this near to one of the table's is taken as that one, since tables are rounded.
_SAME_SPEED, _SAME_HEADING = 0.01, math.radians(0.3)

Neighbours = list[tuple[int, float]]
"""Indices into an ascending array, with their weights."""


def _neighbours(known: Array, wanted: float, tolerance: float) -> Neighbours:
    """Returns nothing if the value is outside the known ones."""
    nearest = int(np.abs(known - wanted).argmin())
    if abs(known[nearest] - wanted) <= tolerance:
        return [(nearest, 1.0)]
    if not 0 < (above := int(np.searchsorted(known, wanted))) < len(known):
        return []
    share = float((wanted - known[above - 1]) / (known[above] - known[above - 1]))
    return [(above - 1, 1 - share), (above, share)]


def course(speed: float, heading: float) -> str:
    return f"{speed / KNOT:.4g} kn and {math.degrees(heading):.4g} deg"


class MotionTable:
    """Each pair of a speed and a heading may have its own frequencies."""

    def __init__(self, table: Columns, reference_x: float) -> None:
        self._table, self._reference_x = table, reference_x
        self._speeds, self._speed_of_row = np.unique(table.values["speed"], return_inverse=True)
        self._headings, self._heading_of_row = np.unique(folded(table.values["heading"]), return_inverse=True)
        self.speed_gap = self.heading_gap = 0.0
        """The widest intervals over which `at` has interpolated."""

    def _curves(self, speed: int, heading: int) -> tuple[Array, ComplexArray]:
        """Returns ascending circular frequencies, and a row each for heave and pitch."""
        table, columns = self._table, self._table.values
        rows = np.flatnonzero((self._speed_of_row == speed) & (self._heading_of_row == heading))
        if len(rows):
            # Where the table has a heading from both sides, the first is used.
            rows = rows[columns["heading"][rows] == columns["heading"][rows[0]]]
        rows = rows[np.argsort(columns["frequency"][rows], kind="stable")]
        name = course(self._speeds[speed], self._headings[heading])
        if len(rows) < 2:
            fault = f"{table.label} has fewer than two frequencies at {name}"
            raise InputError(f"seaway.motions: {fault}; give every heading at every speed")
        omega = math.tau * columns["frequency"][rows]
        if not np.diff(omega).all():
            place = table.where(int(rows[1 + np.diff(omega).argmin()]))
            raise InputError(f"seaway.motions: {place} repeats a frequency at {name}; keep one row for each")
        return omega, np.array(
            [columns[n][rows] * np.exp(1j * columns[f"{n}_phase"][rows]) for n in ("heave", "pitch")]
        )

    def _around(self, speeds: Sequence[float], headings: Array) -> tuple[list[Neighbours], list[Neighbours]]:
        by_speed = [_neighbours(self._speeds, speed, _SAME_SPEED) for speed in speeds]
        by_heading = [_neighbours(self._headings, heading, _SAME_HEADING) for heading in headings]
        if [] in by_speed:
            wanted, (low, high) = speeds[by_speed.index([])] / KNOT, self._speeds[[0, -1]] / KNOT
            fault = f"{wanted:.4g} kn is outside the motions' speeds, {low:.4g} to {high:.4g} kn"
            raise InputError(f"seaway.speeds: {fault}; extend the table, or check the units of both")
        if [] in by_heading:
            wanted, low, high = np.degrees([headings[by_heading.index([])], *self._headings[[0, -1]]])
            fault = f"waves from {wanted:.4g} deg are outside the motions' headings, {low:.4g} to {high:.4g} deg"
            raise InputError(f"seaway.headings: {fault}; extend the table (a short-crested sea spreads by 80 deg)")
        self.speed_gap = max(float(np.ptp(self._speeds[[i for i, _ in pair]])) for pair in by_speed)
        self.heading_gap = max(float(np.ptp(self._headings[[j for j, _ in pair]])) for pair in by_heading)
        return by_speed, by_heading

    def at(self, speeds: Sequence[float], headings: Array) -> Motions:
        """Interpolates real and imaginary parts linearly, over the frequencies that all the needed curves cover."""
        by_speed, by_heading = self._around(speeds, headings)
        needed = product(*({index for pair in pairs for index, _ in pair} for pairs in (by_speed, by_heading)))
        curves = {key: self._curves(*key) for key in needed}
        grids = [omega for omega, _ in curves.values()]
        omega = np.unique(np.concatenate(grids))
        omega = omega[(max(grid[0] for grid in grids) <= omega) & (omega <= min(grid[-1] for grid in grids))]
        if len(omega) < 2:
            raise InputError("seaway.motions: its speeds and headings have no range of frequencies in common; give one")
        on_grid = {key: np.array([np.interp(omega, own, row) for row in rows]) for key, (own, rows) in curves.items()}
        found = np.zeros((2, len(speeds), len(headings), len(omega)), complex)
        for (m, at_speed), (n, at_heading) in product(enumerate(by_speed), enumerate(by_heading)):
            found[:, m, n] = sum(a * b * on_grid[i, j] for (i, a), (j, b) in product(at_speed, at_heading))
        return Motions(
            speeds=tuple(speeds),
            headings=tuple(headings.tolist()),
            omega=tuple(omega.tolist()),
            heave=found[0],
            pitch=found[1],
            reference_x=self._reference_x,
        )
