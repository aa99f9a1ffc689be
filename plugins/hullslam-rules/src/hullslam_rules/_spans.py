"""The spans of a panel's stiffeners, as the rules see them: beams between deeper members."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import hullslam


class Span(NamedTuple):
    stiffener: Any
    """It is one of the `longitudinals` or `frames` of the panel's geometry."""
    length: float
    fixed_ends: int
    pressure: float
    """The greatest pressure on the plating that it carries."""
    x: float
    y: float


def _supports(member: Any, other: Any) -> bool:
    """Whether a member that crosses another carries it. One with no profile is taken as a rigid support."""
    if member.section is None or member.joins_skins:
        return True
    return other.section is not None and not other.joins_skins and member.section.height > other.section.height


def _are_fixed(response: hullslam.PanelResponse, axis: int) -> tuple[bool, bool]:
    edges = response.panel.edges
    first, last = ((edges.aft, edges.fore), (edges.starboard, edges.port))[axis]
    return edges.frequency is None and first in ("clamped", 0.0), edges.frequency is None and last in ("clamped", 0.0)


def spans(response: hullslam.PanelResponse) -> Iterator[Span]:
    """Every span of the stiffeners on the outer skin. Members that carry other members are primary, and left out."""
    geometry, origin = response.geometry, response.panel.origin
    rows = geometry.longitudinals, geometry.frames
    for axis, row in enumerate(rows):
        crossing, sides, fixed = rows[1 - axis], geometry.lines(1 - axis), _are_fixed(response, axis)
        for index, member in enumerate(row):
            if member.section is None or member.joins_skins or any(_supports(member, other) for other in crossing):
                continue
            extent = geometry.lines(axis)[-1]
            ends = [0.0, *(other.position for other in crossing if _supports(other, member)), extent]
            for start, end in pairwise(ends):
                along = origin[axis] + start, origin[axis] + end
                # A stiffener takes some of the load on the whole of each field beside it.
                across = origin[1 - axis] + sides[index], origin[1 - axis] + sides[index + 2]
                pressure, _, _ = response.peak_pressure(*((along, across), (across, along))[axis])
                middle = sum(along) / 2, origin[1 - axis] + member.position
                fixed_ends = (start > 0 or fixed[0]) + (end < extent or fixed[1])
                yield Span(member, end - start, fixed_ends, pressure, *(middle[::-1] if axis else middle))
