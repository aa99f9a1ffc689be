"""A pressure record in SI, from a table and the keys that say how to read it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

import numpy as np

from hullslam._io.records.invalid_rows import InvalidRow
from hullslam._io.records.plausibility import level_warnings, shape_warnings
from hullslam._io.records.pulse_figures import initial_level
from hullslam._io.records.raw_table import Note
from hullslam._util.arrays import Array
from hullslam._util.errors import InputError

# From a low barometer to one atmosphere and 25 m of water.
_ABSOLUTE = (85e3, 355e3)
_MAX_PRESSURE = 1e12
_MAX_CHECKED = 100


@dataclass(frozen=True, eq=False)
class Record:
    time: Array
    """The times ascend. A repeated time is a jump."""
    pressure: Array
    """There is one row for each gauge or point."""
    places: tuple[str, ...]
    """How messages name each gauge. A map of many points has one name for all."""
    points: Array | None = None
    """The x and y of each point, from a long table or a surface."""
    notes: tuple[Note, ...] = ()
    found: dict[str, Any] = field(default_factory=dict)
    """How the table was read, for `hullslam inspect`."""
    invalid: tuple[InvalidRow, ...] = ()
    is_time_confirmed: bool = False
    """Whether both the file and a key give the unit of time."""
    spacing: float = 0.0
    """The distance by which a surface reaches beyond its outermost points, which are the centres of its faces."""
    girth_shift: float = 0.0
    """The greatest difference between the y of a point, which is its girth, and its y in the file."""

    def require_valid(self, window: tuple[float, float] | None = None) -> None:
        """Refuses the record if an invalid row acts within the window."""
        start, end = window or (-np.inf, np.inf)
        if row := next((row for row in self.invalid if row.end > start and row.start < end), None):
            raise InputError(row.message)

    @cached_property
    def whole_plausibility(self) -> list[Note]:
        return self.plausibility(self.time, self.pressure)

    def plausibility(self, time: Array, pressure: Array) -> list[Note]:
        """The warnings about these samples, which are the record's own or the part of them that acts."""
        if self.points is not None:
            highest = pressure[int(pressure.max(axis=1).argmax())]
            place = self.places[0]
            return [*level_warnings(place, pressure), *shape_warnings(place, time, highest, self.is_time_confirmed)]
        found: dict[str, str] = {}
        for place, gauge in zip(self.places[:_MAX_CHECKED], pressure, strict=False):
            for code, message in (
                *level_warnings(place, gauge),
                *shape_warnings(place, time, gauge, self.is_time_confirmed),
            ):
                found.setdefault(code, message)
        return list(found.items())


def subtract_baseline(
    places: Sequence[str], pressure: Array, baseline: Literal["initial"] | float | None, is_absolute: bool = False
) -> list[Note]:
    """Turns `pressure` into gauge pressure in place. Without a baseline, it warns if one seems to be needed."""
    if (peak := max(pressure.max(), -pressure.min())) > _MAX_PRESSURE:
        raise InputError(f"{places[0]} reaches {peak:g} Pa, which no slam does; check its unit")
    notes = []
    if not isinstance(baseline, float) and (place := next((p for p in places if _is_p_rgh(p)), None)):
        message = (
            f"{place} is OpenFOAM's p_rgh, which lacks the hydrostatic part of the pressure; use the field p, "
            "or set baseline to minus the hydrostatic pressure there, or to 0"
        )
        notes.append(("hydrostatic", message))
    if baseline is not None:
        pressure -= np.array([[initial_level(p)] for p in pressure]) if baseline == "initial" else baseline
        return notes
    for i, gauge in enumerate(pressure[:_MAX_CHECKED]):
        start = initial_level(gauge)
        high = _ABSOLUTE[0] < start < _ABSOLUTE[1] and gauge[-1] > 0.8 * _ABSOLUTE[0]
        if is_absolute or (high and (gauge.max() > start or abs(start - 101325) < 1000)):
            message = (
                f"{places[min(i, len(places) - 1)]} starts at {start / 1e3:.4g} kPa and looks absolute, but a load "
                'is gauge pressure; set baseline = "initial" or "1 atm" to subtract that, or baseline = 0 to keep it'
            )
            return [*notes, ("absolute_pressure", message)]
    return notes


def _is_p_rgh(place: str) -> bool:
    """OpenFOAM names a file of probes after its field. A folder's name says nothing of the field."""
    file, _, column = place.rpartition(": ")
    return "p_rgh" in column.lower() or "p_rgh" in file.replace("\\", "/").rpartition("/")[2].lower()
