"""Numbers with units, as people type them."""

import math
import re
import unicodedata
from contextlib import suppress
from decimal import Decimal
from functools import cache, lru_cache
from numbers import Real
from typing import Any, TypeVar

from hullslam._util.errors import InputError, suggest

GRAVITY = 9.80665
MISSING = object()
"""Stands for a quantity that is required and was not given."""
_INCH, _FOOT, _POUND = 0.0254, 0.3048, 0.45359237
_POUND_FORCE, _TONNE_FORCE, _LONG_TON = _POUND * GRAVITY, 1e3 * GRAVITY, 2240 * _POUND
_PSI = _POUND_FORCE / _INCH**2
_LENGTHS = {"m": 1.0, "mm": 1e-3, "cm": 1e-2, "dm": 0.1, "in": _INCH, "ft": _FOOT}


def _spelt(table: dict[str, float]) -> dict[str, float]:
    return {name: size for names, size in table.items() for name in names.split()}


def _power(exponent: int) -> dict[str, float]:
    return {f"{name}{exponent}": size**exponent for name, size in _LENGTHS.items()}


# A head of water is the conventional one, at 1000 kg/m3; of sea water, at 1025 kg/m3.
HEADS = {
    length + liquid: size * density * GRAVITY
    for length, size in _LENGTHS.items()
    for liquids, density in (("H2O WC WS WG Aq water", 1000), ("seawater", 1025))
    for liquid in liquids.split()
}

