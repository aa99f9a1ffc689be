"""Two forms of text that have no plain separator: a single column, and decimal commas between comma and space."""

import re
from itertools import pairwise

import polars as pl

from hullslam._io.records.clock import is_clock
from hullslam._io.records.headings import Column
from hullslam._io.records.layout import is_ignored
from hullslam._io.records.numerals import is_number

_LINES = 30
_TAIL_BYTES = 100_000


def with_one_separator(data: bytes) -> bytes:
    """The text with semicolons between its columns, if they were separated as in "0,001, 40,25"."""
    lines = data[-_TAIL_BYTES:].decode(errors="replace").split("\n")[-_LINES:]
    rows = [re.split(", +", line.strip(", ")) for line in lines if re.match(r"\s*[-+]?[0-9]", line)]
    rows = rows[:-1] if len(rows) > 2 else rows
    cells = [cell for row in rows for cell in row]
    if len(set(map(len, rows))) != 1 or len(rows[0]) < 2 or not any("," in cell for cell in cells):
        return data
    if not all(map(is_number, cells)):
        return data
    # A header with a name for the numbers on both sides of every comma shows that the commas separate them.
    head = data[:_TAIL_BYTES].decode(errors="replace")
    above = re.split(r"(?m)^[ \t]*[-+]?[0-9]", head, maxsplit=1)[0].strip().rpartition("\n")[2].strip(", ")
    if {above.count(",")} == {",".join(row).count(",") for row in rows}:
        return data
    return data.replace(b", ", b"; ")


def _has_decimal_commas(lines: pl.Series, numbers: list[str]) -> bool:
    """Whether "0,25" is one number: it stands under one heading, and the digits before the comma are no time."""
    head = lines.head(200)
    first = head.str.contains(r'^\s*"?[-+−]?[.,]?[0-9]').arg_true()
    above = head.head(first[0] if len(first) else 0).str.strip_chars()
    heading = next((line for line in reversed(above.to_list()) if line), ",")
    if re.search(r"[,;\t]|\bt\b|time", heading.lower()) or len(Column(heading).units) != 1 or Column(heading).is_time:
        return False
    wholes = [int(whole) for number in numbers if re.fullmatch("-?[0-9]+", whole := number.partition(",")[0])]
    return len(set(wholes)) == 1 or any(a > b for a, b in pairwise(wholes))


def single_column(lines: pl.Series) -> pl.Series | None:
    """The lines with a tab after each, if they hold one column of numbers."""
    tail = lines.tail(10 * _LINES)
    last = [line.strip().strip('"') for line in tail.filter(~is_ignored(tail)).tail(_LINES)]
    start = next((i for i, line in enumerate(last) if re.match(r"[-+−]?[.,]?[0-9]", line)), len(last))
    single = [line for line in last[start:] if is_number(line) and not is_clock(line) and " " not in line]
    if len(single) < max(0.8 * (len(last) - start), 2):
        return None
    if any("," in line for line in single) and not _has_decimal_commas(lines, single):
        return None
    return lines + "\t"
