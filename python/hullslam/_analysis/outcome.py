"""What one panel's response comes to: its checks, warnings and histories."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import polars as pl

from hullslam._analysis import validity
from hullslam._analysis.checks import buckled, verdict
from hullslam._analysis.layout import Site
from hullslam._analysis.load_assignment import Warning
from hullslam._analysis.panel_response import View
from hullslam._case.analysis import Probe
from hullslam._case.case import Case
from hullslam._results.schemas import HISTORY_ROWS
from hullslam._results.tables import Trace, Verdict
from hullslam._util.arrays import Array

Probes = Sequence[tuple[int, Probe]]
"""With their indices in the case."""


@dataclass
class Outcome:
    """One panel's share of the tables."""

    site: Site
    modes: list[Array]
    verdicts: list[Verdict]
    warnings: list[Warning]
    traces: dict[int, Trace] = field(default_factory=dict)
    """By the probe's index in the case."""
    spot: pl.DataFrame | None = None
    """The history at the greatest stress, where it was asked for."""


def judged(view: View, probes: Probes, buckling_stress: float | None) -> Outcome:
    response, traces = view.response, {}
    for doubt in validity.of_a_panel(view, buckling_stress):
        view.warn(*doubt)
    for (number, probe), (stresses, singular) in zip(probes, response.histories, strict=True):
        shown = stresses if response.outputs.all() else stresses.compress(response.outputs, axis=1)
        traces[number] = view.trace(str(probe.name), probe.x, probe.y, response.times[response.outputs], shown)
        peaks = (np.max(table[HISTORY_ROWS.index("von_mises")]) for table in (shown, stresses))
        for doubt in validity.of_a_probe(str(probe.name), singular, *peaks):
            view.warn(*doubt)
    verdicts = [verdict(criterion, number, view) for number, criterion in enumerate(view.case.criterion)]
    return Outcome(view.site, view.structure.modes(), verdicts, view.warnings, traces)


def with_hot_spot(view: View) -> Outcome:
    spot = view.worst() or {}
    return Outcome(view.site, view.structure.modes(), [], [], spot=view.history(spot["x"], spot["y"], spot["face"]))


def past_buckling(case: Case, site: Site, buckling_stress: float | None) -> Outcome:
    compression = -site.steady_stress
    # The finer mesh may buckle a shade before the one that gives the buckling stress.
    stress = min(buckling_stress or compression, compression)
    message = (
        f"a steady compression of {compression / 1e6:.1f} MPa is beyond the buckling stress of "
        f"{stress / 1e6:.1f} MPa, so there is no linear answer; thicken or stiffen the panel"
    )
    verdicts = [buckled(criterion, site.name, compression, stress) for criterion in case.criterion]
    return Outcome(site, [], verdicts, [(site.name, "buckling", message)])
