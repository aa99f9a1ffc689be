"""The analysis of a whole case: the girder first, then each group of identical panels on a thread."""

from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from itertools import chain
from math import tau

from hullslam._analysis import validity
from hullslam._analysis.entry import entry_warnings
from hullslam._analysis.job import core_loads, core_probes, panel_job, response_key
from hullslam._analysis.layout import PanelLayout, PlacedPanel, Probes
from hullslam._analysis.load_assignment import LoadAssignment, Warning
from hullslam._analysis.modal_cache import ModalCache
from hullslam._analysis.outcome import Outcome, evaluate_criteria, past_buckling
from hullslam._analysis.panel_response import SolvedPanel
from hullslam._analysis.retention import Retention
from hullslam._analysis.time_settings import case_time_settings
from hullslam._analysis.whipping import Whipping, primary_stress, solve_whipping
from hullslam._backend.errors import Buckled, errors_at
from hullslam._backend.job import solve_excited_modes
from hullslam._backend.panel import PanelDesign
from hullslam._backend.stability import Stability
from hullslam._backend.threads import Progress, current_control, on_worker, parallel_map
from hullslam._case.case import Case
from hullslam._case.suspicious_units import load_unit_warnings
from hullslam._loads.applied.load import AppliedLoad
from hullslam._results.envelopes import Envelopes
from hullslam._structure.geometry import PanelGeometry

Evaluator = Callable[[SolvedPanel, Probes, float | None], Outcome]
"""A function of a panel's response, its probes and its buckling stress."""


