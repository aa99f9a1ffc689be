"""Tecplot's text files. The rows of all zones make one table, with the zone's title or time as a further column."""

import math
import re

import numpy as np
import polars as pl

from hullslam._io.records.grid import Index
from hullslam._io.records.headings import Column
from hullslam._io.records.layout import is_ignored
from hullslam._io.records.raw_table import SAMPLE_ROWS, Note, RawTable, within_limits
from hullslam._util.errors import InputError

SIGNATURE = rb'(?im)^[ \t]*VARIABLES[ \t]*=(?:[^\n]*\n[ \t]*"|(?s:.*?)^[ \t]*ZONE\b)'
_HEADER_LINE = r'(?i)^\s*(?:"|ZONE\b|[A-Z]+\s*=|[A-Z]*AUXDATA\b|TEXT\b|DT\b)'
_MAX_ZONES = 20_000


def _variables(header: str) -> list[str]:
    text = re.split(r"(?i)VARIABLES\s*=", header, maxsplit=1)[-1]
    text = re.split(r"(?im)^[ \t]*(?:ZONE\b|[A-Z]*AUXDATA\b|TEXT\b|[A-Z]+[ \t]*=)", text, maxsplit=1)[0]
    names: list[str] = []
    for double, single, bracket, bare in re.findall(r'"([^"]*)"|\'([^\']*)\'|([(\[][^\s,]*)|([^\s,"]+)', text):
        if bracket and names:
            names[-1] += f" {bracket}"
        else:
            names.append(double or single or bare)
    return names


def _zone_keys(header: str) -> dict[str, str]:
    zone = re.split(r"(?im)^[ \t]*ZONE\b", header)[-1]
    return {key.upper(): text or bare for key, text, bare in re.findall(r'\b(\w+)\s*=\s*(?:"([^"]*)"|([^\s,]+))', zone)}


def _cell_order(place: str, keys: dict[str, str], lines: Index, width: int, notes: list[Note]) -> Index:
    """The index of each row's cells among a zone's numbers, as `[row, column]`. `lines` has each number's line."""
    if "CELLCENTERED" in keys.get("VARLOCATION", "").upper() or "VARSHARELIST" in keys or "PASSIVEVARLIST" in keys:
        raise InputError(f"{place} {lines[0]}: this zone has cell-centred or shared variables; export it at its nodes")
    sizes = {key: int(text) for key, text in keys.items() if re.fullmatch(r"[0-9]{1,9}", text)}
    nodes = sizes.get("NODES", sizes.get("N"))
    rows = nodes or math.prod(sizes.get(key, 1) for key in "IJK")
    # After the nodes of a finite-element zone come its elements.
    count = min(len(lines), rows * width) if nodes else len(lines)
    if "BLOCK" in (keys.get("DATAPACKING", "") + keys.get("F", "")).upper():
        if count != rows * width:
            raise InputError(f"{place} {lines[0]}: this zone has {count} numbers, not {rows * width}; save it again")
        return np.arange(count).reshape(width, rows).T
    numbered, counts = np.unique(lines[:count], return_counts=True)
    if np.median(counts) == width and (wrong := counts[:-1] != width).any():
        raise InputError(
            f"{place} {numbered[np.argmax(wrong)]}: the row does not have {width} numbers, one for each variable; "
            "fill any gap, or delete the row"
        )
    if count % width or count < rows * width:
        notes.append(("cut_row", f"{place} {numbered[-1]}: the zone is cut short here; check that it was saved whole"))
    return np.arange(count - count % width).reshape(-1, width)


def read(label: str, lines: pl.Series, ends_line: bool) -> RawTable | None:
    content = (~is_ignored(lines)).arg_true()
    text = lines.gather(content)
    is_header = text.str.contains(_HEADER_LINE).to_numpy()
    edges = np.flatnonzero(np.diff(np.r_[False, is_header, False])).tolist()
    if not edges or edges[0] or len(edges) > 2 * _MAX_ZONES:
        return None
    headers = ["\n".join(text[a:b].to_list()) for a, b in zip(edges[::2], edges[1::2], strict=True)]
    names = _variables(headers[0])
    within_limits(label, 0, len(names))
    words = text.set(pl.Series(is_header), "").str.extract_all(r"[^\s,]+")
    counts, cells = words.list.len().to_numpy().astype(np.intp), words.explode().drop_nulls()
    cell_lines, ends = np.repeat(content.to_numpy().astype(np.intp) + 1, counts), np.r_[0, np.cumsum(counts)]
    notes: list[Note] = []
    zones, orders = [], []
    for header, first, last in zip(headers, ends[edges[1::2]], ends[[*edges[2::2], -1]], strict=True):
        if names and last > first:
            zones.append(keys := _zone_keys(header))
            orders.append(first + _cell_order(f"{label}, line", keys, cell_lines[first:last], len(names), notes))
    if not sum(map(len, orders)):
        return None
    order, columns = np.concatenate(orders), [Column(name) for name in names]
    values = [cells.gather(indices) for indices in order.T]
    if len(zones) > 1:
        is_series = all("SOLUTIONTIME" in keys for keys in zones) and not any(column.is_time for column in columns)
        titles = [keys.get("SOLUTIONTIME" if is_series else "T", "") for keys in zones]
        if not is_series and len(set(titles) - {""}) < len(titles):
            titles = [f"zone {k}" for k in range(1, len(titles) + 1)]
        columns.append(Column("solution time" if is_series else "zone"))
        values.append(pl.Series(titles).gather(np.repeat(np.arange(len(zones)), list(map(len, orders)))))
    return RawTable(
        label,
        columns,
        sample=[column.head(SAMPLE_ROWS) for column in values],
        fetch=lambda chosen: [values[i] for i in chosen],
        lines=lambda i: cell_lines[order[:, min(i, len(names) - 1)]],
        form="Tecplot",
        notes=notes,
    )
