"""Like panels run with another thickness or under a scaled slam, with the rest of the case as it is."""

import copy
import json
import math
from dataclasses import dataclass, replace

from hullslam._analysis.design import panel_design
from hullslam._analysis.layout import PlacedPanel
from hullslam._analysis.outcome import Outcome
from hullslam._analysis.run import Run
from hullslam._loads.applied.load import AppliedLoad
from hullslam._results.tables import Verdict
from hullslam._structure.panel import Edges
from hullslam._util.errors import InputError

_SIDES = ("aft", "fore", "starboard", "port")


@dataclass(frozen=True)
class Trial:
    """One panel's checks, in brief."""

    passed: bool
    utilisation: float
    criterion: str | None = None
    """The worst check's kind."""
    face: str | None = None
    failure: str | None = None
    """Why that check has no value."""
    codes: tuple[str, ...] = ()
    """Of the warnings."""
    error: str | None = None
    """Why the panel could not be run."""


def _trial(outcome: Outcome) -> Trial:
    def utilisation(row: Verdict) -> float:
        return math.inf if row.utilisation is None else row.utilisation

    worst = max(outcome.verdicts, key=lambda row: (not row.passed, utilisation(row)))
    details = json.loads(worst.details)
    codes = tuple(code for _, code, _ in outcome.warnings)
    return Trial(worst.passed, utilisation(worst), worst.criterion, details.get("face"), details.get("failure"), codes)


def _scaled(applied: AppliedLoad, scale: float) -> AppliedLoad:
    """Through `along_x`, which every kind of load has, so that none is sampled again."""
    scaled = copy.copy(applied)
    series, along_x = (tuple(scale * term for term in terms) for terms in (applied.series[0], applied.load.along_x))
    scaled.series, scaled.load = (series, applied.series[1]), applied.load.model_copy(update={"along_x": along_x})
    return scaled


class Trials:
    """Of sites that respond alike. Each thickness and scale is run once for them all."""

    def __init__(self, run: Run, indices: list[int], kept: set[str] | None) -> None:
        """`kept` gathers the designs whose structures stay solved for other groups; with None, none does."""
        self._run, self._kept = run, kept
        self.placed_panels = [run.panel_layout.placed_panels[index] for index in indices]
        self._applied_loads = run.loading.on_panel[indices[0]]
        # Without a slam, the steady loads stand for one.
        self._is_scaled = [not (applied.load.steady and run.loading.dynamic) for applied in self._applied_loads]
        self._whips = run.panel_layout.girder_design is not None and bool(run.loading.dynamic)
        self._found: dict[tuple[float | None, float], list[Trial]] = {(None, 1.0): self._attempt(None, 1.0)}

    @property
    def are_dynamic(self) -> bool:
        return not all(applied.load.steady for applied in self._applied_loads)

    @property
    def feel_the_slam(self) -> bool:
        return self._whips or any(self._is_scaled)

    def __call__(self, thickness: float | None = None, scale: float = 1.0) -> list[Trial]:
        """For each site. A thickness of None is the panels' own."""
        key = None if thickness == self.placed_panels[0].panel.thickness else thickness, scale
        if key not in self._found:
            try:
                self._found[key] = self._attempt(*key)
            except InputError as error:
                self._found[key] = [Trial(False, math.inf, error=str(error))] * len(self.placed_panels)
        return self._found[key]

    def _resized(self, placed_panel: PlacedPanel, thickness: float) -> PlacedPanel:
        edges = placed_panel.panel.edges
        if edges.frequency is not None:
            # The frequency was measured at the present thickness; what it says of the edges holds at any.
            fitted = self._run.modal_cache.panel(placed_panel.design).compliance
            edges = Edges.model_validate(dict.fromkeys(_SIDES, "simple" if fitted is None else fitted))
        panel = placed_panel.panel.model_copy(update={"thickness": thickness, "edges": edges})
        return replace(
            placed_panel, panel=panel, design=panel_design(self._run.case, panel, placed_panel.steady_stress)
        )

    def _attempt(self, thickness: float | None, scale: float) -> list[Trial]:
        placed_panels = (
            self.placed_panels
            if thickness is None
            else [self._resized(placed_panel, thickness) for placed_panel in self.placed_panels]
        )
        applied_loads = [
            _scaled(s, scale) if flag else s for s, flag in zip(self._applied_loads, self._is_scaled, strict=True)
        ]
        whipping = self._run.whipping
        if whipping and self._whips:
            whipping = replace(whipping, quantities={"moment": scale * whipping.quantities["moment"]})
        try:
            return [_trial(outcome) for outcome in self._run.respond(placed_panels, applied_loads, whipping)]
        finally:
            if self._kept is not None:
                self._kept.add(placed_panels[0].design)
            elif thickness is not None:
                self._run.modal_cache.forget(placed_panels[0].design)
