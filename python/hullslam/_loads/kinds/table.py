"""A pressure from a file: one gauge, several gauges, or a long table or a series of surfaces from CFD."""

import os
from collections.abc import Generator
from typing import Annotated, Any, ClassVar, Self

import numpy as np
import polars as pl
from pydantic import Field, PlainSerializer, PrivateAttr, ValidationInfo, WithJsonSchema, model_validator

from hullslam._io.records.frames import as_lists
from hullslam._io.records.reader import read_record
from hullslam._io.records.reading_keys import ColumnKey, LongKeys, Reading
from hullslam._io.records.record import Record
from hullslam._io.records.sources import located
from hullslam._io.records.surfaces.cropping import EVERYWHERE, Extent
from hullslam._io.records.surfaces.reader import read_surfaces
from hullslam._io.records.surfaces.series import Series, find_series
from hullslam._loads.kinds.table_samples import Samples, acting_samples
from hullslam._loads.kinds.table_warnings import map_warnings, record_warnings, time_warnings
from hullslam._plugin_api.load import Interval, Load
from hullslam._util import limits
from hullslam._util.arrays import Array
from hullslam._util.errors import InputError
from hullslam._util.keys import Keys, Number, input_errors
from hullslam.units import Length

_READING = frozenset([*Reading.model_fields, *LongKeys.model_fields, "gauges"])
READING_KEYS = _READING | {"file", "pressure"}
"""The keys that cannot be changed without reading the file again."""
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


class Table(Load, LongKeys, Reading):
    """A measured or computed record, which is linear between its samples and zero outside them."""

    kind: ClassVar[str] = "table"

    file: _Source = Field(repr=False)
    """The file of a record, a .pvd file or a folder of surfaces, a DataFrame, or columns as lists."""
    scale: Annotated[Number, Field(ge=-1e12, le=1e12)] = 1.0
    """A factor on the pressure."""
    window: Interval | None = None
    """[from, to] in the table's own times: only this piece acts, and it starts at 0."""
    gauges: Annotated[tuple[Gauge, ...], Field(min_length=1, max_length=limits.COLUMNS)] | None = None
    """The places of the gauges, for a pressure map from a table that has a column for each."""

    _source: Any = PrivateAttr()
    """The file's full path, or the table in memory."""
    _series: Series | None = PrivateAttr(default=None)
    _panel_extent: Extent = PrivateAttr(default=EVERYWHERE)
    _loaded: Samples | None = PrivateAttr(default=None)

    @model_validator(mode="after")
    def _read(self, info: ValidationInfo) -> Self:
        # A finished load passes through here again when it is put into a case.
        if hasattr(self, "_source"):
            return self
        self._check_map_keys()
        context = info.context if isinstance(info.context, dict) else {}
        self._source, earlier = context.get("table") or (located(self.file, context), None)
        self._series = earlier._series if earlier else find_series(self._source, self)
        if self._series:
            self._check_series_keys()
        if earlier and earlier._loaded:
            self._loaded = self._sampled(earlier._loaded.record, earlier._loaded.extent)
        elif not self._series:
            columns = [gauge.column for gauge in self.gauges or ()]
            record = read_record(self._source, self, columns, None if columns else self, self.scale != 1)
            self._loaded = self._sampled(record, EVERYWHERE)
        return self

    def _sampled(self, record: Record, extent: Extent) -> Samples:
        points = np.array([(gauge.x, gauge.y) for gauge in self.gauges]) if self.gauges else record.points
        return acting_samples(record, self._source, extent, points, self.window, self.scale)

    @property
    def _samples(self) -> Samples:
        """A series of surfaces is read when the panels are known, since only the part over them is kept."""
        loaded, series = self._loaded, self._series
        if series:
            extent = self.region.x or self._panel_extent[0], self.region.y or self._panel_extent[1]
            if loaded is None or not loaded.covers(extent):
                loaded = self._loaded = self._sampled(read_surfaces(series, self, self.length_unit, extent), extent)
        assert loaded
        return loaded

    def _over(self, panels: Extent) -> Self:
        """The load with the part of its surface that lies over these panels read in."""
        if self._series is None or (panels == self._panel_extent and self._loaded):
            return self
        copy = self.model_copy()
        copy._panel_extent = panels
        copy._loaded = copy._samples
        return copy

    def _check_series_keys(self) -> None:
        for key in ("gauges", "x", "y", "time", "disorder", "decimal"):
            if getattr(self, key) is not None:
                raise InputError(f"{self.file} is a series of surfaces, which needs no {key!r}; leave it out")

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
        samples = self._samples
        return [
            *samples.record.notes,
            *record_warnings(samples.record, self.window, self.scale),
            *time_warnings(samples, self.start),
            *map_warnings(samples, self.region),
        ]

    def __iter__(self) -> Generator[tuple[str, Any], None, None]:
        """Leaves out `sample_rate` where it is not set, so that sweeps stored without that key keep their identity."""
        return (item for item in super().__iter__() if item[0] != "sample_rate" or item[1] is not None)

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
        context = {"table": (self._source if same else located(keys["file"], None), self if kept else None)}
        with input_errors():
            copy = self.model_validate({"file": self.file, **old, **keys}, context=context)
        copy._water_density, copy._panel_extent = self.water_density, self._panel_extent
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
