"""The order in which variants run, and which of their keys are set here rather than on a worker.

Whatever may read a file is set here, and travels with its data. Workers set the other keys of built-in
loads and criteria, so that this process does not limit a large sweep's speed.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hullslam._analysis.layout import PanelLayout
from hullslam._analysis.modal_cache import ModalCache
from hullslam._case.case import Case
from hullslam._case.dotted import Steps
from hullslam._case.edits import Change, Editor
from hullslam._loads.kinds.table import READING_KEYS, Table
from hullslam._studies.sweep.batch import Row, Variant, failed, is_built_in
from hullslam._studies.sweep.variants import Blank, Numbers, Variants

_KINDS = ("load", "criterion")
# These change no mode, so variants that differ only in them share a solved structure.
_NOT_IN_DESIGN = frozenset(
    ("grade", "yield_stress", "ultimate_stress", "tangent_modulus", "duration", "time_step", "probe", "title", "name")
)


def _needs_this_process(case: Case, steps: Steps) -> bool:
    if steps[0] not in _KINDS or len(steps) < 3 or steps[2] == "kind":
        return True
    items, index = getattr(case, str(steps[0])), int(steps[1])
    if index >= len(items) or not is_built_in(items[index]):
        return True
    return isinstance(items[index], Table) and steps[2] in READING_KEYS


class Plan:
    def __init__(self, case: Case, variants: Variants, context: dict[str, Any]) -> None:
        self._case, self._variants, self._editor = case, variants, Editor(context)
        keys = [axis.steps for axis in variants.axes]
        roots = [steps for steps in keys if _needs_this_process(case, steps)]
        # A load's keys are set together, since one may be valid only with another.
        here = [any(steps[: len(root[:2])] == root[:2] for root in roots) for steps in keys]
        ranks = [
            (steps[0] in _KINDS, steps[0] not in _KINDS and not _NOT_IN_DESIGN.isdisjoint(steps), steps not in roots)
            for steps in keys
        ]
        self._order = sorted(range(len(keys)), key=lambda k: (not here[k], ranks[k]))
        self._here, self._there = ([k for k in self._order if here[k] == side] for side in (True, False))
        self._structure_keys = sum(steps[0] not in _KINDS for steps in keys)

    def _changes(self, axes: list[int], levels: list[Numbers]) -> list[list[Change]]:
        """For each variant, the changes that these axes make. `levels` is that of `Variants.levels`."""
        changes: list[list[Change]] = [[] for _ in range(len(levels[0]))]
        for k in axes:
            axis, blank = self._variants.axes[k], Blank.BLANK
            for own, value in zip(changes, axis.values(levels[k]), strict=True):
                if value is not blank:
                    own.append((axis.steps, value))
        return changes

    def case_of(self, number: int) -> Case:
        """One variant's case, with all of its keys set."""
        (changes,) = self._changes(self._order, self._variants.levels(np.array([number])))
        return self._editor.edited(self._case, changes)

    def _in_order(self, done: NDArray[np.bool_]) -> Iterator[tuple[int, list[int], list[Change], list[Change]]]:
        """Each variant's number, its levels of the keys that are set here, and its changes here and on a worker."""
        for chunk in self._variants.sorted_by(self._order):
            numbers = chunk[~done[chunk]]
            levels = self._variants.levels(numbers)
            changes = (self._changes(axes, levels) for axes in (self._here, self._there))
            yield from zip(numbers.tolist(), np.column_stack(levels)[:, self._here].tolist(), *changes, strict=True)

    def remaining(self, done: NDArray[np.bool_]) -> Iterator[Variant | Row]:
        """Yields the variants still to run, sorted by structure. One that is refused here is yielded as its row."""
        case_levels = layout_levels = fault = None
        modal_cache = ModalCache()
        for number, here, changes_here, changes_there in self._in_order(done):
            if here != case_levels:
                case_levels, fault = here, None
                try:
                    case = self._editor.edited(self._case, changes_here)
                    if here[: self._structure_keys] != layout_levels:
                        panel_layout = PanelLayout(case)
                        modal_cache = modal_cache.restricted_to(panel_layout.designs)
                        layout_levels = here[: self._structure_keys]
                except (Exception, SystemExit) as error:
                    fault = failed(number, error)[1:]
            if fault:
                yield (number, *fault)
            else:
                yield Variant(number, case, changes_there, panel_layout, modal_cache)
