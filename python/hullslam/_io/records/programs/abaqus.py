"""Abaqus XY reports. Long names wrap upwards over several lines, and later reports are appended to the same file."""

import re
from itertools import pairwise

import numpy as np
import polars as pl

from hullslam._io.records.curves import side_by_side
from hullslam._io.records.headings import Column
from hullslam._io.records.raw_table import RawTable, within_limits
from hullslam._io.records.text import read_text

SIGNATURE = rb"(?m)^[ \t]+X  +\S"
FORM = "Abaqus report"
_MAX_WRAPPED = 20


def _heading_lines(lines: pl.Series, last: int) -> list[str]:
    """The lines of the heading that ends at line `last`."""
    above = lines.slice(start := max(last - _MAX_WRAPPED, 0), last + 1 - start).to_list()
    ends = [i for i, line in enumerate(above) if re.fullmatch(r"[-+.\dE\s]*", line)]
    return above[ends[-1] + 1 if ends else 0 :]


def _names(heading: list[str]) -> list[str]:
    pieces = [list(re.finditer(r"\S+(?: \S+)*", line)) for line in heading]
    middles = np.array([sum(piece.span()) for piece in pieces[-1]])
    names = [""] * len(middles)
    for piece in (piece for line in pieces for piece in line):
        column = int(np.argmin(np.abs(middles - sum(piece.span()))))
        names[column] = f"{names[column]} {piece[0]}".strip()
    return names


def read(label: str, lines: pl.Series, ends_line: bool) -> RawTable | None:
    lasts = lines.str.contains(r"^\s+X\s\s+\S").arg_true().to_list()
    within_limits(label, 0, 20 * len(lasts))
    headings = [_heading_lines(lines, last) for last in lasts]
    starts = [last + 1 - len(heading) for last, heading in zip(lasts, headings, strict=True)]
    names = [_names(heading) for heading in headings]
    # Reports of the same curves continue or replace each other, as after any repeated header.
    firsts = [k for k in range(len(names)) if k == 0 or names[k] != names[k - 1]]
    reports = []
    for k, (start, end) in zip(firsts, pairwise([0, *(starts[k] for k in firsts[1:]), len(lines)]), strict=False):
        report, layout = read_text(label, lines.slice(start, end - start), ends_line or end < len(lines), offset=start)
        if layout.separator != " " or len(names[k]) != len(report.columns) or start + layout.first < lasts[k]:
            return None
        report.columns = [Column(name) for name in names[k]]
        report.form, report.header_fault = FORM, ""
        reports.append(report)
    if len(reports) < 2:
        return next(iter(reports), None)
    return side_by_side(reports, FORM, f"it holds the curves of {len(reports)} reports, one appended to another")
