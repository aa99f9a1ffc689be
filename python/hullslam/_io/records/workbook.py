"""The tables in a spreadsheet's sheets."""

from collections.abc import Iterator
from contextlib import contextmanager

import fastexcel
import polars as pl

from hullslam._io.records.raw_table import RawTable, within_limits
from hullslam._io.records.text import read_text
from hullslam._util.errors import InputError, suggest

_DATE = r"^[0-9]{4}-[0-9]{2}-[0-9]{2} [0-9]{2}:[0-9]{2}:[0-9]{2}(\.[0-9]+)?$"
_EPOCH_DAYS = 25_569
"""The serial number of 1 January 1970 in a workbook."""


def _exact_times(text: pl.Series, serial: pl.Series) -> pl.Series:
    """The cells, with each date written from its serial number. The library's own text is rounded to 1 ms."""
    days = serial.floor()
    # A serial number with a date resolves 0.6 microseconds; one that is only a time of day resolves far less.
    step = 1000 if (days.filter(text.str.contains(_DATE)) > 100).any() else 1
    within_day = ((serial - days) * (86_400e9 / step)).round().cast(pl.Int64, strict=False) * step
    stamps = (days.clip(0, 100_000).cast(pl.Int64, strict=False) - _EPOCH_DAYS) * 86_400_000_000_000 + within_day
    exact = stamps.cast(pl.Datetime("ns")).dt.to_string("%Y-%m-%d %H:%M:%S%.9f")
    return exact.zip_with(text.str.contains(_DATE).fill_null(False) & serial.is_not_null(), text)


def sheet_cells(data: bytes, book: fastexcel.ExcelReader, label: str, name: str) -> list[pl.Series]:
    """The columns of a sheet as text, with every digit of its numbers and times. An empty cell is null."""
    texts = book.load_sheet(name, header_row=None, skip_rows=0, dtypes="string")
    within_limits(label, texts.height, texts.width)
    # Read as text, a number loses digits; read as a number, text is lost.
    numbers = book.load_sheet(name, header_row=None, skip_rows=0, dtypes="float").to_polars()
    cells, serials = [], None
    for i, (text, number) in enumerate(zip(texts.to_polars(), numbers, strict=True)):
        if text.str.contains(_DATE).any():
            if serials is None:
                # Without its styles, a workbook gives a date as the number that it stores.
                unstyled = fastexcel.read_excel(data.replace(b"xl/styles.", b"xl/unused."))
                serials = unstyled.load_sheet(name, header_row=None, skip_rows=0, dtypes="float").to_polars()
            text = _exact_times(text, serials.to_series(i))
        is_number = number.is_not_null() & text.cast(pl.Float64, strict=False).is_not_null()
        cells.append(number.cast(pl.String).str.strip_suffix(".0").zip_with(is_number, text))
    return cells


def _lines(columns: list[pl.Series]) -> pl.Series:
    """A sheet as lines of text, so that titles, units and footers are found as in any other file."""
    # The exponent keeps 1.125 from being read as thousands.
    cells = [column.str.replace(r"^(-?[0-9]+\.[0-9]{3})$", "${1}e0") for column in columns]
    cells = [column.str.replace_all(r'[\t\r\n"\x00]', " ").fill_null("") for column in cells]
    return pl.select(pl.concat_str(cells, separator="\t")).to_series() if cells else pl.Series(dtype=pl.String)


@contextmanager
def opened(label: str, data: bytes) -> Iterator[fastexcel.ExcelReader]:
    """The workbook in `data`. The library's errors become an `InputError`."""
    try:
        yield fastexcel.read_excel(data)
    except (fastexcel.FastExcelError, pl.exceptions.PolarsError) as error:
        cause = str(error).partition("\n")[0]
        raise InputError(f"{label} cannot be read as a workbook ({cause}); save it again as xlsx or as text") from None


def sheets_as_lines(label: str, data: bytes) -> list[tuple[str, list[str]]]:
    """The place of each sheet, and its rows as lines with tabs between the cells."""
    with opened(label, data) as book:
        places = {name: f"{label}, sheet {name!r}" for name in book.sheet_names}
        return [(place, _lines(sheet_cells(data, book, place, name)).to_list()) for name, place in places.items()]


def read_workbook(label: str, data: bytes, sheet: str | None) -> list[RawTable]:
    """The table of the sheet named, or of every sheet that holds one."""
    sheets, faults = [], []
    with opened(label, data) as book:
        names = book.sheet_names
        if sheet is not None:
            names = [name for name in names if name.casefold() == sheet.casefold()]
            if not names:
                raise InputError(f"{label} has no sheet {sheet!r}; {suggest(sheet, book.sheet_names)}")
        for name in names:
            place = f"{label}, sheet {name!r}"
            try:
                lines = _lines(sheet_cells(data, book, place, name))
                table, _ = read_text(place, lines, separator="\t", line_word="row")
            except InputError as fault:
                faults.append(fault)
            else:
                table.form, table.sheet = f"workbook, sheet {name!r}", name
                sheets.append(table)
    if not sheets:
        raise faults[0] if faults else InputError(f"{label} has no sheets; save it again")
    return sheets
