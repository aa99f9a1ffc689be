"""Applies criteria to a panel, and gives rows of `checks`. A fault in a criterion is an error, not a result."""

import json
import math
from collections.abc import Collection, Sequence
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from hullslam._plugin_api.criterion import Check, Criterion, PanelResponse
from hullslam._plugin_api.registry import plugin_name
from hullslam._results.tables import Verdict
from hullslam._util.errors import InputError

# The plain type first, which is far quicker to test for.
_REALS = (float, Real)


class Failure(NamedTuple):
    """A reason why a panel's checks cannot pass."""

    reason: str
    kinds: Collection[str] | None
    """The kinds of criterion that it concerns. With None, it concerns all."""


def _plain(value: Any) -> Any:
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    raise TypeError(f"JSON cannot hold a {type(value).__name__}")


_as_json = json.JSONEncoder(allow_nan=False, default=_plain).encode


def _finite(name: str, number: Any) -> float:
    if not (isinstance(number, _REALS) and math.isfinite(number)):
        shown = repr(number).replace("nan", "NaN")
        raise ValueError(f"its {name} is {shown:.40}; give a finite number, or value=None for a failure")
    return float(number)


def _row(panel: str, kind: str, check: Any) -> Verdict:
    if not isinstance(check, Check):
        raise TypeError(f"it returned {check!r:.40}; return a hullslam.Check")
    value = None if check.value is None else _finite("value", check.value)
    limit = _finite("limit", check.limit)
    x = None if check.x is None else _finite("x", check.x)
    y = None if check.y is None else _finite("y", check.y)
    if check.limit <= 0:
        raise ValueError(f"its limit is {check.limit:g}; give one above zero")
    utilisation, passed = (None, False) if value is None else (value / check.limit, bool(value <= check.limit))
    return Verdict(panel, kind, value, limit, utilisation, passed, x, y, _as_json(dict(check.details)))


def verdict(criterion: Criterion, index: int, response: PanelResponse) -> Verdict:
    panel = str(response.panel.name)
    try:
        return _row(panel, criterion.kind, criterion.check(response))
    except InputError as error:
        raise InputError(f"criterion.{index} ({criterion.kind}) on panel {panel}: {error}") from error
    except Exception as error:
        who = f"criterion.{index}: kind {criterion.kind!r} ({plugin_name(type(criterion))})"
        raise InputError(f"{who} failed on panel {panel}: {type(error).__name__}: {error}") from error


def unreliable(row: Verdict, failures: Sequence[Failure]) -> Verdict:
    """Fails a check that passed by a theory that does not hold. The value that it found moves to its details."""
    reasons = [failure.reason for failure in failures if failure.kinds is None or row.criterion in failure.kinds]
    if not row.passed or not reasons:
        return row
    details = json.loads(row.details) | {"failure": reasons[0], "unreliable_value": row.value}
    return row._replace(value=None, utilisation=None, passed=False, details=_as_json(details))


def buckled(criterion: Criterion, panel: str, compression: float, buckling_stress: float) -> Verdict:
    """Beyond buckling there is no linear answer. A criterion of stress shows the two stresses."""
    why = f"buckled: a steady compression of {compression / 1e6:.1f} MPa against {buckling_stress / 1e6:.1f} MPa"
    details = json.dumps({"failure": why, "buckling_stress": buckling_stress, "primary_stress": -compression})
    value, limit = (compression, buckling_stress) if criterion.unit == "Pa" else (None, None)
    return Verdict(panel, criterion.kind, value, limit, compression / buckling_stress, False, None, None, details)
