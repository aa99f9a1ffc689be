"""Tables for people. One description of a table serves both an HTML report and a sheet of a workbook."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import polars as pl

from hullslam._report import check_text, wording
from hullslam._results.kinds import Kind

PASSED = "passed"
"""A column of this name reads "pass" or "FAIL", and marks the rows that fail."""


@dataclass(frozen=True)
class Column:
    key: str
    """The column of the DataFrame, which is in SI."""
    heading: str
    unit: str = ""
    """The unit to show, from `wording.UNIT_SIZES`."""
    decimals: int | None = None
    """Default: four significant digits in a report, and the spreadsheet's general format in a workbook."""


@dataclass(frozen=True)
class Table:
    name: str
    rows: pl.DataFrame
    """Shown in this order, so sort them first."""
    columns: Sequence[Column]
    note: str = ""

    def is_numeric(self, column: Column) -> bool:
        return self.rows.schema[column.key].is_numeric()

    def values(self, start: int = 0, count: int | None = None) -> Iterator[tuple[bool, list[Any]]]:
        """Yields whether each row fails, and its cells: a number in the column's unit, plain text or None."""
        rows = self.rows.slice(start, count)
        fails = rows[PASSED].not_().fill_null(False) if PASSED in rows.columns else pl.Series([False] * len(rows))
        series = [rows[column.key] for column in self.columns]
        for failed, *cells in zip(fails, *series, strict=True):
            yield failed, [_cell(column, cell) for column, cell in zip(self.columns, cells, strict=True)]

    def texts(self, count: int) -> Iterator[tuple[bool, list[str]]]:
        """Yields the first rows as `values` does, with each cell as text."""
        for failed, cells in self.values(0, count):
            yield failed, [_text(column, cell) for column, cell in zip(self.columns, cells, strict=True)]


def _cell(column: Column, value: Any) -> Any:
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, bool) and column.key == PASSED:
        return "pass" if value else "FAIL"
    if isinstance(value, int | float) and not isinstance(value, bool):
        size = wording.UNIT_SIZES[column.unit]
        # Rounding removes the noise of the conversion, so that 0.014 m is exactly 14 mm.
        return value if size == 1 else float(f"{value / size:.13g}")
    return wording.in_words(value.to_list() if isinstance(value, pl.Series) else value)


def _text(column: Column, value: Any) -> str:
    if value is None or isinstance(value, str):
        return "–" if value is None else value
    if column.key == "utilisation":
        return wording.utilisation(value)
    return wording.number(value) if column.decimals is None else f"{value:z.{column.decimals}f}"


def checks_table(name: str, checks: pl.DataFrame, kinds: Mapping[str, Kind], leading: Sequence[Column]) -> Table:
    """Describes rows that have the columns of a result's `checks`, of which `x`, `y` and `details` may be missing.

    `leading` are the columns that come first, such as the panel's name. A row's value and limit are in the
    engineering unit of its criterion, which stands in a column of its own.
    """
    units = {kind: wording.engineering_unit(about.unit) for kind, about in kinds.items()}
    criterion = pl.col("criterion")

    def by_kind(values: Mapping[str, Any], dtype: type[pl.DataType]) -> pl.Expr:
        return criterion.replace_strict(values, default=None, return_dtype=dtype)

    size = by_kind({kind: size for kind, (size, _) in units.items()}, pl.Float64)
    rows = checks.with_columns(
        (pl.col("value", "limit") / size).round_sig_figs(13),
        check_unit=by_kind({kind: unit for kind, (_, unit) in units.items()}, pl.String),
        check_title=by_kind({kind: check_text.title_of(kind, about) for kind, about in kinds.items()}, pl.String),
    )
    columns = [
        *leading,
        Column("check_title", "Check"),
        Column("value", "Value", decimals=2),
        Column("limit", "Limit", decimals=2),
        Column("check_unit", "Unit"),
        Column("utilisation", "Utilisation", decimals=3),
        Column(PASSED, "Result"),
        *(Column(axis, axis, "m", 3) for axis in "xy" if axis in checks.columns),
    ]
    if "details" in checks.columns:
        texts = [
            check_text.remarks(details, value, kinds[kind]) if kind in kinds else ""
            for kind, details, value in checks.select(criterion, "details", "value").iter_rows()
        ]
        rows = rows.with_columns(check_remarks=pl.Series(texts, dtype=pl.String))
        columns.append(Column("check_remarks", "Remarks"))
    return Table(name, rows, columns)


def methods_table(kinds: Mapping[str, Kind]) -> Table:
    """Describes each criterion's method or rule clause."""
    rows = [
        (check_text.title_of(name, kind), check_text.method_of(kind), kind.package.replace("_", "-"))
        for name, kind in kinds.items()
    ]
    frame = pl.DataFrame(rows, dict.fromkeys(("check", "method", "package"), pl.String), orient="row")
    columns = Column("check", "Check"), Column("method", "Method or clause"), Column("package", "Computed by")
    return Table("Methods", frame, columns)


def warnings_table(warnings: pl.DataFrame, leading: Sequence[Column], names: Collection[str] = ()) -> Table:
    """Describes rows that have a `code` and a `message`, after the `leading` columns. `names` are the users' own."""
    titles = {code: wording.capitalised(wording.spaced(code)) for code in warnings["code"].unique()}
    messages = {text: check_text.without_code_names(text, names) for text in warnings["message"].unique()}
    in_words = pl.col("code").replace(titles), pl.col("message").replace(messages)
    rows = warnings.with_columns(*in_words) if titles else warnings
    return Table("Warnings", rows, [*leading, Column("code", "Subject"), Column("message", "Warning")])
