"""One panel's search: its designs as cases to run, and its winners as rows of the result."""

from dataclasses import dataclass

from hullslam._analysis.run import Run
from hullslam._analysis.seaway.design_velocity import CODE as DESIGN_VELOCITY
from hullslam._case.case import Case
from hullslam._case.optimise import Optimise
from hullslam._structure.geometry import PanelGeometry
from hullslam._structure.panel import Panel, panel_geometry
from hullslam._studies.fitted_edges import with_fitted_edges
from hullslam._studies.optimise.isolation import is_evenly_loaded, isolated_case, leaves_region
from hullslam._studies.optimise.search import Search
from hullslam._studies.optimise.space import DesignSpace
from hullslam._studies.optimise.trial import Trial
from hullslam._util.errors import InputError

_MAX_ERRORS = 25
"""If this many designs cannot be analysed before any can, the mistake is in the case."""


@dataclass(frozen=True)
class Design:
    panel: Panel
    geometry: PanelGeometry
    trial: Trial


@dataclass(frozen=True)
class Optimum:
    """The result of one panel's search."""

    present: PanelGeometry
    winners: list[Design]
    designs: int
    runs: int
    note: str


class PanelSearch:
    def __init__(self, run: Run, index: int, choices: Optimise) -> None:
        self._run, self._index, self._placed = run, index, run.panel_layout.placed_panels[index]
        self._space = DesignSpace(with_fitted_edges(run, self._placed), run.case.material, choices, self._placed.place)
        self._case = isolated_case(run, index)
        families = self._space.families(across_spacings=is_evenly_loaded(run, index))
        self._search = Search(self._space.measures(), families, choices.ranks)
        self._errors: list[str] = []
        self._runs = 0
        self._unbuildable: str | None = None

    def settled_share(self) -> float:
        """The share of the designs that need no more work."""
        return 1 - len(self._search.open_designs()) / len(self._space)

    def next_cases(self, count: int) -> list[tuple[int, Case]]:
        """Up to `count` designs to run, each with its case. There are none when the search is over."""
        cases: list[tuple[int, Case]] = []
        while not cases and (designs := self._search.next_designs(count)):
            for design in designs:
                try:
                    panel = self._designed(design)
                except InputError as error:
                    self._unbuildable = self._unbuildable or str(error)
                    self._search.record(design, Trial(False))
                else:
                    cases.append((design, self._case.model_copy(update={"panel": (panel, *self._case.panel[1:])})))
        return cases

    def _designed(self, design: int) -> Panel:
        panel = self._space.designed(design)
        if load := leaves_region(self._run, self._index, panel):
            raise InputError(f"a panel of {panel.length:g} by {panel.breadth:g} m reaches past the region of {load}")
        return panel

    def record(self, design: int, trial: Trial) -> None:
        self._runs += 1
        self._search.record(design, trial)
        if trial.error:
            # The case that was run has this panel first.
            self._errors.append(trial.error.replace("panel.0", f"panel.{self._placed.entry}", 1))
            if len(self._errors) == self._runs == _MAX_ERRORS:
                raise InputError(self._errors[0])

    def optimum(self) -> Optimum:
        if len(self._errors) == self._runs:
            unbuildable = f"optimise: no design of {self._placed.place} can be built: {self._unbuildable}"
            raise InputError(self._errors[0] if self._errors else unbuildable)
        panels = {design: self._space.designed(design) for design in self._search.winners}
        winners = [
            Design(panel, panel_geometry(panel, self._case.material), self._search.trials[design])
            for design, panel in panels.items()
        ]
        notes = [] if winners else ["No design passes; add thicker plating, larger profiles or closer stiffeners."]
        stated = (
            message
            for name, code, message in self._run.warnings
            if (name, code) == (self._placed.name, DESIGN_VELOCITY)
        )
        notes += [f"{message[0].upper()}{message[1:]}." for message in stated]
        if self._errors:
            notes.append(f"{len(self._errors):,} of the runs ended with an error, the first with: {self._errors[0]}.")
        if self._unbuildable:
            notes.append(f"Some designs were left out, the first because {self._unbuildable}.")
        return Optimum(self._placed.geometry, winners, len(self._space), self._runs, " ".join(notes))
