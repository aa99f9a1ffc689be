"""The resolved case in words and engineering units, as rows of the report's tables."""

from collections.abc import Iterator
from typing import Any

import polars as pl

from hullslam._report import check_text, scantlings, wording
from hullslam._report.ranking import Ranking, Row
from hullslam._report.wording import amount, in_words, number, spaced
from hullslam._results.kinds import Kind
from hullslam._structure.geometry import PanelGeometry
from hullslam._structure.material import Material

MODELS = {"coupled": "coupled plating and stiffeners", "dtmb1706": "the method of DTMB report 1706"}
_NEUTRAL_LOAD_KEYS = {"start": 0, "along_x": [1], "along_y": [1]}
_LOAD_KEYS = {
    "along_x": "factor along x, as a power series in metres:",
    "along_y": "factor along y, as a power series in metres:",
    "speed_x": "travelling along x at",
    "speed_y": "travelling along y at",
    "start": "starting at",
    "panels": "on the panels",
}
_MATERIAL = {
    "yield_stress": ("yield stress", "MPa"),
    "ultimate_stress": ("ultimate stress", "MPa"),
    "youngs_modulus": ("Young's modulus", "GPa"),
    "tangent_modulus": ("tangent modulus", "GPa"),
    "poisson": ("Poisson's ratio", ""),
    "density": ("density", "kg/m³"),
}
_STATIONS = {
    "x": ("x", "m"),
    "mass": ("Mass", "t/m"),
    "added_mass": ("Added mass", "t/m"),
    "breadth": ("Breadth", "m"),
    "draught": ("Draught", "m"),
    "area": ("Section area", "m²"),
    "inertia": ("Inertia", "m⁴"),
    "shear_area": ("Shear area", "m²"),
    "neutral_axis": ("Neutral axis", "m"),
    "rotary_inertia": ("Rotary inertia", "t m"),
    "static_moment": ("Static moment", "MN m"),
}
_RIGIDITIES = {"dx": "along x", "dy": "along y", "d1": "coupling", "dxy": "twisting"}


def _figure(value: float, unit: str = "") -> str:
    return number(value / wording.UNIT_SIZES[unit], 6)


def _material(metal: Material) -> str:
    figures = (f"{name} {_figure(getattr(metal, key), unit)} {unit}".strip() for key, (name, unit) in _MATERIAL.items())
    grade = scantlings.grade_text(metal)
    return ("" if grade == "–" else f"grade {grade}: ") + ", ".join(figures)


def _analysis(keys: Row) -> Iterator[str]:
    yield MODELS[keys["model"]]
    if "damping" in keys:
        yield f"damping {_figure(keys['damping'], '%')} % of critical"
    if "log_decrement" in keys:
        yield f"logarithmic decrement {_figure(keys['log_decrement'])}"
    yield (
        f"followed to {amount(keys['duration'], 's')}" if "duration" in keys else "followed until the vibration decays"
    )
    if "time_step" in keys:
        yield f"histories at steps of {amount(keys['time_step'], 's')}"
    if "grid" in keys:
        yield "stress read at {} × {} points of each plate field".format(*keys["grid"])
    if keys["model"] == "dtmb1706":
        yield "{} × {} beam functions".format(*keys["modes"])
    elif keys["resolution"] != 1:
        yield f"resolution {_figure(keys['resolution'])} times the usual"


def settings(ranking: Ranking) -> dict[str, str]:
    water = ranking.keys["water"]
    found = {
        "Material": _material(ranking.material),
        "Water": f"{water['model']} model, density {_figure(water['density'])} kg/m³, speed of sound "
        f"{_figure(water['sound_speed'])} m/s, {'with' if water['radiation_damping'] else 'no'} radiation damping",
        "Analysis": "; ".join(_analysis(ranking.keys["analysis"])),
    }
    if girder := ranking.keys.get("girder"):
        damping = f"damping {_figure(girder['damping'], '%')} % of critical"
        found["Hull girder"] = (
            f"imported moments, {_record(ranking, girder['moments'])}" if "moments" in girder else damping
        )
    return {name: wording.capitalised(words) for name, words in found.items()}


def _record(ranking: Ranking, name: str) -> str:
    table = ranking.origin.records[name]
    first, last = table.select(first=pl.first().min(), last=pl.first().max()).row(0)
    rows = f"{wording.counted(len(table), 'row')} from {amount(first, 's', last)} to {amount(last, 's')}"
    return ", ".join(filter(None, [ranking.facts.sources.get(name), rows]))


