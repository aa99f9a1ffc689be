"""A panel's rows of the envelope, put back on the grids and the stiffeners on which they lie."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray

from hullslam._structure.geometry import PanelGeometry, Stiffener
from hullslam._structure.position import TOUCHING

MEMBER_FACES = ("flange", "web")
Rows = NDArray[np.intp]


@dataclass(frozen=True, eq=False)
class PanelEnvelope:
    number: int
    """The panel's position among the result's panels, counted from 0."""
    origin: tuple[float, float, float]
    geometry: PanelGeometry
    table: pl.DataFrame
    dent: pl.DataFrame | None = None
    """The panel's rows of the table `dent_shape`, if it has a dent."""

    def _on_face(self, face: str) -> Rows:
        return np.flatnonzero((self.table["face"] == face).to_numpy())

    def skin(self, face: str) -> Rows:
        """Returns the rows of a face of plating as a grid, by x and y."""
        rows = self._on_face(face)
        x, y = (self.table[axis].to_numpy()[rows] for axis in "xy")
        return rows[np.lexsort((y, x))].reshape(len(np.unique(x)), -1)

    def members(self, face: str) -> Iterator[tuple[Stiffener, Rows]]:
        """Yields each stiffener that has this face, with its rows from end to end.

        Longitudinals of the two skins that lie on one line share their rows, which go to that of the outer skin.
        """
        rows, size = self._on_face(face), (self.geometry.length, self.geometry.breadth)
        places = [self.table[axis].to_numpy() - start for axis, start in zip("xy", self.origin, strict=False)]
        for member in sorted((each for each in self.geometry.stiffeners if each.section), key=lambda each: each.axis):
            along, across = places[member.axis], places[1 - member.axis]
            near = rows[np.abs(across[rows] - member.position) < TOUCHING]
            # A crossing has two rows, and the longitudinal's comes first.
            own = near[np.unique(along[near].round(9), return_index=True)[1]]
            if len(own) > 1 and np.ptp(along[own]) > size[member.axis] - TOUCHING:
                rows = np.setdiff1d(rows, own, assume_unique=True)
                yield member, own

    def yield_stresses(self) -> NDArray[np.float64]:
        """Returns the yield stress of the metal at each row."""
        geometry = self.geometry
        stresses = np.full(len(self.table), geometry.material.yield_stress)
        if geometry.inner_bottom:
            stresses[self._on_face("inner_bottom")] = geometry.inner_bottom.material.yield_stress
        if any(member.material.yield_stress != geometry.material.yield_stress for member in geometry.stiffeners):
            for member, rows in (found for face in MEMBER_FACES for found in self.members(face)):
                stresses[rows] = member.material.yield_stress
        return stresses
