"""A panel's plate fields as the solver's plates: their edges, primary stress and water."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from hullslam._plasticity.cache import cached
from hullslam._plasticity.field_pressure import FieldPressure
from hullslam._plasticity.field_solver import Compliances, FieldPlate
from hullslam._plugin_api.criterion import PanelResponse
from hullslam._structure.panel import Panel, Restraint
from hullslam._util.arrays import Array

Place = tuple[int, int]
"""A field's bay along x and along y, from 0."""

# The girder's modes that matter are slow beside this.
_GIRDER_STEP = 2e-3


def is_bare(panel: Panel) -> bool:
    return not (panel.longitudinals.count or panel.frames.count or panel.inner_bottom or panel.rigidities)


def _ends(restraints: list[Restraint], bay: int, stiffeners: int) -> Compliances:
    """The plating's share of a panel's spring has the same D / k, but acts on a shorter side."""
    low, high = (
        None if edge == "simple" else 0.0 if edge == "clamped" else edge * (stiffeners + 1) for edge in restraints
    )
    return low if bay == 0 else 0.0, high if bay == stiffeners else 0.0


def _fitted(plate: FieldPlate, frequency: float) -> FieldPlate:
    """The plate with the one compliance that gives it a measured first mode."""
    low, high, unloaded = 1e-5, 1e3, plate.uniform(0)
    for _ in range(14):
        middle = math.sqrt(low * high)
        plate = replace(plate, compliance=((middle, middle), (middle, middle)))
        low, high = (middle, high) if plate.screen(unloaded).period * frequency < 1 else (low, middle)
    return plate


def field_plate(response: PanelResponse, pull_in: bool, strain_rate: tuple[float, float] | None) -> FieldPlate:
    """What all of the panel's fields have in common."""
    panel = response.panel
    plate = FieldPlate(
        panel.field_size,
        panel.net_thickness,
        response.material,
        pull_in=pull_in,
        strain_rate=strain_rate,
        water_density=response.water.density if panel.wet else 0.0,
        damping=response.damping,
    )
    if is_bare(panel) and (frequency := panel.edges.frequency):
        return cached((plate, frequency), lambda: _fitted(plate, frequency))
    return plate


def with_edges(plate: FieldPlate, panel: Panel, place: Place) -> FieldPlate:
    """A field is clamped at a stiffener, and has the panel's restraint at the panel's edge."""
    edges = panel.edges
    if panel.inner_bottom or panel.rigidities or (edges.frequency and is_bare(panel)):
        return plate
    restraints: list[Restraint] = [edges.aft, edges.fore, edges.starboard, edges.port]
    if edges.frequency:
        # A stiffened panel's frequency says little of its plating's restraint, so none is counted on.
        restraints = ["simple"] * 4
    along = _ends(restraints[:2], place[0], panel.frames.count)
    return replace(plate, compliance=(along, _ends(restraints[2:], place[1], panel.longitudinals.count)))


def neighbours_water(panel: Panel, density: float) -> float:
    """The pressure on the middle field per unit acceleration of the volume that each other field sweeps."""
    gaps = []
    for side, count in zip(panel.field_size, (panel.frames.count, panel.longitudinals.count), strict=True):
        # Two sources a side, as far apart as the swept volume is spread, give these distances between fields.
        gaps.append(side * (np.arange(count + 1)[:, None] - count // 2 + [-0.36, 0, 0, 0.36]))
    distances = np.hypot(gaps[0][:, None, :, None], gaps[1][None, :, None, :])
    distances[panel.frames.count // 2, panel.longitudinals.count // 2] = np.inf
    return density / (2 * math.pi) * float((1 / distances).mean(axis=(2, 3)).sum())


def _times_within(spells: Array) -> Array:
    ticks = np.unique(np.column_stack([np.ceil(spells[:, 0] / _GIRDER_STEP), spells[:, 1] // _GIRDER_STEP]), axis=0)
    within = [np.linspace(a, b, int(min(b - a + 1, 100_000))) * _GIRDER_STEP for a, b in ticks if a <= b]
    return np.unique(np.concatenate([spells.ravel(), *within]))


def _worst_stresses(
    response: PanelResponse, middle: tuple[float, float], resting: float, pressure: FieldPressure
) -> list[float]:
    """The primary stresses during the load, any of which may be the worst."""
    if (spells := pressure.spells()) is not None:
        stresses = response.primary_stress(middle[0], _times_within(spells))
    elif (worst := response.worst("primary", "outer")) and worst["primary"] == resting:
        return [resting]
    else:
        stresses = response.history(*middle)["primary"].to_numpy()
    low, high = float(stresses.min()), float(stresses.max())
    # Compression does more harm than as much tension. Tension hastens yield, but also holds the plate up.
    return [low] if high <= -low or high - low < 0.02 * response.material.yield_stress else [low, high]


def variants(
    response: PanelResponse, plate: FieldPlate, corner: tuple[float, float], pressure: FieldPressure
) -> Iterator[FieldPlate]:
    """The plates for one field, of which the most deeply dented counts."""
    middle = corner[0] + plate.size[0] / 2, corner[1] + plate.size[1] / 2
    resting = float(response.primary_stress(middle[0], -np.inf))
    # More water softens a short blow but can tune the plate to a long one, so both extremes are tried.
    water = plate.water_density if pressure.is_dynamic() else 0.0
    crowd = {0.0, neighbours_water(response.panel, water) if water else 0.0}
    for stress in _worst_stresses(response, middle, resting, pressure):
        for neighbours in sorted(crowd):
            yield replace(
                plate, primary_stress=stress, resting_stress=resting, water_density=water, neighbours=neighbours
            )
