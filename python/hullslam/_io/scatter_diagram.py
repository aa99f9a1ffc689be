"""A wave scatter diagram as a spreadsheet saves it: significant heights down, and periods across."""

import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise, takewhile
from typing import Any

from hullslam._io.fork import fork_safe
from hullslam._io.records.cells import split_few
from hullslam._io.records.decoding import WORKBOOK_MARKS, as_utf8, read_bytes
from hullslam._io.records.sources import located
from hullslam._util.errors import InputError

_MAX_BYTES = 5_000_000
_FOOT = 0.3048
_NUMBER = r"(\d+(?:[.,]\d*)?(?:e[-+]?\d+)?|[.,]\d+)"
_CLASS = re.compile(rf"[\[(]?{_NUMBER}(?: ?(?:-|–|to|\.\.|<.*<=?) ?{_NUMBER})?[\])]? ?(?:m|ft|s|sec)?", re.IGNORECASE)
_COUNT = re.compile(rf"{_NUMBER}(%?)", re.IGNORECASE)
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?")
_TOTAL = re.compile(r"(?i)|.*\b(sums?|summe|totals?|all|cum\w*|accum\w*|marginal|mean|average|max\w*)\b.*|Σ|%")
_PERIOD_KINDS = {
    "zero_crossing": r"\bT_?(z|0?2|m_?0,?2)\b|zero.(up.?)?crossing",
    "mean": r"\bT_?(1|01|m_?0,?1)\b",
    "energy": r"\bT_?(e|0m1|m_?-1,?0)\b|energy period",
    "peak": r"\bT_?p\b|peak period",
}
_LISTED_COLUMNS = r"(?i)h_?(s|m0)\b|.*height", r"(?i)t_?\w{0,3}\b|.*period", r"(?i)share|count|prob|occur|freq|weight"
_LAYOUT = "give a row of ascending periods, and below it a row for each significant height, with the height first"


@dataclass(frozen=True)
class ScatterDiagram:
    label: str
    cells: list[tuple[float, float, float]]
    """The height, the period and the count of each cell that is above zero."""
    period_kind: str | None
    """The kind of period that the text above the numbers names, if it names exactly one."""


def _class_middle(cell: str) -> float | None:
    """Reads the label of a row or a column: a number, or a range that stands for its middle."""
    match = _CLASS.fullmatch(cell)
    ends = [float(end.replace(",", ".")) for end in match.groups() if end] if match else []
    return sum(ends) / len(ends) if ends else None


def _header(row: list[str]) -> tuple[int, list[float]]:
    """Returns the column of the first period and the periods, or no periods if the row is not a header."""
    middles = [_class_middle(cell) for cell in row]
    first = next((column for column, middle in enumerate(middles) if middle), len(row))
    periods = [middle for middle in takewhile(bool, middles[first:]) if middle]
    return first, periods if all(low < high for low, high in pairwise(periods)) else []


def _count(cell: str, has_decimal_comma: bool, place: str) -> float:
    text = re.sub(r"[\s'’]", "", cell)
    if text in ("", "-", "–", "."):
        return 0.0
    if has_decimal_comma:
        text = text.replace(".", "").replace(",", ".")
    elif _THOUSANDS.fullmatch(text):
        text = text.replace(",", "")
    if not (match := _COUNT.fullmatch(text)) or not float(match[1].replace(",", ".")) < 1e30:
        raise InputError(f"{place}: {cell[:40]!r} is not a count of sea states; give a number of 0 or more")
    return float(match[1].replace(",", ".")) / (100 if match[2] else 1)


def _period_kind(words: str) -> str | None:
    kinds = [kind for kind, pattern in _PERIOD_KINDS.items() if re.search(pattern, words, re.IGNORECASE)]
    return kinds[0] if len(kinds) == 1 else None


def _listed(label: str, rows: list[list[str]], line_word: str) -> ScatterDiagram | None:
    """Reads a table with a sea state in each row. Returns None unless its first row names the three columns."""
    (_, header), *body = [(number, row) for number, row in enumerate(rows, 1) if any(row)] or [(0, [])]
    if len(header) != 3 or not all(map(re.match, _LISTED_COLUMNS, header)):
        return None
    has_decimal_comma = _has_decimal_comma(cell for _, row in body for cell in row)
    found = []
    for number, row in body:
        height, period, count = (
            _count(cell, has_decimal_comma, f"{label}, {line_word} {number}") for cell in [*row, "", ""][:3]
        )
        found += [(_height_unit(header[0]) * height, period, count)] if count else []
    return ScatterDiagram(label, found, _period_kind(header[1])) if found else None


def _height_unit(words: str) -> float:
    return _FOOT if re.search(r"(?i)\b(ft|feet)\b", words) else 1.0