# The first unit of each quantity is its SI unit.
UNITS: dict[str, dict[str, float]] = {
    "length": _LENGTHS
    | _spelt(
        {
            "metre metres meter meters": 1,
            "millimetre millimetres millimeter millimeters": 1e-3,
            "um μm": 1e-6,
            "km": 1e3,
            'inch inches "': _INCH,
            "foot feet": _FOOT,
        }
    ),
    "time": _spelt(
        {
            "s sec secs second seconds sek": 1,
            "ms msec msecs millisec millisecond milliseconds": 1e-3,
            "us μs usec μsec microsec microsecond microseconds": 1e-6,
            "ns nsec nanosecond nanoseconds": 1e-9,
            "min mins minute minutes": 60,
            "h hr hrs hour hours": 3600,
            "day days": 86400,
            "yr year years": 365.25 * 86400,
        }
    ),
    "pressure": _spelt(
        {
            "Pa N/m2 pascal pascals": 1,
            "kPa kN/m2 kilopascal kilopascals": 1e3,
            "MPa N/mm2 MN/m2 megapascal megapascals": 1e6,
            "GPa kN/mm2 GN/m2": 1e9,
            "bar bars": 1e5,
            "psi lbf/in2 lb/in2": _PSI,
            "ksi kpsi": 1e3 * _PSI,
            "mbar hPa millibar": 100,
            "dbar N/cm2": 1e4,
            "kN/cm2": 1e7,
            "kbar": 1e8,
            "atm": 101325,
            "psf lbf/ft2 lb/ft2": _POUND_FORCE / _FOOT**2,
            "t/m2 tf/m2 tonne/m2 tonnes/m2": _TONNE_FORCE,
            "t/cm2 tf/cm2": 1e4 * _TONNE_FORCE,
            "kgf/m2 kg/m2 kp/m2": GRAVITY,
            "kgf/cm2 kg/cm2 kp/cm2": 1e4 * GRAVITY,
            "kgf/mm2 kg/mm2 kp/mm2": 1e6 * GRAVITY,
            "mmHg": 133.322387415,
            "inHg": 133.322387415 * 25.4,
            "torr": 101325 / 760,
            "dyn/cm2": 0.1,
        }
    )
    | HEADS,
    "force": _spelt(
        {
            "N": 1,
            "kN": 1e3,
            "MN": 1e6,
            "tf t tonne tonnes": _TONNE_FORCE,
            "kgf kp": GRAVITY,
            "lbf lb lbs": _POUND_FORCE,
            "kip kips": 1e3 * _POUND_FORCE,
        }
    ),
    "moment": _spelt(
        {
            "Nm": 1,
            "kNm": 1e3,
            "MNm": 1e6,
            "GNm": 1e9,
            "Nmm": 1e-3,
            "tm tfm tonnem": _TONNE_FORCE,
            "kgfm": GRAVITY,
            "lbfin inlbf lbin inlb": _POUND_FORCE * _INCH,
            "lbfft ftlbf lbft ftlb": _POUND_FORCE * _FOOT,
            "kipft ftkip": 1e3 * _POUND_FORCE * _FOOT,
            "LTft ftLT": _LONG_TON * GRAVITY * _FOOT,
        }
    ),
    "speed": _spelt(
        {"m/s m/sec": 1, "kn kt kts knot knots": 1852 / 3600, "ft/s ft/sec fps": _FOOT, "in/s": _INCH}
        | {"mm/s": 1e-3, "cm/s": 1e-2, "km/s": 1e3, "km/h": 1 / 3.6}
    ),
    "frequency": _spelt({"Hz 1/s cps": 1, "kHz": 1e3, "rad/s": 1 / math.tau, "cpm": 1 / 60}),
    "angle": _spelt({"rad radian radians": 1, "deg ° degree degrees": math.pi / 180}),
    "density": _spelt(
        {"kg/m3": 1, "t/m3 g/cm3 kg/dm3 kg/l": 1e3, "kg/mm3": 1e9, "t/mm3": 1e12}
        | {"lb/ft3": _POUND / _FOOT**3, "lb/in3": _POUND / _INCH**3, "slug/ft3": _POUND_FORCE / _FOOT**4}
    ),
    "heave per wave amplitude": _spelt({"m/m ft/ft m": 1}),
    "pitch per wave amplitude": _spelt({"rad/m rad 1/m": 1, "deg/m °/m deg °": math.pi / 180})
    | {"rad/ft": 1 / _FOOT, "deg/ft": math.pi / 180 / _FOOT},
    "area": _power(2),
    "second moment of area": _power(4) | {"m2cm2": 1e-4, "cm2m2": 1e-4, "in2ft2": (_INCH * _FOOT) ** 2},
    "mass per length": _spelt(
        {"kg/m": 1, "t/m tonne/m tonnes/m kg/mm": 1e3, "t/mm": 1e6, "lb/ft": _POUND / _FOOT, "LT/ft": _LONG_TON / _FOOT}
    ),
    "mass per area": {"kg/m2": 1, "t/m2": 1e3, "lb/ft2": _POUND / _FOOT**2, "lb/in2": _POUND / _INCH**2},
    "rotary inertia per length": _spelt({"kgm kgm2/m": 1, "tm tm2/m": 1e3}),
}
# Written just so, these are units a billion times greater or less than the ones they resemble.
_LOOK_ALIKES = {"mPa": "MPa", "mN": "MN", "mNm": "MNm", "mN/m2": "MN/m2", "Mbar": "mbar"}
_RAISED = re.compile("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_GROUP = "[ '’]"
_TEXT = re.compile(
    rf"(?P<digits>[-+]?(?:[1-9]\d{{0,2}}(?:{_GROUP}\d{{3}}(?!\d))+(?:[.,]\d+)?|[\d.,]*\d\.?))"
    r"(?:[ed](?P<exponent>[-+]?\d+))? ?(?P<unit>.*)",
    re.ASCII | re.IGNORECASE,
)
_POWER_OF_TEN = re.compile(r"10 ?\^([-+]?\d{1,2})")
_VULGAR = re.compile("[¼-¾⅐-⅞]")
FRACTION = r"(?:\d{1,4}[ -])?\d{1,3}/\d{1,3}"
"""The pattern of a fraction with or without a whole part, as in "9/16" or "1 1/2"."""
_AMOUNT = rf"{FRACTION}|\d{{1,6}}(?:\.\d+)?"
_IMPERIAL = re.compile(
    rf"(?P<sign>[-+]?)(?:(?P<feet>{_AMOUNT}) ?(?:ft\.?|foot|feet|')(?!')(?: ?- ?| ?))?"
    rf"(?:(?P<inches>{_AMOUNT}) ?(?:in\.?|inch|inches|\"|''))?",
    re.ASCII | re.IGNORECASE,
)
_MAX_CHARACTERS = 200
_Values = TypeVar("_Values", bound=Any)


def plain(text: str) -> str:
    """Text with full-width signs, raised digits and odd spaces in their ordinary forms."""
    text = unicodedata.normalize("NFKC", _VULGAR.sub(r" \g<0>", _RAISED.sub(r"^\g<0>", text)))
    return " ".join(text.replace("−", "-").replace("–", "-").replace("⁄", "/").split())


def straight_quotes(text: str) -> str:
    """Plain text with the marks for feet and inches as a keyboard types them."""
    return re.sub("′′|[”“]", '"', plain(text)).replace("′", "'").replace("’", "'")


def mixed_number(text: str) -> float:
    """The value of a decimal number, or of text that matches `FRACTION`."""
    if "/" not in text:
        return float(text.replace(",", "."))
    *whole, numerator, denominator = map(int, re.split("[ /-]", text))
    if not 0 < numerator < denominator:
        raise InputError(f'{text!r} is not a proper fraction; write it as in "9/16" or "1 1/2"')
    return sum(whole) + numerator / denominator


def _feet_and_inches(text: str) -> float | None:
    match = _IMPERIAL.fullmatch(straight_quotes(text))
    if not match or not (match["feet"] or match["inches"]):
        return None
    length = mixed_number(match["feet"] or "0") * _FOOT + mixed_number(match["inches"] or "0") * _INCH
    return -length if match["sign"] == "-" else length


@lru_cache(maxsize=1024)
def _squeezed(unit: str) -> str:
    unit = re.sub(r"\bof\b|(?<=[A-Za-z])[-.](?=[A-Za-z])|\.$", "", re.sub(r"(?i) per ", "/", plain(unit)))
    unit = re.sub(r"[ ·⋅*]([a-z]+)\^?-(\d)$", lambda m: f"/{m[1]}{m[2].strip('1')}", unit)
    return re.sub(r"[ ^*·⋅]", "", unit)


@cache
def _caseless(quantity: str) -> dict[str, float]:
    return {name.casefold(): size for name, size in UNITS[quantity].items()}


def si_unit(quantity: str) -> str:
    return next(iter(UNITS[quantity]))


def unit_size(unit: str, quantity: str) -> float | None:
    """One `unit` in SI, or None if it is no unit of this quantity."""
    name = _squeezed(unit[:_MAX_CHARACTERS])
    return None if name in _LOOK_ALIKES else _caseless(quantity).get(name.casefold())


def _known_size(unit: str, quantity: str) -> float:
    if (size := unit_size(unit, quantity)) is not None:
        return size
    if (meant := _LOOK_ALIKES.get(_squeezed(unit))) in UNITS[quantity]:
        raise InputError(f"{unit!r} and {meant!r} differ by a factor of 1e9; write {meant!r} if you mean it")
    hint = suggest(unit, UNITS[quantity])
    if not hint.endswith("?"):
        usual = {size: name for name, size in reversed(UNITS[quantity].items())}
        hint = f"use one such as {', '.join([name for name in UNITS[quantity] if name in usual.values()][:7])}"
    raise InputError(f"{unit!r} is not a unit of {quantity}; {hint}")


def in_si(values: _Values, size: float) -> _Values:
    """`values` times `size`, rounded so that 9 ms is the same float as 0.009 s."""
    parts = round(1 / size) if 1e-15 < size < 1 else 0
    result: _Values = values / parts if parts and abs(parts * size - 1) < 1e-15 else values * size
    return result


def _number(match: re.Match[str]) -> float:
    digits = re.sub(_GROUP, "", match["digits"])
    if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", match["digits"]):
        point, whole = digits.replace(",", "."), digits.replace(",", "")
        raise InputError(f"{digits!r} could be {point} or {whole}; write the one that you mean")
    if re.fullmatch(r"[-+]?[1-9]\d{0,2}((,\d{3})+\.\d*|(,\d{3}){2,})", digits):
        digits = digits.replace(",", "")
    elif re.fullmatch(r"[-+]?[1-9]\d{0,2}((\.\d{3})+,\d+|(\.\d{3}){2,})", digits):
        digits = digits.replace(".", "")
    try:
        return float(f"{digits.replace(',', '.')}e{match['exponent'] or 0}")
    except ValueError:
        raise InputError(f"{match['digits']!r} is not a number; write it as in 1234.5") from None


def parse_unit(text: str, quantity: str) -> float:
    """The size in SI of a unit that may carry a factor, as in "1025 Pa" or "10^5 Pa"."""
    if (size := unit_size(text, quantity)) is not None:
        return size
    bare = _POWER_OF_TEN.sub(r"1e\1", plain(text[:_MAX_CHARACTERS]).lstrip("x×* "), count=1)
    match = _TEXT.fullmatch(bare)
    if not match or not match["unit"]:
        return _known_size(text[:_MAX_CHARACTERS], quantity)
    size = in_si(_number(match), _known_size(match["unit"].lstrip("*× "), quantity))
    if not 1e-30 < size < 1e30:
        raise InputError(f'the factor in {text!r} must be a positive number, as in "1025 Pa"')
    return size


def parse(value: object, quantity: str) -> float:
    """A number in SI, or text with a unit, as a finite number in SI."""
    if type(value) is float and math.isfinite(value):
        return value
    number, text = math.inf, value if isinstance(value, str) and len(value) <= _MAX_CHARACTERS else None
    if value is MISSING:
        raise InputError("missing; add it")
    if isinstance(value, Real | Decimal) and not isinstance(value, bool):
        with suppress(OverflowError, ValueError):
            number = float(value)
    elif text and quantity == "length" and (length := _feet_and_inches(text)) is not None:
        number = length
    elif text and (match := _TEXT.fullmatch(plain(text))):
        number = in_si(_number(match), _known_size(match["unit"], quantity) if match["unit"] else 1.0)
    else:
        raise InputError(
            f"{value!r:.60} is not a {quantity}; give a number in {si_unit(quantity)}, or text with a unit"
        )
    if not math.isfinite(number):
        shown = "the number" if isinstance(value, int) else repr(value)
        raise InputError(f"{shown} is not finite; give a finite {quantity}")
    return number
