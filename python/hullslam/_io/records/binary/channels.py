"""Named arrays with attributes, which all these formats hold, presented as one table."""

import re
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import Any

import numpy as np
import polars as pl

from hullslam._io.records import settings
from hullslam._io.records.curves import side_by_side
from hullslam._io.records.headings import Column, size_of, unwrapped
from hullslam._io.records.raw_table import SAMPLE_ROWS, RawTable, within_limits
from hullslam._io.records.settings import Sampling
from hullslam._util import limits
from hullslam._util.errors import InputError

_UNIT = r"(?:y[ _]?)?units?|unit_string|ni_unitdescription|einheit"
_TIME_UNIT = r"wf_xunit_string|(?:x|time)[ _]?units?"


@dataclass(frozen=True)
class Channel:
    """One array of samples."""

    group: str
    name: str
    length: int
    read: Callable[[int], Any]
    """Reads this many samples from the start."""
    attributes: Mapping[str, Any] = field(default_factory=dict)
    """The channel's own attributes first, and then those of the groups that hold it."""

    def attribute(self, pattern: str, kind: type) -> Any:
        found = (value for key, value in self.attributes.items() if re.fullmatch(pattern, key, re.IGNORECASE))
        return next((value for value in found if isinstance(value, kind)), None)

    @property
    def column(self) -> Column:
        unit = self.attribute(rf"{re.escape(self.name)}[ _]?units?", str) or self.attribute(_UNIT, str) or ""
        # A unit that a whole group states is that of its signals.
        if Column(self.name).is_time and not size_of(unit, "time"):
            unit = self.attribute(_TIME_UNIT, str) or ""
        return Column(self.name, unwrapped(unit), self.group)

    @property
    def sampling(self) -> Sampling | None:
        rate = self.attribute(rf"(?:{settings.RATE}|rate)(?:[ _]?hz)?", Real)
        size = size_of(unit, "time") if (unit := self.attribute(_TIME_UNIT, str)) else 1.0
        interval = self.attribute(settings.INTERVAL, Real)
        if size is None or not (interval or rate):
            return None
        step = float(interval) * size if interval else 1 / float(rate)
        start = float(self.attribute(settings.START, Real) or 0) * size
        return Sampling(step, start) if 1e-15 < step < 1e9 and abs(start) < 1e12 else None


@contextmanager
def library_errors(label: str, form: str) -> Iterator[None]:
    """Turns whatever a library raises for a damaged file into an `InputError`. They have no common class."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except Exception as error:
        cause = str(error).partition("\n")[0][:200] or type(error).__name__
        raise InputError(f"{label} cannot be read as {form} ({cause}); save it again") from None


def scalar(value: Any) -> Any:
    """An attribute as one number or text, where it is one."""
    if isinstance(value, np.ndarray | np.generic) and value.size == 1:
        value = float(str(value.ravel()[0])) if value.dtype == np.float32 else value.item()
    return value.decode(errors="replace") if isinstance(value, bytes) else value


def array_channels(group: str, name: str, array: Any, attributes: Mapping[str, Any]) -> list[Channel]:
    """The channels of a vector, of the shorter side of a matrix, or of the fields of a record array."""
    long_axes = [axis for axis, size in enumerate(array.shape) if size > 1]
    if array.dtype.names and len(array.shape) == 1:
        path = f"{group}/{name}".strip("/")
        return [
            Channel(path, key, len(array), lambda count, key=key: array[:count][key], attributes)  # type: ignore[misc]
            for key in array.dtype.names
            if array.dtype[key].kind in "fiu"
        ]
    if array.dtype.kind not in "fiu" or not 1 <= len(long_axes) <= 2 or 0 in array.shape:
        return []
    axis = max(long_axes, key=lambda k: array.shape[k])
    width = array.size // array.shape[axis]
    if width > limits.COLUMNS:
        return []

    def reader(column: int) -> Callable[[int], Any]:
        place = [column if k in long_axes else 0 for k in range(len(array.shape))]
        return lambda count: array[(*place[:axis], slice(count), *place[axis + 1 :])]

    names = [name] if width == 1 else [f"{name} {k}" for k in range(width)]
    return [Channel(group, own, array.shape[axis], reader(k), attributes) for k, own in enumerate(names)]


def _cells(channel: Channel, count: int) -> pl.Series:
    values = np.asarray(channel.read(count))
    if values.dtype.kind in "mM":
        return pl.Series(values.astype(f"{values.dtype.kind}8[ns]"))
    numbers = values.astype(np.float64)
    # These attributes are netCDF's conventions for missing and for packed values.
    if (missing := channel.attribute("_FillValue|missing_value", Real)) is not None:
        numbers[values == np.asarray(missing).astype(values.dtype)] = np.nan
    factor, offset = channel.attribute("scale_factor", Real) or 1, channel.attribute("add_offset", Real) or 0
    return pl.Series(numbers * factor + offset)


def _curve(label: str, form: str, channels: list[Channel]) -> RawTable:
    def fetch(chosen: Sequence[int]) -> list[pl.Series]:
        within_limits(label, channels[0].length)
        with library_errors(label, form):
            return [_cells(channels[i], channels[i].length) for i in chosen]

    sample = [_cells(channel, min(SAMPLE_ROWS, channel.length)) for channel in channels]
    return RawTable(label, [channel.column for channel in channels], sample, fetch, form=form)


def _with_time(members: list[Channel], times: list[Channel]) -> list[Channel]:
    """Channels of one length, with a time among them if the file has one that fits."""
    first = members[0]
    if any(channel.column.is_time for channel in members):
        return members
    if sampling := first.sampling:
        time = Channel(
            first.group, "time", first.length, lambda n: sampling.at(np.arange(n, dtype=float)), {"unit": "s"}
        )
        return [time, *members]
    fitting = [time for time in times if time.length == first.length]
    above = [time for time in fitting if f"{first.group}/".startswith(f"{time.group}/".lstrip("/"))]
    return [*(above or fitting), *members]


def as_table(label: str, form: str, channels: list[Channel]) -> RawTable:
    """The channels side by side. Those of one group, length and sampling share their times."""
    within_limits(label, 0, len(channels))
    if not channels:
        raise InputError(f"{label} ({form}) holds no arrays of samples over time; save the record as plain arrays")
    if len({channel.group for channel in channels}) == 1:
        channels = [replace(channel, group=channel.group.rpartition("/")[2]) for channel in channels]
    groups: dict[tuple[str, int, Sampling | None], list[Channel]] = {}
    times = [channel for channel in channels if channel.column.is_time]
    timed = {(time.group, time.length) for time in times}
    for channel in channels:
        sampling = None if (channel.group, channel.length) in timed else channel.sampling
        groups.setdefault((channel.group, channel.length, sampling), []).append(channel)
    curves = [_curve(label, form, _with_time(members, times)) for members in groups.values()]
    return curves[0] if len(curves) == 1 else side_by_side(curves, form)
