"""Further tables that built-in loads and criteria leave on a result for its report, such as a dented shape."""

from collections.abc import Mapping

import polars as pl


class Attachments:
    """The panels' tables are joined only when they are read, which a run in a forked process could not do."""

    def __init__(self, by_panel: Mapping[str, Mapping[str, pl.DataFrame]]) -> None:
        self._by_panel = {panel: tables for panel, tables in by_panel.items() if tables}

    def joined(self) -> dict[str, pl.DataFrame]:
        """Each table by its name, with the rows of all panels and a first column `panel`."""
        parts: dict[str, list[pl.DataFrame]] = {}
        for panel, tables in self._by_panel.items():
            for name, table in tables.items():
                parts.setdefault(name, []).append(table.select(pl.lit(panel).alias("panel"), pl.exclude("panel")))
        return {name: pl.concat(some, how="diagonal_relaxed") for name, some in parts.items()}
