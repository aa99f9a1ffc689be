"""The public reader of pressure records."""

import warnings
from typing import Any, Literal

import polars as pl

from hullslam._io.records.frames import IN_SI
from hullslam._io.records.reader import read_record
from hullslam._io.records.reading_keys import Reading
from hullslam._io.records.sources import located
from hullslam._io.records.surfaces.series import find_series
from hullslam._util.errors import InputError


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
    sample_rate: float | str | None = None,
) -> pl.DataFrame:
    """Reads the record of one pressure gauge.

    Whatever had to be assumed, and whatever looks unlike a slam, is reported as a `UserWarning`.

    Args:
        path: A text, xlsx, Parquet, TDMS, HDF5, MAT or UFF file, a polars or pandas frame, a dict of columns,
            or a pair of arrays.
        time: The name or 0-based index of the time column, where the file leaves a doubt.
        pressure: The name or 0-based index of the pressure column, where the file leaves a doubt.
        time_unit: The unit of the time, where the file states none. It may carry a factor, as in "0.25 s".
        pressure_unit: The unit of the pressure, as in "kPa", or "50 kPa" for each volt.
        baseline: A pressure to subtract, or "initial" for the level at which the record starts.
        disorder: What to do where the time steps back: "sort" the rows, or keep those after a "restart".
        decimal: The decimal mark, where a number such as 1,250 could be read either way.
        sheet: The name of a workbook's sheet.
        sample_rate: The rate of the samples, as in "20 kHz", for a file that has no time column.

    Returns:
        A frame with the columns `time` (s, ascending) and `pressure` (Pa). A `table` load takes it as its `file`.

    Raises:
        InputError: The file cannot be read without a guess. The message names the place and the remedy.

    Example:
        ```python
        record = hullslam.read_pressure({"t (ms)": [0, 2, 9], "p (kPa)": [0, 300, 0]})
        print(record["pressure"].max())  # 300000.0
        ```
    """
    given = {"time": time, "pressure": pressure, "time_unit": time_unit, "pressure_unit": pressure_unit}
    keys = Reading(**given, baseline=baseline, disorder=disorder, decimal=decimal, sheet=sheet, sample_rate=sample_rate)
    if find_series(located(path, None), keys):
        raise InputError(f"{path} is a series of surfaces, not one gauge; give it to a table load as a pressure map")
    record = read_record(path, keys)
    record.require_valid()
    for _, message in (*record.notes, *record.whole_plausibility):
        warnings.warn(message, stacklevel=2)
    frame = pl.DataFrame({"time": record.time, "pressure": record.pressure[0]})
    setattr(frame, IN_SI, True)
    return frame
