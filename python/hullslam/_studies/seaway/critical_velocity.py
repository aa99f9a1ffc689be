"""The search for the velocity of the slam at which a check fails.

Unlike the search of sizing, it has a fixed number of runs. It therefore uses what is known of the answer: a
utilisation is close to a steady part plus a part that grows with the square of the velocity.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from hullslam._analysis.load_assignment import Warning
from hullslam._analysis.seaway.design_velocity import MIN_VELOCITY
from hullslam._util.errors import InputError

MAX_RUNS = 10
"""The most structural runs for one panel and one criterion."""
FIRST_VELOCITY, MAX_VELOCITY = 6.0, 100.0
# The search ends when a pass and a failure are within this ratio. A wider bracket than the second gets a warning.
_TOLERANCE, _WIDEST_BRACKET = 1.001, 1.02
# Until a pass and a failure are known, the velocity changes by at most this factor in a run.
_STRIDE = 3.0
# These shares of the critical velocity are tried with the runs that are left, since each should pass.
_CHECKED_SHARES = (0.7, 0.4)
# A utilisation may fall by this share before it counts as not rising, since a run has small errors of its own.
_NOISE = 0.03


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
    notes: Sequence[tuple[str, str]]
    """The code and the message of each warning about the search."""
    warnings: Sequence[Warning]
    """The warnings of the run at that velocity."""


Tried = dict[float, Trial]


def _bracket(tried: Tried) -> tuple[float, float]:
    """Returns the highest pass below every failure (or 0), and the lowest failure (or infinity)."""
    passes = [velocity for velocity, trial in tried.items() if trial.passed]
    # A plugin may refuse a low velocity, which says nothing against a higher one that passed.
    refused = {velocity for velocity, trial in tried.items() if trial.error and velocity < min(passes, default=0)}
    high = min(tried.keys() - passes - refused, default=math.inf)
    return max((velocity for velocity in passes if velocity < high), default=0.0), high


def _estimates(tried: Tried) -> list[float]:
    """Returns where the utilisation may be 1, from the three, the two and the one nearest to that, best first."""
    # A check may fail at a low utilisation, outside its range. That does not show where the verdict changes.
    known = [
        (v, t.utilisation) for v, t in tried.items() if 1e-3 < t.utilisation < 1e9 and t.passed == (t.utilisation <= 1)
    ]
    nearest = sorted(known, key=lambda point: abs(math.log(point[1])))[:3]
    found: list[float] = []
    if len(nearest) > 1 and math.isclose(nearest[0][1], nearest[1][1], rel_tol=1e-9):
        return found
    if len(nearest) == 3:
        velocities, values = np.array(nearest).T
        a, b, c = np.linalg.solve(np.vander(velocities), values - 1).tolist()
        if (square := b * b - 4 * a * c) > 0 and b + math.sqrt(square):
            found.append(-2 * c / (b + math.sqrt(square)))
    if len(nearest) > 1:
        (v0, u0), (v1, u1) = nearest[:2]
        found.append(math.sqrt(max(v0**2 + (1 - u0) * (v1**2 - v0**2) / (u1 - u0), 0)))
    return found + [velocity / math.sqrt(value) for velocity, value in nearest[:1]]


def _is_stalled(tried: Tried) -> bool:
    """Whether the last two runs agree, and the later one came less than half of the way to a utilisation of 1."""
    *_, before, last = tried.values()
    return before.passed == last.passed and abs(last.utilisation - 1) > max(abs(before.utilisation - 1) / 2, 0.02)


def _next_velocity(tried: Tried) -> float | None:
    """Returns None when the search has ended."""
    low, high = _bracket(tried)
    if high <= max(low * _TOLERANCE, MIN_VELOCITY) or low >= MAX_VELOCITY:
        return None
    margin = _TOLERANCE**0.45
    fallback = low * _STRIDE if math.isinf(high) else math.sqrt(low * high) or high / _STRIDE
    estimates = [] if low and math.isfinite(high) and _is_stalled(tried) else _estimates(tried)
    aim = next((each for each in estimates if low / margin < each < high * margin), fallback)
    # The aim is moved a little toward the far end of the bracket, so that two good estimates close it.
    aim = aim * margin if aim - low < high - aim else aim / margin
    least, most = (low * margin, high / margin) if low else (high / _STRIDE, high / margin)
    return min(max(aim, least, MIN_VELOCITY), most, MAX_VELOCITY, low * _STRIDE if math.isinf(high) else math.inf)


def _lower_velocity(tried: Tried) -> float | None:
    """Returns a velocity well below the critical one, near which none has been tried."""
    low, high = _bracket(tried)
    velocities = (share * low for share in _CHECKED_SHARES if math.isfinite(high) and share * low >= MIN_VELOCITY)
    return next((new for new in velocities if all(abs(math.log(new / old)) > 0.11 for old in tried)), None)


def _not_rising(tried: Tried) -> list[tuple[str, str]]:
    known = sorted((velocity, trial) for velocity, trial in tried.items() if not trial.error)
    for (slow, at_slow), (fast, at_fast) in pairwise(known):
        if at_fast.passed and at_slow.utilisation > max(at_fast.utilisation, 0.3) * (1 + _NOISE):
            fault = f"the utilisation is {at_slow.utilisation:.3g} at {slow:.3g} m/s but {at_fast.utilisation:.3g} at"
            remedy = "so the check may fail at a velocity that was not tried; sweep the load's velocity to see"
            return [("utilisation_not_rising", f"{fault} {fast:.3g} m/s, {remedy}")]
    return []


def _critical(tried: Tried) -> Critical:
    if all(trial.error for trial in tried.values()):
        raise tried[FIRST_VELOCITY].error or AssertionError
    (low, high), notes = _bracket(tried), _not_rising(tried)
    if not low:
        fault = f"the check fails even at {high:.2g} m/s, so its probability of failure is taken as 1"
        return Critical(0.0, [*notes, ("fails_without_slam", f"{fault}; use `hullslam run` to see why")], ())
    if low >= MAX_VELOCITY:
        return Critical(math.inf, notes, tried[FIRST_VELOCITY].warnings)
    if high in tried and (error := tried[high].error):
        fault = f"the panel cannot be run at {high:.4g} m/s ({error})"
        notes.append(("critical_velocity_bound", f"{fault}, so {low:.4g} m/s is taken as critical"))
    elif high > _WIDEST_BRACKET * low and tried[low].utilisation < 0.99:
        above = f"up to {high:.4g} m/s" if high in tried else "higher"
        fault = f"after {MAX_RUNS} runs the critical velocity is taken as {low:.4g} m/s, but it may be {above}"
        notes.append(("critical_velocity_bound", f"{fault}; the risk may be lower than it is shown"))
    return Critical(low, notes, tried[low].warnings)


def search(attempt: Callable[[float], Trial]) -> Critical:
    """Finds where a check begins to fail, within 0.1 % if `MAX_RUNS` attempts are enough, and never above it."""
    tried: Tried = {}
    velocity: float | None = FIRST_VELOCITY
    while velocity and len(tried) < MAX_RUNS:
        tried[velocity] = attempt(velocity)
        # The last run is kept for a lower velocity, if one is still wanted.
        steps = (_lower_velocity, _next_velocity) if len(tried) == MAX_RUNS - 1 else (_next_velocity, _lower_velocity)
        velocity = next((found for step in steps if (found := step(tried)) and found not in tried), None)
    return _critical(tried)
