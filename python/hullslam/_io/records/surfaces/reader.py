"""A series of surfaces as a record. The files are read one at a time, and only the part over the panels is kept."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import polars as pl

from hullslam._io.records.column_units import OPENFOAM_UNITS, resolve_unit
from hullslam._io.records.headings import Column
from hullslam._io.records.raw_table import RawTable
from hullslam._io.records.reading_keys import Reading
from hullslam._io.records.record import Record, subtract_baseline
from hullslam._io.records.surfaces.cropping import Extent, Patch
from hullslam._io.records.surfaces.instant import Instant, read_instant
from hullslam._io.records.surfaces.series import Series
from hullslam._util import limits
from hullslam._util.arrays import Array
from hullslam._util.errors import InputError
from hullslam._util.quantities import in_si, parse_unit

FORM = "series of surfaces"


def _instants(series: Series) -> Iterator[Instant]:
    field = series.field
    for files in series.files:
        yield (instant := read_instant(files, field))
        field = instant.field


def _pressure_unit(series: Series, field: str, keys: Reading) -> tuple[float, str]:
    column = Column(field)
    if keys.pressure_unit is None and not (column.units or column.ending("pressure")):
        raise InputError(f"{series.label}: the field {field!r} has no unit; {OPENFOAM_UNITS}")
    table = RawTable(series.label, [column], [pl.Series([0.0])], lambda _: [])
    return resolve_unit(table, 0, "pressure", keys.pressure_unit)


def _times(series: Series, stated: list[float | None], keys: Reading) -> Array:
    numbers, inside = np.array(series.numbers), np.array(stated, dtype=np.float64)
    if not series.is_timed and (np.abs(inside) < 1e15).all() and (np.diff(inside) > 0).all():
        numbers = inside
    elif keys.sample_rate and not (series.is_timed and (numbers % 1).any()):
        return np.asarray((numbers - numbers[0]) / keys.sample_rate)
    elif not series.is_timed and keys.time_unit is None:
        raise InputError(
            f"{series.label}: the files are numbered but hold no time; list them in a .pvd file, "
            'or set time_unit to the time for which the number rises by 1, as in "0.5 ms"'
        )
    if keys.sample_rate:
        raise InputError(f"{series.label} has times of its own; leave sample_rate out")
    return in_si(numbers, parse_unit(keys.time_unit or "s", "time"))


def _record(series: Series, keys: Reading, first: Instant, time: Array, pressure: Array, **more: Any) -> Record:
    size, unit = _pressure_unit(series, first.field, keys)
    pressure *= size
    places = (f"{series.label}: field {first.field!r}",)
    notes = [*more.pop("notes", []), *subtract_baseline(places, pressure, keys.baseline)]
    if (np.diff(series.numbers) == 1).all() and series.is_timed and not (keys.time_unit or keys.sample_rate):
        message = "the times rise by 1, so they may be step numbers; set time_unit to confirm or change this"
        notes.append(("time_unit", f"{series.label}: {message}"))
    found: dict[str, Any] = {"form": FORM, "columns": first.fields, "units": [None] * len(first.fields)}
    found |= {"time_column": None, "time_unit": keys.time_unit or "s", "points": len(first.values)}
    found |= {"pressure_column": first.fields.index(first.field), "pressure_unit": unit}
    return Record(time, pressure, places, notes=tuple(notes), found=found, **more)


def read_surfaces(series: Series, keys: Reading, length_unit: str | None, extent: Extent) -> Record:
    """The pressure at each point of the surface that lies over `extent`."""
    metres, stated = parse_unit(length_unit or "m", "length"), []
    for k, instant in enumerate(_instants(series)):
        places, file = in_si(instant.places, metres), series.files[k][0]
        if k == 0:
            _pressure_unit(series, instant.field, keys)
            first, patch = instant, Patch(series.label, places, extent)
            if (count := len(patch.points) * len(series.files)) > limits.MAP_VALUES:
                raise InputError(
                    f"{series.label} gives {count:,} pressures over the panels, above the limit of "
                    f"{limits.MAP_VALUES:,}; keep fewer instants, or give fewer panels to one load"
                )
            pressure = np.empty((len(patch.points), len(series.files)))
        pressure[:, k] = patch.values(file, places, instant.values)
        if (missing := np.isnan(pressure[:, k])).any():
            x, y = patch.points[np.argmax(missing)]
            raise InputError(f"{file}: {instant.field!r} has no value at x = {x:g} m, y = {y:g} m; export it again")
        stated.append(instant.time)
    time = _times(series, stated, keys)
    more = {"points": patch.points, "spacing": patch.spacing, "girth_shift": patch.girth_shift, "notes": patch.notes}
    return _record(series, keys, first, time, pressure, **more)


def read_peaks(series: Series, keys: Reading) -> Record:
    """The greatest pressure anywhere on the surface at each instant."""
    peaks, stated = [], []
    for k, instant in enumerate(_instants(series)):
        if k == 0:
            _pressure_unit(series, (first := instant).field, keys)
        if np.isnan(instant.values).all():
            raise InputError(f"{series.files[k][0]}: {instant.field!r} has no values; export it again")
        peaks.append(np.nanmax(instant.values))
        stated.append(instant.time)
    return _record(series, keys, first, _times(series, stated, keys), np.array([peaks]))
