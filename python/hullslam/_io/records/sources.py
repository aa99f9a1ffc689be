"""Opens the tables in a file of any kind, which is recognised by its content, or in data in memory."""

import io
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import polars as pl

from hullslam._io.records.binary import read_binary
from hullslam._io.records.decoding import WORKBOOK_MARKS, as_utf8, read_bytes
from hullslam._io.records.frames import read_frame
from hullslam._io.records.programs import read_program_text
from hullslam._io.records.raw_table import RawTable, within_limits
from hullslam._io.records.surfaces.series import refuse_one_instant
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


def _tables_in_file(path: Path, sheet: str | None) -> list[RawTable]:
    label, data = str(path), read_bytes(path, limits.TABLE_BYTES)
    if (table := read_binary(path, data)) is not None:
        return [table]
    if data.startswith(WORKBOOK_MARKS):
        from hullslam._io.records.workbook import read_workbook

        return read_workbook(label, data, sheet)
    if data.startswith(b"PAR1") and b"\0" in data:
        return [_parquet(label, data)]
    refuse_one_instant(label, data)
    data = as_utf8(data, label)
    return [read_program_text(label, data)]


def open_tables(source: Any, sheet: str | None = None) -> list[RawTable]:
    """The tables in a source. Only a workbook can hold more than one."""
    is_file = isinstance(source, str | os.PathLike)
    tables = _tables_in_file(located(source, None), sheet) if is_file else [read_frame(source)]
    if sheet is not None and tables[0].sheet is None:
        raise InputError(f"{tables[0].label} is no workbook; leave out 'sheet'")
    return tables


def open_table(source: Any, sheet: str | None) -> RawTable:
    """The only table in a source, or the one on the sheet that is named."""
    tables = open_tables(source, sheet)
    if len(tables) > 1:
        names = ", ".join(repr(table.sheet) for table in tables)
        raise InputError(f"{source} has tables in sheets {names}; set 'sheet' to the name of one")
    return tables[0]
