"""The resolved case in a surveyor's words and units, as rows of the report's tables."""

from collections.abc import Iterator

import polars as pl

from hullslam._report import wording
from hullslam._report.ranking import Ranking, Row
from hullslam._report.wording import amount, in_words, number
from hullslam._structure.material import GRADES

_AS_DEFAULT = {"start": 0, "along_x": [1], "along_y": [1]}
_MATERIAL = {
    "yield_stress": ("yield stress", "MPa", 1e6),
    "ultimate_stress": ("ultimate stress", "MPa", 1e6),
    "youngs_modulus": ("Young's modulus", "GPa", 1e9),
    "tangent_modulus": ("tangent modulus", "GPa", 1e9),
    "poisson": ("Poisson's ratio", "", 1),
    "density": ("density", "kg/m³", 1),
}
_STATIONS = {
    "x": ("x", "m", 1),
    "mass": ("Mass", "t/m", 1e3),
    "added_mass": ("Added mass", "t/m", 1e3),
    "breadth": ("Breadth", "m", 1),
    "draught": ("Draught", "m", 1),
    "area": ("Section area", "m²", 1),
    "inertia": ("Inertia", "m⁴", 1),
    "shear_area": ("Shear area", "m²", 1),
    "neutral_axis": ("Neutral axis", "m", 1),
    "rotary_inertia": ("Rotary inertia", "t m", 1e3),
    "static_moment": ("Static moment", "MN m", 1e6),
}


def _figure(value: float) -> str:
    return number(value, 6)


def material(keys: Row) -> str:
    figures = [f"{name} {_figure(keys[key] / size)} {unit}".strip() for key, (name, unit, size) in _MATERIAL.items()]
    # A metal that was given by its figures has the default grade, which says nothing of it.
    graded = GRADES.get(keys["grade"]) == (keys["yield_stress"], keys["ultimate_stress"])
    return (f"grade {keys['grade']}: " if graded else "") + ", ".join(figures)


def settings(ranking: Ranking) -> dict[str, str]:
    water, analysis = ranking.keys["water"], dict(ranking.keys["analysis"])
    del analysis["modes" if analysis["model"] == "coupled" else "resolution"]
    found = {
        "Material": material(ranking.keys["material"]),
        "Water": f"{water['model']} model, density {_figure(water['density'])} kg/m³, speed of sound "
        f"{_figure(water['sound_speed'])} m/s, {'with' if water['radiation_damping'] else 'no'} radiation damping",
        "Analysis": ", ".join(
            f"{key} = {in_words(value, 's' if key in ('duration', 'time_step') else '')}"
            for key, value in analysis.items()
        ),
    }
    if girder := ranking.keys.get("girder"):
        imported = "moments" in girder and _record(ranking, girder["moments"])
        found["Hull girder"] = f"imported moments, {imported}" if imported else f"damping = {girder['damping']:g}"
    return found


def _record(ranking: Ranking, name: str) -> str:
    table = ranking.origin.records[name]
    first, last = table.select(first=pl.first().min(), last=pl.first().max()).row(0)
    rows = f"{wording.counted(len(table), 'row')} from {amount(first, 's', last)} to {amount(last, 's')}"
    return ", ".join(filter(None, [ranking.facts.sources.get(name), rows]))


def items(ranking: Ranking, role: str, most: int) -> Iterator[tuple[str, str]]:
    """The kind and the keys of each load or criterion, without the common keys that do nothing."""
    for keys in ranking.keys[role][:most]:
        units, words = ranking.facts.kinds[role][keys["kind"]].key_units, []
        for key, value in keys.items():
            if key == "file" and isinstance(value, str) and value in ranking.origin.records:
                words.append(_record(ranking, value))
            elif key == "gauges" and keys["kind"] == "table":
                places = [f"({_figure(gauge['x'])}, {_figure(gauge['y'])})" for gauge in value]
                words.append(f"gauges at (x, y) = {in_words(places)} m")
            elif key == "region" and role == "load":
                words += [f"{axis} from {_figure(at[0])} to {_figure(at[1])} m" for axis, at in value.items() if at]
            elif key != "kind" and not (role == "load" and _AS_DEFAULT.get(key, ...) == value):
                words.append(f"{key} = {in_words(value, units.get(key, ''))}")
        yield keys["kind"], "; ".join(words)


def _edges(edges: Row) -> str:
    if edges.get("frequency"):
        return f"fitted to {_figure(edges['frequency'])} Hz"
    sides = {side: edge for side, edge in edges.items() if side != "frequency"}
    words = {side: edge if isinstance(edge, str) else f"compliance {edge:g}" for side, edge in sides.items()}
    return words["aft"] if len(set(words.values())) == 1 else ", ".join(f"{side} {words[side]}" for side in words)


def _remarks(keys: Row) -> Iterator[str]:
    if keys["repeat"] != [1, 1]:
        yield "{} × {} copies".format(*keys["repeat"])
    if keys["wet"] is not True:
        spells = [f"{amount(start, 's', end)} to {amount(end, 's')}" for start, end in keys["wet"] or ()]
        yield f"wet during {in_words(spells)}" if spells else "no water reaction"
    if keys["primary_stress"]:
        yield f"primary stress {wording.stress(keys['primary_stress'])} MPa"
    if "inner_bottom" in keys:
        yield f"inner bottom: {in_words(keys['inner_bottom'], 'm')}"
    if "rigidities" in keys:
        yield f"rigidities in SI: {in_words(keys['rigidities'])}"
    if "material" in keys:
        yield material(keys["material"])


def scantlings(keys: Row) -> Row:
    members = {
        name: " × ".join(map(str, filter(None, (keys[name]["count"], keys[name].get("profile")))))
        if keys[name]["count"]
        else ""
        for name in ("longitudinals", "frames")
    }
    return members | {
        "name": keys["name"],
        "origin": ", ".join(map(_figure, keys["origin"])),
        "size": f"{_figure(keys['length'])} × {_figure(keys['breadth'])}",
        "thickness": _figure(1e3 * keys["thickness"]),
        "corrosion": _figure(1e3 * keys["corrosion"]),
        "edges": _edges(keys["edges"]),
        "remarks": "; ".join(_remarks(keys)),
    }


def stations(ranking: Ranking) -> tuple[list[tuple[str, str]], list[tuple[str, ...]]]:
    """The columns' names and units, and the rows."""
    given = ranking.keys.get("girder", {}).get("stations", {})
    columns = {key: about for key, about in _STATIONS.items() if key in given}
    cells = [[_figure(value / size) for value in given[key]] for key, (_, _, size) in columns.items()]
    return [about[:2] for about in columns.values()], list(zip(*cells, strict=True))
