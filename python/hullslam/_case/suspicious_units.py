"""Warnings of figures that are far outside what ships have, and that would be ordinary in another unit."""

import math
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any

import numpy as np

from hullslam._case import usual_ranges as usual
from hullslam._case.case import Case
from hullslam._case.dotted import quantity_of
from hullslam._case.usual_ranges import UsualRange
from hullslam._loads.kinds.polynomial import Polynomial
from hullslam._loads.kinds.table import Table
from hullslam._plugin_api.load import Load
from hullslam._structure.girder import Girder
from hullslam._structure.material import Material
from hullslam._structure.profile import parse_profile
from hullslam._structure.stiffeners import Stiffeners
from hullslam._util.keys import Keys
from hullslam._util.quantities import si_unit

CODE = "suspicious_unit"
_MIN_GIRDER_STRESS = 2e5
"""A bending moment whose greatest stress is below this many pascals is probably not in N m."""


def _figure(place: str, value: float, usual_range: UsualRange, verb: str = "is") -> list[str]:
    if usual_range.allows(value):
        return []
    size, (low, high) = abs(value), usual_range.ordinary
    meant = [(value / taken, unit) for unit, own, taken in usual_range.readings if low <= size / taken * own <= high]
    if not meant:
        return []
    if usual_range.quantity is None:
        return [
            f"{place} is {value:g}, which is far outside what ships have. It is a ratio, not a percentage; "
            f"if you meant {value:g} %, write {value / 100:g}"
        ]
    unit, examples = si_unit(usual_range.quantity), " or ".join(f"{figure:g} {unit}" for figure, unit in meant[:2])
    return [
        f"{place} {verb} {value:g} {unit}, which is far outside what ships have. A bare number is in {unit}; "
        f"if you meant {examples}, give that unit"
    ]


def _profile(place: str, members: Stiffeners, plate_thickness: float) -> Iterator[str]:
    section = parse_profile(members.profile or "")
    if section.web_thickness <= min(2e-3, plate_thickness / 3) and section.height <= 0.06:
        yield (
            f"{place}.profile is {members.profile!r}, which is only {1e3 * section.height:g} mm high. A profile is in "
            f'mm; if you meant inches or cm, end it with the unit, as in "{members.profile} in"'
        )


@cache
def _matching(cls: type[Keys], key: str, quantity: str | None) -> bool:
    return quantity_of(cls, key) == quantity


def _table(place: str, keys: Keys, ranges: Mapping[str, UsualRange], plate_thickness: float = 0.0) -> list[str]:
    """The warnings for the keys that were given, in this table and in those within it."""
    found: list[str] = []
    if isinstance(keys, Material):
        ranges = usual.MATERIAL
    elif isinstance(keys, Stiffeners) and keys.profile:
        found += _profile(place, keys, plate_thickness)
    for key in sorted(keys.model_fields_set):
        value: Any = getattr(keys, key)
        if isinstance(value, tuple) and value:
            if isinstance(value[0], Keys):
                for index, item in enumerate(value):
                    found += _table(f"{place}.{key}.{index}", item, ranges, plate_thickness)
                continue
            value = max([item for item in value if isinstance(item, float)], key=abs, default=0.0)
        if isinstance(value, float):
            if key in ranges and not ranges[key].allows(value) and _matching(type(keys), key, ranges[key].quantity):
                found += _figure(f"{place}.{key}", value, ranges[key])
        elif isinstance(value, Keys):
            found += _table(f"{place}.{key}", value, ranges, plate_thickness)
    return found


@cache
def _has_deadrise(cls: type[Load]) -> bool:
    """The class is asked because pydantic is slow to find that an instance lacks an attribute."""
    return "deadrise" in cls.model_fields or hasattr(cls, "deadrise")