def _key_in_words(key: str, value: Any, kind: Kind, name: str | None = None) -> str:
    words, unit = kind.details.get(key, ("", ""))
    words = name or (words[:1].lower() + words[1:] if words[1:2].islower() else words) or spaced(key)
    text = "none" if value is None else in_words(value, kind.key_units.get(key, unit))
    return f"{words}: {text}" if isinstance(value, bool | str | None) else f"{words} {text}"


def _load_keys(ranking: Ranking, keys: Row, kind: Kind) -> Iterator[str]:
    for key, value in keys.items():
        if key == "file" and isinstance(value, str) and value in ranking.origin.records:
            yield _record(ranking, value)
        elif key == "gauges" and keys["kind"] == "table":
            yield f"gauges at (x, y) = {in_words([[gauge['x'], gauge['y']] for gauge in value])} m"
        elif key == "region":
            yield from (f"{axis} from {_figure(at[0])} to {_figure(at[1])} m" for axis, at in value.items() if at)
        elif key != "kind" and _NEUTRAL_LOAD_KEYS.get(key, ...) != value:
            yield _key_in_words(key, value, kind, _LOAD_KEYS.get(key))


def loads(ranking: Ranking, most: int) -> Iterator[tuple[str, str]]:
    """Yields the kind and the keys of each load in words, without the common keys that have no effect."""
    for keys in ranking.keys["load"][:most]:
        kind = ranking.kinds["load"][keys["kind"]]
        yield check_text.title_of(keys["kind"], kind), "; ".join(_load_keys(ranking, keys, kind))


def criteria(ranking: Ranking, most: int) -> Iterator[tuple[str, Kind, str]]:
    """Yields the title, the description and the settings of each criterion."""
    for keys in ranking.keys["criterion"][:most]:
        kind = ranking.kinds["criterion"][keys["kind"]]
        given = (_key_in_words(key, value, kind) for key, value in keys.items() if key != "kind" and value is not None)
        yield check_text.title_of(keys["kind"], kind), kind, "; ".join(given)


def edges(keys: Row) -> str:
    if keys.get("frequency"):
        return f"fitted to {_figure(keys['frequency'])} Hz"
    names = {"clamped": "clamped", "simple": "simply supported"}
    words = {side: names.get(edge) or f"compliance {edge:g}" for side, edge in keys.items() if side != "frequency"}
    return words["aft"] if len(set(words.values())) == 1 else ", ".join(f"{side} {words[side]}" for side in words)


def _remarks(keys: Row, geometry: PanelGeometry) -> Iterator[str]:
    if keys["repeat"] != [1, 1]:
        yield "{} × {} copies".format(*keys["repeat"])
    if keys["wet"] is not True:
        spells = [f"{amount(start, 's', end)} to {amount(end, 's')}" for start, end in keys["wet"] or ()]
        yield f"in the water from {in_words(spells)}" if spells else "no water reaction"
    if keys["primary_stress"]:
        yield f"primary stress {wording.stress(keys['primary_stress'])} MPa"
    if given := keys.get("rigidities"):
        rigidities = ", ".join(f"{name} {_figure(given[key], 'kN m')}" for key, name in _RIGIDITIES.items())
        axes = " and ".join(map(wording.millimetres, given["neutral_axis"]))
        yield f"given rigidities in kN m: {rigidities}; mass {_figure(given['mass'])} kg/m²; neutral axes at {axes} mm"
    if "material" in keys:
        yield _material(geometry.material)


def panel_row(ranking: Ranking, name: str) -> Row:
    """Returns the cells of the table of panels for the entry of the case that a panel belongs to."""
    keys, geometry = ranking.keys["panel"][ranking.panels[name]["entry"]], ranking.geometry(name)
    return {
        "name": keys["name"],
        "origin": ", ".join(map(_figure, keys["origin"])),
        "size": f"{_figure(geometry.length)} × {_figure(geometry.breadth)}",
        "thickness": scantlings.plating(geometry),
        "corrosion": wording.millimetres(keys["corrosion"]),
        "longitudinals": scantlings.profiles(geometry.longitudinals),
        "frames": scantlings.profiles(geometry.frames),
        "edges": edges(keys["edges"]),
        "remarks": "; ".join(_remarks(keys, geometry)),
    }


def stations(ranking: Ranking) -> tuple[list[tuple[str, str]], list[tuple[str, ...]]]:
    """Returns the names and units of the columns of the girder's stations, and the rows."""
    given = ranking.keys.get("girder", {}).get("stations", {})
    columns = {key: about for key, about in _STATIONS.items() if key in given}
    cells = [[_figure(value, unit) for value in given[key]] for key, (_, unit) in columns.items()]
    return list(columns.values()), list(zip(*cells, strict=True))
