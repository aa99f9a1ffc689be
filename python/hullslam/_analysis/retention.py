"""Which solved structures a run keeps once their panels are done."""

import math
import threading
from collections import Counter
from collections.abc import Iterable, Sequence

from hullslam._analysis.modal_cache import ModalCache
from hullslam._analysis.outcome import Outcome
from hullslam._backend.panel import PanelDesign
from hullslam._results.hot_spots import WORST_PANELS


class Retention:
    """Frees each structure after its last panel, except those of the worst panels, which the figures will need."""

    def __init__(self, modal_cache: ModalCache, designs: Iterable[PanelDesign], frees: bool) -> None:
        """`designs` has an entry for each group of panels that will be run."""
        self._modal_cache, self._frees = modal_cache, frees
        self._groups_left = Counter(designs)
        self._severity: dict[PanelDesign, tuple[tuple[bool, float], float]] = {}
        self._lock = threading.Lock()

    def is_shared(self, design: PanelDesign) -> bool:
        """Whether another group of this design is running or still to run."""
        return self._groups_left[design] > 1

    def finish(self, design: PanelDesign, outcomes: Sequence[Outcome]) -> None:
        """Records that one group of this design is done."""
        with self._lock:
            self._groups_left[design] -= 1
            if not self._frees:
                return
            check, stress = self._severity.get(design, ((False, -1.0), -1.0))
            for outcome in (outcome for outcome in outcomes if outcome.greatest_stress is not None):
                stress = max(stress, outcome.greatest_stress or 0.0)
                for row in outcome.verdicts:
                    check = max(check, (not row.passed, math.inf if row.utilisation is None else row.utilisation))
            self._severity[design] = check, stress
            self._free_the_rest()

    def _free_the_rest(self) -> None:
        finished = [design for design in self._severity if not self._groups_left[design]]
        by_check = sorted(finished, key=lambda design: self._severity[design][0], reverse=True)
        most_stressed = max(finished, key=lambda design: self._severity[design][1], default=None)
        for design in by_check[WORST_PANELS:]:
            if design is not most_stressed:
                self._modal_cache.forget(design)
                del self._severity[design]
