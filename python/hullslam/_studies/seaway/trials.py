"""The structural runs from which each panel's critical velocities are found."""

import math
from collections.abc import Sequence
from functools import partial

from hullslam._analysis.layout import PanelLayout
from hullslam._analysis.modal_cache import ModalCache
from hullslam._analysis.run import Run
from hullslam._backend.threads import current_control
from hullslam._case.case import Case
from hullslam._case.seaway.load_velocity import at_velocity, has_velocity
from hullslam._studies.seaway.critical_velocity import Critical, Trial, search
from hullslam._util.errors import InputError


class Trials:
    """Runs panels at any velocity, with every load that has such a key set to it. It pickles without its modes."""

    def __init__(self, case: Case, panel_layout: PanelLayout) -> None:
        self._case, self._layout = case.model_copy(update={"seaway": None}), panel_layout
        self._modal_cache = ModalCache()

    def run_at(self, velocity: float, criterion: int = 0) -> Run:
        loads = enumerate(self._case.load)
        loads_at = tuple(at_velocity(load, velocity, f"load.{k}") if has_velocity(load) else load for k, load in loads)
        update = {"load": loads_at, "criterion": self._case.criterion[criterion : criterion + 1]}
        return Run(self._case.model_copy(update=update), self._layout, self._modal_cache)

    def _attempt(self, indices: Sequence[int], criterion: int, velocity: float) -> list[Trial]:
        current_control().poll()
        try:
            run = self.run_at(velocity, criterion)
            run.run_girder(1)
            placed_panels = [self._layout.placed_panels[index] for index in indices]
            outcomes = run.respond(placed_panels, run.loading.on_panel[indices[0]], run.whipping)
        except InputError as error:
            # The run had only this criterion, which its message therefore calls the first.
            named = InputError(str(error).replace("criterion.0", f"criterion.{criterion}", 1))
            return [Trial(False, math.inf, error=named)] * len(indices)
        verdicts = [outcome.verdicts[0] for outcome in outcomes]
        return [
            Trial(row.passed, math.inf if row.utilisation is None else row.utilisation, run.warnings_of(outcome))
            for row, outcome in zip(verdicts, outcomes, strict=True)
        ]

    def _of_criterion(self, indices: Sequence[int], criterion: int) -> list[Critical]:
        known: dict[float, list[Trial]] = {}

        def attempt(member: int, velocity: float) -> Trial:
            if velocity not in known:
                known[velocity] = self._attempt(indices, criterion, velocity)
            return known[velocity][member]

        return [search(partial(attempt, member)) for member in range(len(indices))]

    def __call__(self, task: tuple[Sequence[int], bool]) -> list[tuple[Critical, ...]]:
        """Returns the critical velocity of each criterion, for each of some panels that respond alike.

        The task is their indices, and whether no later task has their design, so that its modes can be freed.
        """
        indices, is_last = task
        found = [self._of_criterion(indices, criterion) for criterion in range(len(self._case.criterion))]
        if is_last:
            self._modal_cache.forget(self._layout.placed_panels[indices[0]].design)
        return list(zip(*found, strict=True))