def _load(place: str, load: Load) -> list[str]:
    found = _table(place, load, usual.LOAD)
    # A whole number of radians is no angle that a drawing gives.
    if _has_deadrise(type(load)) and (deadrise := getattr(load, "deadrise", None)) in (1.0, 1.5):
        found.append(
            f"{place}.deadrise is {deadrise:g} rad, or {math.degrees(deadrise):.0f} degrees. A bare number is in rad; "
            f"if you meant {deadrise:g} deg, give that unit"
        )
    if isinstance(load, Polynomial):
        peak = np.abs(load.history(np.linspace(0, load.duration, 33))).max()
        found += _figure(place, float(peak), usual.PRESSURE, "peaks at")
    elif isinstance(load, Table) and load.separable:
        peak = np.abs(load.history(load.corners())).max()
        found += _figure(place, float(peak), usual.RECORDED_PRESSURE, "peaks at")
    return found


def _girder(girder: Girder) -> Iterator[str]:
    columns = girder.stations.values
    yield from _table("girder", girder, usual.GIRDER)
    for name in ("mass", "added_mass"):
        if name in columns:
            yield from _figure(f"girder.stations: {name}", float(columns[name].max()), usual.GIRDER_MASS, "peaks at")
    modulus = columns["inertia"].max() / max(columns["neutral_axis"].max(), 0.1)
    moments = {
        "girder.stations: static_moment": columns.get("static_moment"),
        "girder.moments: moment": girder.moments.values["moment"] if girder.moments else None,
    }
    for place, values in moments.items():
        if values is not None and 0 < (peak := np.abs(values).max()) < _MIN_GIRDER_STRESS * modulus:
            yield (
                f"{place} peaks at {peak:g} Nm, which hardly stresses this girder. A bare number is in Nm; if you "
                "meant kNm, MNm or tm, give that unit"
            )


def _times(case: Case) -> list[str]:
    """Times of seconds are ordinary only with a girder, with a record, or after a pulse that is long itself."""
    duration = case.analysis.duration
    found = _figure("analysis.duration", duration, usual.SHORT_TIME) if duration else []
    for index, load in enumerate(case.load):
        if load.start:
            found += _figure(f"load.{index}.start", load.start, usual.SHORT_TIME)
    for index, panel in enumerate(case.panel):
        if not isinstance(panel.wet, bool):
            found += _figure(f"panel.{index}.wet", panel.wet[-1][0] or panel.wet[-1][1], usual.SHORT_TIME, "reaches")
    return [] if found and (case.girder or any(isinstance(load, Table) for load in case.load)) else found


def structure_unit_warnings(case: Case) -> list[tuple[str | None, str, str]]:
    """The part of `unit_warnings` that no load or criterion changes, so that a sweep finds it once."""
    of_the_case = [
        *_table("material", case.material, usual.MATERIAL),
        *_table("water", case.water, usual.WATER),
        *_table("analysis", case.analysis, usual.ANALYSIS),
        *(_girder(case.girder) if case.girder else ()),
        *(_table("seaway", case.seaway, usual.SEAWAY) if case.seaway else ()),
    ]
    found: list[tuple[str | None, str, str]] = [(None, CODE, message) for message in of_the_case]
    for index, panel in enumerate(case.panel):
        name = panel.name if panel.repeat == (1, 1) else None
        found += [(name, CODE, message) for message in _table(f"panel.{index}", panel, usual.PANEL, panel.thickness)]
    return found


def load_unit_warnings(case: Case) -> list[tuple[str | None, str, str]]:
    """The rest of `unit_warnings`."""
    messages = _times(case)
    for index, load in enumerate(case.load):
        messages += _load(f"load.{index}", load)
    for index, criterion in enumerate(case.criterion):
        if criterion.model_fields_set:
            messages += _table(f"criterion.{index}", criterion, usual.CRITERION)
    return [(None, CODE, message) for message in messages] if messages else []


def unit_warnings(case: Case) -> list[tuple[str | None, str, str]]:
    """The panel, code and message of each warning. A warning that is not about one panel has None for its panel."""
    return structure_unit_warnings(case) + load_unit_warnings(case)
