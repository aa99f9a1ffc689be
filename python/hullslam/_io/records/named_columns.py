"""Tables whose columns have fixed names, such as the girder's stations."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any

import numpy as np

from hullslam._io.fork import fork_safe
from hullslam._io.records.column_units import stated_unit
from hullslam._io.records.grid import Index
from hullslam._io.records.headings import Column, size_of, words
from hullslam._io.records.raw_table import RawTable
from hullslam._io.records.sources import located, open_tables
from hullslam._util.arrays import Array
from hullslam._util.errors import InputError, suggest
from hullslam._util.quantities import in_si, parse, si_unit

_SPELLINGS = {"draft": "draught", "t": "time"}


@dataclass(frozen=True, eq=False)
class Columns:
    """Finite columns of one length in SI, and where their rows came from."""

    values: dict[str, Array]
    label: str = "the table"
    lines: Index | None = None

    def where(self, row: int) -> str:
        return f"row {row + 1}" if self.lines is None else f"{self.label}, line {self.lines[row]}"

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Columns)
            and self.values.keys() == other.values.keys()
            and all(np.array_equal(values, other.values[name]) for name, values in self.values.items())
        )

    def __hash__(self) -> int:
        return hash(frozenset(self.values))


def _from_list(name: str, items: Any, quantity: str, most: int) -> Array:
    if isinstance(items, str | bytes | Mapping) or (not isinstance(items, Sequence) and np.ndim(items) != 1):
        raise InputError(f"{name} should be a list, with one value for each row")
    if len(items) > most:
        raise InputError(f"{name} has {len(items):,} rows, above the limit of {most:,}; give fewer")
    values = np.empty(len(items))
    for row, item in enumerate(items):
        try:
            values[row] = parse(item, quantity)
        except InputError as error:
            raise InputError(f"{name}, row {row + 1}: {error}") from None
    return values


def _from_lists(lists: Mapping[Any, Any], quantities: Mapping[str, str], most: int) -> Columns:
    for name in lists:
        if name not in quantities:
            raise InputError(f"unknown column {name!r}; {suggest(str(name), quantities)}")
    values = {name: _from_list(name, items, quantities[name], most) for name, items in lists.items()}
    if len({len(column) for column in values.values()}) > 1:
        lengths = ", ".join(f"{name} {len(column)}" for name, column in values.items())
        raise InputError(f"the columns differ in length ({lengths}); give each one value for every row")
    return Columns(values)


def _name_of(column: Column, quantities: Mapping[str, str]) -> str | None:
    """The known name that a heading spells, in any letter case and with or without a unit."""
    names = {name.replace("_", ""): name for name in quantities}
    names |= {other: name for other, name in _SPELLINGS.items() if name in quantities}
    if name := names.get(column.stem.replace(" ", "")):
        return name
    for start, unit in column.endings():
        if (name := names.get(words(start).replace(" ", ""))) and size_of(unit, quantities[name]):
            return name
    return None


def _match(table: RawTable, quantities: Mapping[str, str]) -> dict[str, int]:
    names = [_name_of(column, quantities) for column in table.columns]
    found = {name: i for i, name in enumerate(names) if name}
    if table.header_fault:
        raise InputError(f"{table.label}, {table.header_fault}")
    if not found:
        raise InputError(f"{table.label} names none of its columns; add a header with {', '.join(quantities)}")
    missing = [name.replace("_", " ") for name in quantities if name not in found]
    for i, (name, column) in enumerate(zip(names, table.columns, strict=True)):
        if name and found[name] != i:
            raise InputError(f"{table.label}: columns {table.listing([i, found[name]])} both give {name}; keep one")
        starts = [column.stem, *(words(start) for start, _ in column.endings())]
        near = [match for start in starts for match in get_close_matches(start, missing, n=1, cutoff=0.8)]
        if not name and near and len(near[0]) > 1:
            raise InputError(
                f"{table.label}: {table.title(i)} is unknown; did you mean {near[0].replace(' ', '_')!r}? "
                "Spell it so, with any unit in brackets, or give it a quite different name"
            )
    return found


def _size(table: RawTable, index: int, quantity: str) -> float:
    unit = stated_unit(table, index, quantity) or table.columns[index].remark
    if (size := size_of(unit, quantity) if unit else 1.0) is None:
        raise InputError(
            f"{table.label}: {table.title(index)} is in {unit!r}, which is no unit of {quantity}; "
            f"use one such as {si_unit(quantity)}"
        )
    return size


def _from_raw_table(table: RawTable, quantities: Mapping[str, str], most: int) -> Columns:
    found, values = _match(table, quantities), {}
    for (name, i), cells in zip(found.items(), table.filled(list(found.values())), strict=True):
        if len(cells) > most:
            raise InputError(f"{table.label} has {len(cells):,} rows, above the limit of {most:,}; give fewer")
        numbers = table.numbers(i, cells, None, "write such numbers with no thousands separator, or with four decimals")
        table.require(i, cells, numbers)
        values[name] = in_si(numbers, _size(table, i, quantities[name]))
    # These tables cannot give warnings, and a lost row or a wrong decimal mark changes the ship.
    for code, message in table.notes:
        if code in ("cut_row", "decimal_mark"):
            raise InputError(message.replace(" and was dropped", "").replace("was taken as", "may be"))
    return Columns(values, table.label, table.lines(0) if table.lines else None)


def read_columns(source: Any, quantities: Mapping[str, str], most: int, context: Any = None) -> Columns:
    """Those of the columns named in `quantities` that a file, a frame or a table of lists holds."""
    if isinstance(source, Columns):
        source = source.values
    if isinstance(source, Mapping):
        return _from_lists(source, quantities, most)
    if isinstance(source, list) and source and all(isinstance(row, Mapping) for row in source):
        names = dict.fromkeys(name for row in source for name in row)
        return _from_lists({name: [row.get(name) for row in source] for name in names}, quantities, most)
    return _from_table(located(source, context), quantities, most)


@fork_safe
def _from_table(source: Any, quantities: Mapping[str, str], most: int) -> Columns:
    tables = open_tables(source)
    known = [sum(_name_of(column, quantities) is not None for column in table.columns) for table in tables]
    best = [table for table, count in zip(tables, known, strict=True) if count == max(known)]
    if len(best) > 1 and max(known):
        raise InputError(f"both {best[0].label} and {best[1].label} hold such a table; save the one you mean by itself")
    return _from_raw_table(best[0], quantities, most)
