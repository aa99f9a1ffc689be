"""Numbers in engineering units, and keys and names in words."""

import math
import re
from collections.abc import Mapping
from functools import partial
from itertools import islice
from typing import Any

from hullslam._util.text import shortened

Row = Mapping[str, Any]

UNIT_SIZES = (
    dict.fromkeys(("", "m", "m²", "m⁴", "s", "Hz", "kg", "kg/m²", "kg/m³", "m/s", "m/s²", "rad/s", "m/m", "1/s"), 1.0)
    | {"mm": 1e-3, "cm²": 1e-4, "cm³": 1e-6, "cm⁴": 1e-8, "ms": 1e-3, "h": 3600.0, "1/h": 1 / 3600, "%": 0.01}
    | {"kPa": 1e3, "MPa": 1e6, "GPa": 1e9, "kPa s": 1e3, "kN": 1e3, "MN": 1e6, "kN m": 1e3, "MN m": 1e6, "kN/m": 1e3}
    | {"t": 1e3, "t/m": 1e3, "t m": 1e3, "kJ": 1e3, "kn": 1852 / 3600, "deg": math.pi / 180, "deg/m": math.pi / 180}
)
"""The size in SI of each unit that reports and workbooks show."""

_ENGINEERING = (
    {"Pa": "MPa", "m": "mm", "m2": "cm²", "m3": "cm³", "m4": "cm⁴", "s": "ms", "rad": "deg", "%": "%", "J": "kJ"}
    | {"N": "kN", "N m": "kN m", "Nm": "kN m", "N/m": "kN/m", "Pa s": "kPa s", "kg/m": "t/m"}
    | {"kg/m2": "kg/m²", "kg/m3": "kg/m³", "m/s2": "m/s²"}
)
_MAX_ITEMS = 16


def number(value: float, digits: int = 4) -> str:
    """Rounds to so many significant digits, with no exponent at everyday sizes."""
    return f"{value:.0f}" if 10**digits - 0.5 <= abs(value) < 1e9 else f"{value:z.{digits}g}"


def engineering_unit(unit: str) -> tuple[float, str]:
    """Returns the size and the name of the unit that engineers use in place of an SI unit, such as MPa for Pa."""
    name = _ENGINEERING.get(unit.replace("^", ""))
    return (1.0, unit) if name is None else (UNIT_SIZES[name], name)


def scale(value: float, unit: str) -> tuple[float, str]:
    """Returns the engineering unit that suits the size of a value: a pressure is in kPa, and a stress in MPa."""
    if unit == "Pa" and abs(value) < 2e6:
        return 1e3, "kPa"
    if unit in ("s", "m") and abs(value) >= 1:
        return 1.0, unit
    return engineering_unit(unit)


def amount(value: float | None, unit: str, like: float | None = None, digits: int = 4) -> str:
    """Writes an SI value in an engineering unit. The unit is chosen to suit `like`, if that is given."""
    if value is None:
        return "–"
    size, name = scale(value if like is None else like, unit)
    return f"{number(value / size, digits)} {name}".strip()


def stress(value: float) -> str:
    """Writes a stress in MPa, without the unit."""
    return f"{value / 1e6:z.1f}"


def millimetres(length: float, digits: int = 5) -> str:
    """Writes a length in mm, without the unit."""
    return number(round(1e3 * length, 6), digits)


def point(x: float, y: float) -> str:
    """Writes a place in metres, without the unit."""
    return f"{x:z.2f}, {y:z.2f}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def utilisation(value: float | None) -> str:
    """Writes a utilisation. One above 1 is rounded up, so that a failure never reads as 1.00."""
    return "–" if value is None else f"{max(value, 1.01) if value > 1 else value:.2f}"


def spaced(name: str) -> str:
    """Turns a key or a code, such as `permanent_set`, into words."""
    return re.sub(r"\bvon mises\b", "von Mises", name.replace("_", " ").strip())


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def in_words(value: Any, unit: str = "", digits: int = 6) -> str:
    """Writes any value that JSON can hold as plain text. Its numbers are in the SI unit `unit`."""
    words = partial(in_words, unit=unit, digits=digits)
    if isinstance(value, dict | list | tuple):
        if isinstance(value, dict):
            pairs = islice(value.items(), _MAX_ITEMS)
            items = [f"{spaced(str(key))} {words(item)}" for key, item in pairs if item is not None]
        else:
            nested = (dict, list, tuple)
            items = [f"({words(item)})" if isinstance(item, nested) else words(item) for item in value[:_MAX_ITEMS]]
        return ", ".join(items) + (f", … {len(value):,} in all" if len(value) > _MAX_ITEMS else "")
    if isinstance(value, bool):
        return "yes" if value else "no"
    return amount(value, unit, digits=digits) if isinstance(value, int | float | None) else shortened(value, 200)


def face_words(face: str) -> str:
    return {"flange": "flange", "web": "web", "inner_bottom": "inner bottom"}.get(face, f"{face} face")


def place_and_time(spot: Row) -> str:
    """Writes where and when a stress occurs. A steady stress has the time 0, which is left out."""
    time = f", t = {amount(spot['time'], 's')}" if spot["time"] else ""
    return f"x = {spot['x']:z.3f} m, y = {spot['y']:z.3f} m{time}"


def stress_parts(spot: Row) -> list[tuple[str, str, str]]:
    """Returns each part's name and its stress in MPa along x and along y."""
    return [
        ("primary (hull girder)", stress(spot["primary"]), "–"),
        ("secondary (panel)", stress(spot["secondary_x"]), stress(spot["secondary_y"])),
        ("tertiary (plating)", stress(spot["tertiary_x"]), stress(spot["tertiary_y"])),
        ("total", stress(spot["sigma_x"]), stress(spot["sigma_y"])),
        ("shear", stress(spot["tau_xy"]), ""),
    ]
