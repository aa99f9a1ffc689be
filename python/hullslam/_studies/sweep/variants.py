"""The variants of a sweep, by number. They are held as arrays, so that a million take little memory."""

import json
import math
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass
from enum import Enum
from functools import partial
from itertools import islice
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from hullslam._case.dotted import Slot, Steps, dotted, steps_of
from hullslam._studies.sweep.variant_text import VariantTable, read_variants, typed, without_unit
from hullslam._util import limits
from hullslam._util.errors import InputError
from hullslam._util.quantities import unit_size

Numbers = NDArray[np.int64]
Slots = Callable[[list[Steps]], list[Slot]]
_FORMS = 'give lists to combine, as in {"load.0.peak": ["1 bar", "2 bar"]}, or a table with a row for each variant'


class Blank(Enum):
    """An empty cell, which leaves the key as the case has it."""

    BLANK = 0


@dataclass(frozen=True, eq=False)
class Axis:
    """A key that varies."""

    steps: Steps
    slot: Slot
    levels: Any
    """Its values: a list, or an array of numbers."""
    codes: Numbers | None = None
    """In a table, the level of each row."""

    @property
    def key(self) -> str:
        return dotted(self.steps)

    def values(self, levels: Numbers) -> list[Any]:
        if isinstance(self.levels, np.ndarray):
            return list(self.levels[levels].tolist())
        return [self.levels[level] for level in levels.tolist()]


