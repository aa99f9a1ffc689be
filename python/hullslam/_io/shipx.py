"""Motion transfer functions as ShipX (VERES) writes them in a `.re1` file.

ShipX measures x aft from midships, has 0 degrees for head seas, and takes pitch as positive with the bow up. Its
time factor is that of hullslam, exp(iωt).
"""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from hullslam._io.records.decoding import as_utf8, read_bytes
from hullslam._io.records.named_columns import Columns
from hullslam._util.arrays import Array
from hullslam._util.errors import InputError

_TEXT_LINES, _MAX_BYTES = 6, 200_000_000
_HEAVE, _PITCH = 3, 5
_REMEDY = "export the motion transfer functions from ShipX again"


@dataclass(frozen=True, eq=False, kw_only=True)
class ShipxMotions(Columns):
    """A table of motions in hullslam's conventions, with the figures of the ship that its file gives."""

    length: float
    draught: float
    reference_x: float
    """The distance of the motions' origin from the aft perpendicular."""


def _numbers(path: Path) -> Array:
    lines = as_utf8(read_bytes(path, _MAX_BYTES), str(path)).decode().splitlines()
    found: list[float] = []
    for number, line in enumerate(lines[_TEXT_LINES:], _TEXT_LINES + 1):
        try:
            values = [float(word) for word in line.upper().replace("D", "E").split()]
        except ValueError:
            values = [math.nan]
        if not all(map(math.isfinite, values)):
            raise InputError(f"{path}, line {number}: {line.strip()[:60]!r} is not a row of numbers; {_REMEDY}")
        found += values
    return np.array(found)


def read_shipx(path: Path) -> ShipxMotions:
    numbers = _numbers(path)
    counts, body = numbers[7:11], numbers[11:]
    if len(counts) < 4 or (counts < 1).any() or (counts % 1).any() or numbers[2] <= 0:
        raise InputError(f"{path} does not begin as a ShipX file of motions does; {_REMEDY}")
    speeds, headings, frequencies, modes = map(int, counts)
    if len(body) != (expected := speeds * (5 + headings * (1 + frequencies * (1 + 3 * modes)))):
        fault = f"has {len(body):,} numbers after its header, which announces {expected:,}"
        raise InputError(f"{path} {fault}; it is cut short or damaged, so {_REMEDY}")
    by_speed = body.reshape(speeds, -1)
    by_heading = by_speed[:, 5:].reshape(speeds, headings, -1)
    rows = by_heading[..., 1:].reshape(speeds * headings * frequencies, -1)
    if np.ptp(origins := by_speed[:, 3]) > 1e-3 * numbers[2]:
        raise InputError(f"{path} refers its speeds to different points; use one origin of motions, and {_REMEDY}")
    columns = {
        "speed": by_speed[:, 0].repeat(headings * frequencies),
        "heading": np.radians((180 - by_heading[..., 0].repeat(frequencies)) % 360),
        "frequency": rows[:, 0] / math.tau,
    }
    for name, mode, sign in (("heave", _HEAVE, 1), ("pitch", _PITCH, -1)):
        is_mode = rows[:, 1::3] == mode
        if (is_mode.sum(axis=1) != 1).any():
            raise InputError(f"{path} lacks the {name} (motion {mode}) at some frequency; {_REMEDY}")
        values = sign * (rows[:, 2::3] + 1j * rows[:, 3::3])[is_mode]
        columns |= {name: np.abs(values), f"{name}_phase": np.angle(values)}
    length, draught = numbers[[2, 4]].tolist()
    return ShipxMotions(columns, str(path), length=length, draught=draught, reference_x=length / 2 - float(origins[0]))
