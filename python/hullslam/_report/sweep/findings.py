"""A sweep's rows, ranked as a reader wants them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import polars as pl

from hullslam._report.wording import counted
from hullslam._results.kinds import Kind

_STRUCTURE = ("panel", "material")


class SweepWarning(NamedTuple):
    code: str
    variants: int
    first: int
    """The first variant that has it."""
    message: str | None
    """Only a warning about the input has one, since the rows keep just the codes."""


@dataclass(eq=False)
class SweepFindings:
    table: pl.DataFrame
    key_units: Mapping[str, str]
    """The SI unit of each varied key, by the name of its column."""
    kinds: Mapping[str, Kind]
    title_keys: Mapping[str, Any]
    """The case's `title` and `report`."""
    messages: Mapping[str, str]
    """The messages of the warnings about the input, by their codes."""
    notes: Sequence[str]
    """Warnings about the sweep as a whole."""

    @property
    def panel_keys(self) -> list[str]:
        """The keys that make one panel differ from another. All others count as part of the slam."""
        return [key for key in self.key_units if key.removeprefix("case.").partition(".")[0] in _STRUCTURE]

    @property
    def slam_keys(self) -> list[str]:
        return [key for key in self.key_units if key not in self.panel_keys]

    @cached_property
    def errors(self) -> pl.DataFrame:
        return self.table.filter(status="error")

    @cached_property
    def checks(self) -> pl.DataFrame:
        """Every check, the worst first. One that found no value is the worst of all."""
        # Rounding keeps mirror images in the case's order.
        order = [pl.col("passed"), -pl.col("utilisation").round(9)]
        return self.table.filter(status="ok").sort(order, nulls_last=False, maintain_order=True)

    @cached_property
    def worst_of_variants(self) -> pl.DataFrame:
        return self.checks.filter(pl.col("variant").is_first_distinct())

    @cached_property
    def worst_of_panels(self) -> pl.DataFrame:
        """The worst check of each panel, under its worst slam."""
        # Lists become text, since polars cannot tell distinct rows of a struct that holds one.
        keys = [pl.col(key) if self.table.schema[key] != pl.List else list_as_text(key) for key in self.panel_keys]
        return self.checks.filter(pl.struct("panel", *keys).is_first_distinct())

    @property
    def passed(self) -> bool:
        return bool(self.table["passed"].all())

    @property
    def verdict(self) -> str:
        ran, errors = self.worst_of_variants, self.errors.height
        passing = int(ran["passed"].sum())
        counts = f"{passing:,} passed, {ran.height - passing:,} failed, {errors:,} could not be run"
        return f"{counted(ran.height + errors, 'variant')}: {counts}"

    @cached_property
    def warnings(self) -> list[SweepWarning]:
        """A row for each code. Those with a message come first."""
        rows = self.table.filter(pl.col("warnings") != "", status="ok")
        codes = rows.select("variant", code=pl.col("warnings").str.split(", ")).explode("code")
        counts = codes.group_by("code").agg(count=pl.col("variant").n_unique(), first=pl.col("variant").min())
        found = (SweepWarning(code, count, first, self.messages.get(code)) for code, count, first in counts.iter_rows())
        return sorted(found, key=lambda warning: (warning.message is None, warning.code))


def list_as_text(key: str) -> pl.Expr:
    return ("[" + pl.col(key).cast(pl.List(pl.String)).list.join(", ") + "]").alias(key)


def short_names(keys: Sequence[str]) -> dict[str, str]:
    """The shortest ending of each dotted key that tells it from the others, and from the columns of the checks."""
    names = {}
    for key in keys:
        parts = key.split(".")
        endings = (".".join(parts[start:]) for start in reversed(range(len(parts))) if not parts[start].isdecimal())
        taken = (*(f".{other}" for other in keys if other != key), ".panel", ".limit", ".value", ".x", ".y")
        names[key] = next((end for end in endings if not any(name.endswith(f".{end}") for name in taken)), key)
    return names
