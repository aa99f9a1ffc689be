"""The checks, warnings and histories that follow from one panel's response."""

from dataclasses import dataclass, field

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


@dataclass
class Outcome:
    """One panel's share of the tables."""

    placed_panel: PlacedPanel
    modes: list[Array]
    verdicts: list[Verdict]
    warnings: list[Warning]
    traces: dict[int, Trace] = field(default_factory=dict)
    """The history of each probe, by its index in the case."""
    attachments: dict[str, pl.DataFrame] = field(default_factory=dict)
    greatest_stress: float | None = None
    """It is None for a panel that has buckled."""


def evaluate_criteria(solved_panel: SolvedPanel, probes: Probes, buckling_stress: float | None) -> Outcome:
    response, traces = solved_panel.response, {}
    review_entries(solved_panel)
    validity.review_snap_through(solved_panel)
    for warning in validity.panel_warnings(solved_panel):
        solved_panel.warn(*warning)
    for (number, probe), history in zip(probes, response.histories, strict=True):
        shown = history.columns
        if not response.outputs.all():
            shown = {name: values[response.outputs] for name, values in shown.items()}
        traces[number] = solved_panel.trace(str(probe.name), probe.x, probe.y, response.times[response.outputs], shown)
        peaks = (columns["von_mises"].max() for columns in (shown, history.columns))
        for warning in validity.probe_warnings(str(probe.name), history.singular, *peaks):
            solved_panel.warn(*warning)
    verdicts = [
        verdict(criterion, number, solved_panel) for number, criterion in enumerate(solved_panel.case.criterion)
    ]
    with errors_at(solved_panel.placed_panel.place):
        review_stability(solved_panel, solved_panel.case.criterion, [row.passed for row in verdicts], buckling_stress)
    if solved_panel.failures:
        verdicts = [unreliable(row, solved_panel.failures) for row in verdicts]
    return Outcome(
        solved_panel.placed_panel,
        solved_panel.structure.modes(),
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
