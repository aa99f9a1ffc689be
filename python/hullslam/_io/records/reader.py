"""The steps from a table to a pressure record: choosing its columns, converting them and ordering the rows."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hullslam._io.fork import fork_safe
from hullslam._io.records import column_choice
from hullslam._io.records.column_units import resolve_unit, stated_unit
from hullslam._io.records.grid import Index
from hullslam._io.records.invalid_rows import InvalidRow, invalid_rows
from hullslam._io.records.long_table import by_point, find_axes
from hullslam._io.records.raw_table import RawTable
from hullslam._io.records.reading_keys import LongKeys, Reading
from hullslam._io.records.record import Record, subtract_baseline
from hullslam._io.records.selection import Selection, select
from hullslam._io.records.settings import Sampling
from hullslam._io.records.sources import open_table
from hullslam._io.records.stacked import unstacked
from hullslam._io.records.time_column import counted_times, times_at_rate
from hullslam._io.records.time_digits import restored_times
from hullslam._io.records.time_order import in_order, refuse_shared_times
from hullslam._util import limits
from hullslam._util.arrays import Array
from hullslam._util.errors import InputError
from hullslam._util.quantities import in_si

_DECIMAL = 'set decimal = "," or decimal = "."'


class _Stacked(Exception):
    """The times show that the table holds stacked gauges. The argument is the table with a curve for each."""


@dataclass
class _Samples:
    time: Array
    pressure: Array
    points: Array | None = None
    girth_shift: float = 0.0


class _Reader:
    """Reads chosen columns as numbers in SI, and keeps the units in which they were found."""

    def __init__(self, table: RawTable, keys: Reading, long: LongKeys | None, is_scaled: bool) -> None:
        self.table, self.keys, self.long, self.is_scaled = table, keys, long, is_scaled
        self.units: dict[int | None, str] = {None: "s"}
        self.invalid: list[InvalidRow] = []

    def _column(self, index: int, quantity: str, rows: Index | None = None, time: Array | None = None) -> Array:
        values = self.table.numbers(index, self._cells[index], self.keys.decimal, _DECIMAL)
        self.table.require(index, self._cells.pop(index), values, rows)
        values = values if rows is None else values[rows]
        if time is not None:
            self.invalid += invalid_rows(self.table, index, time, values, rows)
        unit = getattr(self.long if quantity == "length" else self.keys, f"{quantity}_unit")
        size, self.units[index] = resolve_unit(self.table, index, quantity, unit, self.is_scaled)
        return in_si(values, size)

    def _time(self, column: int | None, pressure: int) -> Array:
        table, rate = self.table, self.keys.sample_rate
        if column is None:
            sampling = table.sampling or Sampling(1.0)
            sampling = Sampling(1 / rate, sampling.start) if rate else sampling
            time = counted_times(table, sampling, len(self._cells[pressure]), table.curve_of(pressure))
        else:
            time = self._column(column, "time")
            time = times_at_rate(table, column, time, rate) if rate and len(time) else time
        if not len(time) or time.min() == time.max():
            raise InputError(
                f"{table.label} has fewer than two different times, so it shows one instant at most; "
                "a record needs a start and an end"
            )
        return time

    def samples(self, column: int | None, pressures: list[int], axes: dict[int, int]) -> _Samples:
        """The pressure columns that share one time column. `axes` has the columns of x (0) and y (1), if named."""
        table, disorder = self.table, self.keys.disorder
        used = [*([] if column is None else [column]), *pressures, *axes.values()]
        spare = [i for i in table.curve_of(pressures[0]) if table.columns[i].axis is not None and i not in used]
        spare = [i for i in spare if i in table.numeric]
        self._cells = dict(zip(used + spare, table.filled(used + spare), strict=True))
        time = self._time(column, pressures[0])
        if (values := len(time) * len(pressures)) > limits.MAP_VALUES:
            raise InputError(
                f"{table.label} gives {values:,} pressures, above the limit of {limits.MAP_VALUES:,}; "
                "keep fewer times or gauges"
            )
        is_ascending = bool((np.diff(time) > 0).all())
        if not is_ascending or axes:
            axes = find_axes(table, time, axes, {i: self._cells[i] for i in spare}, self.long is not None)
        if axes:
            places = {axis: self._column(i, "length") for axis, i in axes.items()}
            pressure = self._column(pressures[0], "pressure", time=time)
            return _Samples(*by_point(table, time, places, pressure, disorder))
        if not is_ascending and disorder is None and (gauges := unstacked(table, column)):
            raise _Stacked(gauges)
        rows = None
        if not is_ascending:
            refuse_shared_times(table, column or 0, time)
            rows = in_order(table, column or 0, time, disorder)
            time = time if rows is None else time[rows]
        pressure = np.array([self._column(i, "pressure", rows, time) for i in pressures])
        return _Samples(time if is_ascending else restored_times(table, column or 0, time, pressure), pressure)


def _on_common_times(table: RawTable, parts: list[_Samples]) -> _Samples:
    """Gauges that have times of their own, each interpolated at the times of all."""
    if all(np.array_equal(part.time, parts[0].time) for part in parts):
        return parts[0] if len(parts) == 1 else _Samples(parts[0].time, np.vstack([part.pressure for part in parts]))
    time = np.unique(np.concatenate([part.time for part in parts]))
    if len(time) * sum(len(part.pressure) for part in parts) > limits.MAP_VALUES:
        raise InputError(f"{table.label}: the gauges' times differ, which gives a map above the limit; resample them")
    if any((np.diff(part.time) == 0).any() for part in parts):
        raise InputError(f"{table.label}: the gauges' times differ and some repeat; save them at the same times")
    if any(np.ptp(part.time) + 2 * np.diff(part.time).max() < np.ptp(time) for part in parts):
        message = "the gauges cover different times, and each keeps its first and last pressure outside its own"
        table.notes.append(("gauge_times", f"{table.label}: {message}; check that their clocks agree"))
    return _Samples(time, np.array([np.interp(time, part.time, p) for part in parts for p in part.pressure]))


def _read(table: RawTable, chosen: Selection, reader: _Reader) -> Record:
    keys, groups = reader.keys, chosen.by_time()
    samples = _on_common_times(table, [reader.samples(time, group, chosen.axes) for time, group in groups.items()])
    if samples.time[0] == samples.time[-1]:
        raise InputError(f"{table.label}: a restart leaves fewer than two different times; check the time column")
    order = [column for group in groups.values() for column in group]
    if samples.points is None and order != chosen.pressures:
        position = {column: k for k, column in enumerate(order)}
        samples.pressure = samples.pressure[[position[column] for column in chosen.pressures]]
    places = tuple(f"{table.label}: {table.title(i)}" for i in chosen.pressures)
    is_absolute = any(table.columns[i].is_absolute for i in chosen.pressures)
    table.notes += subtract_baseline(places, samples.pressure, keys.baseline, is_absolute)
    time, pressure = chosen.times[0], chosen.pressures[0]
    found = table.description() | {"time_column": time, "time_unit": reader.units[time]}
    found |= {"pressure_column": pressure, "pressure_unit": reader.units[pressure]}
    is_stated = time is None or table.is_clock(time) or stated_unit(table, time, "time") is not None
    return Record(
        samples.time,
        samples.pressure,
        places,
        samples.points,
        tuple(dict.fromkeys(table.notes)),
        found,
        tuple(reader.invalid),
        is_time_confirmed=is_stated and keys.time_unit is not None,
        girth_shift=samples.girth_shift,
    )


def with_gauges(table: RawTable, keys: Reading) -> RawTable | None:
    """The table with a curve for each of its stacked gauges, if it has any."""
    with suppress(InputError):
        return unstacked(table, None if keys.time is None else column_choice.find(table, "time", keys.time))
    return None


@fork_safe
def read_record(
    source: Any, keys: Reading, gauges: Sequence[str | int] = (), long: LongKeys | None = None, is_scaled: bool = False
) -> Record:
    """One gauge, or the columns in `gauges`.

    With `long`, the table may also be a long one of many points. `is_scaled` says that the caller applies a factor.
    """
    table = open_table(source, keys.sheet)
    notes = list(table.notes)
    try:
        chosen = select(table, keys, gauges, long)
    except InputError:
        # The name that was not found may be the label of a stacked gauge.
        if (curves := with_gauges(table, keys)) is None:
            raise
    else:
        try:
            return _read(table, chosen, _Reader(table, keys, long, is_scaled))
        except _Stacked as stacked:
            curves = stacked.args[0]
    curves, keys = replace(curves, notes=notes), keys.model_copy(update={"time": None})
    return _read(curves, select(curves, keys, gauges, None), _Reader(curves, keys, None, is_scaled))
