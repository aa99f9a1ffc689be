"""The full analysis of one design, as a task that any worker can do."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hullslam._analysis.layout import PanelLayout, Probes
from hullslam._analysis.modal_cache import ModalCache
from hullslam._analysis.outcome import Outcome, evaluate_criteria
from hullslam._analysis.panel_response import SolvedPanel
from hullslam._analysis.run import Run
from hullslam._analysis.whipping import Whipping
from hullslam._backend.job import FACES
from hullslam._case.case import Case
from hullslam._criteria.elastic import VonMises
from hullslam._results.tables import Verdict
from hullslam._structure.position import TOUCHING
from hullslam._studies.sweep.batch import is_built_in
from hullslam._util.errors import InputError

_NO_DENT = 0.93
"""The demand of a panel with little or no dent, which says only that it passes."""


@dataclass(frozen=True)
class Trial:
    """What one design came to."""

    passed: bool
    demands: dict[str, float] = field(default_factory=dict)
    """The utilisation in each way of failing that `bounds.EXPONENTS` knows. Above 1, the design fails."""
    worst: Verdict | None = None
    """The governing check. It is None if the stresses alone showed that the design fails."""
    warnings: tuple[tuple[str, str], ...] = ()
    """The code and the message of each."""
    error: str | None = None
    """Why the design could not be analysed."""


def _stress_demands(solved: SolvedPanel, factor: float) -> Iterator[tuple[str, float]]:
    """Parts of the von Mises stress, each of which follows the scantlings in its own way."""
    envelope, geometry, faces = solved.response.envelope, solved.geometry, solved.response.faces
    plating, flanges, webs = (
        np.isin(faces, [index for index, face in enumerate(FACES) if face in names])
        for names in (("outer", "inner"), ("flange",), ("web",))
    )
    allowed = factor * geometry.material.yield_stress
    yield "plating", envelope["von_mises"][plating].max() / allowed
    # On one of the two faces, the stress is at least that of the bending alone.
    along, across = envelope["tertiary_x"][plating], envelope["tertiary_y"][plating]
    yield "plate bending", np.sqrt((along**2 + across**2 - along * across).max()) / allowed
    for members, name, own, other in (
        (geometry.longitudinals, "longitudinal", "x", "y"),
        (geometry.frames, "frame", "y", "x"),
    ):
        if not members:
            continue
        allowed = factor * max(member.material.yield_stress for member in members)
        on_lines = [
            (np.abs(envelope[key][:, None] - geometry.lines("xy".index(key))[1:-1]) < TOUCHING).any(axis=1)
            for key in (other, own)
        ]
        web = webs & on_lines[0] & ~on_lines[1]
        yield f"{name} flange", np.abs(envelope[f"sigma_{own}"][flanges]).max(initial=0.0) / allowed
        yield f"{name} shear", np.sqrt(3) * np.abs(envelope["tau_xy"][web]).max(initial=0.0) / allowed
        yield f"{name} web", envelope["von_mises"][web].max(initial=0.0) / allowed


def _dent_demands(row: Verdict, details: dict[str, Any]) -> Iterator[tuple[str, float]]:
    """A dent grows far faster than its load. These roots of its utilisation grow no faster than the load does."""
    if row.value is not None and row.limit:
        on_stiffener = details.get("stiffener_set", 0.0)
        sets = {
            "plating dent": (row.value - on_stiffener, 8),
            "stiffener dent": (on_stiffener, 16),
            "dent": (row.value, 16),
        }
        for mode, (depth, root) in sets.items():
            yield mode, max((max(depth, 0.0) / row.limit) ** (1 / root), _NO_DENT)
    elif "collapses" in details.get("failure", "") and details.get("carried"):
        yield "dent", max(details["carried"] ** -0.5, 1.05)


def _check_demands(case: Case, outcome: Outcome) -> Iterator[tuple[str, float]]:
    for criterion, row in zip(case.criterion, outcome.verdicts, strict=True):
        details = json.loads(row.details)
        if not is_built_in(criterion):
            continue
        if row.criterion == "permanent_set":
            yield from _dent_demands(row, details)
        if row.utilisation is None:
            continue
        if "primary_stress" in details and "failure" in details:
            yield "steady buckling", row.utilisation
        elif row.criterion == "buckling":
            yield f"{details.get('mode')} buckling", row.utilisation
        elif row.criterion == "deflection":
            yield "deflection", row.utilisation


def run_trial(case: Case, whipping: Whipping | None, screening: bool = True) -> Trial:
    """Analyses the case's first panel. With `screening`, criteria are skipped if the stress is already too high."""
    factor = min((check.factor for check in case.criterion if type(check) is VonMises), default=None)
    demands: dict[str, float] = {}

    def evaluate(solved: SolvedPanel, probes: Probes, buckling_stress: float | None) -> Outcome:
        if factor is not None:
            demands.update((mode, float(value)) for mode, value in _stress_demands(solved, factor))
        if screening and max(demands.values(), default=0.0) > 1:
            return Outcome(solved.placed_panel, [], [], [])
        return evaluate_criteria(solved, probes, buckling_stress)

    try:
        run = Run(case, PanelLayout(case), ModalCache())
        run.whipping = whipping
        (outcome,) = run.respond_group([0], evaluate, is_shared=False)
    except InputError as error:
        return Trial(False, error=str(error))
    if not outcome.verdicts:
        return Trial(False, demands)
    for mode, value in _check_demands(case, outcome):
        demands[mode] = max(value, demands.get(mode, 0.0))
    worst = max(outcome.verdicts, key=lambda row: (not row.passed, row.utilisation or 0.0))
    return Trial(worst.passed, demands, worst, tuple(warning[1:] for warning in run.warnings_of(outcome)))
