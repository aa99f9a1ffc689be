"""Which column a key names, and which columns look like the time or the pressure."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from hullslam._io.records.headings import Column, words
from hullslam._io.records.invalid_rows import MASK
from hullslam._io.records.raw_table import RawTable
from hullslam._util.arrays import Array
from hullslam._util.errors import InputError, suggest

_CHANNEL = re.compile(r"(ch|chan|channel|kanal|ai|gauge|sensor) ?\w{0,2}")


def _squeezed(name: str) -> str:
    return words(name).replace(" ", "")


def _aliases(column: Column) -> set[str]:
    names = {column.name, column.stem, *(way[0] for q in ("time", "pressure", "length") if (way := column.ending(q)))}
    # STAR-CCM+ writes "keel Monitor: keel Monitor (Pa)".
    names |= {re.sub(r"(?i) monitor$", "", part.strip()) for part in column.name.split(":")}
    if group := Column(column.group).name:
        names |= {f"{group} {column.name}", f"{column.name} {group}", column.full_heading}
    return {_squeezed(name) for name in names | {column.heading}} - {""}


def _by_name(table: RawTable, key: str, wanted: str, among: Sequence[int]) -> int | None:
    name, spelt = wanted.strip(), _squeezed(wanted)
    tests: tuple[Callable[[Column], bool], ...] = (
        lambda column: name in (column.heading, column.name),
        lambda column: name.casefold() in (column.heading.casefold(), column.name.casefold()),
        lambda column: spelt in _aliases(column),
        lambda column: bool(spelt) and spelt in _aliases(Column(column.group)),
        # LS-PrePost puts a letter before the number of each curve.
        lambda column: name in re.findall(r"(?m)^[A-Z]{1,2} +(\d+)$", f"{column.heading}\n{column.group}"),
    )
    for same in tests:
        found = [i for i in among if table.columns[i].heading and same(table.columns[i])]
        if len(found) > 1 and key != "time":
            # A curve's name may stand over its time as well as its values.
            found = [i for i in found if not table.columns[i].is_time and i not in table.stacked] or found
            found = [i for i in found if table.columns[i].is_pressure] or found
        if len(found) > 1:
            hint = f"{table.choice_hint}; " if table.choice_hint else ""
            raise InputError(
                f"{table.label}: {key} = {wanted!r} fits columns {table.listing(found)}; {hint}give an index"
            )
        if found:
            return found[0]
    return None


def find(table: RawTable, key: str, wanted: str | int, first: Sequence[int] = ()) -> int:
    """The column with this name or 0-based index, for the key `key`. A name is sought among `first` before the rest."""
    columns, everything = table.columns, range(len(table.columns))
    if isinstance(wanted, str):
        for among in (first, everything):
            if (found := _by_name(table, key, wanted, among)) is not None:
                return found
        if not re.fullmatch(r"[0-9]{1,9}", wanted):
            names = [column.name for column in columns if column.name]
            hint = suggest(wanted, names) if names else ""
            hint = hint if hint.endswith("?") else f"its columns are {table.listing(everything)}"
            raise InputError(f"{table.label} has no column {wanted!r} for {key!r}; {table.header_fault or hint}")
    if not 0 <= (index := int(wanted)) < len(columns):
        raise InputError(f"{table.label} has no column {wanted} for {key!r}; choose from {table.listing(everything)}")
    if isinstance(wanted, str):
        numbered = [i for i in everything if re.search(rf"(?<![\d.]){index}$", columns[i].name)]
        if numbered and index not in numbered and key != "time":
            message = (
                f"{table.label}: {key} = {wanted!r} was taken as the index of {table.title(index)}, and not as "
                f"{table.title(numbered[0])}; give the column's whole name"
            )
            table.notes.append(("pressure_column", message))
    return index


def _why_no_time(table: RawTable) -> str:
    remedy = "set 'time' to the name or index of one, or set sample_rate"
    if positions := [i for i in table.numeric if table.columns[i].is_position or table.columns[i].axis is not None]:
        return (
            f"{table.title(positions[0])} is a position and not a time, so the table shows one instant; "
            f"give a series of instants, or {remedy}"
        )
    if counters := [i for i in table.numeric if table.columns[i].is_counter]:
        return f"{table.title(counters[0])} counts samples or iterations and is not a time; {remedy}"
    return f"the table has no time; {remedy}"


def choice_error(table: RawTable, key: str, candidates: list[int]) -> InputError:
    """The error for a table in which no column, or more than one, could be what `key` names."""
    if table.header_fault:
        return InputError(f"{table.label}, {table.header_fault}, or give the columns' indices and units")
    listing = table.listing(candidates or range(len(table.columns)))
    problem = f"the {key} could be in columns" if candidates else f"no column of numbers looks like the {key} among"
    remedy = _why_no_time(table) if key == "time" and not candidates else f"set {key!r} to the name or index of one"
    hint = f"{table.choice_hint}, so " if table.choice_hint and candidates else ""
    return InputError(f"{table.label}: {hint}{problem} {listing}; {remedy}")


def _steps(table: RawTable, column: int) -> Array:
    values = table.first_numbers(column)
    return np.diff(values[np.abs(values) < 1e300])


def _mostly_rises(table: RawTable, column: int) -> bool:
    steps = _steps(table, column)
    return bool((steps > 0).any() and (steps < 0).sum() <= 0.2 * (steps != 0).sum())


def increases(table: RawTable, column: int) -> bool:
    """Whether a column rises in nearly all of its first rows, as a time does and a signal does not."""
    steps = _steps(table, column)
    return bool(len(steps) and (steps > 0).mean() >= 0.8)


def counts_rows(table: RawTable, column: int) -> bool:
    """Whether a column with no unit holds whole numbers that rise by 1."""
    steps, values = _steps(table, column), table.first_numbers(column)
    return bool(not table.columns[column].units and len(steps) and (steps == 1).all() and values[0] % 1 == 0)


def _is_counter(table: RawTable, column: int) -> bool:
    return table.columns[column].is_counter if table.columns[column].heading else counts_rows(table, column)


def _unnamed_times(table: RawTable, taken: list[int], numeric: list[int]) -> list[int]:
    columns = table.columns
    free = [i for i in numeric if i not in taken]
    free = [i for i in free if not (columns[i].is_counter or columns[i].is_pressure or columns[i].units)]
    free = [i for i in free if not columns[i].is_position and not _CHANNEL.fullmatch(columns[i].stem)]
    # A lone "x" may be a graph's abscissa. Beside other coordinates and a pressure it is a position.
    if len(numeric) > 2 and sum(columns[i].axis is not None for i in numeric) > 1:
        free = [i for i in free if columns[i].axis is None]
    if free and table.form == "Abaqus report":
        return free[:1]
    if free and len(numeric) == 2:
        if table.form == "frame" and not columns[0].heading:
            return free[:1]
        first, second = numeric
        backwards = (_steps(table, second) > 0).all() and not _mostly_rises(table, first)
        if free[0] == first:
            return free if backwards else free[:1]
        # The time comes second only on good evidence: a title can pass for two names.
        return free if backwards or first in taken or columns[first].units else []
    rising = [i for i in free if _mostly_rises(table, i)]
    counters = [i for i in rising if _is_counter(table, i)]
    if len(rising) == 2 and counters == rising[:1] and len(free) + len(taken) > 2:
        steps = _steps(table, rising[1])
        if (steps > 0).all() and (len(free) + len(taken) == 3 or np.ptp(steps) < 1e-3 * steps.max()):
            message = f"{table.title(counters[0])} was taken as a step counter and {table.title(rising[1])} as the time"
            table.notes.append(("time_column", f"{table.label}: {message}; set 'time' to confirm or change this"))
            return rising[1:]
    return rising


def time_candidates(table: RawTable, taken: list[int], among: range | None = None) -> list[int]:
    """The columns, of all or of those `among` one curve's, that are not `taken` and look most like the time."""
    among = among or range(len(table.columns))
    numeric = [i for i in table.numeric if i in among]
    free = set(numeric) - set(taken)
    named = [i for i in among if table.columns[i].is_time and i not in taken]
    named = [i for i in named if i in free] or named
    named = [i for i in named if not table.is_clock(i)] or named or [i for i in sorted(free) if table.is_clock(i)]
    if named:
        return [i for i in named if table.columns[i].is_clearly_time] or named
    return _unnamed_times(table, taken, numeric)


def find_pressure(table: RawTable, taken: list[int]) -> int:
    """The one column that is not `taken` and looks like a pressure."""
    columns, used = table.columns, {*taken, *table.stacked}
    free = [i for i in range(len(columns)) if i not in used and not columns[i].is_time]
    named = [i for i in free if columns[i].is_pressure]
    if not named:
        free = [i for i in free if i in table.numeric and not (table.is_clock(i) or columns[i].is_solver_statistic)]
        named = [i for i in free if not _is_counter(table, i)] or [i for i in free if not columns[i].is_counter]
        named = [i for i in named if columns[i].heading.lower() != MASK and not columns[i].other_quantity] or named
        named = [i for i in named if not columns[i].units] or named
        named = [i for i in named if columns[i].axis is None] or named
    if len(named) != 1 or table.header_fault:
        raise choice_error(table, "pressure", named)
    after = named[0] + 1
    if columns[named[0]].heading and after in table.numeric and after not in used and not columns[after].heading:
        message = (
            f"{table.label}: {table.title(named[0])} was taken as the pressure, but its heading may also cover "
            f"column {after}, which has none; set 'pressure' to confirm or change this"
        )
        table.notes.append(("pressure_column", message))
    return named[0]
