"""What a report shows of a few panels beyond the result tables. It takes solving them again."""

import json
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from hullslam import _core
from hullslam._analysis.design import panel_design
from hullslam._analysis.layout import Hull, Site
from hullslam._analysis.modal_cache import Structures, refusals
from hullslam._analysis.run import Run
from hullslam._backend.threads import spread
from hullslam._case.case import Case
from hullslam._loads.applied.load import Slam
from hullslam._loads.applied.peak import peak_pressure
from hullslam._results.schemas import SCHEMAS
from hullslam._results.tables import modes_table
from hullslam._structure.panel import Edges
from hullslam._util.arrays import Array

PRESSURES = pl.Schema({"panel": pl.String} | dict.fromkeys(("x", "y", "time", "pressure"), pl.Float64))


class Closeups(NamedTuple):
    hot_spots: pl.DataFrame
    """As `histories`, where each panel's stress is greatest."""
    pressures: pl.DataFrame
    """The sum of the loads as they are given, where it is greatest on each panel."""
    dry_modes: pl.DataFrame
    """As `modes`, without the water."""


def _pressures(site: Site, slams: Sequence[Slam]) -> pl.DataFrame:
    def total(x: ArrayLike, y: ArrayLike, t: ArrayLike) -> Array:
        x, y, t = (np.asarray(argument, float) for argument in (x, y, t))
        return sum((slam.pressure(x, y, t) for slam in slams), np.zeros(np.broadcast(x, y, t).shape))

    def times_at(x: float, y: float) -> Array:
        times = np.unique(np.concatenate([np.empty(0), *(slam.times_at(x, y) for slam in slams)]))
        return times if len(times) else np.zeros(1)

    _, x, y = peak_pressure(site.panel, slams, total, times_at)
    times = times_at(x, y)
    return pl.DataFrame({"panel": site.name, "x": x, "y": y, "time": times, "pressure": total(x, y, times)}, PRESSURES)


def _dry_panel(run: Run, site: Site) -> list[tuple[str | None, str, Array]]:
    with refusals(site.place):
        change: dict[str, object] = {"wet": False}
        if site.panel.edges.frequency:
            # The edges were fitted to a wet frequency, and stay as they are.
            fitted = run.structures.panel(site.design).compliance
            sides = dict.fromkeys(("aft", "fore", "starboard", "port"), "simple" if fitted is None else fitted)
            change["edges"] = Edges.model_validate(sides)
        design = panel_design(run.case, site.panel.model_copy(update=change), site.steady_stress)
        modes = run.structures.panel(design).modes()
    return [(site.name, part, some) for part, some in zip(("panel", "plating"), modes, strict=False)]


def _dry_girder(design: str) -> tuple[None, str, Array]:
    keys = json.loads(design)
    nothing = [0.0] * len(keys["x"])
    with refusals("girder"):
        omega = _core.Girder(json.dumps(keys | {"added_mass": nothing, "breadth": nothing})).omega.copy()
    # With no buoyancy, heave and pitch have no spring.
    omega[:2] = 0.0
    return None, "girder", np.array([omega, np.full_like(omega, keys["damping"])])


def closeups(case: Case, hull: Hull, names: Sequence[str], threads: int | None) -> Closeups:
    """Of the named panels, and of the girder."""
    run = Run(case, hull, Structures())
    sites = {index: site for index, site in enumerate(hull.sites) if site.name in names}
    outcomes = [outcome for outcome in run.outcomes(threads, spots=names) if outcome.spot is not None]
    dry = spread(lambda outcome: _dry_panel(run, outcome.site), outcomes, threads)
    girder = [_dry_girder(hull.girder_design)] if hull.girder_design else []
    return Closeups(
        pl.concat([SCHEMAS["histories"].to_frame(), *(o.spot for o in outcomes if o.spot is not None)]),
        pl.concat([PRESSURES.to_frame(), *(_pressures(site, run.loading.on_site[k]) for k, site in sites.items())]),
        modes_table([*(part for parts in dry for part in parts), *girder]),
    )
