"""A panel's plating, webs and flanges as shells on their mid-surfaces."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from hullslam._export.curvature import girth_per_width
from hullslam._export.lines import between, nearest, plan_lines, web_levels
from hullslam._export.mesh import INNER_BOTTOM, PLATING, Mesh, ShellPart
from hullslam._structure.geometry import PanelGeometry, Stiffener
from hullslam._structure.profile import Section
from hullslam._util import limits
from hullslam._util.arrays import Array
from hullslam._util.errors import InputError

_FAMILIES = ("longitudinals", "frames")
_SAME_HEIGHT = 0.01
"""Crossing webs whose tips differ by less than this share of their depth are given one height."""


@dataclass(frozen=True)
class _Web:
    member: Stiffener
    section: Section
    prefix: str
    root: float
    """The height of the mid-surface of the skin on which it stands."""
    tip: float
    """The height of its flange's mid-surface, of its free edge or of the skin that it joins."""

    @property
    def span(self) -> tuple[float, float]:
        return min(self.root, self.tip), max(self.root, self.tip)


def _depth(member: Stiffener, section: Section) -> float:
    return member.plate_thickness / 2 + section.web_height + section.flange_thickness / 2


def _joined(webs: Sequence[_Web], geometry: PanelGeometry, height: float) -> list[_Web]:
    """Extends the girders and floors of a double bottom to the mid-surface of the inner bottom."""
    remedy = f'give a flat bar as high as the double bottom, as in "FB {height * 1e3:.0f}x12"'
    for member in geometry.stiffeners:
        if not member.section:
            raise InputError(f"shells need the webs of the {_FAMILIES[member.axis]}, which have no profile; {remedy}")
    joining = [web for web in webs if web.member.joins_skins] or [web for web in webs if web.tip > 0.9 * height]
    if not joining:
        raise InputError(f"no web joins the inner bottom to the plating; for longitudinals or frames, {remedy}")
    for web in joining:
        if web.section.flange_width or web.tip > 1.1 * height:
            raise InputError(f"the {_FAMILIES[web.member.axis]} run into the inner bottom; {remedy}")
    return [replace(web, tip=height) if web in joining else web for web in webs]


def _levelled(webs: Sequence[_Web], skins: Sequence[float]) -> list[_Web]:
    """Gives one height to tips that nearly agree, so that no sliver of web lies between them."""
    groups: list[list[float]] = []
    tolerance = {web.tip: _SAME_HEIGHT * abs(web.tip - web.root) for web in webs if web.tip not in skins}
    for tip in sorted(tolerance):
        if groups and tip - groups[-1][0] < tolerance[groups[-1][0]]:
            groups[-1].append(tip)
        else:
            groups.append([tip])
    heights = {tip: sum(group) / len(group) for group in groups for tip in group}
    return [replace(web, tip=heights.get(web.tip, web.tip)) for web in webs]


def _webs(geometry: PanelGeometry) -> list[_Web]:
    webs = [
        _Web(member, member.section, ("LONG", "FRAME")[member.axis], 0.0, _depth(member, member.section))
        for member in geometry.longitudinals + geometry.frames
        if member.section
    ]
    skins = []
    if inner := geometry.inner_bottom:
        skins = [inner.height]
        webs = _joined(webs, geometry, inner.height) + [
            _Web(member, member.section, "INNER_LONG", inner.height, inner.height - _depth(member, member.section))
            for member in inner.longitudinals
            if member.section
        ]
    return _levelled(webs, skins) if geometry.frames else webs


def _flange_lines(geometry: PanelGeometry, web: _Web) -> Array:
    """Returns three lines across a flange, as distances from its web. An angle's heel lies on its web."""
    section = web.section
    heel, toe = (section.flange_offset + side * section.flange_width / 2 for side in (-1, 1))
    widths = np.array([0, toe / 2, toe] if section.flange_offset else [heel, 0, toe])
    return np.asarray(widths * (girth_per_width(geometry, web.tip) if web.member.axis == 0 else 1))


