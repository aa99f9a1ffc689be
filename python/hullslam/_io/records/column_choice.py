"""Which column is the time and which the pressure."""

import re
from collections.abc import Callable

import numpy as np

from hullslam._io.records.headings import Column, words
from hullslam._io.records.raw_table import RawTable
from hullslam._util.errors import InputError, suggest


def _aliases(column: Column) -> set[str]:
    names = {column.name, column.stem, *(way[0] for q in ("time", "pressure", "length") if (way := column.ending(q)))}
    # STAR-CCM+ writes "keel Monitor: keel Monitor (Pa)".
    names |= {re.sub(r"(?i) monitor$", "", part.strip()) for part in column.name.split(":")}
    return {words(name).replace(" ", "") for name in names | {column.heading}} - {""}


def find(table: RawTable, key: str, wanted: str | int) -> int:
    """The column with this name or 0-based index. `key` is the one that asked for it."""
    columns, everything = table.columns, range(len(table.columns))
    if isinstance(wanted, str):
        spelt = words(wanted).replace(" ", "")
        tests: tuple[Callable[[Column], bool], ...] = (
            lambda column: wanted.strip() in (column.heading, column.name),
            lambda column: wanted.strip().casefold() in (column.heading.casefold(), column.name.casefold()),
            lambda column: spelt in _aliases(column),
        )
        for same in tests:
            found = [i for i in everything if columns[i].heading and same(columns[i])]
            if len(found) > 1:
                raise InputError(
                    f"{table.label}: {key} = {wanted!r} fits columns {table.listing(found)}; give an index"
                )
            if found:
                return found[0]
        if not re.fullmatch(r"[0-9]{1,9}", wanted):
            names = [column.name for column in columns if column.name]
            hint = suggest(wanted, names) if names else ""
            hint = hint if hint.endswith("?") else f"its columns are {table.listing(everything)}"
            raise InputError(f"{table.label} has no column {wanted!r} for {key!r}; {table.header_fault or hint}")
    if not 0 <= int(wanted) < len(columns):
        raise InputError(f"{table.label} has no column {wanted} for {key!r}; choose from {table.listing(everything)}")
    return int(wanted)


def _choice_error(table: RawTable, key: str, candidates: list[int]) -> InputError:
    if table.header_fault:
        return InputError(f"{table.label}, {table.header_fault}, or give the columns' indices and units")
    listing = table.listing(candidates or range(len(table.columns)))
    problem = f"the {key} could be in columns" if candidates else f"no column of numbers looks like the {key} among"
    return InputError(f"{table.label}: {problem} {listing}; set {key!r} to the name or index of one")


def _steps(table: RawTable, column: int) -> np.ndarray:
    values = table.first_numbers(column)
    return np.diff(values[np.abs(values) < 1e300])


def _rises(table: RawTable, column: int) -> bool:
    steps = _steps(table, column)
    return bool((steps > 0).any() and (steps < 0).sum() <= 0.2 * (steps != 0).sum())


def _counts(table: RawTable, column: int) -> bool:
    """Whether a column only numbers the rows."""
    if table.columns[column].heading:
        return table.columns[column].is_counter
    steps, values = _steps(table, column), table.first_numbers(column)
    return bool(not table.columns[column].units and len(steps) and (steps == 1).all() and values[0] % 1 == 0)


def time_candidates(table: RawTable, taken: list[int]) -> list[int]:
    free = [i for i in table.numeric if i not in taken]
    named = [i for i, column in enumerate(table.columns) if column.is_time and i not in taken]
    named = [i for i in named if i in free] or named
    named = [i for i in named if not table.is_clock(i)] or named or [i for i in free if table.is_clock(i)]
    if named:
        return [i for i in named if table.columns[i].is_clearly_time] or named
    columns = table.columns
    free = [i for i in free if not (columns[i].is_counter or columns[i].is_pressure or columns[i].units)]
    if free and (table.form == "Abaqus report" or len(table.numeric) == 2):
        if table.form == "Abaqus report" or (table.form == "frame" and not columns[0].heading):
            return free[:1]
        first, second = table.numeric
        backwards = (_steps(table, second) > 0).all() and not _rises(table, first)
        if free[0] == first:
            return free if backwards else free[:1]
        # The time comes second only on good evidence: a title can pass for two names.
        return free if backwards or first in taken or columns[first].units else []
    rising = [i for i in free if _rises(table, i)]
    counters = [i for i in rising if _counts(table, i)]
    if len(rising) == 2 and counters == rising[:1] and len(free) + len(taken) > 2:
        steps = _steps(table, rising[1])
        if (steps > 0).all() and (len(free) + len(taken) == 3 or np.ptp(steps) < 1e-3 * steps.max()):
            message = f"{table.title(counters[0])} was taken as a step counter and {table.title(rising[1])} as the time"
            table.notes.append(("time_column", f"{table.label}: {message}; set 'time' to confirm or change this"))
            return rising[1:]
    return rising


def find_pressure(table: RawTable, taken: list[int]) -> int:
    free = [i for i in range(len(table.columns)) if i not in taken and not table.columns[i].is_time]
    named = [i for i in free if table.columns[i].is_pressure]
    if not named:
        free = [
            i for i in free if i in table.numeric and not (table.is_clock(i) or table.columns[i].is_solver_statistic)
        ]
        named = [i for i in free if not _counts(table, i)] or [i for i in free if not table.columns[i].is_counter]
        named = [i for i in named if not table.columns[i].units] or named
        named = [i for i in named if table.columns[i].axis is None] or named
    if len(named) != 1 or table.header_fault:
        raise _choice_error(table, "pressure", named)
    return named[0]


def find_time(table: RawTable, candidates: list[int], pressures: list[int]) -> list[int]:
    """The time column; several if the pressures each have their own, which must then agree."""
    if not candidates or table.header_fault:
        raise _choice_error(table, "time", candidates)
    columns = [table.columns[i] for i in candidates]
    if len(candidates) == 1:
        return candidates
    # Curves side by side, each with its time on its left.
    paired = all(i + 1 < len(table.columns) and not table.columns[i + 1].is_time for i in candidates)
    if all(column.is_time for column in columns):
        alike = len({re.sub(r"[\d ]+|duplicated", "", column.stem) for column in columns}) == 1
        if pressures and paired and alike and candidates[0] < min(pressures):
            return sorted({max(i for i in candidates if i < pressure) for pressure in pressures})
        first = table.first_numbers(candidates[0])
        if len({tuple(c.units) for c in columns}) == 1 and all(
            np.array_equal(first, table.first_numbers(i)) for i in candidates
        ):
            return candidates
    raise _choice_error(table, "time", candidates)
