"""A whole case: the girder first, then each set of like panels on a thread."""

from collections.abc import Callable, Sequence
from itertools import chain
from math import tau
from typing import Any

from hullslam._analysis import validity
from hullslam._analysis.job import core_loads, core_probe, panel_job, response_key
from hullslam._analysis.layout import PanelLayout, PlacedPanel
from hullslam._analysis.load_assignment import LoadAssignment
from hullslam._analysis.modal_cache import ModalCache
from hullslam._analysis.outcome import Outcome, Probes, evaluate_criteria, past_buckling, with_hot_spot
from hullslam._analysis.panel_response import SolvedPanel
from hullslam._analysis.time_settings import case_time_settings
from hullslam._analysis.whipping import Whipping, primary_stress, solve_whipping
from hullslam._backend.errors import Buckled, errors_at
from hullslam._backend.job import CoreProbe, PanelModel, solve_excited_modes
from hullslam._backend.panel import PanelDesign
from hullslam._backend.threads import Progress, current_control, parallel_map
from hullslam._case.case import Case
from hullslam._loads.applied.load import AppliedLoad
from hullslam._results.envelopes import Envelopes
from hullslam._util.errors import InputError

Evaluator = Callable[[SolvedPanel, Probes, float | None], Outcome]
"""Takes a panel's response, its probes and its buckling stress."""


def _core_probes(placed_panel: PlacedPanel, probes: Probes, structure: PanelModel) -> list[CoreProbe]:
    core_probes = [core_probe(placed_panel, probe.x, probe.y, probe.face, False) for _, probe in probes]
    for (number, probe), placed in zip(probes, core_probes, strict=True):
        if not placed.lies_on(structure):
            raise InputError(
                f"probe.{number}.face ({probe.name}): panel {placed_panel.name} has no {probe.face} at "
                f"x = {probe.x:g} m, y = {probe.y:g} m; put the probe on a stiffener's line, or use another face"
            )
    return core_probes


