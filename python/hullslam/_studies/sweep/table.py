"""A sweep's rows as a table. Nothing here needs polars' threads, which a forked process lacks."""

import json
import os
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import polars as pl

from hullslam._case.dotted import Slot
from hullslam._results.schemas import SCHEMAS
from hullslam._studies.sweep.batch import Row
from hullslam._studies.sweep.blank_cells import BlankCells
from hullslam._studies.sweep.variants import Axis, Blank, Variants
from hullslam._util.keys import Keys
from hullslam._util.quantities import parse

_FOUND = {**SCHEMAS["checks"], "warnings": pl.String(), "status": pl.String(), "error": pl.String()}


def _number(value: Any, slot: Slot) -> float | None:
    """The value in SI. One that is not such a number gives None, and its row's error says why."""
    with suppress(ValueError, TypeError, OverflowError):
        if slot.quantity:
            return parse(value, slot.quantity)
        return None if isinstance(value, bool) else float(value)
    return None


def _described(value: Any) -> Any:
    if isinstance(value, Keys):
        kind = {"kind": value.kind} if hasattr(value, "kind") else {}
        return kind | {key: item for key, item in value if key in value.model_fields_set}
    if isinstance(value, np.generic):
        return value.tolist()
    return os.fspath(value) if isinstance(value, os.PathLike) else f"<{type(value).__name__}>"


def _text(value: Any, level: int) -> str | None:
    if isinstance(value, str | os.PathLike):
        return str(value).encode(errors="replace").decode()
    with suppress(TypeError, ValueError, RecursionError):
        if not (text := json.dumps(value, default=_described)).startswith('"<') and len(text) < 1000:
            return None if value is None else text
    return f"<{type(value).__name__} {level}>"


def _levels(axis: Axis) -> pl.Series:
    slot, item = axis.slot, axis.slot.item()
    real = bool(slot.quantity) or slot.holds is float
    if real and isinstance(axis.levels, np.ndarray):
        return pl.Series(axis.levels.astype(float))
    values = [None if value is Blank.BLANK else value for value in axis.values(np.arange(len(axis.levels)))]
    types = {type(value) for value in values if value is not None}
    if real or slot.holds is int or (types and types <= {int, float}):
        numbers = [_number(value, slot) for value in values]
        whole = not real and (slot.holds is int or types == {int})
        if whole and all(number is None or (number.is_integer() and abs(number) < 2**53) for number in numbers):
            return pl.Series([None if number is None else int(number) for number in numbers], dtype=pl.Int64)
        return pl.Series(numbers, dtype=pl.Float64)
    if types == {bool}:
        return pl.Series(values, dtype=pl.Boolean)
    if item and item.holds in (int, float) and types <= {list, tuple}:
        lists = [None if value is None else [_number(part, item) for part in value] for value in values]
        return pl.Series(lists, dtype=pl.List(pl.Float64))
    return pl.Series([_text(value, level) for level, value in enumerate(values)], dtype=pl.String)


class Layout:
    def __init__(self, variants: Variants) -> None:
        self._variants, self.blank_cells = variants, BlankCells(variants)
        # The keys `panel` and `criterion` would clash with the columns of `checks`.
        self._keys = [_levels(axis).alias("case." * (axis.key in _FOUND) + axis.key) for axis in variants.axes]
        self.schema = pl.Schema({"variant": pl.Int64(), **{key.name: key.dtype for key in self._keys}, **_FOUND})

    def table(self, rows: Sequence[Row]) -> pl.DataFrame:
        numbers, *columns = zip(*rows, strict=True)
        if any(columns[-1]):
            columns[-1] = tuple(map(self._variants.located, numbers, columns[-1]))
        variant = np.array(numbers, dtype=np.int64)
        warnings = list(_FOUND).index("warnings")
        columns[warnings] = self.blank_cells.added_to(columns[warnings], variant)
        keys = (key.gather(levels) for key, levels in zip(self._keys, self._variants.levels(variant), strict=True))
        found = (pl.Series(name, cells, dtype) for (name, dtype), cells in zip(_FOUND.items(), columns, strict=True))
        return pl.DataFrame([pl.Series("variant", variant), *keys, *found])


def in_variant_order(parts: list[pl.DataFrame]) -> pl.DataFrame:
    """Empties `parts`, and copies one column at a time, so that the results are never held twice."""
    columns = parts.pop().get_columns()
    while parts:
        for column, more in zip(columns, parts.pop(), strict=True):
            column.append(more)
    order = pl.Series(np.argsort(columns[0].to_numpy(), kind="stable").astype(np.uint32))
    return pl.DataFrame([columns.pop(0).rechunk().gather(order) for _ in range(len(columns))])