class Run:
    """One analysis of a case. With `once`, a structure is freed after its last panel, unless it is among the worst."""

    def __init__(self, case: Case, panel_layout: PanelLayout, modal_cache: ModalCache, once: bool = False) -> None:
        self.case, self.panel_layout, self.modal_cache, self.once = case, panel_layout, modal_cache, once
        self.loading = LoadAssignment(case, panel_layout)
        self.time_settings = case_time_settings(case, panel_layout, self.loading)
        self.warnings = [
            *panel_layout.unit_warnings,
            *load_unit_warnings(case),
            *self.loading.warnings,
            *entry_warnings(self.loading, case.water),
            *validity.case_warnings(case, panel_layout, self.loading),
        ]
        self.whipping: Whipping | None = None

    def warnings_of(self, outcome: Outcome) -> list[Warning]:
        """The warnings that concern one panel: those of the whole case, then its own."""
        name = outcome.placed_panel.name
        return [warning for warning in self.warnings if warning[0] in (None, name)] + outcome.warnings

    def prepare(self, threads: int | None, progress: Progress | None = None) -> None:
        """Solves every structure, as far as the case's own loads excite it."""
        layout = self.panel_layout

        def solve(index: int) -> None:
            placed = layout.placed_panels[index]
            with errors_at(placed.place), suppress(Buckled):
                structure = self.modal_cache.panel(placed.design)
                core_probes(placed, layout.probes.get(index, ()), structure)
                with self.modal_cache.lock(placed.design):
                    solve_excited_modes(structure, core_loads(placed, self.loading.on_panel[index]))

        if design := layout.girder_design:
            with errors_at("girder"):
                on_worker(lambda: self.modal_cache.girder(design))
        parallel_map(solve, range(len(layout.placed_panels)), threads, progress)

    def outcomes(
        self, threads: int | None, progress: Progress | None = None, envelopes: Envelopes | None = None
    ) -> list[Outcome]:
        """The outcome of every panel, in order. Envelopes and attached tables are kept only with `envelopes`."""
        self.run_girder(threads)
        placed_panels = self.panel_layout.placed_panels
        if len(placed_panels) == 1 and envelopes is None and not self.once:
            # A sweep comes this way for each slam, and has nothing to share out or to free.
            return on_worker(lambda: self.respond_group([0], evaluate_criteria, is_shared=False), threads)
        groups = self.identical_panels()
        retention = Retention(self.modal_cache, (placed_panels[group[0]].design for group in groups), self.once)

        def evaluate(solved: SolvedPanel, probes: Probes, buckling_stress: float | None) -> Outcome:
            if envelopes is not None:
                envelopes.enter(solved.placed_panel.name, solved.panel.origin, solved.response)
            return evaluate_criteria(solved, probes, buckling_stress)

        def run_group(indices: list[int]) -> list[Outcome]:
            design = placed_panels[indices[0]].design
            found = self.respond_group(indices, evaluate, retention.is_shared(design), attaching=envelopes is not None)
            retention.finish(design, found)
            return found

        by_index = dict(zip(chain(*groups), chain(*parallel_map(run_group, groups, threads, progress)), strict=True))
        return [by_index[index] for index in sorted(by_index)]

    def run_girder(self, threads: int | None) -> None:
        """Sets `whipping`, if the case has a girder and that is not done yet."""
        if self.panel_layout.stations is None or self.whipping:
            return
        whipping = self.whipping = on_worker(
            lambda: solve_whipping(self.panel_layout, self.loading, self.time_settings, self.modal_cache), threads
        )
        if whipping and len(whipping.omega):
            # The first bending mode comes after heave and pitch. It takes a whole period to sag and to hog.
            late = validity.late_peak_warnings(self.case, self.loading.dynamic, "the girder", tau / whipping.omega[2])
            self.warnings += [(None, *warning) for warning in late]

    def identical_panels(self) -> list[list[int]]:
        """Groups of panels that respond alike. Groups of one design follow each other, so few structures are held."""
        layout = self.panel_layout
        if len(layout.placed_panels) == 1:
            return [[0]]
        by_design: dict[PanelDesign, dict[Hashable, list[int]]] = {}
        for index, placed in enumerate(layout.placed_panels):
            with_probes = index if index in layout.probes else None
            place_in_girder = placed.panel.origin[::2] if layout.stations else None
            key = response_key(placed, self.loading.on_panel[index]), with_probes, place_in_girder
            by_design.setdefault(placed.design, {}).setdefault(key, []).append(index)
        return [group for groups in by_design.values() for group in groups.values()]

    def respond_group(
        self, indices: Sequence[int], evaluate: Evaluator, is_shared: bool = True, attaching: bool = False
    ) -> list[Outcome]:
        """Calls `respond` for identical panels of the layout under the case's own loads."""
        layout, first = self.panel_layout, indices[0]
        placed_panels, probes = [layout.placed_panels[index] for index in indices], layout.probes.get(first, ())
        loads = self.loading.on_panel[first]
        return self.respond(placed_panels, loads, self.whipping, probes, evaluate, is_shared, attaching)

    def respond(
        self,
        placed_panels: Sequence[PlacedPanel],
        applied_loads: Sequence[AppliedLoad],
        whipping: Whipping | None,
        probes: Probes = (),
        assess: Evaluator = evaluate_criteria,
        is_shared: bool = True,
        attaching: bool = False,
    ) -> list[Outcome]:
        """Runs identical panels as one. `is_shared` says that another thread may be about to solve the same modes."""
        placed, limit = placed_panels[0], None
        primary = primary_stress(self.panel_layout, placed, whipping)
        job = panel_job(placed, applied_loads, primary.history, self.time_settings)
        try:
            with errors_at(placed.place):
                structure = self.modal_cache.panel(placed.design)
                if probes:
                    peaks = (applied.peak_times(probe.x, probe.y) for _, probe in probes for applied in applied_loads)
                    required_times = [] if self.time_settings.step else list(peaks)
                    job = job.probing(core_probes(placed, probes, structure), required_times)
                if job.primary.least < 0:
                    limit = structure.buckling_stress(current_control())
                if limit is not None and -placed.steady_stress >= limit:
                    raise Buckled
                if is_shared:
                    with self.modal_cache.lock(placed.design):
                        solve_excited_modes(structure, job.loads)
                response = job.run(structure)
        except Buckled:
            return [past_buckling(self.case, each, limit) for each in placed_panels]
        stabilities: dict[PanelGeometry, Stability] = {}
        outcomes = []
        for each in placed_panels:
            panel = SolvedPanel(
                self.case, each, applied_loads, structure, primary, job, response, attaching, stabilities
            )
            for warning in self.loading.design.doubts if self.loading.design else ():
                panel.invalidate(*warning)
            outcomes.append(assess(panel, probes, limit))
        return outcomes
