"""The tables of a seaway study, and what its report needs beside them. Numbers are in SI."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import polars as pl
from pydantic import BaseModel

from hullslam._case.case import Case
from hullslam._results.kinds import Kind
from hullslam._results.resolved_case import Records, resolve, restore
from hullslam._results.schemas import SCHEMAS as RUN_SCHEMAS

STUDY: Literal["seaway"] = "seaway"
"""The value of `study` in a saved folder's manifest."""

UNITS: dict[str, Mapping[str, str | None]] = {
    "motions": {"speed": "m/s", "heading": "rad", "frequency": "Hz", "period": "s"}
    | {"heave": "m/m", "heave_phase": "rad", "pitch": "rad/m", "pitch_phase": "rad"},
    "slams": {"panel": None, "speed": "m/s", "heading": "rad", "height": "m", "period": "s"}
    | {"motion": "m", "velocity": "m/s", "rate": "1/s", "design_velocity": "m/s"},
    "risk": {"panel": None, "criterion": None, "speed": "m/s", "critical_velocity": "m/s"}
    | {"expected": "-", "probability": "-", "design_velocity": "m/s"},
    "safe_speeds": {"height": "m", "heading": "rad", "speed": "m/s", "panel": None},
    "warnings": dict.fromkeys(RUN_SCHEMAS["warnings"]),
}
"""The columns of each table, with their units. A column without a unit holds text."""


def seaway_table(name: str, **columns: Any) -> pl.DataFrame:
    types = {column: pl.Float64 if unit else pl.String for column, unit in UNITS[name].items()}
    return pl.DataFrame([pl.Series(column, columns[column], dtype) for column, dtype in types.items()])


class SlamsAlongHull(BaseModel, defer_build=True):
    """The mean rate of re-entry over all seas and headings, by speed and x, on a line at the height `z`."""

    z: float
    x: list[float]
    rates: list[list[float]]


class SeawayFacts(BaseModel, defer_build=True):
    """What a study found or assumed, besides its tables. A saved folder holds it in its manifest."""

    study: Literal["seaway"] = STUDY
    hullslam: str
    date: str
    passed: bool
    is_reliable: bool
    """It is false if a warning casts doubt on the probabilities."""
    criteria: dict[str, Kind]
    loads: dict[str, Kind]
    seas: str
    motions: str
    """The seas and the source of the motions, in words."""
    reference_x: float
    shortest_period: float
    time_at_sea: str
    storm: str
    """The two durations, in words."""
    worst_row: int
    """The row of `risk` with the highest probability."""
    worst_range: tuple[float, float]
    """That probability, if the relative motion were a tenth smaller and a tenth greater."""
    panels_x: list[float]
    along_hull: SlamsAlongHull


@dataclass(eq=False)
class SeawaySource:
    """A study's facts and its case. The case is given as it was run, or as it was saved."""

    facts: SeawayFacts
    given: Case | tuple[dict[str, Any], Records]

    @cached_property
    def resolved(self) -> tuple[dict[str, Any], Records]:
        return resolve(self.given) if isinstance(self.given, Case) else self.given

    @cached_property
    def case(self) -> Case:
        return self.given if isinstance(self.given, Case) else restore(*self.given)


@dataclass(frozen=True, eq=False, repr=False)
class SeawayTables:
    _source: SeawaySource
    motions: pl.DataFrame
    slams: pl.DataFrame
    risk: pl.DataFrame
    safe_speeds: pl.DataFrame
    warnings: pl.DataFrame
