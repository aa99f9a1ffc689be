"""Mistakes that make a panel's geometry impossible to build or to resolve."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

from hullslam._structure.geometry import InnerSkin, PanelGeometry, Stiffener, strakes_in
from hullslam._structure.position import TOUCHING
from hullslam._util.errors import InputError, at

_MIN_SLENDERNESS = 3
"""A plate field or strake must be this many times as wide as it is thick."""
_MAX_ASPECT = 100


def _sides(member: Stiffener) -> tuple[float, float]:
    """The lowest and highest coordinate that a member's section covers, across its own direction."""
    if not (section := member.section):
        return member.position, member.position
    web, flange = section.web_thickness / 2, section.flange_width / 2
    low, high = min(-web, section.flange_offset - flange), max(web, section.flange_offset + flange)
    return member.position + low, member.position + high


def _overlap(first: Stiffener, second: Stiffener) -> bool:
    if second.position - first.position <= TOUCHING:
        return True
    if not (first.section and second.section):
        return False
    # A flange passes over a neighbour that is lower than its underside.
    (low, high), webs = (_sides(first)[1], _sides(second)[0]), (first.section, second.section)
    if webs[0].web_height >= webs[1].height:
        low = first.position + webs[0].web_thickness / 2
    elif webs[1].web_height >= webs[0].height:
        high = second.position - webs[1].web_thickness / 2
    return low >= high - 1e-12


def _placement(key: str, members: Sequence[Stiffener], extent: float, needs_profile: bool) -> Iterator[InputError]:
    path = key.split(".")
    if needs_profile and any(member.profile is None for member in members):
        yield at([*path, "profile"], f'{key}.profile is missing; add one, such as "T 220x10 + 90x14"')
    if outside := [member.position for member in members if not TOUCHING < member.position < extent - TOUCHING]:
        yield at(
            path,
            f"{key}: the stiffener at {outside[0]:g} m is not inside the panel, which runs from 0 to {extent:g} m. "
            'The edges are supports already, and a bare number is in m; correct the position, as in "700 mm"',
        )
    elif pair := next((pair for pair in pairwise(members) if _overlap(*pair)), None):
        places = f"at {pair[0].position:g} m and {pair[1].position:g} m"
        yield at(path, f"the {key} {places} overlap; move them apart, or lower their count")


def _fields(geometry: PanelGeometry) -> Iterator[InputError]:
    lengths = [high - low for low, high in pairwise(geometry.lines(0))]
    breadths = [high - low for low, high in pairwise(geometry.lines(1))]
    for y, breadth in zip(pairwise(geometry.lines(1)), breadths, strict=True):
        thickest = max(strakes_in(geometry.strakes, y), key=lambda strake: strake.thickness)
        if thickest.thickness > (side := min(breadth, *lengths)) / _MIN_SLENDERNESS + 1e-12:
            yield at(
                ("thickness",),
                f"a thickness of {thickest.gross_thickness:g} m is too great for a plate field {side:g} m across, so "
                'its supports are too close to resolve; check the stiffeners and the units (as in "14 mm")',
            )
            return
    if max(max(lengths) / min(breadths), max(breadths) / min(lengths)) > _MAX_ASPECT + 1e-9:
        yield InputError(
            f"a plate field is over {_MAX_ASPECT} times as long as it is wide; check length and breadth, and that no "
            "stiffeners are too close"
        )


def _strakes(geometry: PanelGeometry) -> Iterator[InputError]:
    for index, strake in enumerate(geometry.strakes if len(geometry.strakes) > 1 else ()):
        if strake.y[1] - strake.y[0] < _MIN_SLENDERNESS * strake.thickness:
            remedy = "check its units, or merge it with its neighbour"
            yield at(("strakes", index), f"strakes.{index} is under three times as wide as it is thick; {remedy}")


def _curvature(geometry: PanelGeometry, radius: float) -> Iterator[InputError]:
    heights = [member.section.height for member in geometry.stiffeners if member.section]
    depth = geometry.inner_bottom.height if geometry.inner_bottom else max(heights, default=0.0)
    if geometry.breadth > math.pi * abs(radius) * (1 + 1e-9):
        fault = f"a breadth of {geometry.breadth:g} m on a radius of {radius:g} m is over half a circle"
        yield at(("radius",), f"{fault}; check the radius and its unit, or split the panel")
    elif 0 < radius <= depth:
        fault = f"the structure is {depth:g} m deep and does not fit inside a radius of {radius:g} m"
        yield at(("radius",), f"{fault}; check the radius, which is negative for a hollow panel")


def _inner_bottom(geometry: PanelGeometry, skin: InnerSkin) -> Iterator[InputError]:
    clear = skin.height - (max(strake.thickness for strake in geometry.strakes) + skin.thickness) / 2
    if clear < -1e-12:
        remedy = "inner_bottom.height is between their mid-surfaces, so raise it"
        yield at(("inner_bottom", "height"), f"the two skins overlap; {remedy}")
        return
    if not skin.longitudinals:
        return
    key, girders = "inner_bottom.longitudinals", [member for member in geometry.longitudinals if member.joins_skins]
    supports = sorted([*skin.longitudinals, *girders], key=lambda member: member.position)
    if mistakes := list(_placement(key, supports, geometry.breadth, True)):
        yield from mistakes
        return
    lines = [0.0, *(member.position for member in supports), geometry.breadth]
    if min(high - low for low, high in pairwise(lines)) < _MIN_SLENDERNESS * skin.thickness:
        yield at(key.split("."), f"the {key} are too close to resolve, to each other or to an edge; move them apart")
    for member in skin.longitudinals:
        low, high = _sides(member)
        below = [other for other in geometry.longitudinals if _sides(other)[0] < high and _sides(other)[1] > low]
        if sum(each.section.height for each in (member, *below[:1]) if each.section) >= clear:
            fault = f"the inner bottom's longitudinal at {member.position:g} m reaches the structure below it"
            yield at(key.split("."), f"{fault}; give a girder among the panel's own longitudinals")
            return


def geometry_mistakes(geometry: PanelGeometry, has_rigidities: bool) -> list[InputError]:
    """Every mistake in the geometry. With given rigidities or an inner bottom, members need no profile."""
    needs_profile = not (geometry.inner_bottom or has_rigidities)
    mistakes = [
        *_placement("frames", geometry.frames, geometry.length, needs_profile),
        *_placement("longitudinals", geometry.longitudinals, geometry.breadth, needs_profile),
    ]
    return [
        *(mistakes or _fields(geometry)),
        *_strakes(geometry),
        *(_curvature(geometry, geometry.radius) if geometry.radius else ()),
        *(_inner_bottom(geometry, geometry.inner_bottom) if geometry.inner_bottom else ()),
    ]
