"""Figures in engineering units, and the sentences that every summary shares."""

import json
import math
from typing import NamedTuple

import polars as pl

from hullslam._report.ranking import Ranking, Row
from hullslam._util.text import shortened

_SCALES = {"Pa": (1e6, "MPa"), "m": (1e-3, "mm"), "N": (1e3, "kN"), "s": (1e-3, "ms"), "rad": (math.pi / 180, "deg")}


def number(value: float, digits: int = 4) -> str:
    """To so many significant digits, with no exponent at everyday sizes."""
    return f"{value:.0f}" if 10 ** (digits - 1) <= abs(value) < 1e9 else f"{value:z.{digits}g}"


def scale(value: float, unit: str) -> tuple[float, str]:
    """The size and name of the unit in which an engineer would give this value of an SI `unit`."""
    if unit == "Pa" and abs(value) < 2e6:
        return 1e3, "kPa"
    if unit in ("s", "m") and abs(value) >= 1:
        return 1.0, unit
    return _SCALES.get(unit, (1.0, unit))


def amount(value: float | None, unit: str, like: float | None = None, digits: int = 4) -> str:
    """With its unit, which is chosen for `like` if that is given."""
    if value is None:
        return "–"
    size, name = scale(value if like is None else like, unit)
    return f"{number(value / size, digits)} {name}".strip()


def stress(value: float) -> str:
    """In MPa."""
    return f"{value / 1e6:z.1f}"


def point(x: float, y: float) -> str:
    """In metres."""
    return f"{x:z.2f}, {y:z.2f}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def utilisation(value: float | None) -> str:
    """Rounded up where it fails, so that a failure never reads as 1.00."""
    return "–" if value is None else f"{max(value, 1.01) if value > 1 else value:.2f}"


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


def face_words(face: str) -> str:
    return {"flange": "flange", "inner_bottom": "inner bottom"}.get(face, f"{face} face")


def place_and_time(spot: Row) -> str:
    """A steady stress is reached at time 0, which is left out."""
    time = f", t = {amount(spot['time'], 's')}" if spot["time"] else ""
    return f"x = {spot['x']:z.3f} m, y = {spot['y']:z.3f} m{time}"


def stress_parts(spot: Row) -> list[tuple[str, str, str]]:
    """Each part's name and its MPa along x and along y."""
    return [
        ("primary (hull girder)", stress(spot["primary"]), "–"),
        ("secondary (panel)", stress(spot["secondary_x"]), stress(spot["secondary_y"])),
        ("tertiary (plating)", stress(spot["tertiary_x"]), stress(spot["tertiary_y"])),
        ("total", stress(spot["sigma_x"]), stress(spot["sigma_y"])),
        ("shear", stress(spot["tau_xy"]), ""),
    ]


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
