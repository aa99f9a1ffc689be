"""The fast path for a long, regular table, whose rows polars parses directly to numbers."""

from dataclasses import replace

import numpy as np
import polars as pl

from hullslam._io.records.layout import Layout
from hullslam._io.records.numerals import marks_shown
from hullslam._io.records.raw_table import RawTable

LONG = 4_000_000
"""The size in bytes above which the fast path is tried."""
_HEAD, _TAIL = 1_000_000, 200_000
_SPACE, _LINE_END = ord(" "), ord("\n")


def both_ends(data: bytes) -> bytes:
    """The first and the last lines, in which any header, footer or cut row will be."""
    return data[: data.rfind(b"\n", 0, _HEAD) + 1] + data[data.find(b"\n", -_TAIL) + 1 :]


def _single_spaced(body: bytes) -> bytes:
    body = body.replace(b"\t", b" ").strip(b" ")
    if not any(run in body for run in (b"  ", b"\n ", b" \n")):
        return body
    text = np.frombuffer(body, dtype=np.uint8)
    text = text[np.r_[True, (text[1:] != _SPACE) | ((text[:-1] != _SPACE) & (text[:-1] != _LINE_END))]]
    return text.tobytes().replace(b" \n", b"\n")


def read_regular(data: bytes, ends: RawTable, layout: Layout) -> RawTable | None:
    """The whole table, given the one in `both_ends`. It is None unless every line below the header is a full row."""
    marks = marks_shown(cells for i, cells in enumerate(ends.sample) if i in layout.numeric)
    if ends.notes or ends.restarts or len(marks) != 1 or len(ends.columns) > len(layout.row):
        return None
    start = 0
    for _ in range(layout.first):
        start = data.index(b"\n", start) + 1
    body = data[start:].rstrip(b"\n")
    if start > _HEAD // 2 or b'"' in body or (marks == {","} and b"." in body) or any(map(ends.is_clock, ends.numeric)):
        return None
    try:
        frame = pl.read_csv(
            _single_spaced(body) if layout.separator == " " else body,
            has_header=False,
            separator=layout.separator,
            quote_char=None,
            decimal_comma=marks == {","},
            schema={str(i): pl.Float64 if i in layout.numeric else pl.String for i in range(len(layout.row))},
        )
    except pl.exceptions.PolarsError:
        return None
    columns = frame.get_columns()
    if layout.numeric != ends.numeric or any(columns[i].has_nulls() for i in layout.numeric):
        return None
    return replace(
        ends,
        fetch=lambda chosen: [columns[i] for i in chosen],
        lines=lambda _: np.arange(frame.height) + layout.first + 1,
        text_above=None,
    )
