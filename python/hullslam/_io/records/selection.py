"""The columns that make a record, from the keys and from what the table shows."""

from collections.abc import Sequence
from dataclasses import dataclass

from hullslam._io.records.column_choice import (
    choice_error,
    counts_rows,
    find,
    find_pressure,
    increases,
    time_candidates,
)
from hullslam._io.records.raw_table import RawTable
from hullslam._io.records.reading_keys import LongKeys, Reading
from hullslam._io.records.time_column import time_of
from hullslam._util.errors import InputError
from hullslam._util.quantities import parse_unit


@dataclass(frozen=True)
class Selection:
    pressures: list[int]
    times: list[int | None]
    """The time column of each pressure column. None means that the times follow from a sample rate."""
    axes: dict[int, int]
    """The columns of x (0) and y (1) that the keys name."""

    def by_time(self) -> dict[int | None, list[int]]:
        """The distinct pressure columns of each time column."""
        groups: dict[int | None, dict[int, None]] = {}
        for time, pressure in zip(self.times, self.pressures, strict=True):
            groups.setdefault(time, {})[pressure] = None
        return {time: list(group) for time, group in groups.items()}


def _candidates(table: RawTable, keys: Reading, taken: list[int], among: range) -> list[int] | None:
    """The columns that may be the time. None means that the sample rate gives the times."""
    has_rate = keys.sample_rate is not None or table.sampling is not None
    found = time_candidates(table, taken, among)
    if not found and not has_rate and keys.time_unit and parse_unit(keys.time_unit, "time") != 1:
        return [i for i in among if i in table.numeric and i not in taken and table.columns[i].is_counter]
    if not has_rate or any((table.columns[i].is_time and i in table.numeric) or table.is_clock(i) for i in found):
        return found
    counts = keys.time_unit is None or keys.sample_rate is not None
    return [i for i in found if increases(table, i) and not (counts and counts_rows(table, i))] or None


def _only_pressure(table: RawTable, keys: Reading, places: list[int]) -> int:
    if keys.time is not None and not table.curves:
        return find_pressure(table, [find(table, "time", keys.time), *places])
    times: list[int] = []
    for curve in table.curves or [range(len(table.columns))]:
        found = _candidates(table, keys, places, curve)
        # A doubt about the time is reported first, since it often causes the doubt about the pressure.
        if (
            not table.curves
            and found is not None
            and (not found or (len(found) > 1 and not table.columns[found[0]].is_time))
        ):
            raise choice_error(table, "time", found)
        times += found or []
    return find_pressure(table, times + places)


def _times(table: RawTable, keys: Reading, pressures: list[int], places: list[int]) -> list[int | None]:
    if keys.time is not None:
        return [find(table, "time", keys.time, table.curve_of(pressure)) for pressure in pressures]
    curves = dict.fromkeys(map(table.curve_of, pressures))
    candidates = {curve: _candidates(table, keys, pressures + places, curve) for curve in curves}
    found = [candidates[table.curve_of(pressure)] for pressure in pressures]
    return [None if own is None else time_of(table, own, i) for own, i in zip(found, pressures, strict=True)]


def _check_time(table: RawTable, keys: Reading, time: int) -> None:
    """Refuses a counter or a position that would be taken as seconds, and warns where it may be one."""
    column, place = table.columns[time], f"{table.label}: {table.title(time)}"
    if keys.time_unit is None and (column.is_counter or column.is_position):
        kind = "counts samples or iterations" if column.is_counter else "is a position"
        raise InputError(f'{place} {kind}, which is not a time; set time_unit to what one stands for, as in "0.1 ms"')
    if keys.time is not None or column.is_time or table.is_clock(time) or table.form == "Abaqus report":
        return
    if column.is_counter:
        doubt = f"counts samples or iterations, which is not a time; set 'time' to confirm that one is {keys.time_unit}"
    elif keys.time_unit is None and counts_rows(table, time):
        doubt = "rises by 1 in each row, so it may count the samples; if it is not a time, set sample_rate"
    elif column.axis is not None and not any(other.axis == 1 for other in table.columns):
        doubt = "may be a position; if it is not a time, the table shows one instant, and otherwise set 'time'"
    else:
        return
    table.notes.append(("time_column", f"{place} was taken as the time, but it {doubt}"))


def select(table: RawTable, keys: Reading, gauges: Sequence[str | int], long: LongKeys | None) -> Selection:
    """The columns of one pressure, or of the `gauges`, with their times."""
    given = {} if long is None else {axis: name for axis, name in enumerate((long.x, long.y)) if name is not None}
    axes = {axis: find(table, "xy"[axis], name) for axis, name in given.items()}
    places = list(axes.values())
    pressures = [find(table, f"gauges.{i}.column", column) for i, column in enumerate(gauges)]
    if keys.pressure_column is not None:
        pressures = [find(table, "pressure", keys.pressure_column)]
    pressures = pressures or [_only_pressure(table, keys, places)]
    if any(i in table.stacked for i in pressures):
        raise choice_error(table, "pressure", [i for curve in table.curves[1:] for i in curve[1:]])
    is_named_time = keys.time is not None and not table.curves
    if not (is_named_time and find(table, "time", keys.time or 0) in pressures):
        for i in pressures:
            if table.columns[i].is_clearly_time or (table.form == "Abaqus report" and table.columns[i].heading == "X"):
                others = [k for k in table.numeric if not table.columns[k].is_time]
                raise InputError(
                    f"{table.label}: {table.title(i)} is a time, not a pressure; choose from {table.listing(others)}"
                )
    times = _times(table, keys, pressures, places)
    used = [*(time for time in dict.fromkeys(times) if time is not None), *places]
    for column in used:
        if column in pressures or used.count(column) > 1:
            raise InputError(f"{table.label}: {table.title(column)} is chosen for two things; choose another for one")
        if column not in places:
            _check_time(table, keys, column)
    return Selection(pressures, times, axes)
