"""The equivalent static pressure and the dynamic load factor of a panel's plating and of its stiffeners.

The equivalent pressure is the uniform static pressure that gives a part the same greatest von Mises stress as its
loads do. The load factor is the greatest stress under the slams over the greatest under the same slams applied
statically, instant by instant. Neither includes primary stress, although its effect on stiffness stays.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from hullslam._analysis.panel_response import SolvedPanel
from hullslam._backend.entry import CoupledEntry
from hullslam._backend.errors import errors_at
from hullslam._backend.job import FACES, Response
from hullslam._backend.loads import CoreLoad, Span, TimeSettings
from hullslam._results.equivalents import EQUIVALENTS

_PARTS = {"plating": ("outer", "inner"), "stiffeners": ("flange", "web")}


def _greatest(response: Response) -> dict[str, float]:
    """Returns the greatest von Mises stress in each part that the panel has."""
    rows = {part: np.isin(FACES, faces)[response.faces] for part, faces in _PARTS.items()}
    return {part: float(response.envelope["von_mises"][own].max()) for part, own in rows.items() if own.any()}


def _stresses(solved: SolvedPanel, loads: Sequence[CoreLoad], time_settings: TimeSettings) -> dict[str, float]:
    primary = solved.job.primary
    none = replace(primary, times=primary.times[:1], values=np.zeros_like(primary.values[:1]))
    job = replace(solved.job, loads=loads, primary=none, time_settings=time_settings, probes=(), with_envelope=True)
    with errors_at(solved.placed_panel.place):
        return _greatest(job.run(solved.structure))


def _on_a_rigid_hull(solved: SolvedPanel) -> list[CoreLoad]:
    """Returns the slams, with the pressure on a rigid hull in place of a flow that is coupled to the panel."""
    return [
        applied.for_core(solved.panel.origin[:2]) if isinstance(load.pressure, CoupledEntry) else load
        for applied, load in zip(solved.applied_loads, solved.job.loads, strict=True)
        if not applied.load.steady
    ]


def equivalent_static(solved: SolvedPanel) -> pl.DataFrame:
    """Returns the rows of `EQUIVALENTS` for a panel. The load factor is null if no slam stresses the part."""
    job, geometry = solved.job, solved.geometry
    settings = replace(job.time_settings, min_end=0.0, required_times=np.empty(0))
    slams = [load for load, applied in zip(job.loads, solved.applied_loads, strict=True) if not applied.load.steady]
    total = _stresses(solved, job.loads, settings) if job.primary.values.any() else _greatest(solved.response)
    whole = Span(0.0, geometry.length, (1.0,), None), Span(0.0, geometry.breadth, (1.0,), None)
    per_pascal = _stresses(solved, [CoreLoad(whole, 1.0)], TimeSettings(0.0, None, None))
    factors = {}
    if slams:
        dynamic = total if len(slams) == len(job.loads) else _stresses(solved, slams, settings)
        static = _stresses(solved, _on_a_rigid_hull(solved), replace(settings, quasi_static=True))
        factors = {part: dynamic[part] / stress for part, stress in static.items() if stress > 0}
    name, peak = solved.placed_panel.name, solved.peak_pressure()[0]
    rows = [
        (name, part, stress, peak, stress / per_pascal[part], factors.get(part))
        for part, stress in total.items()
        if per_pascal[part] > 0
    ]
    return pl.DataFrame(rows, EQUIVALENTS, orient="row")