class Run:
    """With `once`, each structure is dropped as soon as its last panel is done."""

    def __init__(self, case: Case, panel_layout: PanelLayout, modal_cache: ModalCache, once: bool = False) -> None:
        self.case, self.panel_layout, self.modal_cache, self.once = case, panel_layout, modal_cache, once
        self.loading = LoadAssignment(case, panel_layout)
        self.time_settings = case_time_settings(case, panel_layout, self.loading)
        self.warnings = [*self.loading.warnings, *validity.case_warnings(case, panel_layout, self.loading)]
        self.whipping: Whipping | None = None

    def prepare(self, threads: int | None, progress: Progress | None = None) -> None:
        """Solves every structure, as far as the case's own loads excite it."""

        def solve(index: int) -> None:
            placed_panel = self.panel_layout.placed_panels[index]
            with errors_at(placed_panel.place):
                _core_probes(
                    placed_panel,
                    self.panel_layout.probes.get(index, ()),
                    structure := self.modal_cache.panel(placed_panel.design),
                )
                try:
                    with self.modal_cache.lock(placed_panel.design):
                        solve_excited_modes(structure, core_loads(placed_panel, self.loading.on_panel[index]))
                except Buckled:
                    return

        if self.panel_layout.girder_design:
            with errors_at("girder"):
                self.modal_cache.girder(self.panel_layout.girder_design)
        parallel_map(solve, range(len(self.panel_layout.placed_panels)), threads, progress)

    def outcomes(
        self,
        threads: int | None,
        progress: Progress | None = None,
        spots: Sequence[str] | None = None,
        envelopes: Envelopes | None = None,
    ) -> list[Outcome]:
        """Of every panel; or of those named in `spots`, with their hot spots' histories and no verdicts.

        The panels' envelopes are dropped, unless `envelopes` takes them.
        """

        def assess(solved_panel: SolvedPanel, probes: Probes, buckling_stress: float | None) -> Outcome:
            if envelopes is not None:
                envelopes.enter(solved_panel.placed_panel.name, solved_panel.panel.origin, solved_panel.response)
            return (
                evaluate_criteria(solved_panel, probes, buckling_stress)
                if spots is None
                else with_hot_spot(solved_panel)
            )

        def run_group(indices: list[int]) -> list[Outcome]:
            placed_panels, first = [self.panel_layout.placed_panels[index] for index in indices], indices[0]
            applied_loads, probes, left = (
                self.loading.on_panel[first],
                self.panel_layout.probes.get(first, ()),
                waiting[placed_panels[0].design],
            )
            found = self.respond(placed_panels, applied_loads, self.whipping, probes, assess, is_shared=len(left) > 1)
            left.discard(first)
            if self.once and not left:
                self.modal_cache.forget(placed_panels[0].design)
            return found

        self.run_girder(threads)
        groups = self.identical_panels(spots)
        waiting: dict[PanelDesign, set[int]] = {}
        for first, *_ in groups:
            waiting.setdefault(self.panel_layout.placed_panels[first].design, set()).add(first)
        by_site = dict(zip(chain(*groups), chain(*parallel_map(run_group, groups, threads, progress)), strict=True))
        return [by_site[index] for index in sorted(by_site)]

    def run_girder(self, threads: int | None) -> None:
        if self.panel_layout.stations is not None:
            (self.whipping,) = parallel_map(
                lambda _: solve_whipping(self.panel_layout, self.loading, self.time_settings, self.modal_cache),
                [0],
                threads,
            )
        if self.whipping and len(self.whipping.omega):
            # After heave and pitch comes the first mode that bends it, which sags and hogs in turn.
            ringing = validity.ringing_warnings(
                self.case, self.loading.dynamic, "the girder", tau / self.whipping.omega[2]
            )
            self.warnings += [(None, *warning) for warning in ringing]

    def identical_panels(self, names: Sequence[str] | None = None) -> list[list[int]]:
        """Groups of sites that respond alike. Those of one design follow each other, so few structures are held."""
        if names is None and len(self.panel_layout.placed_panels) == 1:
            return [[0]]
        by_design: dict[PanelDesign, dict[Any, list[int]]] = {}
        for index, placed_panel in enumerate(self.panel_layout.placed_panels):
            if names is None or placed_panel.name in names:
                own = (
                    index if index in self.panel_layout.probes else None,
                    self.panel_layout.stations and placed_panel.panel.origin[::2],
                )
                key = response_key(placed_panel, self.loading.on_panel[index]), own
                by_design.setdefault(placed_panel.design, {}).setdefault(key, []).append(index)
        return [group for groups in by_design.values() for group in groups.values()]

    def respond(
        self,
        placed_panels: Sequence[PlacedPanel],
        applied_loads: Sequence[AppliedLoad],
        whipping: Whipping | None,
        probes: Probes = (),
        assess: Evaluator = evaluate_criteria,
        is_shared: bool = True,
    ) -> list[Outcome]:
        """Runs like sites as one. `is_shared` says that another thread may be about to solve the same modes."""
        placed_panel, control = placed_panels[0], current_control()
        with errors_at(placed_panel.place):
            structure = self.modal_cache.panel(placed_panel.design)
            primary = primary_stress(self.panel_layout, placed_panel, whipping)
            job = panel_job(placed_panel, applied_loads, primary.history, self.time_settings)
            if probes:
                required_times = [
                    applied.peak_times(p.x, p.y)
                    for _, p in probes
                    for applied in applied_loads
                    if not self.time_settings.step
                ]
                job = job.probing(_core_probes(placed_panel, probes, structure), required_times)
            limit = structure.buckling_stress(control) if job.primary.least < 0 else None
            try:
                if limit is not None and -placed_panel.steady_stress >= limit:
                    raise Buckled
                if is_shared:
                    with self.modal_cache.lock(placed_panel.design):
                        solve_excited_modes(structure, job.loads)
                response = job.run(structure)
            except Buckled:
                return [past_buckling(self.case, each, limit) for each in placed_panels]
        return [
            assess(SolvedPanel(self.case, each, applied_loads, structure, primary, job, response), probes, limit)
            for each in placed_panels
        ]
