"""The cells of a list as its file holds them, in delimited text or in a workbook."""

import csv
import io
import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from xml.etree import ElementTree

from hullslam._io.records.decoding import as_utf8, line_in_other_script
from hullslam._util import limits
from hullslam._util.errors import InputError

MAX_TITLE_ROWS = 60
# A spreadsheet's #DIV/0! or #N/A is no comment, and must not make its row vanish.
_COMMENT = re.compile(r"#(?![A-Z][^\s,;]*[!?]|N/[AVD]|###+\s*$|\d+$)|```")
_CELL = re.compile(rb'<(?:\w+:)?c\s(?=[^>]*\br="([A-Z]{1,3})(\d{1,7})")([^>]*)(?<!/)>(.{0,2000}?)</(?:\w+:)?c>', re.S)
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})"')
_BOOK_PARTS = ("workbook.xml", "_rels/workbook.xml.rels")
Row = tuple[int, list[str]]
"""The number of a row in its file, and its cells."""


@dataclass
class Cells:
    label: str
    rows: list[Row]
    """The rows that are neither empty nor comments."""
    separator: str = ""
    """It is empty for a workbook."""
    errors: set[tuple[int, int]] | None = field(default_factory=set)
    """The row number and column of each cell that holds an error. It is None if any empty cell may be one."""


def _text_rows(label: str, text: str, separator: str, is_heading: Callable[[str], bool]) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    try:
        for row in reader:
            cells = [cell.strip() for cell in row]
            is_header = cells[:1] == ["#"] and any(map(is_heading, cells[1:]))
            if any(cells) and (is_header or not _COMMENT.match(cells[0])):
                yield reader.line_num, cells
    except csv.Error as error:
        raise InputError(f"{label}, line {reader.line_num}: {error}; check its quotes") from None


def text_cells(label: str, data: bytes, is_heading: Callable[[str], bool]) -> Cells:
    """The separator is the one that gives a row with the most known headings."""
    # Excel's note of the separator is blanked, which keeps the lines' numbers.
    text = re.sub(r"\Asep=.", "", as_utf8(data, label).decode())
    if number := line_in_other_script(data):
        raise InputError(f"{label}, line {number}: the text is in an encoding that cannot be told; save it as UTF-8")

    def score(separator: str) -> tuple[int, int]:
        rows: list[Row] = []
        with suppress(InputError):
            rows.extend(islice(_text_rows(label, text[:1_000_000], separator, is_heading), MAX_TITLE_ROWS))
        scores = [(sum(map(is_heading, cells[:500])), len(cells)) for _, cells in rows]
        return max(scores, key=lambda score: score[0], default=(0, 0))

    # One column has no separator, so the tab comes first: a comma in it is a decimal mark or part of a list.
    separator = max("\t;,|", key=score)
    return Cells(label, list(_text_rows(label, text, separator, is_heading)), separator)


def _sheet_xml(data: bytes, name: str) -> bytes | None:
    """A sheet's own part of an xlsx file. Other kinds of workbook give None."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if max(entry.file_size for entry in archive.infolist()) > limits.TABLE_BYTES:
                return None
            book, links = (ElementTree.fromstring(archive.read(f"xl/{part}")) for part in _BOOK_PARTS)
            sheet = next(node for node in book.findall(".//{*}sheet") if node.get("name") == name)
            key = next(value for attribute, value in sheet.items() if attribute.endswith("}id"))
            target = next(link.attrib["Target"] for link in links if link.get("Id") == key)
            return archive.read(target[1:] if target.startswith("/") else f"xl/{target}")
    except (zipfile.BadZipFile, KeyError, StopIteration, ElementTree.ParseError):
        return None


def _column_index(letters: bytes) -> int:
    return sum((letter - ord("@")) * 26**power for power, letter in enumerate(reversed(letters))) - 1


def _is_error(attributes: bytes, content: bytes) -> bool:
    """A formula that has never been calculated counts as an error too."""
    is_uncalculated = re.search(rb"<(\w+:)?f\b", content) and not re.search(rb"<(\w+:)?v>[^<]", content)
    return b't="e"' in attributes or (bool(is_uncalculated) and b't="str"' not in attributes)


def _read_marks(xml: bytes, grid: list[list[str]]) -> set[tuple[int, int]] | None:
    """Finds the errors, which the library gives as empty cells, and fills merged cells downwards in `grid`."""
    cells = [(_column_index(m[1]), int(m[2]), m[3], m[4]) for m in _CELL.finditer(xml)]
    valued = [column for column, _, _, content in cells if re.search(rb"<(\w+:)?(v|is)>[^<]|<(\w+:)?is>", content)]
    if not valued:
        return None
    # The library leaves out the empty columns at the left.
    left = min(valued)
    for letters, first, last in _MERGED.findall(xml):
        column = _column_index(letters) - left
        if 0 < int(first) <= len(grid) and 0 <= column < len(grid[0]):
            for row in grid[int(first) : int(last)]:
                row[column] = row[column] or grid[int(first) - 1][column]
    return {(number, column - left) for column, number, *cell in cells if _is_error(*cell)}


def workbook_cells(label: str, data: bytes) -> Iterator[Cells]:
    """The cells of each sheet, in order."""
    from hullslam._io.records.workbook import opened, sheet_cells

    with opened(label, data) as book:
        for name in book.sheet_names:
            place = f"{label}, sheet {name!r}"
            columns = [
                cells.fill_null("").str.strip_chars().to_list() for cells in sheet_cells(data, book, place, name)
            ]
            grid = [list(row) for row in zip(*columns, strict=True)]
            errors = None if (xml := _sheet_xml(data, name)) is None else _read_marks(xml, grid)
            faulty = {number for number, _ in errors or ()}
            rows = [(number, row) for number, row in enumerate(grid, 1) if any(row) or number in faulty]
            yield Cells(place, rows, errors=errors)
