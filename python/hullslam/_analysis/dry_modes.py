"""The natural frequencies of panels and of the hull girder out of the water."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from hullslam._analysis.design import panel_design
from hullslam._analysis.layout import PanelLayout, PlacedPanel
from hullslam._analysis.modal_cache import ModalCache
from hullslam._backend.errors import Buckled, errors_at
from hullslam._backend.girder import GirderDesign, GirderModel
from hullslam._backend.job import PanelModel
from hullslam._backend.threads import current_control, on_worker, parallel_map
from hullslam._case.case import Case
from hullslam._results.tables import PartModes, girder_modes, modes_table, panel_modes
from hullslam._structure.edges import Edges
from hullslam._util.arrays import Array


def _dry_panel(case: Case, placed: PlacedPanel, modal_cache: ModalCache) -> list[PartModes]:
    def solve() -> list[Array]:
        if not placed.panel.wet:
            return modal_cache.panel(placed.design).modes()
        change: dict[str, object] = {"wet": False}
        if placed.panel.edges.frequency:
            # The edges were fitted to a wet frequency, and stay as they are.
            fitted = modal_cache.panel(placed.design).compliance
            sides = dict.fromkeys(("aft", "fore", "starboard", "port"), "simple" if fitted is None else fitted)
            change["edges"] = Edges.model_validate(sides)
        design = panel_design(case, placed.panel.model_copy(update=change), placed.steady_stress)
        return PanelModel(design, current_control()).modes()

    try:
        with errors_at(placed.place):
            return panel_modes(placed.name, modal_cache.derived(placed.design, "dry modes", solve))
    except Buckled:
        return []


def _dry_girder(design: GirderDesign) -> PartModes:
    with errors_at("girder"):
        omega = GirderModel(design.dry()).omega
    # Without buoyancy, heave and pitch have no restoring force.
    return girder_modes(np.r_[0.0, 0.0, omega[2:]], design.damping)


def dry_modes(
    case: Case, layout: PanelLayout, modal_cache: ModalCache, names: Sequence[str], threads: int | None
) -> pl.DataFrame:
    """The columns of `modes` for the named panels and the girder. The case's loads and criteria play no part."""
    chosen = [placed for placed in layout.placed_panels if placed.name in names]
    by_panel = parallel_map(lambda placed: _dry_panel(case, placed, modal_cache), chosen, threads)
    parts = [part for some in by_panel for part in some]
    if design := layout.girder_design:
        parts.append(on_worker(lambda: _dry_girder(design)))
    return modes_table(parts)
