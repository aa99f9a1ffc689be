"""A pressure from a table: one gauge, several gauges, or a long table from CFD."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import Annotated, Any, ClassVar, Self

import numpy as np
import polars as pl
from pydantic import Field, PlainSerializer, PrivateAttr, ValidationInfo, WithJsonSchema, model_validator

from hullslam._io.records.frames import as_lists
from hullslam._io.records.reading_keys import ColumnKey, LongKeys, Reading
from hullslam._io.records.record import Record, read_record
from hullslam._io.records.sources import located
from hullslam._loads.kinds.map_field import PressureMap
from hullslam._plugin_api.load import Interval, Load
from hullslam._util import limits
from hullslam._util.arrays import Array
from hullslam._util.errors import InputError
from hullslam._util.keys import Keys, Number, input_errors
from hullslam.units import Length

_READING = frozenset([*Reading.model_fields, *LongKeys.model_fields, "gauges"])
READING_KEYS = _READING | {"file", "pressure"}
"""The keys that need the file."""
_JUMP = 0.02
_Source = Annotated[
    Any,
    WithJsonSchema({"anyOf": [{"type": "string"}, {"type": "object"}, {"type": "array"}]}),
    PlainSerializer(
        lambda file: os.fspath(file) if isinstance(file, str | os.PathLike) else as_lists(file), when_used="json"
    ),
]


class Gauge(Keys):
    """A column of the table, and where on the bottom it was measured."""

    column: ColumnKey
    x: Length = 0.0
    y: Length = 0.0


@dataclass(frozen=True, eq=False)
class _Samples:
    """The record as it was read, and as it acts once cut and scaled."""

    record: Record
    source: Any
    time: Array
    pressure: Array
    field: PressureMap | None


def _cut(record: Record, window: tuple[float, float]) -> tuple[Array, Array]:
    time, (start, end) = record.time, window
    if end <= time[0] or start >= time[-1]:
        raise InputError(
            f"window [{start:g}, {end:g}] s lies outside the record, which runs from {time[0]:g} to {time[-1]:g} s; "
            'move it, or write its unit, as in "20 ms"'
        )
    first, last = max(start, time[0]), min(end, time[-1])
    after, until = np.searchsorted(time, first, side="right"), np.searchsorted(time, last, side="left")

    def at(t: float, i: np.intp) -> Array:
        part = (t - time[i - 1]) / (time[i] - time[i - 1])
        return np.asarray((1 - part) * record.pressure[:, i - 1 : i] + part * record.pressure[:, i : i + 1])

    pressure = np.hstack([at(first, after), record.pressure[:, after:until], at(last, until)])
    return np.r_[first, time[after:until], last] - start, pressure


class Table(Load, LongKeys, Reading):
    """A measured or computed record, straight between its samples and zero outside them."""

    kind: ClassVar[str] = "table"

    file: _Source = Field(repr=False)
    """A text, xlsx or Parquet file, a DataFrame, or columns as lists."""
    scale: Annotated[Number, Field(ge=-1e12, le=1e12)] = 1.0
    """Factor on the pressure."""
    window: Interval | None = None
    """[from, to] in the table's own times: only this piece acts, and it starts at 0."""
    gauges: Annotated[tuple[Gauge, ...], Field(min_length=1, max_length=limits.COLUMNS)] | None = None
    """For a pressure map from a table with a column for each gauge."""

    _samples: _Samples = PrivateAttr()

    @model_validator(mode="after")
    def _read(self, info: ValidationInfo) -> Self:
        # A finished load passes through here again when it is put into a case.
        if hasattr(self, "_samples"):
            return self
        self._check_map_keys()
        context = info.context if isinstance(info.context, dict) else {}
        source, record = context.get("table") or (located(self.file, context), None)
        if record is None:
            columns = [gauge.column for gauge in self.gauges or ()]
            record = read_record(source, self, columns, None if columns else self)
        time, pressure = _cut(record, self.window) if self.window else (record.time, record.pressure)
        if time[0] == time[-1]:
            raise InputError("window is too short to hold any pressure; widen it")
        pressure = pressure if self.scale == 1 else pressure * self.scale
        points = np.array([(gauge.x, gauge.y) for gauge in self.gauges]) if self.gauges else record.points
        if points is not None and np.abs(points).max() > 1e4:
            raise InputError(
                f"a point of the map is {np.abs(points).max():g} m from the origin; check the unit of x and y"
            )
        field = PressureMap(time, points, pressure) if points is not None and len(points) > 1 else None
        self._samples = _Samples(record, source, time, pressure, field)
        return self

    def _check_map_keys(self) -> None:
        long = self.x is not None or self.y is not None
        if self.gauges and (long or self.pressure_column is not None):
            raise InputError("'gauges' names the pressure columns and their places; leave out 'pressure', 'x' and 'y'")
        if self.gauges and self.length_unit:
            raise InputError("'length_unit' is for a long table; give each gauge's place its unit, as in \"800 mm\"")
        seen: dict[tuple[float, float], int] = {}
        for i, gauge in enumerate(self.gauges or ()):
            if (first := seen.setdefault((round(gauge.x, 9), round(gauge.y, 9)), i)) != i:
                raise InputError(
                    f"gauges {first} and {i} are both at x = {gauge.x:g}, y = {gauge.y:g}; give each its own"
                )

    @property
    def separable(self) -> bool:
        return self._samples.field is None

    @property
    def piecewise_linear(self) -> bool:  # type: ignore[override]
        return self.separable

    def history(self, t: Array) -> Array:
        if not self.separable:
            raise TypeError("a pressure map has no one history; call pressure(x, y, t)")
        return np.asarray(np.interp(t, self._samples.time, self._samples.pressure[0], left=0.0, right=0.0))

    def pressure(self, x: Array, y: Array, t: Array) -> Array:
        field = self._samples.field
        return field.at(x, y, t) if field else self.history(np.broadcast_arrays(x, y, t)[2])

    def corners(self) -> Array:
        time, field = self._samples.time, self._samples.field
        return field.corners() if field else time[np.r_[True, np.diff(time) > 0]]

    def warnings(self) -> list[tuple[str, str]]:
        return [*self._samples.record.notes, *self._time_warnings(), *self._map_warnings()]

    def _time_warnings(self) -> Iterator[tuple[str, str]]:
        time, pressure = self._samples.time, self._samples.pressure
        peak = max(pressure.max(), -pressure.min())
        for end, words in ((0, "jumps from zero to {} at its start"), (-1, "drops from {} to zero at its end")):
            if abs(level := pressure[np.abs(pressure[:, end]).argmax(), end]) > _JUMP * peak:
                size = f"{level / 1e3:.4g} kPa ({abs(level) / peak:.0%} of its peak, above {_JUMP:.0%})"
                yield (
                    "table_jump",
                    (
                        f"the table {words.format(size)}, at {time[end]:g} s, which strikes the structure; "
                        "if that is not meant, set 'baseline' or 'window', or end the record at zero"
                    ),
                )
        if time[0] + self.start > 2 * (time[-1] - time[0]):
            yield (
                "late_start",
                (
                    f"the table acts from {time[0] + self.start:g} s but lasts only {time[-1] - time[0]:g} s, "
                    "and a run starts at 0; set 'window' to bring it to 0"
                ),
            )

    def _map_warnings(self) -> Iterator[tuple[str, str]]:
        if (field := self._samples.field) is None:
            return
        if not field.followed:
            yield (
                "map_pulses",
                (
                    "the gauges show different numbers of pulses, so only the highest is followed from gauge to gauge "
                    "and the others may be flattened between them; give each slam a load of its own with 'window'"
                ),
            )
        # A side that the region leaves open reaches as far as the panels do, which a load cannot know.
        spans = [span or (-1e6, 1e6) for span in (self.region.x, self.region.y)]
        gap = np.hypot(*field.mesh.locate(*np.array(list(product(*spans))).T).beyond).max()
        if gap > 1e-3:
            reach = f"the region reaches {gap:.3g} m" if gap < 1e5 else "the load's panels may reach"
            yield (
                "beyond_gauges",
                (
                    f"{reach} beyond the outermost gauges, where the nearest record is taken to travel on at full "
                    "height; add gauges, or set 'region' within them"
                ),
            )

    def _keys(self, *without: str) -> dict[str, Any]:
        return self.model_dump(exclude={"file", *without}, exclude_unset=True)

    def _restated(self, **keys: Any) -> Self:
        """A copy with some keys changed. The file is read again only if they change how it is read."""
        old = self._keys()
        same = (
            "file" not in keys
            or keys["file"] is self.file
            or (isinstance(keys["file"], str) and keys["file"] == self.file)
        )
        reading = _READING | {"pressure"}
        kept = same and all(value == old.get(key) for key, value in keys.items() if key in reading)
        source = self._samples.source if same else keys["file"]
        context = {"table": (source, self._samples.record if kept else None)}
        with input_errors():
            copy = self.model_validate({"file": self.file, **old, **keys}, context=context)
        copy._water_density = self.water_density
        return copy

    def _stored(self) -> tuple[dict[str, Any], pl.DataFrame]:
        """Keys for JSON and a frame in SI which, given as `file`, make the same load."""
        record = self._samples.record
        keys = self.model_dump(mode="json", exclude={"file", *_READING}, exclude_unset=True)
        keys |= {} if self.baseline is None else {"baseline": 0.0}
        if record.points is not None:
            x, y = np.repeat(record.points, len(record.time), axis=0).T
            time = np.tile(record.time, len(record.points))
            long = {"time (s)": time, "x (m)": x, "y (m)": y, "pressure (Pa)": record.pressure.ravel()}
            return keys | {"x": "x", "y": "y"}, pl.DataFrame(long)
        names = [f"gauge {i}" for i in range(len(self.gauges))] if self.gauges else ["pressure"]
        if self.gauges:
            keys["gauges"] = [{"column": name, "x": g.x, "y": g.y} for name, g in zip(names, self.gauges, strict=True)]
        columns = {f"{name} (Pa)": values for name, values in zip(names, record.pressure, strict=True)}
        return keys, pl.DataFrame({"time (s)": record.time, **columns})

    def _effect(self) -> tuple[Any, ...]:
        keys = [getattr(self, name) for name in type(self).model_fields if name not in _READING | {"file"}]
        return (type(self), self.water_density, *keys, *((gauge.x, gauge.y) for gauge in self.gauges or ()))

    def __eq__(self, other: object) -> bool:
        """Tables are equal if they give the same pressure, wherever it was read from."""
        if not isinstance(other, Table) or self._effect() != other._effect():
            return False
        a, b = self._samples.record, other._samples.record
        return a is b or all(
            np.array_equal(getattr(a, part), getattr(b, part)) for part in ("time", "pressure", "points")
        )

    def __hash__(self) -> int:
        return hash(self._effect())
