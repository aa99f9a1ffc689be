"""The public reader of pressure records."""

import warnings
from typing import Any, Literal

import polars as pl

from hullslam._io.records.frames import IN_SI
from hullslam._io.records.reading_keys import Reading
from hullslam._io.records.record import read_record


def read_pressure(
    path: Any,
    *,
    time: str | int | None = None,
    pressure: str | int | None = None,
    time_unit: str | None = None,
    pressure_unit: str | None = None,
    baseline: float | str | None = None,
    disorder: Literal["sort", "restart"] | None = None,
    decimal: Literal[".", ","] | None = None,
    sheet: str | None = None,
) -> pl.DataFrame:
    """One gauge's record, as the columns `time` (s, ascending) and `pressure` (Pa).

    Whatever had to be assumed is reported as a `UserWarning`; what cannot be read raises `InputError`.

    Args:
        path: A text, xlsx or Parquet file, a polars or pandas frame, a dict of columns, or a pair of arrays.
        time: The time column's name or 0-based index, where the file leaves a doubt.
        pressure: Likewise, the pressure column.
        time_unit: The unit, where the file states none. It may carry a factor, as in "0.25 s".
        pressure_unit: Likewise, as in "kPa" or "1025 Pa".
        baseline: A pressure to subtract, or "initial" for the level at which the record starts.
        disorder: Where the time steps back, "sort" the rows, or let those after a "restart" hold.
        decimal: The decimal mark, where a number such as 1,250 could be read either way.
        sheet: The name of a workbook's sheet.
    """
    given = {"time": time, "pressure": pressure, "time_unit": time_unit, "pressure_unit": pressure_unit}
    record = read_record(path, Reading(**given, baseline=baseline, disorder=disorder, decimal=decimal, sheet=sheet))
    for _, message in record.notes:
        warnings.warn(message, stacklevel=2)
    frame = pl.DataFrame({"time": record.time, "pressure": record.pressure[0]})
    setattr(frame, IN_SI, True)
    return frame
