"""A seaway study in sentences, for the terminal and the report, and as JSON."""

import math
from collections.abc import Iterator
from typing import Any

import polars as pl

from hullslam._report import check_text, wording
from hullslam._report.summary import aligned, wrapped
from hullslam._results.seaway import SeawayTables
from hullslam._util.text import printable, shortened

KNOT = wording.UNIT_SIZES["kn"]
MAX_CHECKS = 10
_MAX_HEADINGS, _MAX_HEIGHTS, _WARNINGS_OF_A_KIND = 13, 25, 2


def keys_of(study: SeawayTables) -> dict[str, Any]:
    """Returns the keys of the study's `[seaway]`."""
    return dict(study._source.resolved[0]["seaway"])


def chance(probability: float) -> str:
    """Returns a probability to two digits, which is more than its accuracy."""
    return "under 1e-12" if probability < 1e-12 else f"{probability:.2g}"


def knots(speed: float | None) -> str:
    return "none" if speed is None else f"{speed / KNOT:.3g}"


def velocity(value: float) -> str:
    return "never fails" if math.isinf(value) else f"{value:.2f}"


def worst_checks(study: SeawayTables) -> pl.DataFrame:
    """Returns the row of `risk` at the worst speed for each check of each panel, with the most probable first."""
    rows = study.risk.with_row_index("check").with_columns(pl.col("check") // study.risk["speed"].n_unique())
    ranked = rows.sort("probability", "expected", "speed", descending=True, maintain_order=True)
    return ranked.unique("check", keep="first", maintain_order=True).drop("check")


def verdict(study: SeawayTables) -> str:
    facts, risk = study._source.facts, keys_of(study)["risk"]
    row = study.risk.row(facts.worst_row, named=True)
    check = check_text.title_of(row["criterion"], facts.criteria.get(row["criterion"]))
    figure = (
        f"The highest probability of a failed check in {facts.time_at_sea} is {chance(row['probability'])}, and "
        f"{risk:g} is accepted ({shortened(row['panel'], 60)}, {check}, {knots(row['speed'])} kn)."
    )
    return figure if facts.is_reliable else f"{figure} A warning casts doubt on it, so the study cannot pass."


def uncertainty(study: SeawayTables) -> str:
    low, high = map(chance, study._source.facts.worst_range)
    effect = f"would make this one {low} or {high}" if low != high else "changes a small probability several times over"
    cause = "an error of a tenth in the motions, which is usual"
    return f"A probability gives only the order of magnitude: {cause}, {effect}."


def speed_grid(study: SeawayTables) -> tuple[list[float], list[float], list[list[float | None]]]:
    """Returns the heights, the headings, and the safe speeds by height and heading."""
    table = study.safe_speeds
    heights, headings = (table[name].unique(maintain_order=True).to_list() for name in ("height", "heading"))
    speeds = table["speed"].to_list()
    return heights, headings, [speeds[start : start + len(headings)] for start in range(0, len(speeds), len(headings))]


def shown_speeds(study: SeawayTables) -> tuple[list[tuple[str, ...]], bool]:
    """Returns a header and rows of safe speeds that fit on a page, and whether any was left out.

    Neighbouring heights with the same speeds share a row.
    """
    heights, headings, speeds = speed_grid(study)
    every = math.ceil(len(headings) / _MAX_HEADINGS)
    rows: list[tuple[str, ...]] = []
    first = 0
    for index, row in enumerate(speeds):
        if index + 1 == len(speeds) or speeds[index + 1] != row:
            span = f"{heights[index]:.3g}" if first == index else f"{heights[first]:.3g} to {heights[index]:.3g}"
            rows.append((span, *map(knots, row[::-every])))
            first = index + 1
    header = ("Height (m)", *(f"{math.degrees(heading):.4g}°" for heading in headings[::-every]))
    return [header, *rows[:_MAX_HEIGHTS]], every > 1 or len(rows) > _MAX_HEIGHTS


def _checks(study: SeawayTables) -> Iterator[str]:
    checks, risk = worst_checks(study), keys_of(study)["risk"]
    rows = [("Panel", "Criterion", "Speed (kn)", "Design (m/s)", "Critical (m/s)", "Probability", "")]
    for row in checks.head(MAX_CHECKS).iter_rows(named=True):
        names = shortened(row["panel"], 40), printable(row["criterion"]), knots(row["speed"])
        figures = velocity(row["design_velocity"]), velocity(row["critical_velocity"]), chance(row["probability"])
        rows.append((*names, *figures, "ok" if row["probability"] <= risk else "FAILS"))
    yield from aligned(rows, "<<>>>><")
    if len(checks) > MAX_CHECKS:
        yield f"  and {len(checks) - MAX_CHECKS:,} more, less probable"


def _warnings(study: SeawayTables) -> Iterator[str]:
    if len(study.warnings):
        yield from ("", f"{wording.counted(len(study.warnings), 'warning')}:")
    for (code,), rows in study.warnings.group_by("code", maintain_order=True):
        for panel, _, message in rows.head(_WARNINGS_OF_A_KIND).iter_rows():
            yield from wrapped(f"{code}{f' ({panel})' if panel else ''}: {message}")
        if len(rows) > _WARNINGS_OF_A_KIND:
            yield f"  and {len(rows) - _WARNINGS_OF_A_KIND:,} more of {printable(code)}"


def as_text(study: SeawayTables) -> str:
    facts, title = study._source.facts, study._source.resolved[0].get("title")
    speeds, is_cut = shown_speeds(study)
    lines = [
        *([printable(title)] if title else []),
        "PASS" if facts.passed else "FAIL",
        *wrapped(verdict(study)),
        *wrapped(uncertainty(study)),
        *wrapped(f"Seas: {facts.seas}."),
        *wrapped(f"Motions: {facts.motions}."),
        "",
        "Slam velocities and risk, at the worst speed:",
        *_checks(study),
        "",
        f"Safe speed (kn) for a storm of {facts.storm}, by significant wave height and heading (180° is head seas):",
        *aligned(speeds, ">" * len(speeds[0])),
        *(["  and more in the table safe_speeds"] if is_cut else []),
        *_warnings(study),
    ]
    return "\n".join(lines)


def as_json(study: SeawayTables) -> dict[str, Any]:
    """Returns the verdict and the small tables in SI. JSON has no infinity, so a check that never fails has null."""
    facts, critical = study._source.facts, pl.col("critical_velocity")
    return {
        "title": study._source.resolved[0].get("title", ""),
        "passed": facts.passed,
        "seas": facts.seas,
        "uncertainty": uncertainty(study),
        "risk": study.risk.with_columns(pl.when(critical.is_finite()).then(critical)).to_dicts(),
        "safe_speeds": study.safe_speeds.to_dicts(),
        "warnings": study.warnings.to_dicts(),
    }
