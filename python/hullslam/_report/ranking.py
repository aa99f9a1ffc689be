"""A result's tables, ranked as a reader wants them."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import polars as pl

from hullslam._analysis.hot_spots import HotSpots
from hullslam._report.result_source import Facts, ResultSource, SavedSource
from hullslam._util.errors import InputError, suggest

_WORST = 3

Row = dict[str, Any]


@dataclass(eq=False)
class Ranking:
    origin: ResultSource
    tables: Mapping[str, pl.DataFrame]

    @property
    def keys(self) -> dict[str, Any]:
        """The resolved case."""
        return self.origin.keys

    @cached_property
    def checks(self) -> pl.DataFrame:
        """Worst first. One that found no value is the worst of all."""
        # Rounded, so that mirror images keep the case's order.
        order = [pl.col("passed"), -pl.col("utilisation").round(9)]
        return self.tables["checks"].sort(order, nulls_last=False, maintain_order=True)

    @cached_property
    def governing(self) -> dict[str, Row]:
        """Each panel's worst check, the worst panel first."""
        return {row["panel"]: row for row in self.checks.filter(pl.col("panel").is_first_distinct()).to_dicts()}

    @cached_property
    def panels(self) -> dict[str, Row]:
        """Each panel's keys, with its own place in `x`, `y` and `z`."""
        return {row["panel"]: self.keys["panel"][row["entry"]] | row for row in self.origin.layout.to_dicts()}

    @cached_property
    def envelopes(self) -> dict[str, pl.DataFrame]:
        """By panel, without a copy. One that buckled has none."""
        table, found, start = self.tables["envelope"], {}, 0
        for count, name in table["panel"].rle().struct.unnest().iter_rows():
            found[name], start = table.slice(start, count), start + count
        return found

    @cached_property
    def hot_spot(self) -> Row | None:
        """The envelope's row of greatest stress."""
        table = self.tables["envelope"]
        return None if (index := table["von_mises"].arg_max()) is None else table.row(index, named=True)

    def hot_spots(self, panel: str) -> dict[str, Row]:
        """The row of greatest stress on each face of a panel, the greatest first."""
        rows = self.envelopes[panel].sort("von_mises", descending=True, maintain_order=True)
        return {row["face"]: row for row in rows.filter(pl.col("face").is_first_distinct()).to_dicts()}

    @property
    def girder_vibrates(self) -> bool:
        """Whether there is a girder that was solved here, not imported."""
        return "girder" in self.keys and "moments" not in self.keys["girder"]

    @cached_property
    def worst(self) -> list[str]:
        """The few panels that get a close look: the most utilised, and the most stressed."""
        if isinstance(self.origin, SavedSource):
            return self.origin.facts.worst_panels
        # One stands for all that respond alike.
        distinct: dict[tuple[str, str], str] = {}
        for name, check in self.governing.items():
            if name in self.envelopes and len(distinct) < _WORST:
                stress = self.envelopes[name]["von_mises"].to_numpy().max()
                distinct.setdefault((f"{check['utilisation'] or 0:.9g}", f"{stress:.9g}"), name)
        names = list(distinct.values())
        if self.hot_spot and self.hot_spot["panel"] not in names:
            names = [*names[: _WORST - 1], self.hot_spot["panel"]]
        return names or list(self.governing)[:1]

    @cached_property
    def facts(self) -> Facts:
        return self.origin.facts if isinstance(self.origin, SavedSource) else self.origin.facts(self.worst)

    def panel_named(self, name: str | None) -> str:
        """The worst panel, unless one is named."""
        if name is not None and name not in self.panels:
            raise InputError(f"no panel is named {name!r}; {suggest(str(name), self.panels):.200}")
        return self.worst[0] if name is None else name

    def solved_panel(self, name: str | None) -> str:
        if (name := self.panel_named(name)) not in self.envelopes:
            raise InputError(f"panel {name!r} buckled, so it has no stresses or modes; see the checks")
        return name

    def hot_spot_data(self, panel: str | None = None) -> HotSpots:
        """Of the worst panels, or of some that include this one."""
        return self.origin.hot_spot_data(self.worst if panel is None or panel in self.worst else [panel])
