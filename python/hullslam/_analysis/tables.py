"""A run's outcomes as the result tables."""

import polars as pl

from hullslam._analysis.outcome import Outcome
from hullslam._analysis.run import Run
from hullslam._backend.threads import Progress
from hullslam._results import tables
from hullslam._results.attachments import Attachments
from hullslam._results.envelopes import Envelopes


def _girder(run: Run) -> pl.DataFrame:
    whipping, layout = run.whipping, run.panel_layout
    if whipping is None or layout.stations is None:
        return tables.table_of_rows("girder", [])
    x = layout.stations["x"] if layout.imported is None else whipping.nodes
    quantities = {name: whipping.at(name, x)[whipping.outputs] for name in whipping.quantities}
    quantities["moment"] += layout.station_values("static_moment", x)
    return tables.girder_table(x, whipping.times[whipping.outputs], quantities)


def _modes(run: Run, outcomes: list[Outcome]) -> pl.DataFrame:
    parts = [part for outcome in outcomes for part in tables.panel_modes(outcome.placed_panel.name, outcome.modes)]
    if run.case.girder and run.whipping and len(run.whipping.omega):
        parts.append(tables.girder_modes(run.whipping.omega, run.case.girder.damping))
    return tables.modes_table(parts)


def result_tables(
    run: Run, threads: int | None, progress: Progress | None
) -> tuple[dict[str, pl.DataFrame], Attachments]:
    envelopes = Envelopes({placed.name: placed.envelope_rows for placed in run.panel_layout.placed_panels})
    outcomes = run.outcomes(threads, progress, envelopes)
    traces = {number: trace for outcome in outcomes for number, trace in outcome.traces.items()}
    found = {
        "modes": _modes(run, outcomes),
        "histories": tables.histories_table([traces[number] for number in sorted(traces)]),
        "envelope": envelopes.table(),
        "girder": _girder(run),
        "checks": tables.table_of_rows("checks", [row for outcome in outcomes for row in outcome.verdicts]),
        "warnings": tables.table_of_rows("warnings", [*run.warnings, *(row for o in outcomes for row in o.warnings)]),
    }
    return found, Attachments({outcome.placed_panel.name: outcome.attachments for outcome in outcomes})
