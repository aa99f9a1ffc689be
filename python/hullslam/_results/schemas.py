"""The columns of every result table. Numbers are in SI."""

import polars as pl

from hullslam._backend.job import FACES as FACES

_PARTS = ("primary", "secondary_x", "secondary_y", "tertiary_x", "tertiary_y")

# The columns that the core computes. It gives them by name, so this order is only that of the tables.
HISTORY_ROWS = ("w", "sigma_x", "sigma_y", "tau_xy", "von_mises", *_PARTS)
ENVELOPE_ROWS = ("x", "y", "face", "w_min", "w_max", "von_mises", "time", "sigma_x", "sigma_y", "tau_xy", *_PARTS)

_TEXT = ("probe", "panel", "part", "face", "criterion", "details", "code", "message")
_TYPES = dict.fromkeys(_TEXT, pl.String) | {"mode": pl.Int64, "passed": pl.Boolean}


def _schema(*columns: str) -> pl.Schema:
    return pl.Schema({column: _TYPES.get(column, pl.Float64) for column in columns})


SCHEMAS = {
    "modes": _schema("panel", "part", "mode", "frequency", "damping"),
    "histories": _schema("probe", "panel", "time", "pressure", *HISTORY_ROWS),
    "envelope": _schema("panel", *ENVELOPE_ROWS),
    "girder": _schema("x", "time", "displacement", "acceleration", "shear", "moment"),
    "checks": _schema("panel", "criterion", "value", "limit", "utilisation", "passed", "x", "y", "details"),
    "warnings": _schema("panel", "code", "message"),
}
