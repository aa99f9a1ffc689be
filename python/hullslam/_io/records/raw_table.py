"""A table as it was found, before any column is chosen."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import polars as pl

from hullslam._io.records import clock, numerals
from hullslam._io.records.grid import Index
from hullslam._io.records.headings import Column
from hullslam._io.records.settings import Sampling
from hullslam._util import limits
from hullslam._util.arrays import Array
from hullslam._util.errors import InputError

Note = tuple[str, str]
"""The code and the message of a warning."""
MARKER = 1e30
"""Solvers and instruments write numbers above this where they have no value."""
SAMPLE_ROWS = 400


def within_limits(label: str, rows: int, columns: int = 0) -> None:
    for count, most, what in ((rows, limits.ROWS, "rows"), (columns, limits.COLUMNS, "columns")):
        if count > most:
            raise InputError(f"{label} has {count:,} {what}, above the limit of {most:,}; keep the part that you need")


@dataclass
class RawTable:
    label: str
    columns: list[Column]
    sample: list[pl.Series]
    """The first cells of each column."""
    fetch: Callable[[Sequence[int]], list[pl.Series]]
    """Gives all the cells of some columns."""
    lines: Callable[[int], Index] | None = None
    """Gives the line of each cell of a column in the file."""
    line_word: str = "line"
    form: str = "frame"
    sheet: str | None = None
    """The name of the workbook's sheet that holds the table."""
    separator: str = ""
    restarts: list[int] = field(default_factory=list)
    """The rows that follow a repeat of the header."""
    preamble: str = ""
    """The text above the numbers."""
    preamble_units: dict[str, str] = field(default_factory=dict)
    """The unit of time or of pressure that the preamble mentions."""
    header_fault: str = ""
    """Why the columns have no names, although the file seems to have a header."""
    sampling: Sampling | None = None
    """The sample rate that the file states."""
    text_above: Callable[[int], list[str]] | None = None
    """The lines between a row and the row before it."""
    curves: list[range] = field(default_factory=list)
    """The columns of each curve, if the table joins several that have rows of their own."""
    stacked: range = range(0)
    """The columns in which the rows of several gauges are mixed."""
    choice_hint: str = ""
    """Why the user has several columns to choose from."""
    notes: list[Note] = field(default_factory=list)
    _first_numbers: dict[int, Array] = field(default_factory=dict, init=False)

    def curve_of(self, column: int) -> range:
        """The columns that have the same rows as this one."""
        return next((curve for curve in self.curves if column in curve), range(len(self.columns)))

    def description(self) -> dict[str, Any]:
        """The form and the columns, for `hullslam inspect`."""
        units = [next(iter(c.units), (c.ending("pressure") or c.ending("time") or ("", None))[1]) for c in self.columns]
        return {"form": self.form, "columns": [column.full_heading for column in self.columns], "units": units}

    def where(self, row: int, column: int = 0) -> str:
        place = f"row {row + 1}" if self.lines is None else f"{self.line_word} {self.lines(column)[row]}"
        return f"{self.label}, {place}"

    def title(self, column: int) -> str:
        heading = self.columns[column].full_heading
        return f"column {heading[:80]!r}" if heading else f"column {column}"

    def listing(self, columns: Sequence[int]) -> str:
        headings = {i: self.columns[i].full_heading[:60] for i in columns[:24]}
        shown = [f"{i} ({heading!r})" if heading else str(i) for i, heading in headings.items()]
        return ", ".join(shown) + (f" and {len(columns) - 24} more" if len(columns) > 24 else "")

    def is_clock(self, column: int) -> bool:
        cells = self.sample[column]
        return cells.dtype.is_temporal() or (
            cells.dtype == pl.String and any(map(clock.is_clock, cells.drop_nulls().head(5)))
        )

    @cached_property
    def numeric(self) -> list[int]:
        """The columns whose first rows hold some number."""
        return [
            i
            for i, cells in enumerate(self.sample)
            if (any(map(numerals.is_number, cells.drop_nulls())) if cells.dtype == pl.String else cells.count())
        ]

    @cached_property
    def _marks(self) -> set[str]:
        texts = [self.sample[i] for i in self.numeric if self.sample[i].dtype == pl.String]
        return numerals.marks_shown([pl.concat(texts)] if texts else [])

    def first_numbers(self, column: int) -> Array:
        """The first numbers of a column, read well enough to tell whether they rise."""
        if column not in self._first_numbers:
            self._first_numbers[column] = self._sample_as_numbers(column)
        return self._first_numbers[column]

    def _sample_as_numbers(self, column: int) -> Array:
        cells = self.sample[column]
        if self.is_clock(column):
            return clock.as_seconds(cells)
        if cells.dtype != pl.String:
            return numerals.as_plain(cells)
        return numerals.as_written(cells, "," if self._marks == {","} else ".")

    def numbers(self, column: int, cells: pl.Series, decimal: str | None, remedy: str) -> Array:
        """The cells as numbers; NaN for those that are none. `remedy` says how to settle the decimal mark."""
        if self.is_clock(column):
            return clock.as_seconds(cells)
        if cells.dtype != pl.String:
            return numerals.as_plain(cells)
        if decimal == "." or (decimal is None and "," not in self._marks and (self._marks or self.separator != ";")):
            values = numerals.as_plain(cells)
            if not np.isnan(values).any():
                return values
        return numerals.as_written(cells, decimal or self._decimal_mark(column, cells, remedy))

    def _decimal_mark(self, column: int, cells: pl.Series, remedy: str) -> str:
        point, comma = numerals.fits(cells, "."), numerals.fits(cells, ",")
        points, commas = point & ~comma, comma & ~point
        if points.any() and commas.any():
            row = int(min(points, commas, key=lambda rows: rows.sum()).arg_true()[0])
            raise InputError(
                f"{self.where(row, column)}: {self.title(column)} mixes decimal points and decimal commas "
                f"({cells[row]!r}); use one kind"
            )
        if points.any() or commas.any():
            return "." if points.any() else ","
        either = (point & cells.str.contains("[.,]")).arg_true()
        if either.is_empty():
            return "."
        cell, place = cells[int(either[0])], self.where(int(either[0]), column)
        mark = next(iter(self._marks)) if len(self._marks) == 1 else None
        with_commas = (point & cells.str.contains(",", literal=True)).any()
        if mark is None and with_commas:
            raise InputError(f"{place}: {cell!r} could have a decimal comma or a thousands separator; {remedy}")
        if not with_commas and mark != "." and (self._marks or self.separator == ";"):
            taken = "thousands separator, as other columns have decimal commas" if mark else "decimal point"
            self.notes.append(("decimal_mark", f"{place}: the point in {cell!r} was taken as a {taken}; {remedy}"))
        return mark or "."

    def require(self, column: int, cells: pl.Series, values: Array, rows: Index | None = None) -> None:
        """Refuses the first of `rows` at which the column has no usable number."""
        wrong = ~(np.abs(values if rows is None else values[rows]) < MARKER)
        if not wrong.any():
            return
        row = int(np.argmax(wrong) if rows is None else rows[wrong].min())
        cell = "" if cells[row] is None else str(cells[row])[:60]
        if np.isfinite(values[row]):
            cause = f"holds {cell}, a marker for no value (a probe outside the mesh, or a gauge out of range)"
        else:
            cause = f"holds {cell!r}, which is not a finite number" if cell else "is empty (a gap)"
        raise InputError(
            f"{self.where(row, column)}: {self.title(column)} {cause}; "
            "put a plain number there, delete the row or use another column"
        )

    def filled(self, columns: Sequence[int]) -> list[pl.Series]:
        """The cells of these columns, less the rows in which a shorter curve has ended."""
        fetched = self.fetch(columns)
        full = [cells.fill_null("") != "" if cells.dtype == pl.String else cells.is_not_null() for cells in fetched]
        if all(rows.is_empty() or rows[-1] for rows in full):
            return fetched
        end = max(int(rows.arg_true()[-1]) + 1 if rows.any() else 0 for rows in full)
        return [cells.head(end) for cells in fetched]
