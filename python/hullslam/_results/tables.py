"""Builds the result tables from the arrays of the core."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from hullslam._backend.job import NamedArrays
from hullslam._results.schemas import HISTORY_ROWS, SCHEMAS
from hullslam._util.arrays import Array

PartModes = tuple[str | None, str, Array]
"""A panel's name, a part's name, and a row of circular frequencies above a row of damping ratios."""
_EMPTY = {name: pl.DataFrame(schema=schema) for name, schema in SCHEMAS.items()}


class Trace(NamedTuple):
    probe: str
    panel: str
    times: Array
    pressures: Array
    stresses: NamedArrays
    """The columns that `HISTORY_ROWS` names."""


class Verdict(NamedTuple):
    """A row of `checks`."""

    panel: str
    criterion: str
    value: float | None
    limit: float | None
    utilisation: float | None
    passed: bool
    x: float | None
    y: float | None
    details: str


def table_of_columns(name: str, columns: Mapping[str, Any]) -> pl.DataFrame:
    return pl.DataFrame([pl.Series(column, columns[column], dtype) for column, dtype in SCHEMAS[name].items()])


def picked(labels: Sequence[str | None], positions: NDArray[np.uint32]) -> pl.Series:
    """A column with the label at each of these positions."""
    # Indexing is several times as quick as `gather` on short columns.
    return pl.Series(labels, dtype=pl.String)[pl.Series(positions)]


def repeated(labels: Sequence[str | None], counts: Sequence[int] | NDArray[np.int64]) -> pl.Series:
    if len(set(labels)) == 1:
        return pl.Series(labels[:1], dtype=pl.String).new_from_index(0, int(sum(counts)))
    return picked(labels, np.repeat(np.arange(len(labels), dtype=np.uint32), counts))


def table_of_rows(name: str, rows: Sequence[Sequence[Any]]) -> pl.DataFrame:
    return pl.DataFrame(rows, SCHEMAS[name], orient="row") if rows else _EMPTY[name].clone()


def panel_modes(name: str, plates: Sequence[Array]) -> list[PartModes]:
    """`plates` has the modes of the whole panel, then those of a field if that is a plate of its own."""
    return [(name, part, modes) for part, modes in zip(("panel", "plating"), plates, strict=False)]


def girder_modes(omega: Array, damping: float) -> PartModes:
    return None, "girder", np.array([omega, np.full_like(omega, damping)])


def modes_table(parts: Sequence[PartModes]) -> pl.DataFrame:
    if not parts:
        return table_of_rows("modes", [])
    panels, names, arrays = zip(*parts, strict=True)
    counts, (omega, damping) = [array.shape[1] for array in arrays], np.hstack(arrays)
    labels = {"panel": repeated(panels, counts), "part": repeated(names, counts)}
    numbers = np.concatenate([np.arange(1, count + 1) for count in counts])
    return table_of_columns("modes", {**labels, "mode": numbers, "frequency": omega / math.tau, "damping": damping})


def histories_table(traces: Sequence[Trace]) -> pl.DataFrame:
    if not traces:
        return table_of_rows("histories", [])
    probes, panels, times, pressures, stresses = zip(*traces, strict=True)
    counts = [len(some) for some in times]
    labels = {"probe": repeated(probes, counts), "panel": repeated(panels, counts)}
    numbers = {name: np.concatenate([some[name] for some in stresses]) for name in HISTORY_ROWS}
    return table_of_columns(
        "histories", {**labels, "time": np.concatenate(times), "pressure": np.concatenate(pressures), **numbers}
    )


def girder_table(x: Array, times: Array, quantities: Mapping[str, Array]) -> pl.DataFrame:
    """Quantities are by time and station. Those that are not given are null."""
    columns: dict[str, Any] = {"x": np.repeat(x, len(times)), "time": np.tile(times, len(x))}
    # Not pl.repeat, which needs polars' threads and so hangs after a fork.
    nulls = pl.Series([None], dtype=pl.Float64).new_from_index(0, len(x) * len(times))
    return table_of_columns(
        "girder", dict.fromkeys(SCHEMAS["girder"], nulls) | columns | {k: v.T.ravel() for k, v in quantities.items()}
    )
