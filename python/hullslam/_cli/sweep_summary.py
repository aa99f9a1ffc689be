"""A sweep's table for the terminal, for other programs and for a spreadsheet."""

import json
from collections import Counter
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import polars as pl

from hullslam._case.dotted import steps_of
from hullslam._io.atomic import replace_file
from hullslam._report.summary import aligned
from hullslam._report.wording import amount, counted, utilisation
from hullslam._results.csv import write_csv
from hullslam._studies.sweep.study import Study
from hullslam._util.quantities import si_unit
from hullslam._util.text import printable, shortened

_MAX_VARIANTS, _MAX_ERRORS, _WIDEST, _JSON_ROWS = 30, 5, 40, 10_000


def _key_units(study: Study, table: pl.DataFrame) -> dict[str, str]:
    keys = table.columns[1 : table.columns.index("panel")]
    slots = study.slots([steps_of(key.removeprefix("case.")) for key in keys])
    quantities = ((slot.item() or slot).quantity for slot in slots)
    return {key: si_unit(quantity) if quantity else "" for key, quantity in zip(keys, quantities, strict=True)}


def _criterion_units(study: Study) -> dict[str, str]:
    claims = study.context["registry"].claims
    return {cls.kind: cls.unit for (role, _), classes in claims.items() if role == "criterion" for cls in classes}


def _shown(value: Any, unit: str = "") -> str:
    if isinstance(value, list):
        return f"[{', '.join(_shown(item, unit) for item in value)}]"
    return amount(value, unit) if isinstance(value, float | None) else shortened(value, _WIDEST)


def json_lines(table: pl.DataFrame) -> Iterator[str]:
    """One array, which is never held whole as text."""
    for start in range(0, table.height, _JSON_ROWS):
        some = table.slice(start, _JSON_ROWS).iter_rows(named=True)
        rows = json.dumps([row | {"details": row["details"] and json.loads(row["details"])} for row in some])[1:-1]
        yield f"{'' if start else '['}{rows}{',' if start + _JSON_ROWS < table.height else ']'}"


def save_csv(study: Study, table: pl.DataFrame, path: Path) -> None:
    units = _key_units(study, table)
    for key in (key for key in units if table.schema[key] == pl.List):
        table = table.with_columns(("[" + pl.col(key).cast(pl.List(pl.String)).list.join(", ") + "]").alias(key))
    table = table.rename({key: f"{key} ({unit})" for key, unit in units.items() if unit})
    replace_file(path, partial(write_csv, table, _criterion_units(study)), is_ours=lambda _: True)


def _governing(study: Study, table: pl.DataFrame, keys: dict[str, str]) -> Iterator[str]:
    """A line for each variant's worst check; of many variants, the worst ones."""
    ranked = table.sort("passed", -pl.col("utilisation"), nulls_last=False, maintain_order=True)
    worst = ranked.filter(pl.col("variant").is_first_distinct())
    if worst.height > _MAX_VARIANTS:
        yield f"The {_MAX_VARIANTS} worst variants (-o or --json gives them all):"
    shown = worst.head(_MAX_VARIANTS) if worst.height > _MAX_VARIANTS else worst.sort("variant")
    units = _criterion_units(study)
    lines = [["variant", *keys, "panel", "criterion", "value", "limit", "utilisation", ""]]
    for row in shown.iter_rows(named=True):
        labels = (_shown(row[name], keys.get(name, "")) for name in ("variant", *keys, "panel", "criterion"))
        figures = (amount(row[name], units.get(row["criterion"], ""), row["limit"]) for name in ("value", "limit"))
        lines.append([*labels, *figures, utilisation(row["utilisation"]), "ok" if row["passed"] else "FAILS"])
    yield from aligned(lines, f"{'<' * (len(keys) + 3)}>>><")


def summary(study: Study, table: pl.DataFrame) -> Iterator[str]:
    ran, errors = (table.filter(pl.col("status") == status) for status in ("ok", "error"))
    if ran.height:
        yield from _governing(study, ran, _key_units(study, table))
        yield ""
    for number, error in errors.select("variant", "error").head(_MAX_ERRORS).iter_rows():
        yield f"Error in variant {number}: {printable(error)}"
    codes = ran.select("variant", code=pl.col("warnings").str.split(", ")).explode("code").unique()["code"]
    for code, count in sorted(Counter(filter(None, codes)).items()):
        yield f"Warning {printable(code)} in {counted(count, 'variant')}; `hullslam run` on one gives its message"
    total, failing = table["variant"].n_unique(), ran.filter(~pl.col("passed"))["variant"].n_unique()
    passing = total - failing - errors.height
    yield f"{counted(total, 'variant')}: {passing:,} passed, {failing:,} failed, {errors.height:,} could not be run"
