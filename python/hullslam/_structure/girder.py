"""The hull girder: its stations, and bending moments from another program."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, PlainSerializer, PlainValidator, ValidationInfo, model_validator

from hullslam._io.records.grid import spread
from hullslam._io.records.named_columns import Columns, read_columns
from hullslam._util import limits
from hullslam._util.arrays import Array
from hullslam._util.errors import InputError
from hullslam._util.keys import Keys, Number

_STATIONS = {
    "x": "length",
    "mass": "mass per length",
    "added_mass": "mass per length",
    "inertia": "second moment of area",
    "shear_area": "area",
    "neutral_axis": "length",
    "breadth": "length",
    "draught": "length",
    "area": "area",
    "rotary_inertia": "rotary inertia per length",
    "static_moment": "moment",
}
_MOMENTS = {"time": "time", "x": "length", "moment": "moment"}
# No ship comes near these, but a column in mm or cm that is read as SI passes them.
_GREATEST = {"x": 1e4, "neutral_axis": 100, "breadth": 500, "draught": 100, "inertia": 1e5, "shear_area": 500}
# A bulb's section can be well above its waterline breadth times its draught, so the widest breadth is the measure.
_FULLEST = 1.5


def refuse_rows(table: Columns, name: str, wrong: Any, complaint: str) -> None:
    if wrong.any():
        row = int(np.argmax(wrong))
        raise InputError(f"{table.where(row)}: {name} is {table.values[name][row]:g}{complaint}")


def _need(table: Columns, names: str, remedy: str = "") -> None:
    if missing := [name for name in names.split() if name not in table.values]:
        raise InputError(f"{table.label} has no column {', '.join(map(repr, missing))}; add it{remedy}")


def read_stations(source: Any, context: Any, required: Sequence[str]) -> Columns:
    """Reads and checks a table of stations that has at least the `required` columns."""
    table = read_columns(source, _STATIONS, limits.STATIONS, context)
    _need(table, " ".join(required))
    columns = table.values
    if len(columns["x"]) < 2:
        raise InputError(f"{table.label} has fewer than two stations; give at least the two ends")
    refuse_rows(
        table, "x", np.r_[False, np.diff(columns["x"]) <= 0], " m, out of order; list stations from aft forward"
    )
    for name, values in columns.items():
        if name in ("inertia", "shear_area"):
            refuse_rows(table, name, values <= 0, "; it must be above zero, so give even the ends a small value")
        elif name not in ("x", "static_moment"):
            refuse_rows(table, name, values < 0, "; it cannot be negative, so correct it")
        if name in _GREATEST:
            refuse_rows(table, name, np.abs(values) > _GREATEST[name], " in SI units, beyond any ship; state its unit")
    if {"area", "breadth", "draught"} <= columns.keys():
        box = columns["breadth"].max() * columns["draught"]
        complaint = " m2, well above breadth times draught; give the immersed area of the section, and check the units"
        refuse_rows(table, "area", columns["area"] > _FULLEST * box, complaint)
    return table


def _stations(source: Any, info: ValidationInfo) -> Columns:
    return read_stations(source, info.context, ("x", "inertia", "neutral_axis"))


def _by_time_and_x(table: Columns) -> tuple[Array, Array, Array]:
    xs, place = np.unique(table.values["x"], return_inverse=True)
    time, moment = table.values["time"], table.values["moment"]
    times, moments = spread(time, place, moment, lambda i: f"x = {xs[i]:g} m", table.where, "keep one of them")
    return times, xs, moments


def _moments(source: Any, info: ValidationInfo) -> Columns:
    table = read_columns(source, _MOMENTS, limits.ROWS, info.context)
    _need(table, "time x moment")
    if len(np.unique(table.values["time"])) < 2:
        raise InputError(f"{table.label} has fewer than two times; give a steady moment as the stations' static_moment")
    _by_time_and_x(table)
    return table


def _lists(table: Columns) -> dict[str, list[float]]:
    return {name: values.tolist() for name, values in table.values.items()}


GivenTable = str | dict[str, list[float | str]]
AS_LISTS = PlainSerializer(_lists)


class Girder(Keys):
    """The hull as a beam. Each table is a file, a DataFrame, or its columns as lists."""

    stations: Annotated[Columns, PlainValidator(_stations, json_schema_input_type=GivenTable), AS_LISTS]
    """x, mass, inertia, shear_area, neutral_axis, breadth, and added_mass or else draught and area."""
    damping: Annotated[Number, Field(ge=0)] = 0.02
    """Ratio of critical, for every mode."""
    moments: Annotated[Columns, PlainValidator(_moments, json_schema_input_type=GivenTable), AS_LISTS] | None = None
    """Time, x and moment from another program. The stations then need only x, inertia and neutral_axis."""

    @property
    def columns(self) -> dict[str, Array]:
        """The stations' columns that were given, in SI."""
        return {name: values.copy() for name, values in self.stations.values.items()}

    @property
    def imported(self) -> tuple[Array, Array, Array] | None:
        """Ascending times, ascending x, and `moments[time, x]`."""
        return None if self.moments is None else _by_time_and_x(self.moments)

    @model_validator(mode="after")
    def _enough_to_vibrate(self) -> Self:
        if self.moments is not None:
            return self
        given: Mapping[str, Array] = self.stations.values
        try:
            _need(self.stations, "mass shear_area breadth", ", or give 'moments'")
            if not {"draught", "area"} <= given.keys():
                _need(self.stations, "added_mass", ", or both 'draught' and 'area'")
        except InputError as error:
            raise InputError(f"stations: {error}") from None
        if not given["mass"].any():
            raise InputError("stations: mass is zero at every station; give the ship's mass per metre")
        return self
