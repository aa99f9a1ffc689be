"""Several tables of variants, crossed: every row of one with every row of the others."""

import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np
import polars as pl

from hullslam._case.dotted import Slot, Steps
from hullslam._studies.sweep.variants import Axis, Blank, Slots, Variants, as_variants
from hullslam._util import limits
from hullslam._util.errors import InputError


class _Crossed(Variants):
    def __init__(self, axes: list[Axis], tables: Sequence[Variants]) -> None:
        super().__init__(axes)
        self._tables = tables

    def located(self, number: int, error: str | None) -> str | None:
        """Adds the row of each table that the error names a key of."""
        if error is not None:
            rows = np.unravel_index(number, [table.count for table in self._tables])
            for table, row in zip(self._tables, rows, strict=True):
                if error and any(axis.key in error for axis in table.axes):
                    error = table.located(int(row), error)
        return error


def _can_be_crossed(source: Any) -> bool:
    return isinstance(source, str | os.PathLike | list | Mapping | pl.DataFrame | pl.LazyFrame) or hasattr(
        source, "iloc"
    )


def _read_all(sources: Sequence[Any], slots_of: Slots) -> list[Variants]:
    """A key may depend on another table's, as `load.0.rise` does on `load.0.kind`, so a table gets two tries."""
    tables: dict[int, Variants] = {}

    def among_all(keys: list[Steps]) -> list[Slot]:
        return slots_of(keys + [axis.steps for table in tables.values() for axis in table.axes])[: len(keys)]

    for is_last_try in (False, True):
        for index, source in enumerate(sources):
            try:
                tables[index] = tables.get(index) or as_variants(source, among_all)
            except InputError:
                if is_last_try:
                    raise
    return [tables[index] for index in range(len(sources))]


def _joined_titles(first: Axis, second: Axis) -> Axis:
    assert first.codes is not None and second.codes is not None
    pairs = product(first.levels, second.levels)
    titles = [" / ".join(str(title) for title in pair if title is not Blank.BLANK) for pair in pairs]
    return replace(first, levels=titles, codes=first.codes * len(second.levels) + second.codes)


def crossed(tables: Sequence[Variants]) -> Variants:
    """The rows of the last table change fastest. If several tables have titles, those are joined."""
    counts = [table.count for table in tables]
    if (count := math.prod(counts)) > limits.RESULT_ROWS:
        fault = f"the tables cross to {count:,} variants, over the limit of {limits.RESULT_ROWS:,}"
        raise InputError(f"{fault}; split the sweep")
    axes: dict[Steps, Axis] = {}
    for table, rows in zip(tables, np.unravel_index(np.arange(count), counts), strict=True):
        for own, codes in zip(table.axes, table.levels(rows), strict=True):
            axis = replace(own, codes=codes)
            if axis.steps in axes and axis.key != "title":
                raise InputError(f"{axis.key} is varied twice, in tables or lists that are crossed; give it once")
            axes[axis.steps] = _joined_titles(axes[axis.steps], axis) if axis.steps in axes else axis
    return _Crossed(list(axes.values()), tables)


def read_all_variants(source: Any, slots_of: Slots) -> Variants:
    """As `as_variants`, but a list of tables, with any dicts of lists among them, is crossed."""
    items = source if isinstance(source, list | tuple) else ()
    if not all(isinstance(item, Mapping) for item in items) and all(map(_can_be_crossed, items)):
        tables = _read_all(items, slots_of)
        return tables[0] if len(tables) == 1 else crossed(tables)
    return as_variants(source, slots_of)
