"""A pressure record in SI, from a table and the keys that say how to read it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from hullslam._io.fork import fork_safe
from hullslam._io.records import column_choice
from hullslam._io.records.column_units import resolve_unit
from hullslam._io.records.grid import Index
from hullslam._io.records.long_table import by_point, find_axes
from hullslam._io.records.pulse_figures import initial_level
from hullslam._io.records.raw_table import Note, RawTable
from hullslam._io.records.reading_keys import LongKeys, Reading
from hullslam._io.records.sources import open_tables
from hullslam._io.records.time_order import in_order
from hullslam._util import limits
from hullslam._util.arrays import Array
from hullslam._util.errors import InputError
from hullslam._util.quantities import in_si

_DECIMAL = 'set decimal = "," or decimal = "."'
# From a low barometer to one atmosphere and 25 m of water.
_ABSOLUTE = (85e3, 355e3)
_MAX_PRESSURE = 1e12


@dataclass(frozen=True, eq=False)
class Record:
    time: Array
    """Ascending. A repeated time is a jump."""
    pressure: Array
    """One row for each gauge."""
    points: Array | None = None
    """The x and y of each gauge, from a long table."""
    notes: tuple[Note, ...] = ()
    found: dict[str, Any] = field(default_factory=dict)
    """How the table was read."""


def _open(source: Any, keys: Reading) -> RawTable:
    tables = open_tables(source, keys.sheet)
    if len(tables) > 1:
        names = ", ".join(table.form.partition("sheet ")[2] for table in tables)
        raise InputError(f"{source} has tables in sheets {names}; set 'sheet' to the name of one")
    return tables[0]


def _choose(
    table: RawTable, keys: Reading, gauges: Sequence[str | int], places: list[int]
) -> tuple[list[int], list[int]]:
    """The time columns and the pressure columns."""
    pressures = [column_choice.find(table, f"gauges.{i}.column", column) for i, column in enumerate(gauges)]
    if keys.pressure_column is not None:
        pressures = [column_choice.find(table, "pressure", keys.pressure_column)]
    if keys.time is not None:
        times = [column_choice.find(table, "time", keys.time)]
        pressures = pressures or [column_choice.find_pressure(table, times + places)]
    else:
        candidates = column_choice.time_candidates(table, pressures + places)
        if not pressures and (len(candidates) < 2 or not table.columns[candidates[0]].is_time):
            column_choice.find_time(table, candidates, [])
        pressures = pressures or [column_choice.find_pressure(table, candidates + places)]
        times = column_choice.find_time(table, candidates, pressures)
    for column in times + places:
        if column in pressures or (times + places).count(column) > 1:
            raise InputError(f"{table.label}: {table.title(column)} is chosen for two things; choose another for one")
    return times, pressures


def _less_baseline(
    table: RawTable, columns: list[int], pressure: Array, baseline: Literal["initial"] | float | None
) -> Array:
    if baseline is not None:
        pressure -= np.array([[initial_level(p)] for p in pressure]) if baseline == "initial" else baseline
        return pressure
    for i, gauge in enumerate(pressure[:100]):
        column, start = columns[min(i, len(columns) - 1)], initial_level(gauge)
        high = _ABSOLUTE[0] < start < _ABSOLUTE[1] and gauge[-1] > 0.8 * _ABSOLUTE[0]
        if table.columns[column].is_absolute or (high and (gauge.max() > start or abs(start - 101325) < 1000)):
            message = (
                f"{table.label}: {table.title(column)} starts at {start / 1e3:.4g} kPa and looks absolute, but a load "
                'is gauge pressure; set baseline = "initial" or "1 atm" to subtract that, or baseline = 0 to keep it'
            )
            table.notes.append(("absolute_pressure", message))
            break
    return pressure


class _Reader:
    """The chosen columns as numbers, and the units in which they were found."""

    def __init__(self, table: RawTable, columns: list[int], decimal: str | None) -> None:
        self.table, self.decimal = table, decimal
        self.cells = dict(zip(columns, table.filled(columns), strict=True))
        self.units: dict[int, str] = {}

    def column(self, index: int, quantity: str, unit: str | None, rows: Index | None = None) -> Array:
        values = self.table.numbers(index, self.cells[index], self.decimal, _DECIMAL)
        self.table.require(index, self.cells.pop(index), values, rows)
        size, self.units[index] = resolve_unit(self.table, index, quantity, unit)
        return in_si(values if rows is None else values[rows], size)


@fork_safe
def read_record(source: Any, keys: Reading, gauges: Sequence[str | int] = (), long: LongKeys | None = None) -> Record:
    """One gauge, or the columns in `gauges`. With `long`, the table may also be a long one of many points."""
    table = _open(source, keys)
    given = {} if long is None else {axis: name for axis, name in enumerate((long.x, long.y)) if name is not None}
    axes = {axis: column_choice.find(table, "xy"[axis], name) for axis, name in given.items()}
    times, pressures = _choose(table, keys, gauges, list(axes.values()))
    spare = [i for i in table.numeric if table.columns[i].axis is not None and i not in times + pressures]
    reader = _Reader(table, list(dict.fromkeys([*times, *pressures, *axes.values(), *spare])), keys.decimal)
    time, *others = (reader.column(i, "time", keys.time_unit) for i in times)
    if any(not np.array_equal(time, other) for other in others):
        raise InputError(f"{table.label}: the times in columns {table.listing(times)} differ; set 'time' to one")
    if not len(time) or time.min() == time.max():
        raise InputError(f"{table.label} has fewer than two different times; a record needs a start and an end")
    if (values := len(time) * len(pressures)) > limits.MAP_VALUES:
        raise InputError(
            f"{table.label} gives {values:,} pressures, above the limit of {limits.MAP_VALUES:,}; "
            "keep fewer times or gauges"
        )
    axes = axes or find_axes(table, times[0], time, {i: reader.cells[i] for i in spare}, allowed=long is not None)
    points = None
    if long is not None and axes:
        places = {axis: reader.column(i, "length", long.length_unit) for axis, i in axes.items()}
        pressure = reader.column(pressures[0], "pressure", keys.pressure_unit)
        time, points, pressure = by_point(table, time, places, pressure, keys.disorder)
    else:
        rows = in_order(table, times[0], time, keys.disorder)
        read = {i: reader.column(i, "pressure", keys.pressure_unit, rows) for i in dict.fromkeys(pressures)}
        time, pressure = time if rows is None else time[rows], np.array([read[i] for i in pressures])
    if time[0] == time[-1]:
        raise InputError(f"{table.label}: a restart leaves fewer than two different times; check the time column")
    if (peak := max(pressure.max(), -pressure.min())) > _MAX_PRESSURE:
        raise InputError(f"{table.label}: the pressure reaches {peak:g} Pa, which no slam does; check its unit")
    pressure = _less_baseline(table, pressures, pressure, keys.baseline)
    found: dict[str, Any] = {"form": table.form, "columns": [column.heading for column in table.columns]}
    for role, i in (("time", times[0]), ("pressure", pressures[0])):
        found |= {f"{role}_column": i, f"{role}_unit": reader.units[i]}
    return Record(time, pressure, points, tuple(table.notes), found)