def _plan(
    geometry: PanelGeometry, crossing: Sequence[_Web], halvings: int, wanted: Sequence[Sequence[float]]
) -> tuple[Array, Array]:
    """Returns the lines along x and y. They pass through the seams, and the edges of the `crossing` flanges."""
    places: list[list[float]] = [[], [strake.y[1] for strake in geometry.strakes]]
    if geometry.inner_bottom:
        places[1] += [member.position for member in geometry.inner_bottom.longitudinals]
    for web in crossing:
        places[1 - web.member.axis] += (web.member.position + _flange_lines(geometry, web)).tolist()
    widths = [float(np.median(np.diff(geometry.lines(axis)))) for axis in (0, 1)]
    # A bare plate has one field only, so it can afford cells of half the size.
    finer = halvings + (not geometry.stiffeners)
    x, y = (plan_lines(geometry.lines(k), widths[1 - k], finer, [*places[k], *wanted[k]]) for k in (0, 1))
    return x, y


def _skins(geometry: PanelGeometry, plan: tuple[Array, Array]) -> Iterator[ShellPart]:
    for strake in geometry.strakes:
        if len(across := between(plan[1], *strake.y)) > 1:
            lines = plan[0], across, np.zeros(1)
            yield ShellPart(PLATING, strake.thickness, geometry.material, lines, (0,), is_strake=True)
    if inner := geometry.inner_bottom:
        yield ShellPart(INNER_BOTTOM, inner.thickness, inner.material, (*plan, np.array([inner.height])), (0, 1))


def _member_parts(
    geometry: PanelGeometry, web: _Web, plan: tuple[Array, Array], levels: Array, is_crossed: bool
) -> Iterator[ShellPart]:
    member, section, lines = web.member, web.section, plan[1 - web.member.axis]
    place = nearest(lines, member.position)
    parts = [("WEB", section.web_thickness, np.array([place]), between(levels, *web.span))]
    if section.flange_width:
        across = place + _flange_lines(geometry, web)
        if is_crossed and len(shared := between(lines, across[0], across[-1])) > 1:
            across = shared
        parts.append(("FLANGE", section.flange_thickness, across, np.array([web.tip])))
    for name, thickness, across, up in parts:
        flat = (plan[0], across) if member.axis == 0 else (across, plan[1])
        yield ShellPart(f"{web.prefix}_{name}", thickness, member.material, (*flat, up), (member.axis,), member)


def shell_mesh(
    geometry: PanelGeometry, halvings: int, wanted: Sequence[Sequence[float]], probed: Sequence[Stiffener]
) -> Mesh:
    """Meshes a panel, with lines at the `wanted` x and y and at mid-depth of the `probed` webs.

    Each halving gives four times as many elements.
    """
    webs = _webs(geometry)
    flanges = {(web.member.axis, web.tip) for web in webs if web.section.flange_width}
    crossing = [web for web in webs if web.section.flange_width and (1 - web.member.axis, web.tip) in flanges]
    plan = _plan(geometry, crossing, halvings, wanted)

    def levels_of(some: Sequence[_Web]) -> Array:
        middles = [sum(web.span) / 2 for web in some if web.member in probed]
        return web_levels([web.span for web in some], halvings, middles)

    # Webs that cross must share their levels. Without frames, each web has its own.
    shared = levels_of(webs) if geometry.frames and webs else None
    parts = list(_skins(geometry, plan))
    for web in webs:
        parts += _member_parts(geometry, web, plan, levels_of([web]) if shared is None else shared, web in crossing)
    if (count := sum(part.cells for part in parts)) > limits.SHELLS:
        raise InputError(
            f"its deck would have {count:,} shells, over the limit of {limits.SHELLS:,}; "
            "split the panel, or give it fewer probes and load regions, each of which adds mesh lines"
        )
    mesh = Mesh(geometry, plan)
    for part in parts:
        mesh.add(part)
    return mesh
