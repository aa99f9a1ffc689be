"""The keys that say how to read a pressure record."""

from typing import Annotated, Any, Literal

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field, PlainValidator

from hullslam._io.records.time_order import Disorder
from hullslam._util.errors import InputError
from hullslam._util.keys import Keys
from hullslam._util.quantities import parse, parse_unit
from hullslam.units import Frequency


def _column(value: Any) -> str | int:
    if isinstance(value, str):
        return value
    if isinstance(value, int | np.integer) and not isinstance(value, bool) and 0 <= value < 10**9:
        return int(value)
    raise InputError(f"{value!r:.60} is no column; give its name, or its index counted from 0")


def _baseline(value: Any) -> Literal["initial"] | float:
    if isinstance(value, str) and value.strip().lower() == "initial":
        return "initial"
    try:
        return parse(value, "pressure")
    except InputError as error:
        raise InputError(f'{error} (or write "initial" for the level at which the record starts)') from None


def _unit_of(quantity: str) -> AfterValidator:
    def check(unit: str) -> str:
        parse_unit(unit, quantity)
        return unit

    return AfterValidator(check)


ColumnKey = Annotated[str | int, PlainValidator(_column, json_schema_input_type=str | int)]
_CASELESS = BeforeValidator(lambda value: value.lower() if isinstance(value, str) else value)


class Reading(Keys):
    """How to read a pressure record. The file itself settles what is left out."""

    time: ColumnKey | None = None
    """The time column's name or 0-based index."""
    pressure_column: ColumnKey | None = Field(default=None, alias="pressure")
    """The pressure column's name or 0-based index."""
    time_unit: Annotated[str, _unit_of("time")] | None = None
    """The unit of the time, where the file states none, as in "ms"."""
    pressure_unit: Annotated[str, _unit_of("pressure")] | None = None
    """The unit of the pressure, where the file states none. It may carry a factor, as in "50 kPa" for each volt."""
    sample_rate: Annotated[Frequency, Field(ge=1e-9, le=1e15)] | None = None
    """The rate of evenly spaced samples, for a file that has no time column or whose times are rounded."""
    baseline: (
        Annotated[Literal["initial"] | float, PlainValidator(_baseline, json_schema_input_type=str | float)] | None
    ) = None
    """The pressure that is subtracted from the record, or "initial" for the level at which it starts."""
    disorder: Annotated[Disorder, _CASELESS] | None = None
    """Where the time steps back: sort the rows, or let the later rows replace the earlier."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark."""
    sheet: str | None = None
    """The name of a workbook's sheet, or of one surface in a folder that holds several."""


class LongKeys(Keys):
    """How to read a long table, which has a row for each time and point."""

    x: ColumnKey | None = None
    """The column of x in a long table."""
    y: ColumnKey | None = None
    """The column of y in a long table."""
    length_unit: Annotated[str, _unit_of("length")] | None = None
    """The unit of those columns."""
