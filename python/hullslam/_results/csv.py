"""Tables for a spreadsheet: SI units in the headers, and text that stays text."""

from collections.abc import Mapping
from pathlib import Path

import polars as pl

from hullslam._util.text import printable

_UNITS = {
    "m": "x y w w_min w_max displacement",
    "s": "time",
    "Hz": "frequency",
    "Pa": "pressure sigma_x sigma_y tau_xy von_mises primary secondary_x secondary_y tertiary_x tertiary_y",
    "m/s2": "acceleration",
    "N": "shear",
    "N m": "moment",
    "SI": "value limit",
    "-": "damping utilisation",
}
_HEADERS = {column: f"{column} ({unit})" for unit, columns in _UNITS.items() for column in columns.split()}


def _inert(text: str) -> str:
    """A spreadsheet takes a cell that begins with one of these signs for a formula, even in quotes."""
    text = printable(text)
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def write_csv(table: pl.DataFrame, units: Mapping[str, str] | None, path: Path) -> None:
    """`units` are those of the criteria, by kind."""
    if units is not None and "criterion" in table.columns:
        table = table.with_columns(
            unit=pl.Series([units.get(kind) or "-" for kind in table["criterion"]], dtype=pl.String)
        )
    for column in (name for name, dtype in table.schema.items() if dtype == pl.String):
        texts = table[column].drop_nulls().unique()
        if changed := {text: safe for text in texts if (safe := _inert(text)) != text}:
            table = table.with_columns(pl.col(column).replace(changed))
    with path.open("wb") as file:
        # With all text quoted, a spreadsheet that splits at semicolons finds no formula within a name.
        file.write(",".join(_HEADERS.get(column, column) for column in table.columns).encode() + b"\n")
        table.write_csv(file, include_header=False, quote_style="non_numeric", null_value="")
