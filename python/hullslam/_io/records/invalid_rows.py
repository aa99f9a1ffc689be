"""Rows whose number is no measurement: a logger's code for a missing value, or a row that is flagged as invalid."""

from dataclasses import dataclass

import numpy as np

from hullslam._io.records.grid import Index
from hullslam._io.records.raw_table import RawTable
from hullslam._util.arrays import Array

MASK = "vtkvalidpointmask"
"""ParaView writes 0 in this column, and zeros in all others, where a probe is outside the mesh."""
_CODES = np.array([-(10.0**digits - rest) for digits in range(3, 9) for rest in (1, 0.75, 0.1, 0.01, 0.001)])
_MAX_NAMED = 1000


@dataclass(frozen=True)
class InvalidRow:
    """A row that makes the record unusable between `start` and `end`, the times of its neighbours."""

    start: float
    end: float
    message: str


def _coded(values: Array) -> Index:
    """The rows that hold a code such as -9999. A pressure that passes smoothly through that value is no code."""
    if (high := values.max()) >= 9999 and -high in _CODES and len(values) > 4:
        others = values[values < high]
        if len(others) and 0 < 5 * others.max() < high:
            return np.union1d(np.flatnonzero(values == high), _coded(np.where(values == high, 0, values)))
    if values.min() > -999:
        return np.empty(0, dtype=np.intp)
    is_code = np.isin(values, _CODES)
    rows, others = np.flatnonzero(is_code), np.flatnonzero(~is_code)
    if not len(rows) or not len(others):
        return rows
    far_below = values[rows] < 2 * values[others].min()
    after = np.searchsorted(others, rows)
    neighbours = values[others[np.clip([after - 1, after], 0, len(others) - 1)]]
    jumps = (np.abs(neighbours - values[rows]) > -0.5 * values[rows]).all(axis=0)
    return np.asarray(rows[far_below | (jumps & (values[rows] <= -9999) & (neighbours % 1 != 0).any(axis=0))])


def _described(table: RawTable, column: int, time: Array, rows: Index, bad: Index, cause: str) -> list[InvalidRow]:
    """`time` belongs to `rows` of the table, and `bad` indexes both."""
    times = np.unique(time)
    at = np.searchsorted(times, time[bad])
    starts, ends = times[np.maximum(at - 1, 0)], times[np.minimum(at + 1, len(times) - 1)]
    if len(bad) > _MAX_NAMED:
        starts[_MAX_NAMED - 1], ends[_MAX_NAMED - 1] = starts[_MAX_NAMED:].min(), ends[_MAX_NAMED:].max()
    lines = table.lines(column)[rows[bad]] if table.lines else rows[bad] + 1
    word = table.line_word if table.lines else "row"
    remedy = "delete such rows, use another column, or set a table load's 'window' to leave them out"
    return [
        InvalidRow(float(start), float(end), f"{table.label}, {word} {line}: {cause}; {remedy}")
        for start, end, line in zip(starts, ends, lines[:_MAX_NAMED], strict=False)
    ]


def invalid_rows(table: RawTable, column: int, time: Array, values: Array, rows: Index | None) -> list[InvalidRow]:
    """The invalid ones among the `rows` that are used. `time` and `values` are theirs, with `values` as written."""
    found = []
    masks = [i for i in table.curve_of(column) if table.columns[i].heading.lower() == MASK]
    coded = _coded(values)
    if not masks and not len(coded):
        return []
    rows = np.arange(len(time)) if rows is None else rows
    if len(coded):
        cause = f"{table.title(column)} holds {values[coded[0]]:.10g}, a logger's code for a missing value"
        found += _described(table, column, time, rows, coded, cause)
    for mask in masks:
        flags = table.numbers(mask, table.fetch([mask])[0], None, "use one decimal mark")[rows]
        if len(bad := np.flatnonzero(flags < 1)):
            cause = "vtkValidPointMask is 0, so the probe was outside the mesh and the row holds no pressure"
            found += _described(table, column, time, rows, bad, cause)
    return found
