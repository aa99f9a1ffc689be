"""One instant of a surface, as any of its file formats gives it."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from hullslam._io.records.grid import Index
from hullslam._util.arrays import Array

VOLUME_CELLS = [*range(10, 17), *range(24, 28), 29, 41, 42]
"""VTK's codes for tetrahedra, hexahedra, wedges, pyramids and polyhedra."""


@dataclass
class Surface:
    points: Array
    """The x, y and z of each point."""
    point_fields: dict[str, Callable[[], Array]] = field(default_factory=dict)
    """A reader for each scalar that is given at the points."""
    cell_fields: dict[str, Callable[[], Array]] = field(default_factory=dict)
    cells: list[tuple[Index, Index]] = field(default_factory=list)
    """For each kind of cell, the indices of all its cells' points, and where each cell's indices end."""
    time: float | None = None
    is_volume: bool = False

    @property
    def names(self) -> list[str]:
        return list(self.cell_fields | self.point_fields)

    def sampled(self, name: str) -> tuple[Array, Array]:
        """The places and the values of a field. Values on cells come first, since they keep the solver's peaks."""
        if name not in self.cell_fields:
            places, values = self.points, self.point_fields[name]()
        else:
            centres = [np.empty((0, 3))]
            for indices, ends in self.cells:
                counts = np.diff(ends, prepend=0)
                if len(ends) and (counts.min() < 1 or ends[-1] != len(indices) or indices.min() < 0):
                    raise ValueError("its cells do not match their points")
                sums = [np.add.reduceat(axis[indices], ends - counts) for axis in self.points.T if len(ends)]
                centres += [np.stack(sums, axis=1) / counts[:, None]] if sums else []
            places, values = np.concatenate(centres), self.cell_fields[name]()
        if len(places) != len(values):
            raise ValueError(f"it has {len(values)} values of {name} for {len(places)} places")
        return places, values


def first_number(values: Array) -> float:
    """The first value, by the digits that its precision holds, so that 0.001 in single precision stays 0.001."""
    return float(str(values[0]))
