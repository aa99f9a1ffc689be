"""Tables as an Excel workbook, in engineering units."""

import math
import re
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from functools import cache, partial
from pathlib import Path
from typing import Any

import xlsxwriter  # type: ignore[import-untyped]

from hullslam._io.atomic import check_replaceable, replace_file
from hullslam._report.heading import Heading
from hullslam._report.tables import Column, Table
from hullslam._util.errors import InputError
from hullslam._util.paths import Place, as_path
from hullslam._util.text import printable, shortened

_MARK = "Written by hullslam"
# Excel's limits: the rows below a header, and the characters of a cell.
MAX_ROWS, _MAX_CHARACTERS = 2**20 - 1, 32_767
_MIN_WIDTH, _MAX_WIDTH, _ROWS_FOR_WIDTH = 9, 70, 200
_HEADER = {"bold": True, "bottom": 1, "bg_color": "#e8f2f9"}
_FAILED = {"font_color": "#a83c00", "bg_color": "#fdeee3"}


def _write_cell(sheet: Any, row: int, column: int, value: Any, style: Any) -> None:
    """Text is always written as a string, so that a name is never taken for a formula, a number or a link."""
    if isinstance(value, int | float) and math.isfinite(value):
        sheet.write_number(row, column, value, style)
    elif value is None or value == "":
        sheet.write_blank(row, column, None, style)
    elif (text := shortened(value, _MAX_CHARACTERS)).startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would copy such text into the file as XML markup.
        sheet.write_string(row, column, f" {text}"[:_MAX_CHARACTERS], style)
    else:
        sheet.write_string(row, column, text, style)


def _header(column: Column) -> str:
    return f"{column.heading} ({column.unit})" if column.unit else column.heading


def _widths(table: Table) -> Iterator[int]:
    sample = [cells for _, cells in table.texts(_ROWS_FOR_WIDTH)]
    for k, column in enumerate(table.columns):
        # The header leaves room for the filter's button.
        widest = max([len(_header(column)) + 3, *(len(cells[k]) for cells in sample)])
        yield min(max(widest + 1, _MIN_WIDTH), _MAX_WIDTH)


def _write_table(book: Any, table: Table) -> None:
    """Writes one sheet, or several if the table has more rows than a sheet holds."""

    @cache
    def style(decimals: int | None, failed: bool, wrapped: bool) -> Any:
        digits = {} if decimals is None else {"num_format": f"0.{'0' * decimals}".rstrip(".")}
        return book.add_format({"valign": "top", "text_wrap": wrapped} | digits | (_FAILED if failed else {}))

    widths, header = list(_widths(table)), book.add_format(_HEADER)
    for part, start in enumerate(range(0, max(len(table.rows), 1), MAX_ROWS), 1):
        sheet = book.add_worksheet(table.name if part == 1 else f"{table.name} {part}")
        for k, (column, width) in enumerate(zip(table.columns, widths, strict=True)):
            sheet.set_column(k, k, width)
            _write_cell(sheet, 0, k, _header(column), header)
        row = 0
        for row, (failed, cells) in enumerate(table.values(start, MAX_ROWS), 1):
            for k, (column, cell) in enumerate(zip(table.columns, cells, strict=True)):
                _write_cell(sheet, row, k, cell, style(column.decimals, failed, widths[k] == _MAX_WIDTH))
        sheet.freeze_panes(1, 1)
        sheet.autofilter(0, 0, row, len(widths) - 1)
        sheet.repeat_rows(0)
        _fit_to_a4(sheet)


def _fit_to_a4(sheet: Any) -> None:
    sheet.set_paper(9)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)


def _write_summary(book: Any, lines: Sequence[tuple[str, str]]) -> None:
    sheet = book.add_worksheet("Summary")
    label, text = (book.add_format({"valign": "top", "text_wrap": True, "bold": bold}) for bold in (True, False))
    sheet.set_column(0, 0, 24)
    sheet.set_column(1, 1, 100)
    for row, (name, words) in enumerate(lines):
        _write_cell(sheet, row, 0, name, label)
        _write_cell(sheet, row, 1, words, text)
    _fit_to_a4(sheet)


def write_sheets(heading: Heading, summary: Mapping[str, str], tables: Sequence[Table], path: Path) -> None:
    """Writes a sheet with the title block, the `summary` and the tables' notes, and then a sheet for each table."""
    lines = [("Title", heading.title), ("Calculation", heading.subject), *heading.fields.items(), *summary.items()]
    with path.open("wb") as file:
        # Rows go to disk as they are written, so a large sweep takes little memory.
        book = xlsxwriter.Workbook(file, {"constant_memory": True, "tmpdir": path.parent, "use_zip64": True})
        properties = {"title": heading.title, "author": heading.author, "comments": _MARK}
        book.set_properties({name: printable(text) for name, text in properties.items()})
        _write_summary(book, lines + [(f"Sheet {table.name}", table.note) for table in tables if table.note])
        for table in tables:
            _write_table(book, table)
        try:
            book.close()
        except xlsxwriter.exceptions.FileCreateError as error:
            raise error.args[0] from None


def _is_unedited(path: Path) -> bool:
    """Whether hullslam wrote a workbook and nobody has saved it since, which would change its time of modification."""
    try:
        with zipfile.ZipFile(path) as archive, archive.open("docProps/core.xml") as part:
            properties = part.read(100_000).decode(errors="replace")
    except (zipfile.BadZipFile, KeyError, RuntimeError):
        return False
    times = re.findall(r"<dcterms:(?:created|modified)[^>]*>([^<]*)<", properties)
    return f">{_MARK}<" in properties and len(times) == 2 and times[0] == times[1]


def check_workbook(place: Place) -> Path:
    """Refuses a place where no workbook may be written, before the work of filling it."""
    if (path := as_path(place)).suffix.lower() != ".xlsx":
        raise InputError(f"{printable(path)}: Excel opens a workbook only if its name ends in .xlsx; name it so")
    check_replaceable(path, _is_unedited)
    return path


def write_workbook(place: Place, heading: Heading, summary: Mapping[str, str], tables: Sequence[Table]) -> Path:
    """Writes a workbook whole or not at all. It replaces no file except an unedited workbook of hullslam's."""
    replace_file(path := check_workbook(place), partial(write_sheets, heading, summary, tables), _is_unedited)
    return path
