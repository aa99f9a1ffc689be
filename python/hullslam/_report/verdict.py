"""The verdict, the checks and the warnings of a result, in the words that every summary shares."""

import json
from typing import NamedTuple

import polars as pl

from hullslam._case import suspicious_units
from hullslam._report.check_text import failure_of
from hullslam._report.ranking import Ranking, Row
from hullslam._report.wording import amount, counted, point, utilisation
from hullslam._util.text import shortened

SUSPICIOUS_UNIT = suspicious_units.CODE
DESIGN_VELOCITY = "design_velocity"
"""Rows of `warnings` with this code state an input that the seaway has set. They are shown as notes on the loads."""


def _and_alike(name: str, count: int) -> str:
    return name if count == 1 else f"{name} and {count - 1:,} alike"


class CheckLine(NamedTuple):
    panel: str
    criterion: str
    value: str
    limit: str
    utilisation: str
    passed: bool
    failure: str
    """The reason why the check has no valid answer. It is empty if the check has one."""
    place: str
    details: Row


def check_lines(ranking: Ranking, most: int) -> tuple[list[CheckLine], int]:
    """Returns the worst checks, with the worst of each criterion, and the number that are left out.

    In a list that is too long, equal checks share a line.
    """
    checks, lines = ranking.checks.with_columns(count=1), []
    if len(checks) > most:
        equal = pl.struct("criterion", "passed", pl.col("value", "limit", "utilisation").round_sig_figs(9))
        checks = checks.with_columns(count=pl.len().over(equal)).filter(equal.is_first_distinct())
    shown = checks.filter((pl.int_range(pl.len()) < most) | pl.col("criterion").is_first_distinct())
    for row in shown.to_dicts():
        unit, details = ranking.origin.units[row["criterion"]], json.loads(row["details"])
        name = _and_alike(shortened(row["panel"], 40), row["count"])
        failure = "" if row["passed"] else failure_of(details, row["value"])
        figures = amount(row["value"], unit, row["limit"]), amount(row["limit"], unit), utilisation(row["utilisation"])
        where = "" if None in (row["x"], row["y"]) else point(row["x"], row["y"])
        lines.append(CheckLine(name, row["criterion"], *figures, row["passed"], failure, where, details))
    return lines, len(ranking.checks) - int(shown["count"].sum())


def verdict(ranking: Ranking) -> tuple[bool, str]:
    checks = ranking.checks
    failed = checks.filter(~checks["passed"])
    panels = counted(checks["panel"].n_unique(), "panel")
    if failed.is_empty():
        return True, f"{counted(len(checks), 'check')} on {panels}, none over its limit"
    share = f"{len(failed):,} of {counted(len(checks), 'check')}"
    return False, f"{share} failed, on {failed['panel'].n_unique():,} of {panels}"


class WarningLine(NamedTuple):
    code: str
    panel: str
    """It is empty for a warning about the whole case."""
    message: str
    more: int
    """The number of further warnings of this code that are not listed."""


def warning_lines(ranking: Ranking, most_each: int) -> list[WarningLine]:
    """Returns lines for every code: the case's own warnings, and then the worst panels'. Equal ones share a line."""
    rank = {name: k for k, name in enumerate(ranking.governing)}
    by_code: dict[str, dict[str, list[str | None]]] = {}
    for panel, code, message in sorted(ranking.tables["warnings"].rows(), key=lambda row: rank.get(row[0], -1)):
        by_code.setdefault(code, {}).setdefault(message, []).append(panel)
    lines = []
    for code, by_message in by_code.items():
        groups = list(by_message.items())
        for k, (message, panels) in enumerate(groups[:most_each], 1):
            more = sum(len(rest) for _, rest in groups[k:]) if k == most_each else 0
            lines.append(WarningLine(code, _and_alike(panels[0], len(panels)) if panels[0] else "", message, more))
    return lines


def warning_count(ranking: Ranking) -> int:
    return int((ranking.tables["warnings"]["code"] != DESIGN_VELOCITY).sum())


class InvalidCheck(NamedTuple):
    panel: str
    criterion: str
    reason: str


class Cautions(NamedTuple):
    """What a reader must know before trusting the verdict. It stands beside the verdict."""

    units: list[WarningLine]
    """Warnings that a figure is probably in the wrong unit."""
    invalid: list[InvalidCheck]
    """Checks that fail because their theory does not hold or gave no answer."""
    more_invalid: int


def cautions(ranking: Ranking, most: int) -> Cautions:
    has_reason = pl.col("value").is_null() | pl.col("details").str.contains('"failure"', literal=True)
    rows = ranking.checks.filter(~pl.col("passed") & has_reason).select("panel", "criterion", "value", "details")
    panels: dict[tuple[str, str], list[str]] = {}
    for panel, criterion, value, details in rows.iter_rows():
        if reason := failure_of(json.loads(details), value):
            panels.setdefault((criterion, reason), []).append(shortened(panel, 40))
    groups = list(panels.items())
    return Cautions(
        [line for line in warning_lines(ranking, 2 * most) if line.code == SUSPICIOUS_UNIT],
        [InvalidCheck(_and_alike(names[0], len(names)), *key) for key, names in groups[:most]],
        sum(len(names) for _, names in groups[most:]),
    )


def furthest_past_yield(ranking: Ranking) -> Row | None:
    """Returns the envelope's row whose stress is the highest multiple of its `yield_stress`, if any is above it."""
    found, ratio = None, 1.0
    for name, table in ranking.envelopes.items():
        geometry, stresses = ranking.geometry(name), table["von_mises"].to_numpy()
        skins = (geometry, geometry.inner_bottom) if geometry.inner_bottom else (geometry,)
        weakest = min(part.material.yield_stress for parts in (skins, geometry.stiffeners) for part in parts)
        if stresses.max() > ratio * weakest:
            limits = ranking.panel_envelope(name).yield_stresses()
            index = int((stresses / limits).argmax())
            if stresses[index] > ratio * limits[index]:
                found = table.row(index, named=True) | {"yield_stress": float(limits[index])}
                ratio = stresses[index] / limits[index]
    return found


def checks_that_allow_yield(ranking: Ranking, panel: str) -> list[str]:
    """Returns the kinds of criterion that a panel passes although it may yield."""
    passed = ranking.checks.filter(panel=panel).group_by("criterion", maintain_order=True).agg(pl.col("passed").all())
    return [name for name, ok in passed.iter_rows() if ok and ranking.kinds["criterion"][name].allows_yield]
