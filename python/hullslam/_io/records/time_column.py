"""Which column holds the times of a pressure column, and the times of a table that has no such column."""

import re
from collections.abc import Sequence

import numpy as np

from hullslam._io.records.column_choice import choice_error, increases
from hullslam._io.records.headings import Column, words
from hullslam._io.records.raw_table import RawTable
from hullslam._io.records.settings import Sampling
from hullslam._util.arrays import Array
from hullslam._util.errors import InputError

_GENERIC = {"t", "p", "time", "pressure", "monitor", "physical", "duplicated"}


def _tags(column: Column) -> set[str]:
    """The words that tie a column to one curve, such as "cfd" in `t_cfd` and in `p_cfd`."""
    ending = column.ending("time") or column.ending("pressure")
    name = words(ending[0]) if ending else words(column.name)
    return set(re.findall(r"[^\W\d]+|\d+", f"{name} {words(column.group)}")) - _GENERIC


def _other_times(table: RawTable, candidates: list[int], pressure: int) -> tuple[list[int], list[int]]:
    """The further columns that are times, and those that only may be."""
    certain: list[int] = []
    possible: list[int] = []
    for i in table.curve_of(pressure):
        column = table.columns[i]
        if i in candidates or i == pressure or i not in table.numeric or column.is_solver_statistic:
            continue
        has_unit = column.has_unit_of("time") or (column.is_time and column.ending("time") is not None)
        # A capital T with no unit is a temperature.
        is_named = column.is_clearly_time or re.search(r"^t(\b|[_\dA-Z])|_t$", column.name) is not None
        has_other_unit = bool(column.units) and not has_unit
        if (is_named or has_unit or not column.heading) and not (has_other_unit or table.is_clock(i)):
            is_tied = bool(_tags(column) & _tags(table.columns[pressure]))
            follows_curve = i > 0 and table.columns[i - 1].is_pressure
            if increases(table, i):
                is_certain = column.is_clearly_time or is_named + has_unit + (is_tied or follows_curve) >= 2
                (certain if is_certain else possible).append(i)
    return certain, possible


def _own_time(table: RawTable, times: list[int], pressure: int) -> int | None:
    """Of several columns of times, the one that its position or its name ties to a pressure."""
    end = table.curve_of(pressure).stop
    if times[0] < pressure and all(i + 1 < end and i + 1 not in times for i in times):
        return max(i for i in times if i < pressure)
    shared = [len(_tags(table.columns[i]) & _tags(table.columns[pressure])) for i in times]
    return times[int(np.argmax(shared))] if shared.count(max(shared)) == 1 and max(shared) else None


def time_of(table: RawTable, candidates: list[int], pressure: int) -> int:
    """The time column of one pressure column."""
    if not candidates or table.header_fault:
        raise choice_error(table, "time", candidates)
    if len(candidates) > 1 and not all(table.columns[i].is_time for i in candidates):
        raise choice_error(table, "time", candidates)
    certain, possible = _other_times(table, candidates, pressure)
    times = sorted(candidates + certain)
    time = times[0] if len(times) == 1 else _own_time(table, times, pressure)
    if time is None:
        time = candidates[0]
        units = {tuple(table.columns[i].units) for i in candidates}
        copies = table.filled(candidates) if len(candidates) > 1 else []
        if len(units) > 1 or not all(cells.equals(copies[0]) for cells in copies):
            raise choice_error(table, "time", candidates)
    if between := [i for i in possible if time < i < pressure and i > 0]:
        message = (
            f"{table.label}: {table.title(pressure)} was given the times of {table.title(time)}, but "
            f"{table.title(between[-1])} may hold its own; set 'time' to confirm or change this"
        )
        table.notes.append(("time_column", message))
    return time


def counted_times(table: RawTable, sampling: Sampling, count: int, among: Sequence[int]) -> Array:
    """The times of `count` evenly spaced samples. A column of sample numbers `among` others shows any that are lost."""
    numbers = np.arange(count, dtype=np.float64)
    for i in among:
        if i in table.numeric and table.columns[i].is_counter and increases(table, i):
            found = table.numbers(i, table.fetch([i])[0].head(count), None, "use one decimal mark")
            if count > 1 and (steps := np.diff(found)).min() >= 1 and steps.max() < 1e12:
                numbers = found - found[0]
                if steps.min() > 1:
                    message = f"{table.label}: the rate was taken as that of the numbers in {table.title(i)}"
                    table.notes.append(("sample_rate", f"{message}, of which the rows hold one in {steps.min():g}"))
                break
    if sampling.is_assumed:
        message = f"the stated rate or interval has no unit, and was taken to give {1 / sampling.step:g} Hz"
        table.notes.append(("sample_rate", f"{table.label}: {message}; set sample_rate to confirm or change this"))
    return sampling.at(numbers)


def times_at_rate(table: RawTable, column: int, written: Array, rate: float) -> Array:
    """The times at a given rate, in place of the `written` ones, which may be rounded but must agree with it."""
    time = Sampling(1 / rate, float(written[0])).at(np.arange(len(written), dtype=np.float64))
    steps = np.diff(written)
    allowed = 1.5 * steps[steps > 0].min() + 1e-3 * time[-1] - 1e-3 * time[0] if (steps > 0).any() else np.inf
    if (wrong := np.abs(time - written) > allowed).any():
        row = int(np.argmax(wrong))
        raise InputError(
            f"{table.where(row, column)}: the time is {written[row]:g} s, but sample_rate gives {time[row]:g} s; "
            "leave sample_rate out, or correct it"
        )
    return time
