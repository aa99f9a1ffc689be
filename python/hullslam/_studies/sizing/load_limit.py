"""The search for the greatest load scale, and for the greatest entry speed, that pass."""

import math
from collections.abc import Callable
from typing import NamedTuple

from hullslam._studies.sizing.search import Ladder, boundary
from hullslam._studies.sizing.trials import Trial
from hullslam._util import limits

# The factors that can be tried are powers of this ratio.
_RATIO = 1.0005
# The entry speeds that are tried lie between these, in m/s, unless the case's own is beyond them.
_SPEEDS = (0.05, 100.0)


class Limit(NamedTuple):
    value: float
    """It is 0 if nothing passes, and infinite if nothing fails."""
    found: Trial
    """The trial at that value, or the case's own if the value is 0 or infinite."""
    notes: list[str]


def _rung(factor: float) -> int:
    return -round(math.log(factor, _RATIO))


def _beyond(beyond: Trial, what: str, criterion: str | None) -> list[str]:
    if not math.isfinite(beyond.utilisation):
        return [f"Just above the {what} {beyond.fault}"]
    return [] if beyond.criterion == criterion else [f"The {what} is set by {beyond.criterion}"]


def greatest_scale(attempt: Callable[[float], Trial], criterion: str | None) -> Limit:
    """`criterion` is the one that sets the thickness. A note says so if another sets the scale."""

    def at(rung: int) -> Trial:
        return attempt(_RATIO**-rung)

    rungs = range(_rung(limits.SIZED_SCALE), _rung(1 / limits.SIZED_SCALE) + 1)
    ladder = Ladder(rungs, lambda rung: rung * math.log(_RATIO), math.log(3))
    rung = boundary(at, ladder, 0) if at(0).passed or at(rungs[-1]).passed else None
    if rung is None:
        return Limit(0.0, at(0), [f"No scale passes: however small the slam, {at(rungs[-1]).fault}"])
    if rung == rungs[0]:
        return Limit(math.inf, at(0), ["No scale on the slam makes a check fail"])
    return Limit(_RATIO**-rung, at(rung), _beyond(at(rung - 1), "load scale", criterion))


def greatest_velocity(attempt: Callable[[float], Trial], velocity: float, criterion: str | None) -> Limit:
    """`attempt` takes a factor on the case's own `velocity`."""

    def at(rung: int) -> Trial:
        return attempt(_RATIO**-rung)

    slowest, fastest = min(_SPEEDS[0], velocity), max(_SPEEDS[1], velocity)
    rungs = range(_rung(fastest / velocity), _rung(slowest / velocity) + 1)
    # A pressure, and so a stress, grows about as the square of the speed.
    rung = boundary(at, Ladder(rungs, lambda rung: 2 * rung * math.log(_RATIO), 2 * math.log(2)), 0)
    if rung is None:
        return Limit(0.0, at(0), [f"No entry speed passes: even at {slowest:g} m/s, {at(rungs[-1]).fault}"])
    if rung == rungs[0]:
        return Limit(math.inf, at(0), [f"No entry speed up to {fastest:g} m/s makes a check fail"])
    return Limit(velocity * _RATIO**-rung, at(rung), _beyond(at(rung - 1), "entry speed", criterion))
