"""The tables that only a report's figures need, for the few worst panels."""

from collections.abc import Callable
from dataclasses import dataclass

import polars as pl

WORST_PANELS = 3
"""The number of panels that a report shows in detail."""
PRESSURES = pl.Schema({"panel": pl.String} | dict.fromkeys(("x", "y", "time", "pressure"), pl.Float64))
LAYOUT = pl.Schema({"panel": pl.String, "entry": pl.Int64} | dict.fromkeys("xyz", pl.Float64))
"""A row for each panel, copies included, with its index among the case's panels and its origin."""


@dataclass(eq=False)
class HotSpots:
    hot_spots: pl.DataFrame
    """The columns of `histories`, at the point of each panel's greatest stress."""
    pressures: pl.DataFrame
    """The sum of the loads as they are given, at the point where it is greatest on each panel."""
    equivalents: pl.DataFrame
    """The equivalent static pressures and dynamic load factors. A result of the first release has no rows."""
    find_dry_modes: Callable[[], pl.DataFrame]
    known_dry_modes: pl.DataFrame | None = None

    @property
    def dry_modes(self) -> pl.DataFrame:
        """The columns of `modes`, without the water. They take a solve of their own, so they are found at first use."""
        if self.known_dry_modes is None:
            self.known_dry_modes = self.find_dry_modes()
        return self.known_dry_modes
