"""What a report needs to know beyond the result tables: from a case, or as it was saved."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from importlib.metadata import version
from typing import Any

import polars as pl
from pydantic import BaseModel, field_validator

from hullslam._analysis.hot_spots import HotSpots, hot_spot_data
from hullslam._analysis.layout import PanelLayout
from hullslam._case.case import Case
from hullslam._results.kinds import Kind, describe_kinds
from hullslam._results.resolved_case import Records, record_sources, resolve, restore
from hullslam._util.errors import InputError

_LAYOUT = pl.Schema({"panel": pl.String, "entry": pl.Int64} | dict.fromkeys("xyz", pl.Float64))


class Facts(BaseModel, defer_build=True):
    """A saved folder's manifest, besides its format and its list of files."""

    hullslam: str
    worst_panels: list[str]
    kinds: dict[str, dict[str, Kind]]
    """By role and kind."""
    sources: dict[str, str]
    case: dict[str, Any]
    """As it was run. The folder's case.json is the user's to edit."""

    @field_validator("case")
    @classmethod
    def _whole(cls, keys: dict[str, Any]) -> dict[str, Any]:
        if not keys.keys() >= {"title", "material", "water", "analysis", "panel", "load", "probe", "criterion"}:
            raise ValueError("a section is missing")
        return keys


@dataclass(eq=False)
class LiveSource:
    """A case that was just run. Each thing is worked out when it is first wanted."""

    case: Case
    _known: dict[tuple[str, ...], HotSpots] = field(default_factory=dict)

    @property
    def title(self) -> str:
        return self.case.title

    @property
    def units(self) -> dict[str, str]:
        """Of each kind of criterion's value and limit."""
        return {criterion.kind: criterion.unit for criterion in self.case.criterion}

    @cached_property
    def _resolved(self) -> tuple[dict[str, Any], Records]:
        return resolve(self.case)

    @property
    def keys(self) -> dict[str, Any]:
        return self._resolved[0]

    @property
    def records(self) -> Records:
        return self._resolved[1]

    @cached_property
    def layout(self) -> pl.DataFrame:
        """A row for each panel, copies included: its index among the case's panels, and its origin."""
        rows = [
            (placed_panel.name, placed_panel.entry, *placed_panel.panel.origin)
            for placed_panel in PanelLayout(self.case).placed_panels
        ]
        return pl.DataFrame(rows, _LAYOUT, orient="row")

    def facts(self, worst_panels: list[str]) -> Facts:
        kinds = {"load": describe_kinds(self.case.load), "criterion": describe_kinds(self.case.criterion)}
        sources = record_sources(self.case)
        return Facts(
            hullslam=version("hullslam"), worst_panels=worst_panels, kinds=kinds, sources=sources, case=self.keys
        )

    def hot_spot_data(self, names: Sequence[str], threads: int | None = None) -> HotSpots:
        if (key := tuple(names)) not in self._known:
            self._known[key] = hot_spot_data(self.case, PanelLayout(self.case), names, threads)
        return self._known[key]


@dataclass(eq=False)
class SavedSource:
    """The same as `LiveSource`, from a folder. Only `case` needs the plugins."""

    facts: Facts
    records: Records
    layout: pl.DataFrame
    kept: HotSpots

    @property
    def title(self) -> str:
        return str(self.keys["title"])

    @property
    def units(self) -> dict[str, str]:
        return {name: kind.unit for name, kind in self.facts.kinds["criterion"].items()}

    @property
    def keys(self) -> dict[str, Any]:
        return self.facts.case

    @cached_property
    def case(self) -> Case:
        return restore(self.keys, self.records)

    def hot_spot_data(self, names: Sequence[str], threads: int | None = None) -> HotSpots:
        worst = self.facts.worst_panels
        if missing := [name for name in names if name not in worst]:
            raise InputError(
                f"a saved result has this for its worst panels only ({', '.join(worst)}); "
                f"for {missing[0]!r}, run the folder's case.json"
            )
        return self.kept


ResultSource = LiveSource | SavedSource
