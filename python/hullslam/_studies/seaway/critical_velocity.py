"""The search for the velocity of the slam at which a check fails."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import pairwise

from hullslam._analysis.load_assignment import Warning
from hullslam._analysis.seaway.design_velocity import MIN_VELOCITY
from hullslam._studies.sizing.search import Ladder, boundary
from hullslam._util.errors import InputError

MAX_RUNS = 10
"""The most structural runs for one panel and one criterion."""
MAX_VELOCITY = 100.0
FIRST_VELOCITY = 6.0
# The velocities that can be tried are this ratio apart. They fall as the index rises, as the utilisation should.
_RATIO = 1.001
_STEPS = range(
    math.ceil(math.log(MAX_VELOCITY / FIRST_VELOCITY, 1 / _RATIO)),
    1 + int(math.log(MIN_VELOCITY / FIRST_VELOCITY, 1 / _RATIO)),
)
# A pressure, and so a stress, grows about as the square of the velocity.
_LADDER = Ladder(_STEPS, lambda step: 2 * step * math.log(_RATIO), 2 * math.log(3))
# These shares of the critical velocity are tried with the runs that are left, since each should pass.
_CHECKED_SHARES = (0.7, 0.4)
# A utilisation may fall by this much before it counts as not rising, since a run has small errors of its own.
_NOISE = 0.03
_WIDEST_BRACKET = 1.02


def _velocity(step: int) -> float:
    return FIRST_VELOCITY * _RATIO**-step


@dataclass(frozen=True)
class Trial:
    """One check of one panel at one velocity."""

    passed: bool
    utilisation: float
    """It is infinite if the check has no value."""
    warnings: Sequence[Warning] = ()
    error: InputError | None = None
    """Why the panel could not be run. That counts as a failure."""


@dataclass(frozen=True)
class Critical:
    velocity: float
    """The highest velocity that passed, below every one that failed. It is 0 or infinite if all of them agree."""
    notes: list[tuple[str, str]] = field(default_factory=list)
    """The code and the message of each warning about the search."""
    warnings: Sequence[Warning] = ()
    """The warnings of the run at that velocity."""


class _OutOfRuns(Exception):
    pass


class _Search:
    def __init__(self, attempt: Callable[[float], Trial]) -> None:
        self._attempt, self._allowed = attempt, MAX_RUNS - 1
        self._tried: dict[int, Trial] = {}

    def _at(self, step: int) -> Trial:
        if step not in self._tried:
            if len(self._tried) >= self._allowed:
                raise _OutOfRuns
            self._tried[step] = self._attempt(_velocity(step))
        return self._tried[step]

    def _bracket(self) -> tuple[int | None, int | None]:
        """Returns the steps of the critical velocity and of the failure just above it."""
        slowest_pass = max((step for step, trial in self._tried.items() if trial.passed), default=_STEPS.stop)
        # A plugin may refuse a low velocity, which says nothing against a higher one that passed.
        failures = (s for s, t in self._tried.items() if not t.passed and not (t.error and s > slowest_pass))
        failed = max(failures, default=None)
        passes = (step for step, trial in self._tried.items() if trial.passed and (failed is None or step > failed))
        return min(passes, default=None), failed

    def _run(self) -> None:
        with suppress(_OutOfRuns):
            boundary(self._at, _LADDER, 0)
        self._allowed = MAX_RUNS
        found, failed = self._bracket()
        with suppress(_OutOfRuns):
            for share in _CHECKED_SHARES if found is not None and failed is not None else ():
                assert found is not None
                step = min(found + round(math.log(share, 1 / _RATIO)), _STEPS[-1])
                is_new = all(abs(step - other) > math.log(1.12, _RATIO) for other in self._tried)
                if is_new and not self._at(step).passed and not self._at(step).error:
                    boundary(self._at, Ladder(range(step, _STEPS.stop), _LADDER.position, _LADDER.stride), step)
                    break

    def _falls(self) -> tuple[int, int] | None:
        """Returns a slower step whose utilisation is clearly above that of a faster one that passed."""
        known = sorted((step, trial) for step, trial in self._tried.items() if not trial.error)
        for (fast, at_fast), (slow, at_slow) in pairwise(known):
            if at_fast.passed and at_slow.utilisation > max(at_fast.utilisation, 0.3) * (1 + _NOISE):
                return slow, fast
        return None

    def critical(self) -> Critical:
        self._run()
        if all(trial.error for trial in self._tried.values()):
            raise self._tried[0].error or AssertionError
        (found, failed), notes = self._bracket(), []
        if pair := self._falls():
            slow, fast = (f"{self._tried[step].utilisation:.3g} at {_velocity(step):.3g} m/s" for step in pair)
            fault = f"the utilisation is {slow} but {fast}, so the check may fail at a velocity that was not tried"
            notes.append(("utilisation_not_rising", f"{fault}; sweep the load's velocity to see"))
        if found is None:
            assert failed is not None
            fault = f"the check fails even at {_velocity(failed):.2g} m/s, so its probability of failure is taken as 1"
            notes.append(("fails_without_slam", f"{fault}; use `hullslam run` to see why"))
            return Critical(0.0, notes, self._tried[failed].warnings)
        if failed is None and found == _STEPS.start:
            return Critical(math.inf, notes, self._tried[0].warnings)
        velocity = _velocity(found)
        if failed is not None and (error := self._tried[failed].error):
            fault = f"the panel cannot be run at {_velocity(failed):.4g} m/s ({error})"
            notes.append(("critical_velocity_bound", f"{fault}, so {velocity:.4g} m/s is taken as critical"))
        elif failed is None or _velocity(failed) > _WIDEST_BRACKET * velocity:
            above = "higher" if failed is None else f"up to {_velocity(failed):.4g} m/s"
            fault = f"after {MAX_RUNS} runs the critical velocity is taken as {velocity:.4g} m/s, but it may be {above}"
            notes.append(("critical_velocity_bound", f"{fault}; the risk may be lower than it is shown"))
        return Critical(velocity, notes, self._tried[found].warnings)


def search(attempt: Callable[[float], Trial]) -> Critical:
    """Finds where a check begins to fail, within 0.1 % if `MAX_RUNS` attempts are enough, and never above it."""
    return _Search(attempt).critical()
