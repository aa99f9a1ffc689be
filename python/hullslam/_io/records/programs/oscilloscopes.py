"""Oscilloscope exports that keep their settings beside the table. The general rules read settings above it."""

import re

import polars as pl

from hullslam._io.records.cells import split, split_few
from hullslam._io.records.headings import Column, unwrapped
from hullslam._io.records.raw_table import RawTable
from hullslam._io.records.settings import Sampling, stated_sampling
from hullslam._io.records.text import read_text
from hullslam._util.errors import InputError

SIGNATURE = rb'(?i)\A(?:[^\n]*,\s*(?:Start,\s*Increment|t0 ?=[^\n]*tInc ?=)|"?Record Length"?,[^\n]*,[^\n]*,[^\n]*,)'
_FORM = "oscilloscope export"


def _named(label: str, body: pl.Series, ends_line: bool, columns: list[Column], offset: int) -> RawTable:
    table, _ = read_text(label, body, ends_line, ",", offset=offset)
    if len(table.columns) != len(columns):
        raise InputError(f"{label} names {len(columns)} columns but has {len(table.columns)}; export it again")
    table.columns, table.form, table.header_fault = columns, _FORM, ""
    return table


def _rigol(label: str, lines: pl.Series, ends_line: bool) -> RawTable:
    """The first time and the interval follow the channels' names or their units."""
    names, units = (*split_few(lines.head(2).to_list(), ","), [])[:2]
    count = next((i for i, name in enumerate(names) if re.match(r"(?i)start$|t0 ?=", name)), len(names))
    if "=" in "".join(names[count:]):
        offset, units, settings = 1, [], "\n".join(names[count:])
    else:
        start, step, *_ = [*units[count:], "", ""]
        offset, settings = 2, f"t0 = {start} s\nincrement = {step} s"
    columns = [Column(name, unwrapped("".join(units[i : i + 1]))) for i, name in enumerate(names[:count])]
    columns = [Column("Sequence") if column.below.lower() == "sequence" else column for column in columns]
    table = _named(label, lines.slice(offset).str.strip_chars_end(", ") + ",", ends_line, columns, offset)
    sampling = stated_sampling(settings)
    table.sampling = sampling and Sampling(sampling.step, sampling.start)
    return table


def _tektronix(label: str, lines: pl.Series, ends_line: bool) -> RawTable | None:
    """Each channel has six columns: a setting's name, value and unit, then the time, the signal and an empty one."""
    head = split_few(lines.head(30).to_list(), ",")
    starts = [i for i, cell in enumerate(head[0][:-4]) if cell.lower() == "record length" and head[0][i + 4]]
    columns = []
    for start in starts:
        settings = {row[start].lower(): row[start + 1] for row in head if len(row) > start + 1}
        columns.append(Column("Time", settings.get("horizontal units", "s")))
        columns.append(Column(settings.get("source", f"CH{len(columns) // 2 + 1}"), settings.get("vertical units", "")))
    if not starts:
        return None
    wanted = [start + i for start in starts for i in (3, 4)]
    cells = split(lines, ",")
    body = pl.select(pl.concat_str([cells.list.get(i, null_on_oob=True).fill_null("") for i in wanted], separator=","))
    return _named(label, body.to_series(), ends_line, columns, 0)


def read(label: str, lines: pl.Series, ends_line: bool) -> RawTable | None:
    return (_tektronix if re.match(r'(?i)"?Record Length', lines[0]) else _rigol)(label, lines, ends_line)
