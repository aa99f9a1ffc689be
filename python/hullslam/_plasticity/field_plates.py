"""A panel's plate fields as the field solver's plates: their sizes, edges, primary stress and water."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from hullslam._backend.geometry import Compliance, Compliances
from hullslam._backend.plastic import FieldPlate
from hullslam._plasticity.cache import cached
from hullslam._plasticity.field_pressure import FieldPressure
from hullslam._plasticity.primary_stress import primary_stresses
from hullslam._plugin_api.criterion import PanelResponse
from hullslam._structure.edges import Restraint
from hullslam._structure.geometry import PanelGeometry, PlateField
from hullslam._structure.panel import Panel
from hullslam._structure.position import TOUCHING


@dataclass(frozen=True)
class DentOptions:
    """The keys of `permanent_set` that both solvers take."""

    pull_in: bool = False
    strain_rate: tuple[float, float] | None = None
    slams: int = 1


def is_bare(panel: Panel) -> bool:
    """Whether the panel is a plate with nothing behind it."""
    return not (panel.inner_bottom or panel.rigidities) and panel.field_size == (panel.length, panel.breadth)


def _field_size(geometry: PanelGeometry, field: PlateField) -> tuple[float, float]:
    """Returns a field's size without round-off, so that equal fields compare equal."""

    def side(extent: float, given: float) -> float:
        even = extent / round(extent / given)
        return even if abs(even - given) <= TOUCHING else round(given, 9)

    return side(geometry.length, field.size[0]), side(geometry.breadth, field.size[1])


def _compliances(response: PanelResponse, field: PlateField) -> Compliances:
    """A field is clamped at a stiffener, and has the panel's restraint at the panel's edge."""
    panel, geometry, edges = response.panel, response.geometry, response.panel.edges
    restraints: list[Restraint] = [edges.aft, edges.fore, edges.starboard, edges.port]
    if panel.inner_bottom or panel.rigidities:
        restraints = ["clamped"] * 4
    elif edges.frequency:
        # A stiffened panel's frequency says little about its plating's restraint, so none is assumed.
        restraints = ["simple"] * 4

    def end(axis: int, is_high: bool) -> Compliance:
        lines, edge = geometry.lines(axis), restraints[2 * axis + is_high]
        if field.index[axis] != (len(lines) - 2 if is_high else 0) or edge == "clamped":
            return 0.0
        # The plating's share of the panel's spring has the same D / k, but it acts on a shorter side.
        return None if edge == "simple" else edge * round(lines[-1] / field.size[axis], 9)

    return (end(0, False), end(0, True)), (end(1, False), end(1, True))


def _fitted(plate: FieldPlate, frequency: float) -> FieldPlate:
    """Returns the plate with the one compliance that gives it a measured first natural frequency."""
    low, high, unloaded = 1e-5, 1e3, plate.uniform(0)
    for _ in range(14):
        middle = math.sqrt(low * high)
        plate = replace(plate, compliance=((middle, middle), (middle, middle)))
        low, high = (middle, high) if plate.screen(unloaded).period * frequency < 1 else (low, middle)
    return plate


def field_plate(response: PanelResponse, field: PlateField, options: DentOptions) -> FieldPlate:
    """Returns a field as a flat plate, before any primary stress."""
    panel = response.panel
    plate = FieldPlate(
        _field_size(response.geometry, field),
        field.thickness,
        response.geometry.material,
        _compliances(response, field),
        pull_in=options.pull_in,
        strain_rate=options.strain_rate,
        water_density=response.water.density if panel.wet else 0.0,
        damping=response.damping,
    )
    if (frequency := panel.edges.frequency) and is_bare(panel):
        return cached((plate, frequency), lambda: _fitted(plate, frequency))
    return plate


def neighbours_water(geometry: PanelGeometry, size: tuple[float, float], density: float) -> float:
    """Returns the pressure on a field per unit acceleration of the volume that each other field sweeps.

    The field is taken to lie in the middle of a panel that is filled with fields of its own size.
    """
    counts = [round(extent / side) for extent, side in zip((geometry.length, geometry.breadth), size, strict=True)]
    # Two sources on each side, as far apart as the swept volume is spread, give these distances between fields.
    along, across = (
        side * (np.arange(count)[:, None] - (count - 1) // 2 + [-0.36, 0, 0, 0.36])
        for side, count in zip(size, counts, strict=True)
    )
    distances = np.hypot(along[:, None, :, None], across[None, :, None, :])
    distances[(counts[0] - 1) // 2, (counts[1] - 1) // 2] = np.inf
    return density / (2 * math.pi) * float((1 / distances).mean(axis=(2, 3)).sum())


def variants(
    response: PanelResponse, plate: FieldPlate, corner: tuple[float, float], pressure: FieldPressure
) -> Iterator[FieldPlate]:
    """Yields the plates for one field. The one with the deepest dent counts."""
    middle = corner[0] + plate.size[0] / 2, corner[1] + plate.size[1] / 2
    # More water softens a short blow but can tune the plate to a long one, so both extremes are tried.
    water = plate.water_density if pressure.is_dynamic() else 0.0
    extremes = {0.0, neighbours_water(response.geometry, plate.size, water) if water else 0.0}
    for stress, resting in primary_stresses(response, middle, pressure):
        for neighbours in sorted(extremes):
            yield replace(
                plate, primary_stress=stress, resting_stress=resting, water_density=water, neighbours=neighbours
            )
