"""A sweep's report and workbook, which show the same tables."""

import json
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np
import polars as pl
from matplotlib.axes import Axes

from hullslam._io.atomic import write_markup
from hullslam._io.fork import fork_safe
from hullslam._report import drawing, figures, wording
from hullslam._report.heading import Heading, heading
from hullslam._report.sweep.findings import SweepFindings, short_names
from hullslam._report.tables import Column, Table, checks_table, methods_table
from hullslam._report.templating import write_page
from hullslam._report.workbook import write_workbook
from hullslam._util.paths import Place

_MAX_PANELS, _MAX_ERRORS, _MAX_FAILURES = 500, 30, 20
_VARIANT = Column("variant", "Variant", decimals=0)


def _key_column(findings: SweepFindings, key: str) -> Column:
    """The unit suits the largest value of the key: a pressure is in kPa, and a thickness in mm."""
    name = short_names(list(findings.key_units))[key]
    words, unit = wording.capitalised(wording.spaced(name.replace(".", " "))), findings.key_units[key]
    if not findings.table.schema[key].is_numeric():
        return Column(key, words)
    values = np.abs(findings.table[key].drop_nulls().to_numpy())
    _, shown = wording.scale(float(values[np.isfinite(values)].max(initial=0)), unit)
    return Column(key, words, shown) if shown in wording.UNIT_SIZES else Column(key, f"{words} ({shown})")


def _in_words(text: str) -> str:
    """A key that holds a table of keys is stored as JSON, which is not for reading."""
    with suppress(ValueError):
        return wording.in_words(json.loads(text)) if text.startswith(("{", "[")) else text
    return text


def _readable(findings: SweepFindings, rows: pl.DataFrame) -> pl.DataFrame:
    for key, unit in findings.key_units.items():
        if rows.schema[key] == pl.List:
            texts = [None if items is None else wording.in_words(items, unit) for items in rows[key].to_list()]
            rows = rows.with_columns(pl.Series(key, texts, pl.String))
        elif rows.schema[key] == pl.String and not key.endswith(("title", "name")):
            rows = rows.with_columns(rows[key].replace({text: _in_words(text) for text in rows[key].drop_nulls()}))
    subjects = {codes: wording.capitalised(wording.spaced(codes)) for codes in rows["warnings"].unique()}
    return rows.with_columns(rows["warnings"].replace(subjects))


def _checks(findings: SweepFindings, name: str, rows: pl.DataFrame) -> Table:
    panel_keys = [key for key in findings.panel_keys if not key.endswith(".name")]
    panel, slam = ([_key_column(findings, key) for key in keys] for keys in (panel_keys, findings.slam_keys))
    leading = [Column("panel", "Panel"), *panel, _VARIANT, *slam]
    return checks_table(name, _readable(findings, rows), findings.kinds, leading)


def _with_warnings(table: Table) -> Table:
    return Table(table.name, table.rows, [*table.columns, Column("warnings", "Warnings")])


def _warnings(findings: SweepFindings) -> Table:
    rows = [
        (wording.capitalised(wording.spaced(code)), count, first, message or "Run that variant alone to read it.")
        for code, count, first, message in findings.warnings
    ]
    schema = {"subject": pl.String, "count": pl.Int64, "first": pl.Int64, "message": pl.String}
    counts = Column("count", "Variants", decimals=0), Column("first", "First variant", decimals=0)
    columns = Column("subject", "Subject"), *counts, Column("message", "Warning")
    return Table("Warnings", pl.DataFrame(rows, schema, orient="row"), columns)


def _errors(findings: SweepFindings) -> Table:
    keys = (_key_column(findings, key) for key in findings.key_units)
    return Table("Errors", _readable(findings, findings.errors), [_VARIANT, *keys, Column("error", "Error")])


def _heading(findings: SweepFindings) -> Heading:
    return heading("Sweep of slam responses", findings.title_keys)


def _draw_utilisations(findings: SweepFindings, ax: Axes) -> None:
    values = findings.worst_of_variants["utilisation"].drop_nulls().sort(descending=True).to_numpy()
    ranks = np.arange(1, len(values) + 1)
    lines = ax.plot(ranks, values, marker="o" if len(values) <= 60 else "", markersize=3, **drawing.PENS[0])
    lines.append(ax.axhline(1, color=drawing.VERMILION, linewidth=1, linestyle="--"))
    ax.set(xlabel="Variants, from the most utilised to the least", ylabel="Utilisation", ylim=(0, None))
    ax.locator_params("x", integer=True)
    drawing.grid(ax)
    drawing.legend(ax, lines, ["Worst check of the variant", "Limit"])


@fork_safe
def write_sweep_report(findings: SweepFindings, place: Place) -> Path:
    worst = findings.worst_of_panels
    without_value = worst.filter(pl.col("value").is_null()).head(_MAX_FAILURES)
    values = {
        "findings": findings,
        "worst": _checks(findings, "Worst slams", worst.head(_MAX_PANELS).drop("x", "y", "details")),
        "more_panels": worst.height - _MAX_PANELS,
        "failures": [
            (row["panel"], row["variant"], json.loads(row["details"]).get("failure", "no value was found"))
            for row in without_value.to_dicts()
        ],
        "figure": figures.graph(partial(_draw_utilisations, findings)) if findings.checks.height else None,
        "warnings": _warnings(findings),
        "errors": _errors(findings),
        "methods": methods_table(findings.kinds),
        "limits": {"panels": _MAX_PANELS, "errors": _MAX_ERRORS},
    }
    return write_markup(place, lambda path: write_page(path, "sweep.html", _heading(findings), **values))


@fork_safe
def write_sweep_workbook(findings: SweepFindings, place: Place) -> Path:
    summary = {"Verdict": f"{'PASS' if findings.passed else 'FAIL'}. {findings.verdict}"}
    messages = [*findings.notes, *(warning.message for warning in findings.warnings if warning.message)]
    summary |= {f"Warning {number}": wording.capitalised(message) for number, message in enumerate(messages, 1)}
    tables = [
        _with_warnings(_checks(findings, "Worst slams", findings.worst_of_panels)),
        _with_warnings(_checks(findings, "All checks", findings.checks)),
        _warnings(findings),
        *([_errors(findings)] if findings.errors.height else []),
        methods_table(findings.kinds),
    ]
    return write_workbook(place, _heading(findings), summary, tables)
