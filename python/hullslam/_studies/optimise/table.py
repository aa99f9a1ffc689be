"""The table that `optimise` returns."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any

import polars as pl

from hullslam._structure.geometry import PanelGeometry
from hullslam._structure.material import grade_of
from hullslam._studies.optimise.panel_search import Design, Optimum

SCHEMA = pl.Schema(
    {
        "panel": pl.String,
        "rank": pl.Int64,
        "mass": pl.Float64,
        "mass_per_area": pl.Float64,
        "thickness": pl.Float64,
        "count": pl.Int64,
        "spacing": pl.Float64,
        "profile": pl.String,
        "frame_count": pl.Int64,
        "frame_spacing": pl.Float64,
        "frame_profile": pl.String,
        "grade": pl.String,
        "utilisation": pl.Float64,
        "criterion": pl.String,
        "warnings": pl.String,
        "note": pl.String,
    }
)


def mass_per_area(geometry: PanelGeometry) -> float:
    return geometry.mass / (geometry.length * geometry.breadth)


def _members(geometry: PanelGeometry, axis: int, prefix: str) -> dict[str, Any]:
    members = (geometry.longitudinals, geometry.frames)[axis]
    stiffeners = [member for member in members if not member.joins_skins] or members
    profiles = dict.fromkeys(member.profile for member in stiffeners if member.profile)
    return {
        f"{prefix}count": len(members),
        f"{prefix}spacing": round(max(high - low for low, high in pairwise(geometry.lines(1 - axis))), 12),
        f"{prefix}profile": ", ".join(profiles) or None,
    }


def _row(design: Design) -> dict[str, Any]:
    geometry, worst = design.geometry, design.trial.worst
    assert worst is not None and design.panel.material is not None
    return {
        "mass": geometry.mass,
        "mass_per_area": mass_per_area(geometry),
        "thickness": design.panel.thickness,
        **_members(geometry, 0, ""),
        **_members(geometry, 1, "frame_"),
        "grade": grade_of(design.panel.material),
        "utilisation": worst.utilisation,
        "criterion": worst.criterion,
        "warnings": ", ".join(sorted({code for code, _ in design.trial.warnings})),
    }


def _rows(optima: Mapping[str, Optimum]) -> Iterator[dict[str, Any]]:
    for name, optimum in optima.items():
        ranked = [{"rank": rank} | _row(design) for rank, design in enumerate(optimum.winners, 1)]
        yield from ({"panel": name, "note": optimum.note} | row for row in ranked or [{}])


def optimum_table(optima: Mapping[str, Optimum]) -> pl.DataFrame:
    rows = list(_rows(optima))
    return pl.DataFrame({column: [row.get(column) for row in rows] for column in SCHEMA}, schema=SCHEMA)
