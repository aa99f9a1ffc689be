"""The search for one panel's lightest designs: which design to run next, and which are ruled out."""

import numpy as np
from numpy.typing import NDArray

from hullslam._studies.optimise import bounds
from hullslam._studies.optimise.trial import Trial
from hullslam._util.arrays import Array

Designs = NDArray[np.intp]
_COMPARED, _COUNTED = 40, 400
"""The next run is the best of this many designs, by how many of so many others it is likely to rule out."""


def _sample(designs: Designs, count: int) -> Designs:
    return designs if len(designs) <= count else designs[np.linspace(0, len(designs) - 1, count).astype(int)]


class Search:
    """Designs are numbered from the lightest. It ends when each lighter than the winners has failed or is ruled out."""

    def __init__(self, measures: Array, families: Array, ranks: int) -> None:
        self._measures, self._families, self._ranks = measures, families, ranks
        self.trials: dict[int, Trial] = {}
        self._untried = np.ones(len(measures), bool)
        self._bounds = np.full(len(measures), -np.inf)
        self._margin = bounds.MARGIN
        self._forecasts = np.full((len(measures), len(bounds.MODES)), -np.inf, np.float32)
        self._distances = np.full(len(measures), np.inf, np.float32)
        self.winners: list[int] = []

    def _end(self) -> int:
        """No design from this one on can be a winner."""
        return self.winners[-1] if len(self.winners) == self._ranks else len(self._untried)

    def open_designs(self) -> Designs:
        """The designs that may still be winners."""
        end = self._end()
        return np.flatnonzero(self._untried[:end] & (self._bounds[:end] <= self._margin))

    def record(self, design: int, trial: Trial) -> None:
        self.trials[design], self._untried[design] = trial, False
        if trial.passed:
            self.winners = sorted([*self.winners, design])[: self._ranks]
        if not trial.demands:
            return
        known = bounds.logarithms(trial.demands)
        # A run below its own bound shows that the exponents do not hold here, and reopens what was ruled out narrowly.
        if self._bounds[design] > -2 * bounds.MARGIN:
            self._margin = max(self._margin, bounds.MARGIN + 2 * (self._bounds[design] - known.max()))
        related = np.flatnonzero(self._families[: self._end()] == self._families[design])
        changes = self._measures[related] - self._measures[design]
        self._bounds[related] = np.maximum(self._bounds[related], bounds.lower_bounds(known, changes))
        distances = np.abs(changes).sum(axis=1)
        nearer = distances < self._distances[related]
        self._distances[related[nearer]] = distances[nearer]
        self._forecasts[related[nearer]] = bounds.forecasts(known, changes[nearer])

    def next_designs(self, count: int) -> list[int]:
        """Up to `count` designs to run at the same time. There are none when the search is over."""
        designs = self.open_designs()
        chosen: list[int] = []
        while len(designs) and len(chosen) < count:
            design, settled = self._choose(designs)
            chosen.append(design)
            designs = designs[~settled & (designs != design)]
        return chosen

    def _choose(self, designs: Designs) -> tuple[int, NDArray[np.bool_]]:
        """A design to run, and which of the others that run is likely to settle."""
        likely = designs[self._forecasts[designs].max(axis=1) <= 0]
        if len(likely):
            return int(likely[0]), np.zeros(len(designs), bool)
        compared, counted = _sample(designs, _COMPARED), _sample(designs, _COUNTED)
        best = int(compared[::-1][np.argmax([self._rules_out(each, counted).sum() for each in compared[::-1]])])
        return best, self._rules_out(best, designs)

    def _rules_out(self, design: int, others: Designs) -> NDArray[np.bool_]:
        changes = self._measures[others] - self._measures[design]
        above = bounds.lower_bounds(self._forecasts[design], changes) > self._margin
        ruled_out: NDArray[np.bool_] = above & (self._families[others] == self._families[design])
        return ruled_out
