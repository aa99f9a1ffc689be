"""The one door to tables: a file of any kind, known by its content, or data in memory."""

import io
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import polars as pl

from hullslam._io.records.decoding import WORKBOOK_MARKS, as_utf8, read_bytes
from hullslam._io.records.frames import read_frame
from hullslam._io.records.programs import read_program_text
from hullslam._io.records.raw_table import RawTable, within_limits
from hullslam._util import limits
from hullslam._util.errors import InputError
from hullslam._util.paths import as_path


def located(source: Any, context: Any) -> Any:
    """A path as seen from the case's folder. Anything else is returned as it is."""
    if not isinstance(source, str | os.PathLike):
        return source
    folder = Path((context.get("folder") if isinstance(context, Mapping) else None) or "")
    name = str(as_path(source))
    # A case written on Windows should run on a cluster.
    forward = folder / name.replace("\\", "/")
    return forward if os.path.exists(forward) and not os.path.exists(folder / name) else folder / name


def _parquet(label: str, data: bytes) -> RawTable:
    try:
        within_limits(label, pl.scan_parquet(io.BytesIO(data)).select(pl.len()).collect().item())
        frame = pl.read_parquet(io.BytesIO(data))
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError) as error:
        cause = str(error).partition("\n")[0]
        raise InputError(f"{label} cannot be read as Parquet ({cause}); save it again") from None
    table = read_frame(frame, label)
    table.form = "Parquet"
    return table


def open_tables(source: Any, sheet: str | None = None) -> list[RawTable]:
    """The tables in a source. Only a workbook can hold more than one."""
    if isinstance(source, str | os.PathLike):
        path = located(source, None)
        label, data = str(path), read_bytes(path, limits.TABLE_BYTES)
        if data.startswith(WORKBOOK_MARKS):
            from hullslam._io.records.workbook import read_workbook

            return read_workbook(label, data, sheet)
        if data.startswith(b"\x1f\x8b"):
            raise InputError(f"{label} is compressed; unpack it first")
        is_parquet = data.startswith(b"PAR1") and b"\0" in data
        data = data if is_parquet else as_utf8(data, label)
        found = _parquet(label, data) if is_parquet else read_program_text(label, data)
    else:
        found = read_frame(source)
    if sheet is not None:
        raise InputError(f"{found.label} is no workbook; leave out 'sheet'")
    return [found]
