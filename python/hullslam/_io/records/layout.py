"""The separator and the first row of numbers, found from the head of a text file."""

import re
from collections import Counter
from dataclasses import dataclass

import polars as pl

from hullslam._io.records.cells import SEPARATORS, split_few
from hullslam._io.records.clock import is_clock
from hullslam._io.records.headings import Column
from hullslam._io.records.numerals import is_marker, is_number
from hullslam._io.records.raw_table import SAMPLE_ROWS, within_limits
from hullslam._io.records.settings import is_setting

# Blank lines, rules and comments. Read by both Python and polars.
_IGNORED = r'^(?:[\s,;|"]*$|\s*"?(?:[#%!@]|//|```|\*+\s*[^\s0-9*.,;+-])|[\s|:+]*[-=_*~]{3}[-=_*~\s|:+]*$)'
_SPREADSHEET_ERROR = r'^\s*"?#(?:N/A|NV|[A-Z/0]+[!?])'
_STARTS_NUMBER = re.compile(r'(?:^|[\s,;|:~"])[-+−]?[.,]?[0-9]')
_MAX_PREAMBLE = 5000


@dataclass(frozen=True)
class Layout:
    separator: str
    first: int
    """The index of the first line of numbers."""
    row: list[str]
    """The cells of a typical row."""
    numeric: list[int]
    """The columns that mostly hold numbers."""

    @property
    def width(self) -> int:
        """The cells of a typical row, less empty ones at its end."""
        return max(self.numeric[-1], *(i for i, cell in enumerate(self.row) if cell)) + 1


def is_ignored(lines: pl.Series) -> pl.Series:
    """Which lines are blank, a rule or a comment."""
    ignored = lines.str.contains(_IGNORED)
    return ignored & ~lines.str.contains(_SPREADSHEET_ERROR) if ignored.any() else ignored


def _head(lines: list[str]) -> list[str]:
    rows = size = 0
    for index, line in enumerate(lines):
        rows, size = rows + (len(_STARTS_NUMBER.findall(line[:2000])) > 1), size + len(line)
        if rows >= SAMPLE_ROWS or (size > 100_000 and rows >= 12):
            return lines[: index + 1]
    return lines


def _counts(rows: list[list[str]], least: int) -> list[tuple[int, int]]:
    """Numbers and filled cells, of each row with enough numbers."""
    counts = ((sum(map(is_number, row)), sum(map(bool, row))) for row in rows if len(row) > 1)
    return [(numbers, filled) for numbers, filled in counts if numbers >= least]


def _separator(cut: dict[str, list[list[str]]], least: int) -> str | None:
    counts = {separator: _counts(rows, least) for separator, rows in cut.items()}
    score = {separator: sum(numbers / filled for numbers, filled in rows) for separator, rows in counts.items()}
    most = max(map(len, counts.values()))
    if not most:
        return None
    # These three are seldom in a row of numbers for any reason but to separate them.
    for separator in ";|\t":
        if 2 * len(rows := counts.get(separator, [])) > most:
            if separator != "\t" or " " not in cut:
                return separator
            widths = {len(row) for row in cut["\t"] if sum(map(is_number, row)) >= least}
            padded = len(widths) > 1 and len({filled for _, filled in rows}) == 1
            mixed = score[" "] > score["\t"] and all(numbers == filled for numbers, filled in counts[" "][-3:])
            return " " if padded or mixed else "\t"
    return max(score, key=lambda separator: score[separator])


def _is_header(row: list[str]) -> bool:
    return any(Column(cell).is_time for cell in row[:50] if not is_number(cell))


def _is_damaged(row: list[str], numeric: list[int], under_text: bool, under_header: bool) -> bool:
    """Whether a row just above the first complete one is itself a row of the table."""
    is_date = not is_number(row[0]) and any(map(is_clock, row[1:]))
    if _is_header(row) or is_setting(" ".join(row)) or (is_date and not under_header):
        return False
    if under_header and is_number(row[0]):
        return True
    cells = [row[i] for i in numeric if i < len(row)]
    numbers = sum(map(is_number, cells))
    if len(cells) < len(numeric):
        return under_header and 0 < numbers == len(cells)
    if all(is_number(cell) or is_marker(cell) for cell in cells):
        return bool(numbers) or any(cell.strip("-") for cell in cells)
    return bool(numbers) and len(row) <= numeric[-1] + 2 and (under_text or is_number(cells[0]))


def find_layout(label: str, lines: pl.Series, content: pl.Series, separator: str | None) -> Layout | None:
    """`content` holds the indices of the lines that are not ignored. The result is None if none is a row of numbers."""
    head = _head(lines.gather(content.head(_MAX_PREAMBLE)).to_list())
    present = [s for s in SEPARATORS if any(s in line or (s == " " and "\t" in line) for line in head)]
    choices = [separator] if separator else present
    within_limits(label, 0, max((line.count(s) for line in head for s in choices if s != " "), default=0) // 2)
    cut = {choice: split_few(head, choice) for choice in choices}
    for least in (2, 1) if cut else ():
        # One number among words is prose, unless a separator says otherwise.
        if (separator := _separator(cut, least)) and (least, separator) != (1, " "):
            break
    else:
        return None
    rows = cut[separator]
    # A preamble may hold numbers too, so the later rows set the pattern.
    body = [row for row in rows if len(row) > 1 and sum(map(is_number, row)) >= least]
    body = body[len(body) // 2 :] if len(body) < 9 else body[len(body) // 4 :]
    shapes = Counter((len(row), tuple(i for i, cell in enumerate(row) if is_number(cell))) for row in body)
    width, numeric = max(shapes, key=lambda shape: (shapes[shape], len(shape[1])))
    within_limits(label, 0, width)
    complete = [i for i, row in enumerate(rows) if len(row) > numeric[-1] and all(is_number(row[j]) for j in numeric)]
    # A setting such as "Sample rate,1000" has its number where a row has one.
    last_setting = max((i for i, line in enumerate(head[: complete[0] + 30]) if is_setting(line)), default=-1)
    after = [i for i in complete if i > last_setting]
    is_preamble = all(not is_number(rows[i][0]) for i in complete if i <= last_setting)
    first = after[0] if after and is_preamble else complete[0]
    if not any(map(_is_header, rows[max(first - 50, 0) : first])):
        # Counts and settings may stand above the header.
        header = next((i for i in range(first + 1, min(first + 20, complete[-1])) if _is_header(rows[i])), None)
        if header is not None and sum(i < header for i in complete) <= 2:
            first = next(i for i in complete if i > header)
    named = next((i for i in range(max(first - 50, 0), first) if _is_header(rows[i])), first)
    named = -1 if content[0] > 0 and named == first else named
    while first and _is_damaged(rows[first - 1], list(numeric), content[first - 1] > 0, first - 1 > named):
        first -= 1
    typical = next(row for row in body if len(row) == width and all(is_number(row[j]) for j in numeric))
    return Layout(separator, content[first], typical, list(numeric))
