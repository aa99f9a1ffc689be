"""The tables in a spreadsheet's sheets."""

import fastexcel
import polars as pl

from hullslam._io.records.raw_table import RawTable, within_limits
from hullslam._io.records.text import read_text
from hullslam._util.errors import InputError, suggest


def _lines(book: fastexcel.ExcelReader, label: str, name: str) -> pl.Series:
    """The sheet as text, so that titles, units and footers are found as in any other file."""
    texts = book.load_sheet(name, header_row=None, skip_rows=0, dtypes="string")
    within_limits(label, texts.height, texts.width)
    # Read as text, a number loses digits; read as a number, text is lost.
    numbers = book.load_sheet(name, header_row=None, skip_rows=0, dtypes="float").to_polars()
    cells = []
    for text, number in zip(texts.to_polars(), numbers, strict=True):
        digits = number.cast(pl.String).str.strip_suffix(".0")
        # The exponent keeps 1.125 from being read as thousands.
        digits = digits.str.replace(r"^(-?[0-9]+\.[0-9]{3})$", "${1}e0")
        is_number = number.is_not_null() & text.cast(pl.Float64, strict=False).is_not_null()
        cells.append(digits.zip_with(is_number, text.str.replace_all(r'[\t\r\n"\x00]', " ")).fill_null(""))
    return pl.select(pl.concat_str(cells, separator="\t")).to_series() if cells else pl.Series(dtype=pl.String)


def read_workbook(label: str, data: bytes, sheet: str | None) -> list[RawTable]:
    """The table of the sheet named, or of every sheet that holds one."""
    sheets, faults = [], []
    try:
        book = fastexcel.read_excel(data)
        names = book.sheet_names
        if sheet is not None:
            names = [name for name in names if name.casefold() == sheet.casefold()]
            if not names:
                raise InputError(f"{label} has no sheet {sheet!r}; {suggest(sheet, book.sheet_names)}")
        for name in names:
            place = f"{label}, sheet {name!r}"
            try:
                table, _ = read_text(place, _lines(book, place, name), separator="\t", line_word="row")
            except InputError as fault:
                faults.append(fault)
            else:
                table.form = f"workbook, sheet {name!r}"
                sheets.append(table)
    except fastexcel.FastExcelError as error:
        cause = str(error).partition("\n")[0]
        raise InputError(f"{label} cannot be read as a workbook ({cause}); save it again as xlsx or as text") from None
    if not sheets:
        raise faults[0] if faults else InputError(f"{label} has no sheets; save it again")
    return sheets
