"""A formula's arguments as checked arrays."""

from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec

import numpy as np

from hullslam._util import limits
from hullslam._util.arrays import Array
from hullslam._util.errors import InputError

Arguments = ParamSpec("Arguments")

_Rule = tuple[Callable[[Array], Any], str]
_POSITIVE: _Rule = (lambda values: values > 0, "a finite number above zero")
_SIGNED: _Rule = (np.isfinite, "a finite number")
_NOT_NEGATIVE: _Rule = (lambda values: values >= 0, "a finite number of zero or more")
_SHARE: _Rule = (lambda values: (values >= 0) & (values <= 1), "a ratio from 0 to 1")
_COUNT: _Rule = (
    lambda values: (values >= 0) & (values <= limits.STIFFENERS) & (values == np.round(values)),
    f"a whole number from 0 to {limits.STIFFENERS}",
)
# A rule is found by the argument's name, or by its part after a dot. Any other argument must be above zero.
_RULES: dict[str, _Rule] = {
    **dict.fromkeys(("pressure", "time", "impulse", "primary_stress", "in_plane_stress", "x", "y"), _SIGNED),
    **dict.fromkeys(("concentration", "footprint_area", "equivalent_pressure", "tangent_modulus"), _NOT_NEGATIVE),
    **dict.fromkeys(("area", "inertia", "height", "inner_bottom.thickness"), _NOT_NEGATIVE),
    **dict.fromkeys(("damping", "modulus_ratio"), _SHARE),
    "count": _COUNT,
    "poisson": (lambda values: (values >= 0) & (values <= 0.5), "a ratio from 0 to 0.5"),
}


def _array(name: str, given: Any) -> Array:
    try:
        values = np.asarray(given)
    except ValueError:
        values = np.array(None)
    if values.dtype.kind not in "iuf" or np.ma.is_masked(given):
        raise InputError(f"{name}: {given!r:.40} is not valid; give a number in SI, or an array of them")
    values = values.astype(float, copy=False)
    holds, words = _RULES.get(name) or _RULES.get(name.rpartition(".")[2], _POSITIVE)
    if not (sound := np.isfinite(values) & holds(values)).all():
        raise InputError(f"{name}: {values.flat[np.argmin(sound)]:g} is not valid; give {words}")
    return values


def checked(**arguments: Any) -> tuple[Array, ...]:
    """Checks the arguments, and returns them in order, broadcast to one shape."""
    arrays = {name: _array(name, given) for name, given in arguments.items()}
    try:
        size = np.broadcast(*arrays.values()).size
    except ValueError:
        shapes = ", ".join(f"{name} {values.shape}" for name, values in arrays.items() if values.ndim)
        raise InputError(f"the shapes do not broadcast: {shapes}; give arrays of one length") from None
    if size > limits.RESULT_ROWS:
        raise InputError(f"the arguments broadcast to {size:,} values, over {limits.RESULT_ROWS:,}; split them")
    return np.broadcast_arrays(*arrays.values())


def checked_pulse(time: Any, pressure: Any) -> tuple[Array, Array]:
    times, pressures = _array("time", time), _array("pressure", pressure)
    if times.ndim != 1 or times.shape != pressures.shape or not len(times):
        raise InputError(f"time has shape {times.shape} and pressure {pressures.shape}; give two lists of one length")
    if (backward := times[1:] < times[:-1]).any():
        raise InputError(f"time: it runs backward after {times[backward.argmax()]:g} s; sort the samples")
    return times, pressures


def formula(function: Callable[Arguments, Array]) -> Callable[Arguments, Array]:
    """Makes a formula return a scalar for scalar arguments, and refuse an answer that has overflowed."""

    @wraps(function)
    def guarded(*arguments: Arguments.args, **keys: Arguments.kwargs) -> Array:
        with np.errstate(all="ignore"):
            found = np.asarray(function(*arguments, **keys))
        if not np.isfinite(found).all():
            raise InputError(f"{function.__name__}: the arguments are too large or too small; give them in SI")
        return found[()]

    guarded.__module__ = "hullslam.formulas"
    return guarded
