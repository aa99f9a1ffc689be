"""Lists of text and numbers as people keep them, such as a yard's panels or a sweep's variants.

A list may have titles above its header, a row of units below it, and totals and remarks among or below its rows.
"""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from hullslam._io.records.decoding import WORKBOOK_MARKS
from hullslam._io.records.headings import is_unit, unwrapped, words
from hullslam._io.records.list_cells import MAX_TITLE_ROWS, Cells, Row, text_cells, workbook_cells
from hullslam._util.errors import InputError

_REMARK = re.compile(
    r"(remarks?|notes?|comments?|description|references?|source|bemerkung(en)?|anmerkung(en)?|kommentare?|merknad(er)?"
    r"|no|nr|number|row|item|index|unnamed)( \d+)?"
)
_TOTAL = re.compile(
    r"(?i)(?:(?:grand|sub)[ -]?)?(?:totals?|sums?|summe|gesamt|totalt|totaal|totale|合计|合計|합계|σ)\b(.*)"
)
_AMBIGUOUS = re.compile(r"([-+]?[1-9]\d{0,2})([.,])(\d{3})((?: ?[^\d\s.,eE].*)?)")
_NUMBER = re.compile(r"[-+−]?[.,]?\d[\d.,]*(?:[eE][-+]?\d+)?")
_SHOWS_MARK = {
    mark: re.compile(
        rf"[-+]?(?:0[{mark}]\d+|\d{{4,}}[{mark}]\d+|[\d{other}]+[{mark}](?:\d\d?|\d{{4,}}))(?: ?[A-Za-z].*)?"
    )
    for mark, other in (".,", ",.")
}
# The cells under these headings are text, even where they look like a number or a unit.
_TEXT = re.compile(r"(?i)(.*\W)?(title|name|file|sheet)|.*(_unit|\.pressure|\.time)")
_MAX_TOTALS = 200


def is_text(heading: str) -> bool:
    return _TEXT.fullmatch(heading) is not None


def is_remark(heading: str) -> bool:
    """Whether a column is for people only: remarks, or the numbers of the rows."""
    return heading == "#" or _REMARK.fullmatch(words(heading)) is not None


@dataclass
class Listing:
    label: str
    headings: list[str]
    units: list[str]
    """The cells of the row of units. They are empty if there is none."""
    columns: list[list[str]]
    rows: list[int]
    """The number of each row in the file."""
    errors: list[tuple[int, int]]
    """The index of the row and of the column of each cell that holds, or may hold, a spreadsheet's error."""
    separator: str

    def where(self, row: int, *columns: int) -> str:
        names = " and ".join(repr(self.headings[column][:60]) for column in columns)
        return f"{self.label}, row {self.rows[row]}" + (f", column{'s' * (len(columns) > 1)} {names}" * bool(columns))

    @cached_property
    def _decimal_marks(self) -> dict[str, str]:
        """For each decimal mark that some cell cannot be read without, such a cell."""
        used = (
            column
            for heading, column in zip(self.headings, self.columns, strict=True)
            if not (is_remark(heading) or is_text(heading))
        )
        cells = dict.fromkeys(cell for column in used for cell in column)
        found = {mark: next(filter(shows.fullmatch, cells), "") for mark, shows in _SHOWS_MARK.items()}
        return {mark: cell for mark, cell in found.items() if cell}

    def _settled(self, cell: str, column: int) -> str:
        if not self.separator or not (match := _AMBIGUOUS.fullmatch(cell)):
            return cell
        whole, mark, rest, unit = match.groups()
        if mark == "." and self.separator != "," and (comma := self._decimal_marks.get(",")):
            place = self.where(self.columns[column].index(cell), column)
            raise InputError(
                f"{place}: beside {comma!r}, the point in {cell!r} may mark thousands; use one decimal mark"
            )
        if mark == "," and len(self._decimal_marks) == 1:
            return f"{whole}{'.' * (',' in self._decimal_marks)}{rest}{unit}"
        return cell

    def numbers(self, column: int) -> list[str]:
        """The cells of a column, with a number such as 1,250 written in the one way that other cells allow."""
        settled = {cell: self._settled(cell, column) for cell in dict.fromkeys(self.columns[column])}
        return [settled[cell] for cell in self.columns[column]]


def _header(cells: Cells, is_heading: Callable[[str], bool]) -> tuple[int, int]:
    """The index of the header among the rows, and its count of known headings."""
    counts = [sum(map(is_heading, row[:500])) for _, row in cells.rows[:MAX_TITLE_ROWS]]
    if not any(counts):
        return 0, 0
    # A title such as "Title: bow slams" may hold one heading too, and the header then has no cell that is unknown.
    unknown = [
        sum(bool(c) and not (is_heading(c) or is_remark(c)) for c in row[:500]) for _, row in cells.rows[: len(counts)]
    ]
    best = max(range(len(counts)), key=lambda i: (counts[i], -unknown[i]))
    return best, counts[best]


def _is_units(row: list[str], headings: list[str]) -> bool:
    pairs = zip(row, headings, strict=False)
    used = [(cell, heading) for cell, heading in pairs if cell and cell != heading and not is_remark(heading)]
    cells = [cell for cell, _ in used]
    # A is a grade of steel more often than it is an ampere.
    known = [cell for cell, heading in used if is_unit(unwrapped(cell)) and cell not in "Aa" and not is_text(heading)]
    others = [cell for cell in cells if cell not in known and unwrapped(cell) and not re.fullmatch("(?i)units?", cell)]
    if any(_NUMBER.match(cell) for cell in others):
        return False
    return len(known) > len(others) or (all(re.fullmatch(r"\[.*\]|\(.*\)", cell) for cell in cells) and bool(known))


