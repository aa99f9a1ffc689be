"""A bracketing search for the step at which checks turn from failing to passing, among discrete values."""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol


class Tried(Protocol):
    @property
    def passed(self) -> bool: ...

    @property
    def utilisation(self) -> float:
        """The greatest utilisation of all checks. It is infinite if one has no value."""


@dataclass(frozen=True)
class Ladder:
    """The discrete values to search, called rungs, in the order in which the utilisation is expected to fall."""

    rungs: range
    position: Callable[[int], float]
    """It rises with the rung, about as the logarithm of the utilisation falls."""
    stride: float
    """The longest first step in position. Each later one may be twice as long."""

    def rung_at(self, position: float, among: range) -> int:
        """The first rung at or past a position, or else the last one."""
        return among[min(bisect_left(among, position, key=self.position), len(among) - 1)]


def _crossing(points: Sequence[tuple[float, float]]) -> float | None:
    """The position at which the utilisation is 1, if the two points nearest to that show it."""
    known = sorted(((x, math.log(u)) for x, u in points if 0 < u < math.inf), key=lambda point: abs(point[1]))
    if len(known) < 2:
        return known[0][0] + known[0][1] if known else None
    (a, at_a), (b, at_b) = known[:2]
    fall = (at_a - at_b) / (b - a)
    return a + at_a / fall if fall > 1e-9 else None


def boundary(attempt: Callable[[int], Tried], ladder: Ladder, start: int) -> int | None:
    """Finds a rung that passes while the one before it fails or does not exist. None if no rung tried passes."""
    low, high = ladder.rungs.start - 1, ladder.rungs.stop
    rung, stride, points, gaps = start, ladder.stride, [], [math.inf, math.inf]
    while True:
        tried, here = attempt(rung), ladder.position(rung)
        low, high = (low, rung) if tried.passed else (rung, high)
        if not (between := range(low + 1, high)):
            return high if high in ladder.rungs else None
        points.append((here, tried.utilisation))
        aim = _crossing(points)
        if low in ladder.rungs and high in ladder.rungs:
            ends = ladder.position(low), ladder.position(high)
            # Bisection takes over where the secant leaves the bracket or stalls.
            if aim is None or not ends[0] <= aim <= ends[1] or len(between) > gaps[-2] / 2:
                aim = sum(ends) / 2
            gaps.append(len(between))
        else:
            way = -1 if tried.passed else 1
            ahead = math.inf if aim is None else way * (aim - here)
            # The least step grows too, so that a utilisation that only creeps toward 1 cannot stall the search.
            least = stride / 2**8 if len(points) > 3 else 0.0
            aim, stride = here + way * (stride if ahead < 0 else min(max(ahead, least), stride)), 2 * stride
        rung = ladder.rung_at(aim, between)
