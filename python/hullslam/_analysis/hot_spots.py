"""What a report shows of a few panels beyond the result tables. It takes solving them again."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from hullslam._analysis.design import panel_design
from hullslam._analysis.layout import PanelLayout, PlacedPanel
from hullslam._analysis.modal_cache import ModalCache
from hullslam._analysis.run import Run
from hullslam._backend.errors import errors_at
from hullslam._backend.girder import GirderDesign, GirderModel
from hullslam._backend.threads import parallel_map
from hullslam._case.case import Case
from hullslam._loads.applied.load import AppliedLoad
from hullslam._loads.applied.peak import peak_pressure
from hullslam._results.schemas import SCHEMAS
from hullslam._results.tables import modes_table
from hullslam._structure.edges import Edges
from hullslam._util.arrays import Array

PRESSURES = pl.Schema({"panel": pl.String} | dict.fromkeys(("x", "y", "time", "pressure"), pl.Float64))


class HotSpots(NamedTuple):
    hot_spots: pl.DataFrame
    """As `histories`, where each panel's stress is greatest."""
    pressures: pl.DataFrame
    """The sum of the loads as they are given, where it is greatest on each panel."""
    dry_modes: pl.DataFrame
    """As `modes`, without the water."""


def _pressures(placed_panel: PlacedPanel, applied_loads: Sequence[AppliedLoad]) -> pl.DataFrame:
    def total(x: ArrayLike, y: ArrayLike, t: ArrayLike) -> Array:
        x, y, t = (np.asarray(argument, float) for argument in (x, y, t))
        return sum((applied.pressure(x, y, t) for applied in applied_loads), np.zeros(np.broadcast(x, y, t).shape))

    def times_at(x: float, y: float) -> Array:
        times = np.unique(np.concatenate([np.empty(0), *(applied.times_at(x, y) for applied in applied_loads)]))
        return times if len(times) else np.zeros(1)

    _, x, y = peak_pressure(placed_panel.panel, applied_loads, total, times_at)
    times = times_at(x, y)
    return pl.DataFrame(
        {"panel": placed_panel.name, "x": x, "y": y, "time": times, "pressure": total(x, y, times)}, PRESSURES
    )


def _dry_panel(run: Run, placed_panel: PlacedPanel) -> list[tuple[str | None, str, Array]]:
    with errors_at(placed_panel.place):
        change: dict[str, object] = {"wet": False}
        if placed_panel.panel.edges.frequency:
            # The edges were fitted to a wet frequency, and stay as they are.
            fitted = run.modal_cache.panel(placed_panel.design).compliance
            sides = dict.fromkeys(("aft", "fore", "starboard", "port"), "simple" if fitted is None else fitted)
            change["edges"] = Edges.model_validate(sides)
        design = panel_design(run.case, placed_panel.panel.model_copy(update=change), placed_panel.steady_stress)
        modes = run.modal_cache.panel(design).modes()
    return [(placed_panel.name, part, some) for part, some in zip(("panel", "plating"), modes, strict=False)]


def _dry_girder(design: GirderDesign) -> tuple[None, str, Array]:
    with errors_at("girder"):
        omega = GirderModel(design.dry()).omega
    # With no buoyancy, heave and pitch have no spring.
    omega[:2] = 0.0
    return None, "girder", np.array([omega, np.full_like(omega, design.damping)])


def hot_spot_data(case: Case, panel_layout: PanelLayout, names: Sequence[str], threads: int | None) -> HotSpots:
    """Of the named panels, and of the girder."""
    run = Run(case, panel_layout, ModalCache())
    placed_panels = {
        index: placed_panel
        for index, placed_panel in enumerate(panel_layout.placed_panels)
        if placed_panel.name in names
    }
    outcomes = [outcome for outcome in run.outcomes(threads, spots=names) if outcome.spot is not None]
    dry = parallel_map(lambda outcome: _dry_panel(run, outcome.placed_panel), outcomes, threads)
    girder = [_dry_girder(panel_layout.girder_design)] if panel_layout.girder_design else []
    return HotSpots(
        pl.concat([SCHEMAS["histories"].to_frame(), *(o.spot for o in outcomes if o.spot is not None)]),
        pl.concat(
            [
                PRESSURES.to_frame(),
                *(_pressures(placed_panel, run.loading.on_panel[k]) for k, placed_panel in placed_panels.items()),
            ]
        ),
        modes_table([*(part for parts in dry for part in parts), *girder]),
    )
