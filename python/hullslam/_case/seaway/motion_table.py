"""Motions from another program: a table, or a ShipX file."""

import math
import os
from typing import Any

import numpy as np
from pydantic import ValidationInfo

from hullslam._io.records.named_columns import Columns, read_columns
from hullslam._io.records.sources import located
from hullslam._io.shipx import ShipxMotions, read_shipx
from hullslam._structure.girder import refuse_rows
from hullslam._util.errors import InputError

MAX_ROWS = 1_000_000
FULL_TURN = math.tau * (1 + 1e-3)
"""An angle above this must be in degrees."""
_QUANTITIES = {
    "speed": "speed",
    "heading": "angle",
    "frequency": "frequency",
    "period": "time",
    "heave": "heave per wave amplitude",
    "heave_phase": "angle",
    "pitch": "pitch per wave amplitude",
    "pitch_phase": "angle",
}


def _checked(table: Columns) -> None:
    columns = table.values
    missing = [name for name in _QUANTITIES if name not in columns]
    if missing := [
        name for name in missing if name not in ("frequency", "period") or {"frequency", "period"} <= {*missing}
    ]:
        wanted = "speed, heading, frequency or period, heave, heave_phase, pitch and pitch_phase"
        raise InputError(f"{table.label} has no column {missing[0]!r}; a table of motions needs {wanted}")
    if not len(columns["speed"]):
        raise InputError(f"{table.label} has no rows; give the motions at each speed, heading and frequency")
    for name in columns.keys() & {"frequency", "period"}:
        refuse_rows(table, name, ~(columns[name] > 1e-9), "; it must be above zero")
    refuse_rows(table, "speed", columns["speed"] < 0, "; it cannot be negative, so give going astern as a heading")
    # A phase may have been unwrapped over a few turns.
    for name, most in (("heading", FULL_TURN), ("heave_phase", 4 * FULL_TURN), ("pitch_phase", 4 * FULL_TURN)):
        refuse_rows(
            table, name, np.abs(columns[name]) > most, f' rad; state its unit in the heading, as in "{name} (deg)"'
        )
    for name in ("heave", "pitch"):
        refuse_rows(table, name, np.abs(columns[name]) > 1e3, " per metre of wave, beyond any ship; check its unit")
    if {"frequency", "period"} <= columns.keys():
        complaint = ' Hz, which is not 1 / period; state its unit, as in "frequency (rad/s)", or keep one of the two'
        refuse_rows(table, "frequency", np.abs(columns["frequency"] * columns["period"] - 1) > 0.05, complaint)


def read_motions(source: Any, info: ValidationInfo) -> Columns:
    """Validates the key `motions`. The result has `frequency` in Hz, and no `period`."""
    if isinstance(source, str | os.PathLike) and str(source).lower().endswith(".re1"):
        source = read_shipx(located(source, info.context))
    is_shipx = isinstance(source, ShipxMotions)
    table: Columns = source if is_shipx else read_columns(source, _QUANTITIES, MAX_ROWS, info.context)
    _checked(table)
    if "period" not in table.values:
        return table
    columns = {"frequency": 1 / table.values["period"]} | table.values
    return Columns({name: columns[name] for name in _QUANTITIES if name != "period"}, table.label, table.lines)
