"""A run's outcomes as the result tables."""

import numpy as np
import polars as pl

from hullslam._analysis.outcome import Outcome
from hullslam._analysis.run import Run
from hullslam._backend.threads import Progress
from hullslam._results import tables
from hullslam._results.envelopes import Envelopes
from hullslam._util.arrays import Array


def _girder(run: Run) -> pl.DataFrame:
    whipping, stations = run.whipping, run.panel_layout.stations
    if whipping is None or stations is None:
        return tables.table_of_rows("girder", [])
    x = stations["x"] if run.panel_layout.imported is None else whipping.nodes
    quantities = {name: whipping.at(name, x)[whipping.outputs] for name in whipping.quantities}
    quantities["moment"] += run.panel_layout.station_values("static_moment", x)
    return tables.girder_table(x, whipping.times[whipping.outputs], quantities)


def _modes(run: Run, outcomes: list[Outcome]) -> pl.DataFrame:
    parts: list[tuple[str | None, str, Array]] = [
        (outcome.placed_panel.name, part, modes)
        for outcome in outcomes
        for part, modes in zip(("panel", "plating"), outcome.modes, strict=False)
    ]
    if run.case.girder and run.whipping and len(omega := run.whipping.omega):
        parts.append((None, "girder", np.array([omega, np.full_like(omega, run.case.girder.damping)])))
    return tables.modes_table(parts)


def result_tables(run: Run, threads: int | None, progress: Progress | None) -> dict[str, pl.DataFrame]:
    envelopes = Envelopes(
        {placed_panel.name: placed_panel.envelope_rows for placed_panel in run.panel_layout.placed_panels}
    )
    outcomes = run.outcomes(threads, progress, envelopes=envelopes)
    traces = {number: trace for outcome in outcomes for number, trace in outcome.traces.items()}
    return {
        "modes": _modes(run, outcomes),
        "histories": tables.histories_table([traces[number] for number in sorted(traces)]),
        "envelope": envelopes.table(),
        "girder": _girder(run),
        "checks": tables.table_of_rows("checks", [row for outcome in outcomes for row in outcome.verdicts]),
        "warnings": tables.table_of_rows("warnings", [*run.warnings, *(row for o in outcomes for row in o.warnings)]),
    }
