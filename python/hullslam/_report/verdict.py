"""The verdict, the checks and the warnings of a result, in the words that every summary shares."""

import json
from typing import NamedTuple

import polars as pl

from hullslam._report.ranking import Ranking, Row
from hullslam._report.wording import amount, counted, point, utilisation
from hullslam._util.text import shortened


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
    """Why there is no answer, if there is none."""
    place: str
    details: Row


def check_lines(ranking: Ranking, most: int) -> tuple[list[CheckLine], int]:
    """The worst checks and the worst of each criterion, and how many are left out.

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
        failure = details.pop("failure", None) or ("no value was found" if row["value"] is None else "")
        figures = amount(row["value"], unit, row["limit"]), amount(row["limit"], unit), utilisation(row["utilisation"])
        where = "" if None in (row["x"], row["y"]) else point(row["x"], row["y"])
        lines.append(CheckLine(name, row["criterion"], *figures, row["passed"], str(failure), where, details))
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
    """Empty for a warning about the whole case."""
    message: str
    more: int
    """Further warnings of this code that are not listed."""


def warning_lines(ranking: Ranking, most_each: int) -> list[WarningLine]:
    """Every code is shown, with the case's own warnings first and then the worst panels'. Equals share a line."""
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
