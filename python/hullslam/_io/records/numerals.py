"""Numbers in cells: decimal commas, thousands separators and Fortran exponents."""

import re
from collections.abc import Iterable

import numpy as np
import polars as pl

from hullslam._io.records import clock
from hullslam._util.arrays import Array

# Each pattern is read by both Python and polars.
_GAPS = " '’\u00a0\u2009\u202f"
_EXPONENT = r"(?:[eEdD][-+−]?[0-9]+|[-+][0-9]{3})?"


def _written_with(mark: str, other: str) -> str:
    grouped = rf"[1-9][0-9]{{0,2}}(?:[{other}{_GAPS}][0-9]{{3}})+(?:[{mark}][0-9]+)?"
    bare_end = "*" if mark == "." else "+"
    fraction = rf"(?:[0-9]+[{mark}][0-9]{bare_end}|[{mark}][0-9]+){_EXPONENT}"
    return rf"[-+−]?(?:{fraction}|[0-9]+(?:[eEdD][-+−]?[0-9]+)?|{grouped})"


FORMS = {".": _written_with(".", ","), ",": _written_with(",", ".")}
_NUMBER = re.compile("|".join([*FORMS.values(), clock.PATTERN]))
_MARKER = re.compile(r"(?i)|[-+]?(nan|inf|infinity|1\.#\w+|nan\(\w*\))|n/?a|null|none|novalue|#\S+|\*+|-+|\?+")


def is_number(cell: str) -> bool:
    return len(cell) < 400 and _NUMBER.fullmatch(cell) is not None


def is_marker(cell: str) -> bool:
    """Whether the cell is empty, or holds what programs write where they have no number."""
    return _MARKER.fullmatch(cell) is not None


def fits(cells: pl.Series, mark: str) -> pl.Series:
    """Which cells are numbers if `mark` is the decimal mark."""
    return cells.str.contains(f"^(?:{FORMS[mark]})$").fill_null(False)


def marks_shown(columns: Iterable[pl.Series]) -> set[str]:
    """The decimal marks that some cell cannot be read without."""
    shown = set()
    for cells in columns:
        point, comma = fits(cells, "."), fits(cells, ",")
        shown |= {mark for mark, only in ((".", point & ~comma), (",", comma & ~point)) if only.any()}
    return shown


def _array(values: pl.Series) -> Array:
    return np.array(values.to_numpy(), dtype=np.float64)


def as_plain(cells: pl.Series) -> Array:
    """The cells that are numbers as a program would write them; NaN for the others."""
    return _array(cells.cast(pl.Float64, strict=False))


def as_written(cells: pl.Series, mark: str) -> Array:
    """The cells that are numbers with this decimal mark; NaN for the others."""
    thousands = "," if mark == "." else "."
    changes = dict.fromkeys(thousands + _GAPS, "") | {mark: ".", "−": "-", "d": "e", "D": "e"}
    bare = cells.str.replace_many(list(changes), list(changes.values()))
    values, good = as_plain(bare), fits(cells, mark).to_numpy()
    if (good & np.isnan(values)).any():
        # Fortran drops the letter from an exponent of three digits.
        values = as_plain(bare.str.replace(r"([0-9.])([-+][0-9]{3})$", "${1}e${2}"))
    values[~good] = np.nan
    return values
