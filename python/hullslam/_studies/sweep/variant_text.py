"""Variants as they are typed: in a table file, or on the command line."""

import csv
import io
import json
import os
import re
import tomllib
from contextlib import suppress
from typing import Any

import polars as pl

from hullslam._case.dotted import Slot
from hullslam._io.fork import fork_safe
from hullslam._io.records.decoding import WORKBOOK_MARKS, as_utf8, line_in_other_script, read_bytes
from hullslam._util import limits
from hullslam._util.errors import InputError
from hullslam._util.paths import as_path
from hullslam._util.quantities import plain

_HEADING = re.compile(r"\s*([^\s(\[]+)\s*[(\[]\s*([^\d\s][^)\]]*?)\s*[)\]]\s*")
# Beside semicolons, 1.250 may be a thousand and a quarter.
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}\.\d{3}(?![\de,]).*")
# Not a spreadsheet's #DIV/0! or #N/A, which must not make its row vanish.
_COMMENT = re.compile(r"#(?![A-Z][^\s,;]*[!?]|N/[AVD]|###+\s*(?:[,;\t]|$))")


def without_unit(heading: Any) -> tuple[Any, str | None]:
    """The key and the unit of a heading such as `load.0.peak (kPa)`."""
    match = _HEADING.fullmatch(plain(heading)) if isinstance(heading, str) else None
    return (match[1], match[2]) if match else (heading, None)


def typed(text: str, slot: Slot) -> Any:
    """A number, a flag, a list or a table of keys as TOML or JSON writes it. Anything else stays text."""
    if slot.holds is str or slot.quantity or (slot.holds is Any and not text.startswith(("[", "{"))):
        return text
    written = text.lower() if text.lower() in ("true", "false") else text
    if re.fullmatch(r"[-+]?(0,\d+|\d+,(\d{1,2}|\d{4,}))", text):
        written = text.replace(",", ".")
    with suppress(ValueError, RecursionError):
        return json.loads(written)
    with suppress(ValueError, RecursionError):
        value = tomllib.loads(f"value = {written}")["value"]
        return value if isinstance(value, int | float | list | dict) else text
    return text


def _from_text(label: str, data: bytes) -> list[tuple[str, pl.Series]]:
    # Excel's note of the separator is blanked, which keeps the lines' numbers.
    text = re.sub(r"\Asep=.", "", as_utf8(data, label).decode())
    if number := line_in_other_script(data):
        raise InputError(f"{label}, line {number}: the text is in an encoding that cannot be told; save it as UTF-8")
    first = next((line for line in io.StringIO(text) if line.strip() and not _COMMENT.match(line)), "")
    # One column has no separator, and a comma in it is then a decimal mark or part of a list.
    separator = next((mark for mark in "\t;," if mark in first), "\t")
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    names: list[str] = []
    columns: list[list[str | None]] = []
    try:
        for row in reader:
            cells = [cell.strip() for cell in row]
            if not any(cells) or _COMMENT.match(cells[0]):
                continue
            if not names:
                names, columns = cells, [[] for _ in cells]
                continue
            if len(cells) != len(names):
                raise InputError(
                    f"{label}, line {reader.line_num}: it has {len(cells)} cells and the header {len(names)}; "
                    "give one for each key, and put a cell that holds the separator in quotes"
                )
            for column, cell in zip(columns, cells, strict=True):
                column.append(cell or None)
    except csv.Error as error:
        raise InputError(f"{label}, line {reader.line_num}: {error}; check its quotes") from None
    if separator != ",":
        _refuse_mixed_marks(label, [cell for column in columns for cell in column if cell])
    found = zip(names, columns, strict=True)
    return [(name, pl.Series(column, dtype=pl.String)) for name, column in found if name or any(column)]


def _refuse_mixed_marks(label: str, cells: list[str]) -> None:
    comma = next((cell for cell in cells if re.match(r"[-+]?\d+,\d", cell)), None)
    if comma and (point := next(filter(_THOUSANDS.fullmatch, cells), None)):
        raise InputError(f"{label}: beside {comma!r}, the point in {point!r} may mark thousands; use one decimal mark")


def _from_workbook(label: str, data: bytes) -> list[tuple[str, pl.Series]]:
    import fastexcel

    try:
        book = fastexcel.read_excel(data)
        texts, numbers = (book.load_sheet(0, dtypes=kind).to_polars() for kind in ("string", "float"))
    except fastexcel.FastExcelError as error:
        raise OSError(error) from None
    # Read as text, a number loses digits.
    table = pl.DataFrame(
        number.cast(pl.String)
        .str.strip_suffix(".0")
        .zip_with(text.cast(pl.Float64, strict=False).is_not_null(), text)
        .zip_with(number.is_not_null(), text)
        for text, number in zip(texts, numbers, strict=True)
    ).filter(pl.any_horizontal(pl.all().is_not_null()))
    columns = [cells for cells in table if not (cells.name.startswith("__UNNAMED__") and cells.is_null().all())]
    # The reader gives an error such as #DIV/0! as an empty cell, which would keep the case's value unnoticed.
    if (gaps := next(filter(pl.Series.null_count, columns), None)) is not None:
        fault = f"{label}: variant {gaps.is_null().arg_max()} has an empty cell or an error under {gaps.name!r}"
        raise InputError(f"{fault}; fill it in, or save as CSV, where an empty cell keeps the case's value")
    return [(cells.name, cells) for cells in columns]


@fork_safe
def read_variants(path: str | os.PathLike[str]) -> list[tuple[str, pl.Series]]:
    """The headings and cells of delimited text, Parquet or a workbook's first sheet."""
    data = read_bytes(as_path(path), limits.TABLE_BYTES)
    try:
        if data.startswith(WORKBOOK_MARKS):
            return _from_workbook(str(path), data)
        if data.startswith(b"PAR1"):
            return [(cells.name, cells) for cells in pl.read_parquet(io.BytesIO(data))]
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError) as error:
        cause = str(error).partition("\n")[0]
        raise InputError(f"{path} cannot be read ({cause}); save it again") from None
    return _from_text(str(path), data)


def _split(text: str) -> list[str]:
    """At the commas outside brackets and quotes."""
    values, depth = [""], 0
    for piece in re.findall(r'"[^"]*"(?=\s*(?:[,:\]}]|$))|.', text, re.DOTALL):
        depth += (piece in ("[", "{")) - (piece in ("]", "}"))
        if piece == "," and not depth:
            values.append("")
        else:
            values[-1] += piece[1:-1] if len(piece) > 1 and not depth else piece
    return [value.strip() for value in values]


def typed_list(key: str, text: str, slot: Slot) -> list[Any]:
    """The values of `KEY=A,B,C`."""
    values = _split(text)
    if not all(values):
        raise InputError(f"{key}: a value is empty in {text!r}; put one between each pair of commas")
    if slot.holds is not str and (tail := next(filter(re.compile(r"0\d").match, values[1:]), None)):
        raise InputError(f"{key}: the comma before {tail!r} looks like a decimal mark; write a point")
    bare = [value for value in values if re.fullmatch(r"[-+.\deE]*[\d.]", value)]
    if slot.quantity and len(bare) < len(values) and (lone := [value for value in bare if value.strip("+-0.")]):
        raise InputError(
            f"{key}: {lone[0]} has no unit, but other values have; give each its own, with a decimal point, "
            'as in "12.5 mm,14 mm"'
        )
    return [typed(value, slot) for value in values]
