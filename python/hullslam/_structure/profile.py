"""Stiffener sections, from the way drawings name them."""

import re
from dataclasses import dataclass
from functools import lru_cache

from hullslam._util.errors import InputError
from hullslam._util.quantities import FRACTION, mixed_number, straight_quotes, unit_size

_SHAPES = {"T": "T", "L": "L", "FB": "FB", "HP": "HP", "BP": "HP"}
_SHAPE, _UNIT = "|".join(_SHAPES), r'MM|CM|M|INCHES|INCH|IN\.?|"'
_NAME = re.compile(
    rf'(?:(?P<before>{_SHAPE})[ -]*)?(?P<sizes>\d[\d.,X+/" -]*?) ?(?P<unit>{_UNIT})? ?(?P<after>{_SHAPE})?', re.ASCII
)
_DECIMAL = r"\d{1,5}(?:\.\d{1,4}|,\d{1,2})?"
_FORMS = (
    '"T 220x10 + 90x14" (web, then flange), "L200x90x9/14" (height, width, web and flange), "FB 160x12" or '
    '"HP 200x10", in mm or with a unit at the end'
)
_MAX_SIZE = 10_000
"""In millimetres."""


@dataclass(frozen=True)
class Section:
    """A web that stands on the plating, and a flange on top of it. Sizes are in metres."""

    web_height: float
    web_thickness: float
    flange_width: float = 0.0
    flange_thickness: float = 0.0
    flange_offset: float = 0.0
    """The distance from the middle of the web to the middle of the flange."""

    @property
    def area(self) -> float:
        """The area of web and flange, without plating."""
        return self.web_height * self.web_thickness + self.flange_width * self.flange_thickness

    @property
    def height(self) -> float:
        """The distance from the face of the plating to the top of the flange."""
        return self.web_height + self.flange_thickness


def corroded(section: Section, corrosion: float) -> Section:
    """The section with `corrosion` taken off the thickness of its web and of its flange."""
    if not corrosion:
        return section
    flange = section.flange_thickness and section.flange_thickness - corrosion
    offset = section.flange_offset and section.flange_offset + corrosion / 2
    return Section(section.web_height, section.web_thickness - corrosion, section.flange_width, flange, offset)


def _bulb_as_angle(height: float, thickness: float) -> tuple[float, float, float]:
    """The web height, flange width and flange thickness in mm of the equivalent angle of the IACS rules."""
    if not 60 <= height <= 500:
        raise InputError(f"bulb flats are 60 to 500 mm high, not {height:g}; give the section as an L")
    flange = height / 9.2 - 2
    widening = 1.1 + (120 - height) ** 2 / 3000 if height <= 120 else 1.0
    return height - flange, widening * (thickness + height / 6.7 - 2), flange


def _sizes(shape: str, text: str, in_inches: bool) -> tuple[float, ...] | None:
    """The height and thickness of the web, and the width and thickness of the flange, in the unit of the text."""
    # In inches a slash belongs to a fraction. Otherwise it stands between the web's sizes and the flange's.
    size = f"({FRACTION}|{_DECIMAL})" if in_inches else f"({_DECIMAL})"
    text = re.sub(r" ?([X+/]) ?", r"\1", text.replace('"', "").strip())
    if shape in ("FB", "HP"):
        match = re.fullmatch(f"{size}X{size}", text)
        return match and (*map(mixed_number, match.groups()), 0.0, 0.0)
    rolled = re.fullmatch(f"{size}X{size}X{size}(?:[X/]{size})?", text)
    if rolled:
        height, width, web, flange = (mixed_number(part or rolled[3]) for part in rolled.groups())
        return height - flange, web, width, flange
    built = re.fullmatch(f"{size}X{size}[+/]{size}X{size}", text)
    return built and tuple(map(mixed_number, built.groups()))


@lru_cache(maxsize=4096)
def parse_profile(name: str) -> Section:
    """The section that a profile's name describes. A bulb flat becomes its equivalent angle."""
    match = _NAME.fullmatch(re.sub("[×*]", "X", straight_quotes(name).upper())) if len(name) < 100 else None
    sizes = None
    if match and bool(match["before"]) != bool(match["after"]):
        shape, unit = _SHAPES[match["before"] or match["after"]], match["unit"] or "MM"
        in_inches = "M" not in unit
        if in_inches or '"' not in match["sizes"]:
            sizes = _sizes(shape, match["sizes"], in_inches)
    if not sizes:
        raise InputError(f"{name[:100]!r} is not a profile; write {_FORMS}")
    height, web, width, flange = (size * round(1e3 * (unit_size(unit, "length") or 0.0), 6) for size in sizes)
    if web < 0.5 or height <= web or (shape in ("T", "L") and (flange < 0.5 or width < max(web, flange))):
        raise InputError(f"the sizes in the profile {name!r} make no section; check their order and unit: {_FORMS}")
    if max(height, width) > _MAX_SIZE or (shape == "HP" and web > height / 4):
        raise InputError(f"no rolled or built section has the sizes in {name!r}; write them as in {_FORMS}")
    if shape == "HP":
        height, width, flange = _bulb_as_angle(height, web)
    offset = (width - web) / 2 if shape in ("L", "HP") else 0.0
    return Section(*(size / 1000 for size in (height, web, width, flange, offset)))
