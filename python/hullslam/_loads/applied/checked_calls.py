"""Calls into a load's own code, whose faults must not become results."""

from typing import Any

import numpy as np

from hullslam._plugin_api.load import Load
from hullslam._plugin_api.registry import plugin_name
from hullslam._util import limits
from hullslam._util.arrays import Array
from hullslam._util.errors import InputError

_GREATEST = 1e15
# These are parts of what NumPy says when an array is treated as one number.
_SCALAR_ERRORS = "truth value of an array", "converted to Python scalars"


class CheckedCalls:
    def __init__(self, load: Load, place: str) -> None:
        self.load, self.place = load, place
        self.is_built_in = type(load).__module__.startswith("hullslam.")
        """The package's tests put its own loads through the costlier checks, so a run need not."""
        self._sampling_warnings: list[tuple[str, str]] = []

    def warn(self, code: str, complaint: str) -> None:
        self._sampling_warnings.append((code, f"kind {self.load.kind!r} {complaint}"))

    def fault(self, complaint: str) -> InputError:
        return InputError(f"{self.place}: kind {self.load.kind!r} ({plugin_name(type(self.load))}) {complaint}")

    def _call(self, method: str, *arguments: Array) -> Any:
        try:
            with np.errstate(all="ignore"):
                return getattr(self.load, method)(*arguments)
        except InputError as error:
            raise InputError(f"{self.place} ({self.load.kind}): {error}") from error
        except Exception as error:
            slip = any(words in str(error) for words in _SCALAR_ERRORS)
            hint = " Its arguments are arrays: use np.where in place of if, and np.sin in place of math.sin" * slip
            raise self.fault(f"failed in {method}(): {type(error).__name__}: {error}.{hint}") from error

    def _numbers(self, method: str, found: Any) -> Array:
        try:
            # It is copied, since a load may hand out an array that it keeps.
            return np.asarray(found).astype(float, casting="same_kind", copy=not self.is_built_in)
        except (TypeError, ValueError):
            raise self.fault(f"returned {found!r:.40} from {method}(); return an array of real numbers") from None

    def _pressures(self, method: str, *arguments: Array) -> Array:
        found, t = self._numbers(method, self._call(method, *(a.copy() for a in arguments))), arguments[-1]
        if found.shape != t.shape:
            remedy = "return one pressure for each t, as np.full_like(t, value) does for a constant"
            raise self.fault(f"returned shape {found.shape} from {method}() for shape {t.shape}; {remedy}")
        if not (sound := np.abs(found) < _GREATEST).all():
            first = np.argmin(sound)
            value = str(found.flat[first]).replace("nan", "NaN")
            place = "".join(f"{name} = {at.flat[first]:g} m, " for name, at in zip("xy", arguments[:-1], strict=False))
            raise self.fault(f"returned {value} Pa at {place}t = {t.flat[first]:g} s; make the pressure finite there")
        return found

    def history(self, t: Array) -> Array:
        return self._pressures("history", t)

    def pressure(self, x: Array, y: Array, t: Array) -> Array:
        return self._pressures("pressure", x, y, t)

    def check_pointwise(self, method: str, *arguments: Array) -> None:
        """Refuses a pressure that depends on the other points of a call, as one scaled by its own maximum does."""
        whole = self._pressures(method, *arguments)
        sizes = np.abs(whole)
        for part in (np.arange(len(whole))[::-3], np.abs(sizes - sizes.max() / 2).argmin()[None]):
            again = self._pressures(method, *(argument[part] for argument in arguments))
            if np.abs(again - whole[part]).max() > 1e-4 * sizes.max():
                raise self.fault(
                    f"does not return the same pressure from {method}() when asked for the same points again; "
                    "compute each from its own arguments alone, with no random numbers and no sum or maximum over t"
                )

    def corners(self) -> Array | None:
        found = self._call("corners")
        if found is None:
            return None
        # A few sound numbers are checked far sooner without NumPy.
        plain = isinstance(found, tuple) and all(type(t) in (int, float) and abs(t) < _GREATEST for t in found)
        if plain and found and list(found) == sorted(found):
            return np.array([*dict.fromkeys(found)], float)
        times = self._numbers("corners", found)
        if times.ndim != 1 or not 0 < len(times) <= limits.ROWS or not np.isfinite(times).all():
            raise self.fault("returned no list of finite times from corners(); return one, or None")
        steps = np.diff(times)
        if (steps < 0).any():
            raise self.fault("returned times out of order from corners(); sort them")
        return times if steps.all() else np.unique(times)

    def warnings(self) -> list[tuple[str, str]]:
        """Returns the load's own warnings, and those that arose in sampling it."""
        try:
            own = self.load.warnings()
            return ([(str(code), str(message)) for code, message in own] if own else []) + self._sampling_warnings
        except Exception as error:
            raise self.fault(f"failed in warnings(), which gives (code, message) pairs: {error}") from error