def _value(cell: str) -> float:
    try:
        return float(cell.replace(",", ".")) if _NUMBER.fullmatch(cell) else math.nan
    except ValueError:
        return math.nan


def _is_total(row: list[str], above: list[list[str]]) -> bool:
    """A row that is merely named "Total" is kept, unless its cells show that it is no row of the list."""
    first, label = next(((i, cell) for i, cell in enumerate(row) if cell), (0, ""))
    if not above or not (match := _TOTAL.match(label)):
        return False
    columns = list(zip(*above, strict=True))
    row = (row + [""] * len(columns))[: len(columns)]
    sums = [sum(_value(cell) for cell in column if cell) for column in columns] if len(above) > 1 else []
    if any(total and math.isclose(_value(cell), total, rel_tol=1e-3) for cell, total in zip(row, sums, strict=False)):
        return True
    in_numbers = first < len(columns) and all(_NUMBER.match(cell) for cell in columns[first] if cell)
    gaps = sum(not cell and all(column) for cell, column in zip(row, columns, strict=True))
    return in_numbers or gaps > 2 or (gaps > 0 and not re.search(r"\w", re.sub(r"\(.*\)", "", match[1])))


def _is_note(row: list[str], headings: list[str], needed: int, may_be_prose: bool) -> bool:
    """Whether a row is a line of text, such as the heading of a section or a note below the list."""
    filled = [(i, cell) for i, cell in enumerate(row) if cell]
    if len(filled) != 1 or len(headings) < 2:
        return False
    index, text = filled[0]
    heading = "".join(headings[index : index + 1])
    is_prose = re.match(r"[^\W\d_].*[\s:]|[*(]", text) is not None
    return not heading or (is_prose and (may_be_prose or len(row) < needed)) or (may_be_prose and is_remark(heading))


def _footer_start(rows: list[Row]) -> int:
    """The index of the first row of a footer: the last rows, if they have one cell each and follow an empty row."""
    start = len(rows)
    while start > 1 and sum(map(bool, rows[start - 1][1])) == 1:
        start -= 1
    return next((k for k in range(start, len(rows)) if rows[k][0] > rows[k - 1][0] + 1), len(rows))


def _body(cells: Cells, rows: list[Row], headings: list[str], units: list[str], has_sections: bool) -> list[Row]:
    needed = max((i + 1 for i, heading in enumerate(headings) if heading and not is_remark(heading)), default=0)
    footer = 0 if has_sections else _footer_start(rows)
    kept: list[Row] = []
    tested = 0
    for k, (number, row) in enumerate(rows):
        full = (row + [""] * len(headings))[: len(headings)]
        if full in (headings, units) and any(full):
            continue
        if _TOTAL.match(next(filter(None, row), "")) and (tested < _MAX_TOTALS or k > len(rows) - 5):
            tested += 1
            if _is_total(row, [above for _, above in kept]):
                continue
        if _is_note(row, headings, needed, k >= footer):
            continue
        if len(row) < needed or any(row[len(headings) :]):
            raise InputError(
                f"{cells.label}, line {number}: it has {len(row)} cells and the header {len(headings)}; "
                "give one for each column, and put a cell that holds the separator in quotes"
            )
        kept.append((number, full))
    return kept


def _best_sheet(label: str, data: bytes, is_heading: Callable[[str], bool], prefer_first: bool) -> Cells:
    sheets = []
    for cells in workbook_cells(label, data):
        sheets.append((_header(cells, is_heading)[1], cells))
        if prefer_first and sheets[-1][0]:
            break
    if not sheets:
        raise InputError(f"{label} has no sheets; save it again")
    most = max(count for count, _ in sheets)
    best = [cells for count, cells in sheets if count == most or count > max(most / 2, 3)]
    if most and len(best) > 1:
        raise InputError(f"both {best[0].label} and {best[1].label} hold such a list; save the one you mean by itself")
    return best[0]


def read_listing(
    label: str,
    data: bytes,
    is_heading: Callable[[str], bool],
    has_sections: bool = False,
    prefer_first_sheet: bool = False,
) -> Listing:
    """The list in a file. Its header is the row with the most cells for which `is_heading` is true.

    With `has_sections`, a line of text among the rows is the heading of a section. Without it, such a line is a row.
    """
    if data.startswith(WORKBOOK_MARKS):
        cells = _best_sheet(label, data, is_heading, prefer_first_sheet)
    else:
        cells = text_cells(label, data, is_heading)
    index, _ = _header(cells, is_heading)
    headings, rows = cells.rows[index][1] if cells.rows else [], cells.rows[index + 1 :]
    unit_row = [""] * len(headings)
    if rows and _is_units(rows[0][1], headings):
        unit_row = (rows.pop(0)[1] + unit_row)[: len(headings)]
    rows = _body(cells, rows, headings, unit_row, has_sections)
    units = [
        "" if cell == heading or re.fullmatch("(?i)units?", cell) else unwrapped(cell)
        for cell, heading in zip(unit_row, headings, strict=True)
    ]
    if cells.errors is None:
        errors = [(k, i) for k, (_, row) in enumerate(rows) for i, cell in enumerate(row) if not cell]
    else:
        indices = {number: k for k, (number, _) in enumerate(rows)}
        errors = sorted((indices[number], i) for number, i in cells.errors if number in indices)
    columns = [[row[i] for _, row in rows] for i in range(len(headings))]
    return Listing(cells.label, headings, units, columns, [number for number, _ in rows], errors, cells.separator)
