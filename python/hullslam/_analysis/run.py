"""A whole case: the girder first, then each set of like panels on a thread."""

from collections.abc import Callable, Sequence
from itertools import chain
from math import tau
from typing import Any

from hullslam import _core
from hullslam._analysis import validity
from hullslam._analysis.job import Gauge, core_loads, gauge, likeness, panel_job
from hullslam._analysis.layout import Hull, Site
from hullslam._analysis.load_assignment import Loading
from hullslam._analysis.modal_cache import Structures, refusals
from hullslam._analysis.outcome import Outcome, Probes, judged, past_buckling, with_hot_spot
from hullslam._analysis.panel_response import View
from hullslam._analysis.time_settings import case_clock
from hullslam._analysis.whipping import Whipping, primary_stress, whip
from hullslam._backend.threads import Progress, current_control, spread
from hullslam._case.case import Case
from hullslam._loads.applied.load import Slam
from hullslam._results.envelopes import Envelopes
from hullslam._util.errors import InputError

Assessor = Callable[[View, Probes, float | None], Outcome]
"""Takes a panel's response, its probes and its buckling stress."""


def _gauges(site: Site, probes: Probes, structure: _core.Panel) -> list[Gauge]:
    gauges = [gauge(site, probe.x, probe.y, probe.face, False) for _, probe in probes]
    for (number, probe), placed in zip(probes, gauges, strict=True):
        if not structure.holds(placed):
            raise InputError(
                f"probe.{number}.face ({probe.name}): panel {site.name} has no {probe.face} at x = {probe.x:g} m, "
                f"y = {probe.y:g} m; put the probe on a stiffener's line, or use another face"
            )
    return gauges


class Run:
    """With `once`, each structure is dropped as soon as its last panel is done."""

    def __init__(self, case: Case, hull: Hull, structures: Structures, once: bool = False) -> None:
        self.case, self.hull, self.structures, self.once = case, hull, structures, once
        self.loading = Loading(case, hull)
        self.clock = case_clock(case, hull, self.loading)
        self.warnings = [*self.loading.warnings, *validity.of_the_case(case, hull, self.loading)]
        self.whipping: Whipping | None = None

    def prepare(self, threads: int | None, progress: Progress | None = None) -> None:
        """Solves every structure, as far as the case's own loads excite it."""

        def warm(index: int) -> None:
            site = self.hull.sites[index]
            with refusals(site.place):
                _gauges(site, self.hull.probes.get(index, ()), structure := self.structures.panel(site.design))
                try:
                    with self.structures.lock(site.design):
                        structure.warm(core_loads(site, self.loading.on_site[index]), current_control())
                except _core.Buckled:
                    return

        if self.hull.girder_design:
            with refusals("girder"):
                self.structures.girder(self.hull.girder_design)
        spread(warm, range(len(self.hull.sites)), threads, progress)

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

        def assess(view: View, probes: Probes, buckling_stress: float | None) -> Outcome:
            if envelopes is not None:
                envelopes.enter(view.site.name, view.panel.origin, view.response.envelope)
            return judged(view, probes, buckling_stress) if spots is None else with_hot_spot(view)

        def run_group(indices: list[int]) -> list[Outcome]:
            sites, first = [self.hull.sites[index] for index in indices], indices[0]
            slams, probes, left = self.loading.on_site[first], self.hull.probes.get(first, ()), waiting[sites[0].design]
            found = self.respond(sites, slams, self.whipping, probes, assess, is_shared=len(left) > 1)
            left.discard(first)
            if self.once and not left:
                self.structures.forget(sites[0].design)
            return found

        self.run_girder(threads)
        groups = self.like_sites(spots)
        waiting: dict[str, set[int]] = {}
        for first, *_ in groups:
            waiting.setdefault(self.hull.sites[first].design, set()).add(first)
        by_site = dict(zip(chain(*groups), chain(*spread(run_group, groups, threads, progress)), strict=True))
        return [by_site[index] for index in sorted(by_site)]

    def run_girder(self, threads: int | None) -> None:
        if self.hull.stations is not None:
            (self.whipping,) = spread(
                lambda _: whip(self.hull, self.loading, self.clock, self.structures), [0], threads
            )
        if self.whipping and len(self.whipping.omega):
            # After heave and pitch comes the first mode that bends it, which sags and hogs in turn.
            ringing = validity.of_the_ringing(
                self.case, self.loading.dynamic, "the girder", tau / self.whipping.omega[2]
            )
            self.warnings += [(None, *doubt) for doubt in ringing]

    def like_sites(self, names: Sequence[str] | None = None) -> list[list[int]]:
        """Groups of sites that respond alike. Those of one design follow each other, so few structures are held."""
        if names is None and len(self.hull.sites) == 1:
            return [[0]]
        by_design: dict[str, dict[Any, list[int]]] = {}
        for index, site in enumerate(self.hull.sites):
            if names is None or site.name in names:
                own = index if index in self.hull.probes else None, self.hull.stations and site.panel.origin[::2]
                key = likeness(site, self.loading.on_site[index]), own
                by_design.setdefault(site.design, {}).setdefault(key, []).append(index)
        return [group for groups in by_design.values() for group in groups.values()]

    def respond(
        self,
        sites: Sequence[Site],
        slams: Sequence[Slam],
        whipping: Whipping | None,
        probes: Probes = (),
        assess: Assessor = judged,
        is_shared: bool = True,
    ) -> list[Outcome]:
        """Runs like sites as one. `is_shared` says that another thread may be about to solve the same modes."""
        site, control = sites[0], current_control()
        with refusals(site.place):
            structure = self.structures.panel(site.design)
            job = panel_job(site, slams, primary_stress(self.hull, site, whipping), self.clock)
            if probes:
                marks = [slam.peak_times(p.x, p.y) for _, p in probes for slam in slams if not self.clock.step]
                job = job.probing(_gauges(site, probes, structure), marks)
            limit = structure.buckling_stress(control) if job.primary.least < 0 else None
            try:
                if limit is not None and -site.steady_stress >= limit:
                    raise _core.Buckled
                if is_shared:
                    with self.structures.lock(site.design):
                        structure.warm(job.loads, control)
                response = job.run(structure)
            except _core.Buckled:
                return [past_buckling(self.case, each, limit) for each in sites]
        return [assess(View(self.case, each, slams, structure, job, response), probes, limit) for each in sites]
