"""What a report needs to know beyond the result tables: from a case that was just run, or as it was saved."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from importlib.metadata import version
from typing import Any, Protocol

import polars as pl
from pydantic import BaseModel, field_validator

from hullslam._case.case import Case
from hullslam._results.attachments import Attachments
from hullslam._results.hot_spots import HotSpots
from hullslam._results.kinds import Kind, describe_kinds
from hullslam._results.resolved_case import Records, record_sources, resolve, restore
from hullslam._util.errors import InputError


class Facts(BaseModel, defer_build=True):
    """A saved folder's manifest, besides its format and its list of files."""

    hullslam: str
    date: str | None = None
    """The day of the run, in ISO format. The first release did not record it."""
    worst_panels: list[str]
    kinds: dict[str, dict[str, Kind]]
    """The kinds of load and of criterion, by their names."""
    sources: dict[str, str]
    case: dict[str, Any]
    """The case as it was run. The folder's case.json is the user's to edit."""

    @field_validator("case")
    @classmethod
    def _whole(cls, keys: dict[str, Any]) -> dict[str, Any]:
        if not keys.keys() >= {"title", "material", "water", "analysis", "panel", "load", "probe", "criterion"}:
            raise ValueError("a section is missing")
        return keys


class FigureSource(Protocol):
    """The analysis layer provides this, so that the report never solves anything itself."""

    @property
    def layout(self) -> pl.DataFrame: ...

    def hot_spots(self, names: Sequence[str], threads: int | None) -> HotSpots: ...


@dataclass(eq=False)
class LiveSource:
    """A case that was just run. Each thing is worked out when it is first wanted."""

    case: Case
    figures: FigureSource
    attached: Attachments
    day: date = field(default_factory=date.today)

    @property
    def title(self) -> str:
        return self.case.title

    @property
    def units(self) -> dict[str, str]:
        """The unit of the value and the limit of each kind of criterion."""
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

    @property
    def layout(self) -> pl.DataFrame:
        return self.figures.layout

    @cached_property
    def attachments(self) -> dict[str, pl.DataFrame]:
        return self.attached.joined()

    def facts(self, worst_panels: list[str]) -> Facts:
        return Facts(
            hullslam=version("hullslam"),
            date=self.day.isoformat(),
            worst_panels=worst_panels,
            kinds={"load": describe_kinds(self.case.load), "criterion": describe_kinds(self.case.criterion)},
            sources=record_sources(self.case),
            case=self.keys,
        )

    def hot_spot_data(self, names: Sequence[str], threads: int | None = None) -> HotSpots:
        return self.figures.hot_spots(names, threads)

    def __reduce__(self) -> tuple[Any, ...]:
        return LiveSource, (self.case, self.figures, self.attached, self.day)


@dataclass(eq=False)
class SavedSource:
    """The same as `LiveSource`, from a folder. Only `case` needs the plugins."""

    facts: Facts
    records: Records
    layout: pl.DataFrame
    attachments: dict[str, pl.DataFrame]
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
