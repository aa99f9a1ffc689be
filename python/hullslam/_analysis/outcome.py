"""The checks, warnings and histories that follow from one panel's response."""

from dataclasses import dataclass, field

import numpy as np
import polars as pl

from hullslam._analysis import validity
from hullslam._analysis.checks import buckled, unreliable, verdict
from hullslam._analysis.entry import review_entries
from hullslam._analysis.layout import PlacedPanel, Probes
from hullslam._analysis.load_assignment import Warning
from hullslam._analysis.panel_response import SolvedPanel
from hullslam._backend.errors import errors_at
from hullslam._case.case import Case
from hullslam._criteria.stability import review_stability
from hullslam._results.tables import Trace, Verdict
from hullslam._util.arrays import Array

# Several probes share one call for their pressures, of about this many values.
_PRESSURES_AT_ONCE = 1 << 16


@dataclass
class Outcome:
    """One panel's share of the tables."""

    placed_panel: PlacedPanel
    modes: list[Array]
    """It is empty in a sweep or a search, which keep only the checks."""
    verdicts: list[Verdict]
    warnings: list[Warning]
    traces: dict[int, Trace] = field(default_factory=dict)
    """The history of each probe, by its index in the case."""
    attachments: dict[str, pl.DataFrame] = field(default_factory=dict)
    greatest_stress: float | None = None
    """It is None for a panel that has buckled."""


def _traces(solved_panel: SolvedPanel, probes: Probes) -> dict[int, Trace]:
    """The history of each probe. It warns of those that may mislead."""
    response, traces = solved_panel.response, {}
    outputs = slice(None) if response.outputs.all() else response.outputs
    times = response.times[outputs]
    points, at_once = np.array([(probe.x, probe.y) for _, probe in probes]), _PRESSURES_AT_ONCE // (len(times) + 1) + 1
    groups = (points[first : first + at_once] for first in range(0, len(points), at_once))
    pressures = [row for some in groups for row in solved_panel.pressure(some[:, :1], some[:, 1:], times)]
    for (number, probe), history, pressure in zip(probes, response.histories, pressures, strict=True):
        shown = {name: values[outputs] for name, values in history.columns.items()}
        traces[number] = Trace(str(probe.name), solved_panel.placed_panel.name, times, pressure, shown)
        peaks = (columns["von_mises"].max() for columns in (shown, history.columns))
        for warning in validity.probe_warnings(str(probe.name), history.singular, *peaks):
            solved_panel.warn(*warning)
    return traces


def evaluate_criteria(solved_panel: SolvedPanel, probes: Probes, buckling_stress: float | None) -> Outcome:
    review_entries(solved_panel)
    validity.review_snap_through(solved_panel)
    for warning in validity.panel_warnings(solved_panel):
        solved_panel.warn(*warning)
    traces = _traces(solved_panel, probes) if probes else {}
    criteria, verdicts, passed = solved_panel.case.criterion, [], []
    for number, criterion in enumerate(criteria):
        verdicts.append(row := verdict(criterion, number, solved_panel))
        passed.append(row.passed)
    with errors_at(solved_panel.placed_panel.place):
        review_stability(solved_panel, criteria, passed, buckling_stress)
    if solved_panel.failures:
        verdicts = [unreliable(row, solved_panel.failures) for row in verdicts]
    return Outcome(
        solved_panel.placed_panel,
        solved_panel.structure.modes() if solved_panel.keeps_attachments else [],
        verdicts,
        solved_panel.warnings,
        traces,
        solved_panel.attachments,
        solved_panel.greatest_stress,
    )


def past_buckling(case: Case, placed_panel: PlacedPanel, buckling_stress: float | None) -> Outcome:
    compression = -placed_panel.steady_stress
    # The finer mesh may buckle slightly before the one that gives the buckling stress.
    stress = min(buckling_stress or compression, compression)
    message = (
        f"a steady compression of {compression / 1e6:.1f} MPa is beyond the buckling stress of "
        f"{stress / 1e6:.1f} MPa, so there is no linear answer; thicken or stiffen the panel"
    )
    verdicts = [buckled(criterion, placed_panel.name, compression, stress) for criterion in case.criterion]
    return Outcome(placed_panel, [], verdicts, [(placed_panel.name, "buckling", message)])
