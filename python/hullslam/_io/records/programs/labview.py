"""LabVIEW measurement files. Their rows come in segments, each of which may have its own start and interval."""

import re
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from hullslam._io.records.cells import split_few
from hullslam._io.records.clock import as_seconds
from hullslam._io.records.grid import Index
from hullslam._io.records.headings import Column, unwrapped
from hullslam._io.records.raw_table import SAMPLE_ROWS, RawTable
from hullslam._io.records.text import read_text
from hullslam._util.arrays import Array
from hullslam._util.errors import InputError
from hullslam._util.quantities import unit_size

SIGNATURE = rb"(?s)\A.{0,200}LabVIEW Measurement"
_SAME_THROUGHOUT = ("X_Value", "Y_Unit_Label", "X_Unit_Label", "X_Dimension")


@dataclass
class _Headers:
    """The header lines of all segments."""

    label: str
    lines: list[int]
    rows: list[list[str]]

    def of(self, key: str) -> list[tuple[int, list[str]]]:
        return [(line, row) for line, row in zip(self.lines, self.rows, strict=True) if row[0] == key]

    def first(self, key: str) -> list[str]:
        return next((row for _, row in self.of(key)), [key])

    def require_same(self, key: str) -> None:
        for line, row in self.of(key):
            if list(filter(None, row)) != list(filter(None, self.first(key))):
                raise InputError(
                    f"{self.label}, line {line}: this segment's {key} differs from the first one's; "
                    "save such segments in separate files"
                )

    def numbers(self, key: str, lines: Index) -> Array:
        """The value of a key that holds at each of these lines. It is NaN unless all channels share it."""
        found, values = self.of(key), []
        for _, row in found:
            cells = {cell.replace(",", ".") for cell in row[1:] if re.fullmatch(r"[-+]?[\d.,]+([eE][-+]?\d+)?", cell)}
            numbers = set(pl.Series(list(cells), dtype=pl.String).cast(pl.Float64, strict=False).drop_nulls())
            values.append(numbers.pop() if len(numbers) == 1 else np.nan)
        return np.asarray(np.array([np.nan, *values])[np.searchsorted([line for line, _ in found], lines)])

    def clock(self, lines: Index) -> Array:
        """The clock time in seconds of the header above each of these lines."""
        found = self.of("Time")
        seconds = as_seconds(pl.Series(["".join(row[1:2]) for _, row in found], dtype=pl.String))
        return np.asarray(np.r_[np.nan, seconds][np.searchsorted([line for line, _ in found], lines)])


def _columns(headers: _Headers) -> list[Column]:
    names, y_units, x_units = (headers.first(key) for key in _SAME_THROUGHOUT[:3])
    dimension = "".join(headers.first("X_Dimension")[1:2])
    if dimension.lower() not in ("", "time"):
        raise InputError(f"{headers.label}: its X_Dimension is {dimension!r}, which is not a time; export the waveform")
    columns = []
    for i, name in enumerate(names):
        if name == "X_Value":
            label = unwrapped("".join(x_units[i + 1 : i + 2]))
            columns.append(Column(name, "".join(Column(label).units[:1]) or re.sub("(?i)^time$", "", label) or "s"))
        else:
            unit = "" if name == "Comment" else unwrapped("".join(y_units[i : i + 1]))
            # LabVIEW labels every channel "Volts" until told otherwise, so a unit in the name comes first.
            columns.append(Column(name, "" if unit == "Volts" and Column(name).units else unit))
    return columns


def _times(table: RawTable, headers: _Headers, column: int) -> Array | None:
    """The times of an X column over all segments, or None if the column is right as it is written."""
    lines = (table.lines or np.arange)(0)
    segment = np.searchsorted([line for line, _ in headers.of("***End_of_Header***") or headers.of("X0")], lines)
    firsts = np.flatnonzero(np.diff(segment, prepend=-1))
    counts, step = np.diff(np.r_[firsts, len(lines)]), headers.numbers("Delta_X", lines[firsts])
    if is_written := column in table.numeric:
        if len(firsts) < 2:
            return None
        time = table.numbers(column, table.fetch([column])[0], None, "use one decimal mark")
    else:
        start = headers.numbers("X0", lines[firsts])
        if not ((np.abs(start) < 1e15) & (step > 0) & (step < 1e15)).all():
            raise InputError(
                f"{table.label} has no times, nor one X0 and Delta_X for all channels; save it with an X column"
            )
        time = np.repeat(start, counts) + np.repeat(step, counts) * (np.arange(len(lines)) - np.repeat(firsts, counts))
    begins, ends = time[firsts], time[firsts + counts - 1]
    if not (begins[1:] == begins[0]).any() or not (np.abs(time) < 1e30).all():
        return None if is_written else time
    # Every segment counts from the same X0, so the clock times in the headers place them.
    clock = headers.clock(lines[firsts]) / (unit_size(table.columns[column].below, "time") or 1)
    lengths = (ends - begins + np.nan_to_num(step))[:-1]
    if not (np.diff(clock) > (ends - begins)[:-1]).all():
        clock = np.r_[0, np.cumsum(lengths)]
        message = "each segment starts at the same time, so they were joined end to end; check that none is missing"
        table.notes.append(("segments", f"{table.label}: {message}"))
    return np.asarray(time + np.repeat(clock - clock[0] + begins[0] - begins, counts))


def read(label: str, lines: pl.Series, ends_line: bool) -> RawTable | None:
    names_at = lines.head(200).str.contains(r"^X_Value[\t,;]").arg_true()
    if names_at.is_empty():
        return None
    separator = lines[names_at[0]][len("X_Value")]
    keys = {row[0] for row in split_few(lines.head(names_at[0] + 1).to_list(), separator) if row[0]}
    worded = lines.str.contains("^[A-Za-z*]").arg_true()
    rows = split_few(lines.gather(worded).to_list(), separator)
    kept = [k for k, row in enumerate(rows) if row[0] in keys or row[0] in _SAME_THROUGHOUT]
    headers = _Headers(label, (worded.gather(kept) + 1).to_list(), [rows[k] for k in kept])
    for key in _SAME_THROUGHOUT:
        headers.require_same(key)
    table, _ = read_text(label, lines.clone().scatter(worded.gather(kept), ""), ends_line, separator)
    count = len(table.columns)
    table.columns = (_columns(headers) + [Column()] * count)[:count]
    table.form, table.header_fault = "LabVIEW measurement", ""
    found = {i: _times(table, headers, i) for i, column in enumerate(table.columns) if column.heading == "X_Value"}
    times, fetch = {i: pl.Series(time) for i, time in found.items() if time is not None}, table.fetch
    return replace(
        table,
        sample=[times.get(i, cells).head(SAMPLE_ROWS) for i, cells in enumerate(table.sample)],
        fetch=lambda chosen: [times.get(i, cells) for i, cells in zip(chosen, fetch(chosen), strict=True)],
    )