def _has_decimal_comma(cells: Iterable[str]) -> bool:
    return any(re.fullmatch(r"[\d. ]+,\d+ ?%?", cell) and not _THOUSANDS.fullmatch(cell) for cell in cells)


def _diagram(label: str, rows: list[list[str]], line_word: str) -> ScatterDiagram | None:
    """Returns None if the rows hold no header of periods with heights below it."""
    if listed := _listed(label, rows, line_word):
        return listed
    for top, (row, below) in enumerate(pairwise(filled := [(n, row) for n, row in enumerate(rows, 1) if any(row)])):
        first, periods = _header(row[1])
        # A header that is separated by spaces may have no cell above the heights.
        start = max(first, 1)
        later = [cells for _, cells in filled[top + 1 : top + 3]]
        is_header = len(periods) > 1 or (periods and len(below[1]) == len(row[1]) and row[1][0][:1] in "Hh")
        if is_header and any(len(cells) > start and _class_middle(cells[start - 1]) for cells in later):
            break
    else:
        return None
    if first == 0 and max(map(len, later)) <= len(row[1]):
        raise InputError(f"{label}, {line_word} {row[0]}: the header has no cell above the heights; {_LAYOUT}")
    for cell in (*row[1][max(first - 1, 0) : first], *row[1][first + len(periods) :]):
        if re.fullmatch(r"[<>≤≥=]* ?[\d.,]*[1-9][\d.,]*\+? ?s?", cell):
            raise InputError(f"{label}, {line_word} {row[0]}: {cell[:40]!r} is not a period; give the class's middle")
    body = [
        (n, cells[start - 1], cells[start : start + len(periods)]) for n, cells in filled[top + 1 :] if cells[start:]
    ]
    words = " ".join(cell for _, cells in filled[: top + 1] for cell in cells)
    words += " " + " ".join(cell for _, cells in filled[top + 1 :] for cell in cells[:start])
    texts = [*row[1], *(cell for _, name, counts in body for cell in (name, *counts))]
    has_decimal_comma, size, found = _has_decimal_comma(texts), _height_unit(words), []
    for number, name, counts in body:
        place, height = f"{label}, {line_word} {number}", _class_middle(name)
        if height is None:
            # A row of totals that has no label must be the last.
            is_total = _TOTAL.fullmatch(name) and (name or number == body[-1][0])
            if is_total or not any(_COUNT.fullmatch(cell) for cell in counts):
                continue
            raise InputError(f"{place}: {name[:40]!r} is not a wave height; give the middle of the class, or its range")
        values = [_count(cell, has_decimal_comma, place) for cell in counts]
        if any(values) and not height:
            raise InputError(f"{place}: the height is 0; give the middle of the class, or its range")
        found += [(size * height, period, value) for period, value in zip(periods, values, strict=False) if value]
    if not found:
        raise InputError(f"{label} has no count above zero; {_LAYOUT}")
    if len({cell[:2] for cell in found}) < len(found):
        raise InputError(f"{label} has a height twice, so it may hold several diagrams; save one by itself")
    return ScatterDiagram(label, found, _period_kind(words))


def _diagrams(source: Any) -> Iterator[ScatterDiagram | None]:
    if not isinstance(source, str | os.PathLike):
        frame = source.reset_index() if hasattr(source, "iloc") and _class_middle(str(source.columns[0])) else source
        columns = [[name, *frame[name]] for name in frame.columns]
        rows = [
            ["" if cell is None or cell != cell else str(cell) for cell in row] for row in zip(*columns, strict=True)
        ]
        yield _diagram("the table", rows, "row")
        return
    label, data = str(source), read_bytes(located(source, None), _MAX_BYTES)
    if data.startswith(WORKBOOK_MARKS):
        from hullslam._io.records.workbook import sheets_as_lines

        for place, lines in sheets_as_lines(label, data):
            yield _diagram(place, [[cell.strip() for cell in line.split("\t")] for line in lines], "row")
    elif lines_of_text := as_utf8(data, label).decode().splitlines():
        tried = (_diagram(label, split_few(lines_of_text, separator), "line") for separator in "\t;,| ")
        yield next(filter(None, tried), None)


@fork_safe
def read_scatter_diagram(source: Any) -> ScatterDiagram:
    """Reads a text file, a workbook or a DataFrame. Titles, totals and empty cells are allowed."""
    found = list(filter(None, _diagrams(source)))
    if len(found) > 1:
        raise InputError(f"both {found[0].label} and {found[1].label} hold a scatter diagram; save one by itself")
    if not found:
        label = source if isinstance(source, str | os.PathLike) else "the table"
        raise InputError(f"{label} holds no scatter diagram; {_LAYOUT}")
    return found[0]
