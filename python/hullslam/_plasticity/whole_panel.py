"""Drives the whole-panel solver. It also solves single fields that the field solver cannot describe."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any, cast

from hullslam._backend.entry import Entry
from hullslam._backend.geometry import CoreGeometry, CoreStrake, core_geometry
from hullslam._backend.plastic import PanelDent, PanelProblem
from hullslam._plasticity.cache import cached
from hullslam._plasticity.field_plates import DentOptions, field_plate
from hullslam._plasticity.field_pressure import FieldPressure, field_pressure
from hullslam._plasticity.primary_stress import primary_stresses
from hullslam._plugin_api.criterion import PanelResponse
from hullslam._structure.geometry import PanelGeometry, strakes_in
from hullslam._structure.panel import Panel

Corner = tuple[float, float]
"""The aft starboard corner of a field or a panel, in ship coordinates."""


def missing_structure(panel: Panel, geometry: PanelGeometry) -> str | None:
    """Returns what the case must add before the whole panel can be modelled, or None if nothing."""
    if panel.rigidities:
        return "give its stiffeners' profiles in place of rigidities"
    if geometry.inner_bottom and not any(member.joins_skins for member in geometry.stiffeners):
        return "give its girders and floors as flat bars that reach the inner bottom"
    if any(member.section is None for member in geometry.stiffeners):
        return "give a profile for each of its stiffeners"
    return None


def coupled_entry(response: PanelResponse) -> Entry | None:
    """Returns the water entry that is coupled to the panel, or None."""
    return getattr(response, "entry", None)


def needs_shells(response: PanelResponse) -> bool:
    """Whether a field is curved, has a seam between two thicknesses, or is coupled to a water entry."""
    geometry = response.geometry
    thicknesses = (
        {strake.thickness for strake in strakes_in(geometry.strakes, y)} for y in pairwise(geometry.lines(1))
    )
    return bool(geometry.radius or coupled_entry(response) or any(len(each) > 1 for each in thicknesses))


def _pressure(response: PanelResponse, corner: Corner, size: Corner, short_side: float) -> FieldPressure:
    others = cast(Any, response).without_entry() if coupled_entry(response) else response
    return field_pressure(others, corner, size, short_side)


def _dents(
    response: PanelResponse, geometry: CoreGeometry, corner: Corner, pressure: FieldPressure, options: DentOptions
) -> Iterator[tuple[Corner, PanelDent]]:
    """Yields the dent under each primary stress that may be the worst."""
    middle = corner[0] + geometry.size[0] / 2, corner[1] + geometry.size[1] / 2
    if entry := coupled_entry(response):
        entry = replace(entry, keel=entry.keel - (corner[1] - response.panel.origin[1]))
    for stress, resting in primary_stresses(response, middle, None if entry else pressure):
        problem = PanelProblem(
            geometry,
            pull_in=options.pull_in,
            strain_rate=options.strain_rate,
            primary_stress=stress,
            resting_stress=resting,
            water_density=response.water.density if response.panel.wet else 0.0,
            damping=response.damping,
            entry=entry,
            slams=options.slams,
        )
        key = problem, pressure.fingerprint
        yield corner, cached(key, partial(problem.dent, pressure.loading), 8 if any(geometry.stiffeners) else 256)


def panel_dents(response: PanelResponse, options: DentOptions) -> Iterator[tuple[Corner, PanelDent]]:
    """Yields the dents of the whole panel, of which the deepest counts."""
    panel, geometry = response.panel, core_geometry(response.panel, response.geometry)
    if panel.edges.frequency:
        fitted = cast(Any, response).structure.compliance
        geometry = replace(geometry, compliances=((fitted, fitted), (fitted, fitted)))
    # The mesh is coarser than the field solver's, so the load's cells are twice as wide.
    pressure = _pressure(response, panel.origin[:2], geometry.size, 2 * min(panel.field_size))
    return _dents(response, geometry, panel.origin[:2], pressure, options)


def shell_field_dents(response: PanelResponse, options: DentOptions) -> Iterator[tuple[Corner, PanelDent]]:
    """Yields the dents of each field on rigid supports, with its own curvature and strakes."""
    (x, y, _), geometry = response.panel.origin, response.geometry
    bare = replace(core_geometry(response.panel, geometry), stiffeners=((), ()), inner_bottom=None, rigidities=None)
    for field in geometry.fields:
        plate, corner, within = field_plate(response, field, options), (x + field.x[0], y + field.y[0]), field.y
        strakes = strakes_in(geometry.strakes, within)
        seams = [0.0, *(round(strake.y[0] - within[0], 9) for strake in strakes[1:]), plate.size[1]]
        own = (CoreStrake(b - a, strake.thickness) for (a, b), strake in zip(pairwise(seams), strakes, strict=True))
        shell = replace(bare, size=plate.size, strakes=tuple(own), compliances=plate.compliance)
        yield from _dents(response, shell, corner, _pressure(response, corner, plate.size, min(plate.size)), options)
