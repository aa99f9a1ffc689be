"""The headings of a yard's list of panels, and the key of a panel that each one gives."""

import re
from dataclasses import dataclass
from difflib import get_close_matches
from functools import lru_cache

from hullslam._io.records.headings import Column, size_of, words
from hullslam._io.records.listing import Listing, is_remark
from hullslam._util.errors import InputError

Path = tuple[str | int, ...]


@dataclass(frozen=True)
class Heading:
    path: Path
    """The key of the panel."""
    quantity: str | None
    names: str
    """A pattern for the words of the heading."""
    fallback: str = ""
    """A pattern for headings that give the key only if no column matches `names`."""


_LONG = r"(?:longitudinals?|longs?|longl|stiffeners?|stiff)"
_FRAME = r"(?:(?:web |transverse )?frames?|transverses?|floors?)"
_PLATE = r"(?:(?:panel|plate|plating|shell) )?"
_THICKNESS = r"(?:thickness|thk|thick|t)"
_GRADE = r"(?:(?:steel |material )?(?:grade|quality)|material|steel)"
_CORROSION = r"(?:(?:corrosion|corr|wastage)(?: (?:addition|add|allowance|allow|margin))?(?: t ?[ck])?|t ?[ck])"
_PROFILE = r"(?:profiles?|section|size|scantlings?|type)"


def _origin(axis: int) -> Heading:
    letter, edge = "xyz"[axis], ("aft", "(?:starboard|stbd)", "base")[axis]
    names = rf"(?:(?:origin|position) )?{letter}(?: ?0| {edge}| start| from| min| pos| position| coord(?:inate)?)?"
    return Heading(("origin", axis), "length", rf"{names}|origin {axis}")


def _members(key: str, name: str, optional: str) -> list[Heading]:
    """With `optional` as "?", a heading that names no kind of member is for these."""
    own, number = rf"(?:{name} ){optional}", "(?:count|number|no|nr|n|qty)"
    return [
        Heading(
            (key, "spacing"),
            "length",
            rf"{own}(?:spacing|spac|pitch)(?: s)?|spacing(?: of)? {name}",
            "s" if optional else "",
        ),
        Heading((key, "count"), None, rf"{name} {number}|{number}(?: of)? {name}" + ("|count" if optional else "")),
        Heading(
            (key, "profile"),
            None,
            rf"{own}profiles?|{name} {_PROFILE}|profile(?: of)? {name}",
            "section" if optional else "",
        ),
        Heading(
            (key, "material"),
            None,
            rf"{name} {_GRADE}|{_GRADE}(?: of)? {name}" + (rf"|profile {_GRADE}" if optional else ""),
        ),
        Heading((key, "corrosion"), "length", rf"{name} {_CORROSION}|{_CORROSION}(?: of)? {name}"),
        # A column that is headed by the members' name alone holds their profile or their number.
        Heading((key,), None, name),
    ]


HEADINGS = [
    Heading(
        ("name",), None, r"(?:panel )?name|panel(?: (?:id|no|nr|number|mark|ref))?", r"id|mark|tag|label|designation"
    ),
    *map(_origin, range(3)),
    Heading(("length",), "length", rf"{_PLATE}(?:length|len)(?: [la])?", r"l|span"),
    Heading(("breadth",), "length", rf"{_PLATE}(?:breadth|width)(?: [bw])?", r"b|w"),
    Heading(
        ("thickness",),
        "length",
        rf"(?:(?:gross|as built) )?{_PLATE}(?:thickness|thk|thick)(?: tp?| gross| as built)?",
        r"t ?p?|t (?:gross|plate|as built)|(?:plate|plating) t|plate|plating",
    ),
    Heading(("corrosion",), "length", rf"{_PLATE}{_CORROSION}"),
    Heading(("radius",), "length", r"radius(?: of curvature)?|bilge radius"),
    Heading(("material", "grade"), None, rf"{_PLATE}(?:(?:steel |material )?(?:grade|quality))", rf"{_PLATE}{_GRADE}"),
    Heading(("material", "yield_stress"), "pressure", r"(?:material )?yield(?: (?:stress|strength|point))?|reh"),
    Heading(("edges",), None, r"edges?|edge conditions?|boundary(?: conditions?)?|supports?"),
    Heading(("wet",), None, r"wet|wetted"),
    Heading(("primary_stress",), "pressure", r"(?:primary|hull girder) stress"),
    Heading(("inner_bottom", "height"), "length", r"(?:inner|double) bottom height"),
    Heading(("inner_bottom", "thickness"), "length", rf"(?:inner bottom|tank top) {_THICKNESS}"),
    *_members("longitudinals", _LONG, "?"),
    *_members("frames", _FRAME, ""),
]
# A column that is passed over changes the panel without a sign, so one that holds such a word must be understood.
_KEY_WORDS: dict[str, Path] = {
    "corrosion": ("corrosion",),
    "spacing": ("longitudinals", "spacing"),
    "profile": ("longitudinals", "profile"),
    "grade": ("material", "grade"),
    "material": ("material", "grade"),
    "radius": ("radius",),
    "yield": ("material", "yield_stress"),
    "edges": ("edges",),
    **{axis: ("origin", k) for k, axis in enumerate("xyz")},
}


@lru_cache(maxsize=4096)
def matched(text: str) -> tuple[Heading, bool, str] | None:
    """What a heading gives, whether only as a fallback, and the unit at its end as in `length_mm`."""
    column = Column(text)
    for name, unit in ((column.stem, ""), *((words(name), unit) for name, unit in column.endings())):
        for heading in HEADINGS:
            if not unit or (heading.quantity and size_of(unit, heading.quantity)):
                for is_fallback, pattern in enumerate((heading.names, heading.fallback)):
                    if name and re.fullmatch(pattern, name):
                        return heading, bool(is_fallback), unit
    return None


def columns_of(listing: Listing) -> dict[Heading, int]:
    """The column of each key that the list gives. Other columns, such as remarks and weights, are passed over."""
    found: dict[Heading, int] = {}
    matches = {i: match for i, text in enumerate(listing.headings) if (match := matched(text))}
    for i in sorted(matches, key=lambda i: matches[i][1]):
        heading, is_fallback, _ = matches[i]
        if (first := found.setdefault(heading, i)) != i and matches[first][1] == is_fallback:
            both = f"{listing.headings[first]!r} and {listing.headings[i]!r}"
            raise InputError(f"{listing.label}: columns {both} both give the {heading.path[-1]}; rename one")
    given = {heading.path for heading in found}
    missing = [word for word, path in _KEY_WORDS.items() if path not in given]
    for i, text in enumerate(listing.headings):
        if i not in matches and not is_remark(text) and any(listing.columns[i]):
            for word in Column(text).stem.split():
                if near := get_close_matches(word, missing, n=1, cutoff=0.8):
                    raise InputError(
                        f"{listing.label}: column {text!r} is unknown; if it gives the {near[0]}, head it "
                        f"{near[0]!r} with any unit in brackets, and otherwise give it a quite different name"
                    )
    return found