class Variants:
    """Lists are combined with the last varying fastest."""

    def __init__(self, axes: list[Axis], file: VariantTable | None = None) -> None:
        self.axes, self._file = axes, file
        self._rows = [axis.codes for axis in axes if axis.codes is not None]
        self._shape = [len(axis.levels) for axis in axes]
        self.count = len(self._rows[0]) if self._rows else math.prod(self._shape)

    def located(self, number: int, error: str | None) -> str | None:
        """Adds a variant's place in its file, if it has one, to its error."""
        return self._file.located(number, error) if self._file else error

    def levels(self, numbers: Numbers) -> list[Numbers]:
        """For each axis, the level that each of these variants has."""
        if self._rows:
            return [codes[numbers] for codes in self._rows]
        return [numbers // math.prod(self._shape[k + 1 :]) % size for k, size in enumerate(self._shape)]

    def sorted_by(self, axes: Sequence[int], chunk: int = 1024) -> Iterator[Numbers]:
        """Every variant's number, a chunk at a time, with the first of `axes` changing least often."""
        order = np.lexsort([self._rows[k] for k in reversed(axes)]) if self._rows else None
        for start in range(0, self.count, chunk):
            places = np.arange(start, min(start + chunk, self.count))
            if order is not None:
                yield order[places]
                continue
            numbers = np.zeros_like(places)
            for k in reversed(axes):
                places, level = np.divmod(places, self._shape[k])
                numbers += level * math.prod(self._shape[k + 1 :])
            yield numbers


def _plain(value: Any) -> Any:
    if isinstance(value, np.generic) or (isinstance(value, np.ndarray) and value.ndim == 1):
        return value.tolist()
    return value


def _cells(values: Any) -> Any:
    """A series or array as an array of numbers, or else as a list."""
    if isinstance(values, pl.Series):
        if (values.dtype.is_integer() or values.dtype.is_float()) and not values.null_count():
            values = values.to_numpy()
        else:
            return [Blank.BLANK if value is None else value for value in values.to_list()]
    elif hasattr(values, "iloc") or hasattr(values, "to_series"):
        if not isinstance(values.dtype, np.dtype) or values.dtype.kind == "O":
            return [Blank.BLANK if gap else _plain(value) for value, gap in zip(values, values.isna(), strict=True)]
        values = values.to_numpy()
    if type(values) is np.ndarray and values.ndim == 1 and values.dtype.kind in "fiu":
        return values.copy()
    return [_plain(value) for value in islice(values, limits.RESULT_ROWS + 1)]


def _listed(key: str, values: Any) -> Any:
    single = isinstance(values, str | bytes | Mapping) or not isinstance(values, Iterable)
    if single or getattr(values, "ndim", 1) == 0 or hasattr(values, "columns"):
        raise InputError(f"{key}: {values!r:.40} is no list of values; put it in brackets")
    if isinstance(values, Set):
        raise InputError(f"{key}: a set has no order to number the variants by; give a list")
    if isinstance(values, range):
        if values[limits.RESULT_ROWS :]:
            raise InputError(f"{key}: that is over the limit of {limits.RESULT_ROWS:,} rows; split the sweep")
        values = np.arange(values.start, values.stop, values.step)
    if not len(levels := _cells(values)):
        raise InputError(f"{key}: the list is empty; give at least one value")
    return levels


def _identity(value: Any) -> Any:
    if isinstance(value, str | int | float | os.PathLike | Blank | None):
        return type(value), value
    try:
        return json.dumps(value)
    except (TypeError, ValueError):
        return id(value)


def _distinct(cells: Any) -> tuple[Any, Numbers]:
    """A column's levels, and the level of each row."""
    if isinstance(cells, list) and {type(cell) for cell in cells} == {float}:
        cells = np.array(cells)
    if isinstance(cells, np.ndarray):
        return np.unique(cells, return_inverse=True)
    seen: dict[Any, int] = {}
    codes = np.fromiter((seen.setdefault(_identity(cell), len(seen)) for cell in cells), np.int64, len(cells))
    return [cells[row] for row in np.unique(codes, return_index=True)[1]], codes


def _columns(source: Any) -> list[tuple[Any, Any]]:
    if isinstance(source, VariantTable):
        return [(name, _cells(cells)) for name, cells in source]
    if isinstance(source, pl.DataFrame | pl.LazyFrame):
        frame = source.collect() if isinstance(source, pl.LazyFrame) else source
        return [(cells.name, _cells(cells)) for cells in frame]
    if hasattr(source, "iloc") and hasattr(source, "columns"):
        return [(name, _cells(cells)) for name, cells in source.items()]
    rows = list(islice(source, limits.RESULT_ROWS + 1)) if isinstance(source, Iterable) else [source]
    if not all(isinstance(row, Mapping) for row in rows):
        raise InputError(f"variants: {source!r:.40} will not do; {_FORMS}")
    names = dict.fromkeys(name for row in rows for name in row)
    return [(name, [_plain(row.get(name, Blank.BLANK)) for row in rows]) for name in names]


def _in_unit(value: Any, unit: str) -> Any:
    bare = isinstance(value, int | float) or (isinstance(value, str) and value[-1:].isdigit())
    return f"{value} {unit}" if bare else value


def _axes(columns: list[tuple[Any, Any]], slots_of: Slots, combined: bool, typed_in: bool) -> Iterator[Axis]:
    headings = [without_unit(name) for name, _ in columns]
    keys = [steps_of(key) for key, _ in headings]
    if twice := next((key for key in keys if keys.count(key) > 1), None):
        raise InputError(f"{dotted(twice)} is varied twice; give it once")
    for steps, slot, (_, unit), (name, cells) in zip(keys, slots_of(keys), headings, columns, strict=True):
        levels, codes = (_listed(name, cells), None) if combined else _distinct(cells)
        if unit and not slot.quantity:
            raise InputError(f"{name}: this key takes no unit; leave it out")
        # Below a row of units, bare numbers would be taken for SI.
        if slot.quantity and isinstance(levels[0], str) and unit_size(own := levels[0].strip("()[]"), slot.quantity):
            raise InputError(f"{name}: {levels[0]!r} is no value; put the unit in the heading: {dotted(steps)} ({own})")
        if typed_in and isinstance(levels, list):
            levels = [typed(level, slot) if isinstance(level, str) else level for level in levels]
        if unit:
            levels = [_in_unit(_plain(level), unit) for level in levels]
        yield Axis(steps, slot, levels, codes)


def _is_key(slots_of: Slots, key: str) -> bool:
    """The keys of a load or a criterion are sought among those of every kind, since the kind may vary too."""
    try:
        steps = steps_of(key)
        slots_of([steps, (*steps[:2], "kind")] if steps[0] in ("load", "criterion") and steps[2:] else [steps])
    except InputError:
        return False
    return True


def as_variants(source: Any, slots_of: Slots) -> Variants:
    """`slots_of` checks the keys."""
    combined, from_file = isinstance(source, Mapping), isinstance(source, str | os.PathLike)
    file = read_variants(source, partial(_is_key, slots_of)) if from_file else None
    columns = list(source.items()) if combined else _columns(file or source)
    if not columns or not (combined or len(columns[0][1])):
        raise InputError(f"{source if from_file else 'variants'}: there are no variants; {_FORMS}")
    try:
        return Variants(list(_axes(columns, slots_of, combined, from_file)), file)
    except InputError as error:
        if not from_file:
            raise
        layout = "The header holds the keys; a column of labels is headed title, and one to pass over remarks"
        raise InputError(f"{source}: {error}. {layout}".replace("?.", "?")) from None
