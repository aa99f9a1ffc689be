"""The search for the least thickness that passes."""

import math
from collections.abc import Callable
from typing import NamedTuple

from hullslam._structure.geometry import PanelGeometry, strakes_in
from hullslam._structure.panel import Panel
from hullslam._studies.sizing.search import Ladder, boundary
from hullslam._studies.sizing.trials import Trial
from hullslam._util import limits

_STEPS_A_METRE = 2000
# This many thicknesses just above the answer are checked too.
_ABOVE = 2
# Below half the answer, two utilisations in a row above this end the search for a thinner plate that passes.
_FAR_BEYOND = 4.0
# Yield damps any resonance, so the whole panel's dent, which is slow to solve, ends that search at this utilisation.
_BEYOND_IF_PLASTIC = 1.5


class LeastThickness(NamedTuple):
    thickness: float | None
    found: Trial
    """The trial at that thickness, or the best one if none passes."""
    governing: Trial
    """The trial half a millimetre thinner, where there is one."""
    notes: list[str]


def _millimetres(step: int) -> str:
    return f"{1e3 * step / _STEPS_A_METRE:g} mm"


def _thicknesses(panel: Panel, geometry: PanelGeometry) -> Ladder:
    """The thicknesses of the thinnest strake that a case would accept, in half millimetres."""
    room = min(
        min(field.size) / 3 - max(strake.thickness for strake in strakes_in(geometry.strakes, field.y))
        for field in geometry.fields
    )
    if inner := geometry.inner_bottom:
        room = min(room, 2 * inner.height - inner.thickness - max(strake.thickness for strake in geometry.strakes))
    most = min(panel.thickness + room, max(limits.SIZED_THICKNESS, panel.thickness))
    first = math.ceil((panel.corrosion + 1e-4) * _STEPS_A_METRE)
    steps = range(first, max(first, math.floor(most * _STEPS_A_METRE + 1e-9)) + 1)
    # A plate's bending stress falls as its thickness squared.
    return Ladder(steps, lambda step: 2 * math.log(step / _STEPS_A_METRE - panel.corrosion), 2 * math.log(1.5))


class ThicknessSearch:
    def __init__(self, panel: Panel, geometry: PanelGeometry, attempt: Callable[[float], Trial]) -> None:
        self._panel, self._attempt, self._ladder = panel, attempt, _thicknesses(panel, geometry)
        self._tried: dict[int, Trial] = {}

    def _at(self, step: int) -> Trial:
        self._tried[step] = self._attempt(step / _STEPS_A_METRE)
        return self._tried[step]

    def _least_utilised(self) -> int:
        """Bisects around the best trial. A stiffener's stress can have a minimum that the search stepped over."""
        while True:
            best = min(self._tried, key=lambda step: (not self._tried[step].passed, self._tried[step].utilisation))
            below = max((step for step in self._tried if step < best), default=self._ladder.rungs.start)
            above = min((step for step in self._tried if step > best), default=best)
            untried = [step for step in ((below + best) // 2, (best + above) // 2) if step not in self._tried]
            if self._tried[best].passed or not untried:
                return best
            for step in untried:
                self._at(step)

    def _thinnest_from(self, least: int) -> int:
        """Tries each thinner plate, since a slam can be in resonance with one thickness and not with a smaller one."""
        far_beyond, plastic, corrosion = 0, 0, self._panel.corrosion * _STEPS_A_METRE
        for step in reversed(range(self._ladder.rungs.start, least)):
            if plastic >= 2 or (far_beyond >= 2 and step - corrosion < (least - corrosion) / 2):
                break
            trial = self._at(step)
            least = step if trial.passed else least
            far_beyond = far_beyond + 1 if trial.utilisation > _FAR_BEYOND else 0
            plastic = plastic + 1 if trial.detail("part") == "panel" and trial.utilisation > _BEYOND_IF_PLASTIC else 0
        return least

    def least(self, is_dynamic: bool) -> LeastThickness:
        steps = self._ladder.rungs
        start = min(max(round(self._panel.thickness * _STEPS_A_METRE), steps[0]), steps[-1])
        if (least := boundary(self._at, self._ladder, start)) is None:
            if not (best := self._at(step := self._least_utilised())).passed:
                note = f"No thickness up to {_millimetres(steps[-1])} passes: at best, at {_millimetres(step)}, "
                return LeastThickness(None, best, best, [note + best.fault])
            least = boundary(self._at, self._ladder, step) or step
        if is_dynamic:
            least = self._thinnest_from(least)
        for step in range(least + 1, min(least + 1 + _ABOVE, steps.stop)):
            self._at(step)
        thinner = self._at(least - 1) if least - 1 in steps else None
        notes = []
        if thinner is None:
            notes.append("The thinnest plating that can be given passes, so these criteria do not size it")
        elif not math.isfinite(thinner.utilisation):
            notes.append(f"At {_millimetres(least - 1)} {thinner.fault}")
        if failing := [step for step, trial in self._tried.items() if step > least and not trial.passed]:
            notes.append(f"Thicker is not always safer: at {_millimetres(max(failing))} {self._at(max(failing)).fault}")
        governing = thinner if thinner and not thinner.error else self._at(least)
        return LeastThickness(least / _STEPS_A_METRE, self._at(least), governing, notes)
