"""Tables in memory: polars and pandas frames, tables of lists, and arrays."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import polars as pl

from hullslam._io.records.headings import Column
from hullslam._io.records.raw_table import SAMPLE_ROWS, RawTable, within_limits
from hullslam._util.errors import InputError

IN_SI = "_hullslam_in_si"
"""The attribute that marks a frame which `read_pressure` made, so that it needs no units when it is given back."""


def _series(label: str, name: str, values: Any) -> pl.Series:
    if not isinstance(values, pl.Series):
        if np.ma.isMaskedArray(values):
            values = np.ma.filled(values.astype(object), np.nan)
        try:
            array = np.asarray(values)
        except ValueError:
            array = np.empty(())
        if array.ndim != 1:
            raise InputError(f"{label}: column {name!r} is not a list of values; give one value for each row")
        within_limits(label, len(array))
        if array.dtype.kind in "fiu":
            return pl.Series(array.astype(np.float64, copy=False))
        if array.dtype.kind in "mM":
            return pl.Series(array.astype(f"{array.dtype.kind}8[ns]"))
        values = pl.Series([None if item is None else str(item) for item in array], dtype=pl.String)
    cells: pl.Series = values
    if cells.dtype.is_numeric() or (cells.dtype.is_temporal() and cells.dtype != pl.Date):
        return cells
    if cells.dtype.is_nested() or cells.dtype in (pl.Object, pl.Binary):
        return pl.repeat(None, len(cells), dtype=pl.String, eager=True)
    return cells.cast(pl.String).str.strip_chars()


def _arrays(source: Any) -> list[Any]:
    """The columns of a two-dimensional array, or of a sequence of columns or of rows."""
    if isinstance(source, np.ndarray):
        if source.ndim == 2:
            return list(source if len(source) == 2 < source.shape[1] else source.T)
        if source.ndim == 1:
            return [source]
    elif isinstance(source, Sequence) and len(source) and all(hasattr(item, "__len__") for item in source):
        lengths = {np.size(item) if isinstance(item, np.ndarray) else len(item) for item in source}
        if not isinstance(source[0], list | tuple) or len(source) < max(lengths) or len(lengths) > 1:
            return list(source)
        if len(source) > max(lengths):
            return list(zip(*source, strict=True))
        if isinstance(source, tuple) and isinstance(source[0], list):
            return list(source)
        raise InputError('these lists could be rows or columns; name them, as in {"time": [...], "pressure": [...]}')
    raise InputError(f"{source!r:.60} is no table; give a file's path, a DataFrame, or a pair of arrays")


def _named(source: Any) -> list[tuple[str, Any]]:
    if isinstance(source, pl.DataFrame):
        return [(cells.name, cells) for cells in source]
    if isinstance(source, pl.Series):
        return [(source.name, source)]
    if isinstance(source, Mapping):
        return [(str(name), values) for name, values in source.items()]
    if isinstance(source, np.ndarray) and source.dtype.names:
        return [(name, source[name]) for name in source.dtype.names]
    if type(source).__module__.partition(".")[0] == "pandas" and hasattr(source, "iloc"):
        frame = source.to_frame() if source.ndim == 1 else source
        named = [(" ".join(map(str, n)) if isinstance(n, tuple) else str(n), cells) for n, cells in frame.items()]
        if frame.index.name is not None or frame.index.dtype.kind in "fmM":
            named.append((str(frame.index.name or "time"), frame.index))
        return [(name, cells.values) for name, cells in named]
    return [("", values) for values in _arrays(source)]


def read_frame(source: Any, label: str = "the table") -> RawTable:
    named = _named(source.collect() if isinstance(source, pl.LazyFrame) else source)
    within_limits(label, 0, len(named))
    cells = [_series(label, name or str(i), values) for i, (name, values) in enumerate(named)]
    lengths = sorted(set(map(len, cells)))
    if len(lengths) > 1:
        raise InputError(f"{label}: the columns have from {lengths[0]} to {lengths[-1]} rows; make them equal")
    if not any(lengths):
        raise InputError(f"{label} is empty; give it rows of numbers")
    within_limits(label, lengths[0])
    units = {"time": "s", "pressure": "Pa"} if isinstance(source, pl.DataFrame) and hasattr(source, IN_SI) else {}
    return RawTable(
        label,
        [Column(name, units.get(name, "")) for name, _ in named],
        sample=[column.head(SAMPLE_ROWS) for column in cells],
        fetch=lambda chosen: [cells[i] for i in chosen],
    )


def as_lists(source: Any) -> dict[str, list[Any]] | list[list[Any]]:
    """A table in memory as plain lists."""
    table = read_frame(source)
    lists = [cells.to_list() for cells in table.fetch(range(len(table.columns)))]
    names = [f"{column.heading} ({column.below})" if column.below else column.heading for column in table.columns]
    return dict(zip(names, lists, strict=True)) if any(names) else lists
