"""A sweep's table for other programs, as JSON or CSV."""

import json
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import polars as pl

from hullslam._io.atomic import replace_file
from hullslam._report.sweep.findings import SweepFindings, list_as_text
from hullslam._results.csv import write_csv

_JSON_ROWS = 10_000


def json_lines(table: pl.DataFrame) -> Iterator[str]:
    """Yields one JSON array in pieces, so that it is never held whole as text."""
    for start in range(0, table.height, _JSON_ROWS):
        some = table.slice(start, _JSON_ROWS).iter_rows(named=True)
        rows = json.dumps([row | {"details": row["details"] and json.loads(row["details"])} for row in some])[1:-1]
        yield f"{'' if start else '['}{rows}{',' if start + _JSON_ROWS < table.height else ']'}"


def save_csv(findings: SweepFindings, path: Path) -> None:
    table, units = findings.table, findings.key_units
    table = table.with_columns(list_as_text(key) for key in units if table.schema[key] == pl.List)
    table = table.rename({key: f"{key} ({unit})" for key, unit in units.items() if unit})
    criterion_units = {name: kind.unit for name, kind in findings.kinds.items()}
    replace_file(path, partial(write_csv, table, criterion_units), is_ours=lambda _: True)
