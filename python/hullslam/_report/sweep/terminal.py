"""A sweep's summary, in lines that fit a terminal."""

import textwrap
from collections.abc import Iterator, Sequence
from typing import Any

import polars as pl
from rich.cells import cell_len

from hullslam._report.summary import aligned
from hullslam._report.sweep.findings import SweepFindings, short_names
from hullslam._report.wording import amount, counted, utilisation
from hullslam._util.text import printable, shortened

_MAX_VARIANTS, _MAX_PANELS, _MAX_ERRORS = 30, 500, 5
_MAX_CELL, _SHORT_CELL = 40, 16
_FIGURES = ("value", "limit", "utilisation")


def _cell(value: Any, unit: str = "") -> str:
    if isinstance(value, list):
        return f"[{', '.join(_cell(item, unit) for item in value)}]"
    return amount(value, unit) if isinstance(value, float | None) else printable(value)


def _cut(text: str, most: int) -> str:
    """A letter of an East Asian script takes two columns of a terminal."""
    short = shortened(text, most)
    return short if cell_len(short) <= most else shortened(text, most // 2)


def _row_cell(findings: SweepFindings, row: dict[str, Any], name: str) -> str:
    if name == "passed":
        return "ok" if row["passed"] else "FAILS"
    if name == "utilisation":
        return utilisation(row[name])
    if name in _FIGURES:
        return amount(row[name], findings.kinds[row["criterion"]].unit, row["limit"])
    return _cell(row[name], findings.key_units.get(name, ""))


def _fitted(findings: SweepFindings, rows: pl.DataFrame, labels: Sequence[str], width: int) -> Iterator[str]:
    """A table of these rows. Where it is too wide, cells are cut short and the least useful columns are left out."""
    names, headings = (
        [*labels, "criterion", *_FIGURES, "passed"],
        short_names(list(findings.key_units)) | {"passed": ""},
    )
    dicts = rows.to_dicts()
    columns = {name: [headings.get(name, name), *(_row_cell(findings, row, name) for row in dicts)] for name in names}

    def cut(most: int) -> None:
        columns.update({name: [_cut(cell, most) for cell in cells] for name, cells in columns.items()})

    def is_too_wide() -> bool:
        return sum(2 + max(map(cell_len, cells)) for cells in columns.values()) > width

    cut(_MAX_CELL)
    keys = sorted((name for name in reversed(labels) if name in findings.key_units), key=lambda name: name == "title")
    for name in ("limit", "value", *keys, "criterion"):
        if name not in _FIGURES and is_too_wide():
            cut(_SHORT_CELL)
        if is_too_wide():
            del columns[name]
    sides = "".join(">" if name in _FIGURES else "<" for name in columns)
    yield from aligned(list(zip(*columns.values(), strict=True)), sides)


def _worst_variants(findings: SweepFindings, width: int) -> Iterator[str]:
    worst = findings.worst_of_variants
    if worst.height > _MAX_VARIANTS:
        yield f"The {_MAX_VARIANTS} worst variants (-o or --json gives them all):"
    shown = worst.head(_MAX_VARIANTS) if worst.height > _MAX_VARIANTS else worst.sort("variant")
    yield from _fitted(findings, shown, ["variant", *findings.key_units, "panel"], width)


def _worst_slams(findings: SweepFindings, width: int) -> Iterator[str]:
    worst = findings.worst_of_panels
    keys = [key for key in findings.panel_keys if not key.endswith(".name")]
    yield "The worst slam for each panel:"
    yield from _fitted(findings, worst.head(_MAX_PANELS), ["panel", *keys, "variant", *findings.slam_keys], width)
    if worst.height > _MAX_PANELS:
        yield f"  and {worst.height - _MAX_PANELS:,} less utilised; --xlsx gives them all"


def _remarks(findings: SweepFindings) -> Iterator[str]:
    for number, error in findings.errors.select("variant", "error").head(_MAX_ERRORS).iter_rows():
        yield f"Error in variant {number}: {error}"
    for code, count, first, message in findings.warnings:
        said = message or f"`hullslam run` on variant {first} gives its message"
        yield f"Warning {code} in {counted(count, 'variant')}; {said}"
    yield from (f"Warning: {note}" for note in findings.notes)


def summary(findings: SweepFindings, width: int) -> Iterator[str]:
    if findings.checks.height:
        yield from (*_worst_variants(findings, width), "")
        # Where each variant is one panel of its own, a second table would repeat the first.
        if findings.slam_keys or findings.checks["panel"].n_unique() > 1 or findings.checks.height > _MAX_VARIANTS:
            yield from (*_worst_slams(findings, width), "")
    for remark in (*_remarks(findings), findings.verdict):
        yield from textwrap.wrap(printable(remark), width, subsequent_indent="  ", break_on_hyphens=False)
