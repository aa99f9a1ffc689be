"""The girder's moments over time, and the primary stress that they put in a panel."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from hullslam._analysis.layout import PanelLayout, PlacedPanel
from hullslam._analysis.load_assignment import LoadAssignment
from hullslam._analysis.modal_cache import ModalCache, errors_at
from hullslam._analysis.time_settings import TimeSettings
from hullslam._backend.threads import current_control
from hullslam._util import limits
from hullslam._util.arrays import Array


def _columns_at(rows: Array, known: Array, wanted: Array) -> Array:
    """Each row, given at `known`, at `wanted`."""
    if len(known) == 1:
        return np.repeat(rows, len(wanted), axis=1)
    fore = np.clip(np.searchsorted(known, wanted), 1, len(known) - 1)
    share = np.clip((wanted - known[fore - 1]) / (known[fore] - known[fore - 1]), 0, 1)
    return rows[:, fore - 1] * (1 - share) + rows[:, fore] * share


@dataclass(frozen=True)
class Whipping:
    """Quantities by time and node. The moment is without the stations' static one."""

    times: Array
    outputs: NDArray[np.bool_]
    nodes: Array
    quantities: dict[str, Array]
    omega: Array

    def at(self, quantity: str, x: Array) -> Array:
        return _columns_at(self.quantities[quantity], self.nodes, x)


def solve_whipping(
    panel_layout: PanelLayout, loading: LoadAssignment, time_settings: TimeSettings, modal_cache: ModalCache
) -> Whipping | None:
    if panel_layout.imported:
        times, nodes, moments = panel_layout.imported
        shown = np.ones(len(times), bool) if time_settings.end is None else times <= time_settings.end
        return Whipping(times, shown, nodes, {"moment": moments}, np.empty(0))
    if panel_layout.girder_design is None:
        return None
    with errors_at("girder"):
        girder = modal_cache.girder(panel_layout.girder_design)
        applied_loads = [applied.for_core((0.0, 0.0), applied.region) for applied in loading.dynamic]
        # Nodes are a few times as many as the stations that the table shows.
        (times, outputs), flat = girder.respond(applied_loads, time_settings, 3 * limits.RESULT_ROWS, current_control())
    names = ("displacement", "acceleration", "shear", "moment")
    quantities = {name: values.reshape(len(times), -1) for name, values in zip(names, flat, strict=True)}
    return Whipping(times, outputs, girder.nodes, quantities, girder.omega)


@dataclass(frozen=True)
class Primary:
    """The stress is `values * (offsets + gradient * z)`, by time and node, in the panel's own coordinates."""

    nodes: Array
    offsets: Array
    gradient: float
    times: Array
    values: Array
    steady: Array
    """The values without the slam."""

    @cached_property
    def least(self) -> float:
        """In the plating, anywhere and at any time."""
        return float((self.values * self.offsets).min())

    def in_plating(self, x: float, t: Array) -> Array:
        along = _columns_at(np.vstack([self.steady, self.values]) * self.offsets, self.nodes, np.array([x]))[:, 0]
        return np.where(np.isneginf(t), along[0], np.interp(t, self.times, along[1:]))


@lru_cache(maxsize=64)
def _steady(stress: float) -> Primary:
    return Primary(np.zeros(1), np.ones(1), 0.0, np.zeros(1), np.array([[stress]]), np.array([stress]))


def primary_stress(panel_layout: PanelLayout, placed_panel: PlacedPanel, whipping: Whipping | None) -> Primary:
    if whipping is None or panel_layout.stations is None:
        return _steady(placed_panel.steady_stress)
    aft, _, z = placed_panel.panel.origin
    fore = aft + placed_panel.panel.length
    x = np.unique(np.clip(np.r_[np.linspace(aft, fore, 5), whipping.nodes, panel_layout.stations["x"]], aft, fore))
    static, inertia, axis = (
        panel_layout.station_values(name, x) for name in ("static_moment", "inertia", "neutral_axis")
    )
    inertia /= placed_panel.modular_ratio
    return Primary(
        x - aft, z - axis, 1.0, whipping.times, (whipping.at("moment", x) + static) / inertia, static / inertia
    )
