"""The girder's moments over time, and the primary stress that they put in a panel."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from hullslam._analysis.layout import PanelLayout, PlacedPanel
from hullslam._analysis.load_assignment import LoadAssignment
from hullslam._analysis.modal_cache import ModalCache
from hullslam._backend.errors import errors_at
from hullslam._backend.job import Primary
from hullslam._backend.loads import TimeSettings
from hullslam._util import limits
from hullslam._util.arrays import Array


def _columns_at(rows: Array, known: Array, wanted: Array) -> Array:
    """Interpolates each row from the places `known` to the places `wanted`."""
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
        loads = [applied.for_girder() for applied in loading.on_girder]
        # Nodes are a few times as many as the stations that the table shows.
        found = girder.respond(loads, time_settings, 3 * limits.RESULT_ROWS)
    quantities = {name: getattr(found, name) for name in ("displacement", "acceleration", "shear", "moment")}
    return Whipping(found.times, found.outputs, girder.nodes, quantities, girder.omega)


@dataclass(frozen=True)
class PanelPrimary:
    """The primary stress in one panel, with and without the slam."""

    history: Primary
    steady: Array
    """The row of `history.values` that holds without the slam."""

    def in_plating(self, x: float, t: Array) -> Array:
        """The stress at a distance from the panel's aft edge. At `t = -inf` it is the steady part."""
        stresses = np.vstack([self.steady, self.history.values]) * self.history.offsets
        along = _columns_at(stresses, self.history.nodes, np.array([x]))[:, 0]
        return np.where(np.isneginf(t), along[0], np.interp(t, self.history.times, along[1:]))


@lru_cache(maxsize=64)
def _steady(stress: float) -> PanelPrimary:
    return PanelPrimary(Primary(np.zeros(1), np.ones(1), 0.0, np.zeros(1), np.array([[stress]])), np.array([stress]))


def primary_stress(panel_layout: PanelLayout, placed: PlacedPanel, whipping: Whipping | None) -> PanelPrimary:
    if whipping is None or panel_layout.stations is None:
        return _steady(placed.steady_stress)
    aft, _, z = placed.panel.origin
    fore = aft + placed.panel.length
    x = np.unique(np.clip(np.r_[np.linspace(aft, fore, 5), whipping.nodes, panel_layout.stations["x"]], aft, fore))
    static, inertia, axis = (
        panel_layout.station_values(name, x) for name in ("static_moment", "inertia", "neutral_axis")
    )
    inertia /= placed.modular_ratio
    values = (whipping.at("moment", x) + static) / inertia
    return PanelPrimary(Primary(x - aft, z - axis, 1.0, whipping.times, values), static / inertia)
