"""Variants as they are typed: in a table file, or on the command line."""

import io
import json
import os
import re
import tomllib
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import polars as pl

from hullslam._case.case import Case
from hullslam._case.dotted import Slot
from hullslam._io.fork import fork_safe
from hullslam._io.records.decoding import read_bytes
from hullslam._io.records.listing import Listing, is_remark, is_text, read_listing
from hullslam._util import limits
from hullslam._util.errors import InputError
from hullslam._util.paths import as_path
from hullslam._util.quantities import plain

_HEADING = re.compile(r"\s*([^\s(\[]+)\s*[(\[]\s*([^\d\s][^)\]]*?)\s*[)\]]\s*")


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


@dataclass(frozen=True)
class VariantTable:
    """A file's variants. Iterating gives each key, with any unit in brackets, and its cells."""

    columns: list[tuple[str, pl.Series]]
    rows: list[int] | None = None
    """The row of each variant in the file."""
    headings: dict[str, str] = field(default_factory=dict)
    """The heading of each key, as the file spells it."""

    def __iter__(self) -> Iterator[tuple[str, pl.Series]]:
        return iter(self.columns)

    def located(self, variant: int, error: str | None) -> str | None:
        """A variant's error, followed by its row and by the column of any key that the error names."""
        if error is None or self.rows is None:
            return error
        named = [repr(heading) for key, heading in self.headings.items() if re.search(rf"{re.escape(key)}\b", error)]
        return f"{error} (row {self.rows[variant]}{''.join(f', column {heading}' for heading in named)})"


def _is_heading(heading: str) -> bool:
    key = without_unit(heading)[0]
    first, dot, rest = key.partition(".")
    return first.lower() in Case.model_fields and bool(rest or not dot) and " " not in key


def _key_name(heading: str, is_key: Callable[[str], bool]) -> str:
    """A plugin's key may have capitals, so a heading is put in lower case only if it is no key as it stands."""
    key = without_unit(heading)[0]
    return heading if is_key(key) else heading.replace(key, key.lower(), 1)


def _column(listing: Listing, index: int, is_key: Callable[[str], bool]) -> tuple[str, pl.Series]:
    heading, unit = listing.headings[index], listing.units[index]
    name = _key_name(plain(heading), is_key)
    if unit and (own := without_unit(name)[1]) not in (None, unit):
        raise InputError(f"{listing.label}: column {heading!r} has two units, {own} and {unit}; keep one")
    # The library gives an error such as #DIV/0! as an empty cell, which would keep the case's value unnoticed.
    if (row := next((row for row, column in listing.errors if column == index), None)) is not None:
        fault = f"{listing.where(row, index)}: variant {row} has an empty cell or an error"
        raise InputError(f"{fault}; give it a value, or save the table as CSV")
    cells = listing.columns[index] if is_text(name) else listing.numbers(index)
    return f"{without_unit(name)[0]} ({unit})" if unit else name, pl.Series(
        [cell or None for cell in cells], dtype=pl.String
    )


@fork_safe
def _read(path: str | os.PathLike[str]) -> Listing | list[tuple[str, pl.Series]]:
    data = read_bytes(as_path(path), limits.TABLE_BYTES)
    if not data.startswith(b"PAR1"):
        return read_listing(str(path), data, _is_heading, prefer_first_sheet=True)
    try:
        return [(cells.name, cells) for cells in pl.read_parquet(io.BytesIO(data))]
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError) as error:
        cause = str(error).partition("\n")[0]
        raise InputError(f"{path} cannot be read ({cause}); save it again") from None


def read_variants(path: str | os.PathLike[str], is_key: Callable[[str], bool] = str.islower) -> VariantTable:
    """The table in delimited text, Parquet or a workbook. `is_key` says whether the case has a key as it is spelt."""
    if not isinstance(listing := _read(path), Listing):
        return VariantTable(listing)
    used = [
        i
        for i, heading in enumerate(listing.headings)
        if (heading or any(listing.columns[i])) and not is_remark(heading)
    ]
    columns = [_column(listing, i, is_key) for i in used]
    headings = {without_unit(name)[0]: listing.headings[i] for (name, _), i in zip(columns, used, strict=True)}
    return VariantTable(columns, listing.rows, headings)


def _split(text: str) -> list[str]:
    """Splits the text at the commas outside brackets and quotes."""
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
