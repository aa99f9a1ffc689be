"""Figures from outside the product, which the tests and the validation page share.

Each JSON file lists cases. A case's `source` is a key of sources.toml, and `models` are those that must meet it.
A figure takes the rows of a `table` that match `where`, reduces their `column` by `take`, and is met within `rel` of
`value`, or within `abs`. One with a `known_error` is not met: the validation page states it, and the tests keep it
from growing.
"""

import json
import tomllib
from pathlib import Path

import polars as pl

import hullslam

FOLDER = Path(__file__).parent
SOURCES = tomllib.loads((FOLDER / "sources.toml").read_text(encoding="utf-8"))
REFERENCES = [entry for path in sorted(FOLDER.glob("*.json")) for entry in json.loads(path.read_text())]

_COLUMNS = {
    "sigma_x_less_primary": pl.col("sigma_x") - pl.col("primary"),
    "details.buckling_stress": pl.col("details").str.json_path_match("$.buckling_stress").cast(float),
}
_TAKE = {None: pl.Series.item, "max": pl.Series.max, "min": pl.Series.min, "absmax": lambda values: values.abs().max()}


def named(name):
    (entry,) = (entry for entry in REFERENCES if entry["name"] == name)
    return entry


def run(entry, model):
    case = entry["case"]
    return hullslam.run(case | {"analysis": case.get("analysis", {}) | {"model": model}}, threads=1)


def measure(result, figure):
    """None where the result has no such figure."""
    rows = getattr(result, figure["table"])
    for key, value in figure.get("where", {}).items():
        rows = rows.filter((pl.col(key) - value).abs() < 1e-6 if isinstance(value, float) else pl.col(key) == value)
    values = rows.select(_COLUMNS.get(figure["column"], figure["column"])).to_series().drop_nulls()
    return _TAKE[figure.get("take")](values) if len(values) else None


def error(result, figure):
    """Negative where the result is the smaller in size."""
    found = measure(result, figure)
    return None if found is None else found / figure["value"] - 1


def tolerance(figure):
    """The share of its value by which a figure may be off."""
    return max(figure["rel"], figure.get("abs", 0) / abs(figure["value"]))


def misses(result, figures):
    """A line for each figure that is further off than it may be."""
    lines = []
    for figure in figures:
        off, allowed = error(result, figure), max(tolerance(figure), abs(figure.get("known_error", 0)))
        if off is None or not abs(off) <= allowed:
            lines.append(f"{figure}: found {measure(result, figure)}")
    return lines
