"""A panel's rows of the table `dent_shape`, as the grids from which figures and meshes are made."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl

from hullslam._structure.geometry import PanelGeometry, Stiffener
from hullslam._util.arrays import Array


@dataclass(frozen=True)
class DentGrids:
    geometry: PanelGeometry
    table: pl.DataFrame
    """Places are measured from the panel's aft starboard corner, with y along the girth."""

    @cached_property
    def plates(self) -> list[dict[str, Array]]:
        """The columns of each plate, by row and column of its grid."""
        return [
            {name: rows[name].to_numpy().reshape(rows["row"][-1] + 1, -1) for name in (*"xyzuvw", "plastic_strain")}
            for rows in self.table.partition_by("plate")
        ]

    def skin(self, part: str, column: str) -> tuple[Array, Array, Array]:
        """Returns the lines along x and y of "plating" or "inner_bottom", and a column's values on them."""
        rows = self.table.filter(part=part)
        (x, i), (y, j) = (np.unique(rows[axis].to_numpy().round(9), return_inverse=True) for axis in "xy")
        values = np.zeros((len(x), len(y)))
        values[i, j] = rows[column].to_numpy()
        return x, y, values

    def members(self) -> Iterator[tuple[Stiffener, pl.DataFrame]]:
        """Yields each stiffener with the mean `w` and the greatest `plastic_strain` at each place `at` along it."""
        parts, stiffeners = self.table.filter(pl.col("part").is_in(["web", "flange"])), self.geometry.stiffeners
        if not len(parts):
            return
        own: dict[int, list[pl.DataFrame]] = {}
        hanging = np.arange(len(stiffeners)) >= len(self.geometry.longitudinals + self.geometry.frames)
        height = self.geometry.inner_bottom.height if self.geometry.inner_bottom else np.inf
        for rows in parts.partition_by("plate"):
            low, high = (np.array(ends.select(*"xyz").row(0)) for ends in (rows.min(), rows.max()))
            axis, hangs = int(np.argmax((high - low)[:2])), low[2] > 0 and high[2] > height / 2
            gaps = np.array([abs(m.position - (low + high)[1 - axis] / 2) + 1e3 * (m.axis != axis) for m in stiffeners])
            own.setdefault(int((gaps + 0.1 * (hanging != hangs)).argmin()), []).append(rows)
        for index, plates in own.items():
            sections = pl.concat(plates).group_by(at=pl.col("xy"[stiffeners[index].axis]).round(9))
            yield stiffeners[index], sections.agg(pl.col("w").mean(), pl.col("plastic_strain").max()).sort("at")


def dent_rows(attachments: Mapping[str, pl.DataFrame]) -> dict[str, pl.DataFrame]:
    """Returns the rows of `dent_shape` for each panel that has a dent."""
    found = attachments.get("dent_shape")
    return {} if found is None else {rows["panel"][0]: rows for rows in found.partition_by("panel")}
