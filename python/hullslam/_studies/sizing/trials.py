"""Runs of identical panels at another thickness, load scale or entry speed, with the rest of the case unchanged."""

import copy
import json
import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from hullslam._analysis.design import panel_design
from hullslam._analysis.layout import PlacedPanel
from hullslam._analysis.outcome import Outcome
from hullslam._analysis.run import Run
from hullslam._backend.panel import PanelDesign
from hullslam._case.seaway.load_velocity import at_velocity, has_velocity
from hullslam._loads.applied.load import AppliedLoad
from hullslam._results.tables import Verdict
from hullslam._structure.geometry_checks import geometry_mistakes
from hullslam._structure.panel import with_thickness
from hullslam._studies.fitted_edges import with_fitted_edges
from hullslam._util.errors import InputError


@dataclass(frozen=True)
class Trial:
    """The worst check of one panel in one run."""

    passed: bool
    utilisation: float
    """It is infinite if the check has no value."""
    criterion: str | None = None
    details: dict[str, Any] | None = None
    codes: tuple[str, ...] = ()
    """The codes of the panel's warnings."""
    error: str | None = None
    """Why the panel could not be run."""

    def detail(self, key: str) -> Any:
        return (self.details or {}).get(key)

    @property
    def fault(self) -> str:
        """What fails, and by how much or why."""
        if self.error:
            return f"the panel cannot be run ({self.error})"
        return f"{self.criterion} fails ({self.detail('failure') or f'utilisation {self.utilisation:.3g}'})"


def _trial(run: Run, outcome: Outcome) -> Trial:
    def utilisation(row: Verdict) -> float:
        return math.inf if row.utilisation is None else row.utilisation

    worst = max(outcome.verdicts, key=lambda row: (not row.passed, utilisation(row)))
    codes = tuple(code for _, code, _ in run.warnings_of(outcome))
    return Trial(worst.passed, utilisation(worst), worst.criterion, json.loads(worst.details), codes)


def _scaled(applied: AppliedLoad, scale: float) -> AppliedLoad:
    """Scales a load through `along_x`, which every kind of load has, so that it is not sampled again."""
    scaled = copy.copy(applied)
    series, along_x = (tuple(scale * term for term in terms) for terms in (applied.series[0], applied.load.along_x))
    scaled.series, scaled.load = (series, applied.series[1]), applied.load.model_copy(update={"along_x": along_x})
    return scaled


class Trials:
    """The runs of one group of identical panels. Each run is done once, and gives a trial for each of them."""

    def __init__(self, run: Run, indices: list[int], kept: set[PanelDesign] | None) -> None:
        """`kept` gathers the designs whose structures stay solved for other groups. With None, none does."""
        self._run, self._indices, self._kept = run, indices, kept
        self.placed_panels = [run.panel_layout.placed_panels[index] for index in indices]
        self._applied_loads = run.loading.on_panel[indices[0]]
        # Without a slam, the steady loads stand for one.
        self._is_scaled = [not (applied.load.steady and run.loading.dynamic) for applied in self._applied_loads]
        self._whips = run.panel_layout.girder_design is not None and bool(run.loading.dynamic)
        self._found: dict[Hashable, list[Trial]] = {}
        self.as_given = self._respond(run, self.placed_panels, self._applied_loads)

    @property
    def are_dynamic(self) -> bool:
        return not all(applied.load.steady for applied in self._applied_loads)

    @property
    def are_coupled(self) -> bool:
        """Whether a load depends on the panels' own motion, so that its pressure cannot be scaled."""
        return any(applied.is_coupled_on(self.placed_panels[0].panel) for applied in self._applied_loads)

    @property
    def velocity(self) -> float | None:
        """The greatest entry speed of a load on the panels, or else of one that drives the girder."""
        for loads in (self._applied_loads, self._run.loading.on_girder if self._whips else ()):
            speeds = [vars(each.load)["velocity"] for each in loads if has_velocity(each.load)]
            if speeds := [speed for speed in speeds if isinstance(speed, int | float) and speed > 0]:
                return float(max(speeds))
        return None

    def _once(self, key: Hashable, attempt: Callable[[], list[Trial]]) -> list[Trial]:
        if key not in self._found:
            try:
                self._found[key] = attempt()
            except InputError as error:
                self._found[key] = [Trial(False, math.inf, error=str(error))] * len(self.placed_panels)
        return self._found[key]

    def _respond(
        self, run: Run, panels: Sequence[PlacedPanel], loads: Sequence[AppliedLoad], scale: float = 1
    ) -> list[Trial]:
        whipping = run.whipping
        if whipping and self._whips and scale != 1:
            whipping = replace(whipping, quantities={"moment": scale * whipping.quantities["moment"]})
        return [_trial(run, outcome) for outcome in run.respond(panels, loads, whipping)]

    def _resized(self, placed: PlacedPanel, thickness: float) -> PlacedPanel:
        panel = with_thickness(with_fitted_edges(self._run, placed), thickness)
        return replace(placed, panel=panel, design=panel_design(self._run.case, panel, placed.steady_stress))

    def _with_thickness(self, thickness: float) -> list[Trial]:
        panels = [self._resized(placed, thickness) for placed in self.placed_panels]
        for mistake in geometry_mistakes(panels[0].geometry, panels[0].panel.rigidities is not None):
            raise mistake
        try:
            return self._respond(self._run, panels, self._applied_loads)
        finally:
            if self._kept is None:
                self._run.modal_cache.forget(panels[0].design)
            else:
                self._kept.add(panels[0].design)

    def at_thickness(self, thickness: float) -> list[Trial]:
        """Runs the panels with one amount added to all the plating, so that the thinnest has this thickness."""
        if thickness == self.placed_panels[0].panel.thickness:
            return self.as_given
        return self._once(("thickness", thickness), lambda: self._with_thickness(thickness))

    def at_scale(self, scale: float) -> list[Trial]:
        """Runs the panels with the slam's pressure, and the whipping that it drives, times a factor."""
        if scale == 1 or not (self._whips or any(self._is_scaled)):
            return self.as_given
        loads = [
            _scaled(each, scale) if flag else each
            for each, flag in zip(self._applied_loads, self._is_scaled, strict=True)
        ]
        return self._once(("scale", scale), lambda: self._respond(self._run, self.placed_panels, loads, scale))

    def _with_velocity(self, factor: float) -> list[Trial]:
        run, loads = self._run, list(self._run.case.load)
        for number, load in enumerate(loads):
            # A seaway gives each panel a velocity of its own, which the case's load does not hold.
            own = (
                each.load
                for each in (*self._applied_loads, *run.loading.applied_loads)
                if each.calls.place == f"load.{number}"
            )
            if has_velocity(load) and isinstance(speed := vars(next(own, load)).get("velocity"), int | float):
                loads[number] = at_velocity(load, factor * speed, f"load.{number}")
        changed = Run(run.case.model_copy(update={"load": tuple(loads)}), run.panel_layout, run.modal_cache)
        changed.run_girder(1)
        found: dict[int, Trial] = {}
        for group in changed.identical_panels():
            if indices := [index for index in group if index in self._indices]:
                panels = [run.panel_layout.placed_panels[index] for index in indices]
                found |= zip(indices, self._respond(changed, panels, changed.loading.on_panel[indices[0]]), strict=True)
        return [found[index] for index in self._indices]

    def at_velocity(self, factor: float) -> list[Trial]:
        """Runs the panels with the velocity of every load that has one times a factor."""
        return self.as_given if factor == 1 else self._once(("velocity", factor), lambda: self._with_velocity(factor))
