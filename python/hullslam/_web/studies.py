"""Sizing, the optimiser and the seaway, as tables in engineering units."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import polars as pl

import hullslam
from hullslam._web.case_files import Keys
from hullslam._web.jobs import Progress

_MAX_ROWS = 500
_COLUMNS = {
    "thickness": ("Plating (mm)", 1e-3),
    "load_scale": ("Greatest load factor", 1.0),
    "velocity": ("Greatest entry speed (m/s)", 1.0),
    "mass": ("Mass (kg)", 1.0),
    "mass_per_area": ("Mass (kg/m²)", 1.0),
    "count": ("Longitudinals", 1.0),
    "spacing": ("Spacing (mm)", 1e-3),
    "frame_count": ("Frames", 1.0),
    "frame_spacing": ("Frame spacing (mm)", 1e-3),
    "speed": ("Speed (kn)", 1852 / 3600),
    "heading": ("Heading (deg)", math.pi / 180),
    "height": ("Wave height (m)", 1.0),
    "critical_velocity": ("Critical velocity (m/s)", 1.0),
    "design_velocity": ("Design velocity (m/s)", 1.0),
    "expected": ("Expected failures", 1.0),
}
"""The heading of a column, and the size in SI of its unit. Other columns are headed by their names."""
_ALWAYS_SHOWN = ("thickness", "rank", "speed")
"""An empty cell in these columns says that nothing passes."""


def _cell(column: str, value: Any) -> Any:
    if isinstance(value, float):
        return value / _COLUMNS.get(column, ("", 1.0))[1] if math.isfinite(value) else "no limit"
    if value is None:
        return "none passes" if column in _ALWAYS_SHOWN else ""
    return value.replace("_", " ") if column in ("criterion", "warnings", "code") else value


def _table(title: str, rows: pl.DataFrame) -> dict[str, Any]:
    columns = [name for name in rows.columns if name in _ALWAYS_SHOWN or any(rows[name].drop_nulls().to_list())]
    return {
        "title": title if len(rows) <= _MAX_ROWS else f"{title} (the first {_MAX_ROWS} of {len(rows):,} rows)",
        "headings": [_COLUMNS.get(name, (name.replace("_", " ").capitalize(),))[0] for name in columns],
        "rows": [[_cell(name, row[name]) for name in columns] for row in rows.head(_MAX_ROWS).to_dicts()],
    }


def _size(case: Keys, plugins: Sequence[Any], progress: Progress) -> list[dict[str, Any]]:
    return [_table("The minimum thickness", hullslam.size(case, plugins=plugins, progress=progress))]


def _optimise(case: Keys, plugins: Sequence[Any], progress: Progress) -> list[dict[str, Any]]:
    rows = hullslam.optimise(case, plugins=plugins, progress=progress)
    return [_table("The lightest designs", rows if rows["frame_count"].sum() else rows.drop("frame_spacing"))]


def _seaway(case: Keys, plugins: Sequence[Any], progress: Progress) -> list[dict[str, Any]]:
    result = hullslam.seaway(case, plugins=plugins, progress=progress)
    tables = {"Safe speeds": result.safe_speeds, "Risk of a failed check": result.risk, "Warnings": result.warnings}
    return [_table(title, rows) for title, rows in tables.items() if len(rows)]


STUDIES: dict[str, Callable[[Keys, Sequence[Any], Progress], list[dict[str, Any]]]] = {
    "size": _size,
    "optimise": _optimise,
    "seaway": _seaway,
}
