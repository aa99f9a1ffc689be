"""Stiffener sections, from the way drawings name them."""

import re
from dataclasses import dataclass
from functools import lru_cache

from hullslam._util.errors import InputError
from hullslam._util.quantities import plain

_SIZE = r"(\d{1,5}(?:[.,]\d{1,2})?)\s*[x×*]\s*(\d{1,5}(?:[.,]\d{1,2})?)"
_NAME = re.compile(rf"(T|L|FB|HP)\s*{_SIZE}(?:\s*[+/]\s*{_SIZE})?(?:\s*mm)?", re.IGNORECASE | re.ASCII)
_FORMS = '"T 220x10 + 90x14", "L 200x9 + 90x12", "FB 160x12" or "HP 200x10" (web, then flange, in mm)'
_LARGEST = 10_000


@dataclass(frozen=True)
class Section:
    """A web that stands on the plating, and a flange on top of it. In metres."""

    web_height: float
    web_thickness: float
    flange_width: float = 0.0
    flange_thickness: float = 0.0
    flange_offset: float = 0.0
    """From the middle of the web to the middle of the flange."""

    @property
    def area(self) -> float:
        return self.web_height * self.web_thickness + self.flange_width * self.flange_thickness


def _bulb_as_angle(height: float, thickness: float) -> tuple[float, float, float]:
    """Web height, flange width and flange thickness in mm, by the equivalent angle of the IACS rules."""
    if not 60 <= height <= 500:
        raise InputError(f"bulb flats are 60 to 500 mm high, not {height:g}; give the section as an L")
    flange = height / 9.2 - 2
    widening = 1.1 + (120 - height) ** 2 / 3000 if height <= 120 else 1.0
    return height - flange, widening * (thickness + height / 6.7 - 2), flange


@lru_cache(maxsize=256)
def parse_profile(name: str) -> Section:
    match = _NAME.fullmatch(plain(name)) if len(name) < 100 else None
    if not match or (match[1].upper() in ("T", "L")) != bool(match[4]):
        raise InputError(f"{name[:100]!r} is not a profile; write {_FORMS}")
    shape = match[1].upper()
    height, web, width, flange = (float((size or "0").replace(",", ".")) for size in match.groups()[1:])
    if web < 0.5 or height <= web or (match[4] and (flange < 0.5 or width < max(web, flange))):
        raise InputError(f"the sizes in {name!r} make no section; write each as breadth x thickness in mm: {_FORMS}")
    if max(height, width) > _LARGEST or (shape == "HP" and web > height / 4):
        raise InputError(f"no rolled or built section has the sizes in {name!r}; write them in mm: {_FORMS}")
    if shape == "HP":
        height, width, flange = _bulb_as_angle(height, web)
    offset = (width - web) / 2 if shape in ("L", "HP") else 0.0
    return Section(*(size / 1000 for size in (height, web, width, flange, offset)))
