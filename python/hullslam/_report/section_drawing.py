"""The cross-section of a panel, drawn to scale with its sizes."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import groupby, pairwise
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection

from hullslam._export.curvature import girth_per_width, in_space
from hullslam._report import figures
from hullslam._report.drawing import BLACK, BLUE, GREY, inches, label, title
from hullslam._report.ranking import Ranking
from hullslam._report.wording import millimetres
from hullslam._structure.geometry import PanelGeometry, Stiffener
from hullslam._util.arrays import Array
from hullslam._util.errors import InputError

# Sizes on paper, in inches: a line of text, a letter, and the margin at each side.
_LINE, _LETTER, _SIDE = 0.15, 0.068, 0.1
_SPACING_ROWS, _MAX_PROFILE_ROWS = 2, 4
_LINES_BELOW = _SPACING_ROWS + 2.5
VIEWS = "from starboard to port", "from aft to fore"
_CURVE_POINTS = 33


class _Label(NamedTuple):
    across: float
    text: str


class _View(NamedTuple):
    """A cut across the members that run along `axis`. Its own coordinates are along the plating and inward."""

    geometry: PanelGeometry
    axis: int

    @property
    def width(self) -> float:
        return (self.geometry.breadth, self.geometry.length)[self.axis]

    def points(self, along: Any, up: Any) -> Array:
        placed = np.broadcast_arrays(along, up) if self.axis else in_space(self.geometry, along, up)
        return np.stack(placed, axis=-1).astype(float)

    def band(self, span: tuple[float, float], low: float, high: float) -> Array:
        """Returns the outline of a strip that follows the plating."""
        along = np.linspace(*span, _CURVE_POINTS if self.geometry.radius else 2)
        return np.concatenate([self.points(along, low), self.points(along[::-1], high)])

    def upright(self, at: float, sides: tuple[float, float], low: float, high: float) -> Array:
        """Returns the outline of a rectangle that stands normal to the plating."""
        corners = (sides[0], low), (sides[1], low), (sides[1], high), (sides[0], high)
        along = [at + side * (1 if self.axis else girth_per_width(self.geometry, up)) for side, up in corners]
        return self.points(along, [up for _, up in corners])

    def members(self) -> Iterator[tuple[Stiffener, float, int]]:
        """Yields each member that is cut, the height of its skin, and whether it points up (1) or down (-1)."""
        geometry = self.geometry
        yield from ((member, 0.0, 1) for member in (geometry.longitudinals, geometry.frames)[self.axis])
        if geometry.inner_bottom and self.axis == 0:
            yield from ((member, geometry.inner_bottom.height, -1) for member in geometry.inner_bottom.longitudinals)


def _reach(geometry: PanelGeometry, member: Stiffener) -> float:
    """Returns the distance from the mid-surface of a member's skin to its far edge."""
    if geometry.inner_bottom and (member.joins_skins or not member.section):
        return geometry.inner_bottom.height
    return member.plate_thickness / 2 + (member.section.height if member.section else 0.0)


def _cut(view: _View) -> Iterator[Array]:
    """Yields the outlines of the metal that is cut."""
    geometry = view.geometry
    for strake in geometry.strakes[: 1 if view.axis else None]:
        yield view.band((0, view.width) if view.axis else strake.y, -strake.thickness / 2, strake.thickness / 2)
    if inner := geometry.inner_bottom:
        yield view.band((0, view.width), inner.height - inner.thickness / 2, inner.height + inner.thickness / 2)
    for member, root, up in view.members():
        tip, section = root + up * _reach(geometry, member), member.section
        half = section.web_thickness / 2 if section else 0.0
        yield view.upright(member.position, (-half, half), root, tip)
        if section and section.flange_width and not member.joins_skins:
            sides = section.flange_offset - section.flange_width / 2, section.flange_offset + section.flange_width / 2
            yield view.upright(member.position, sides, tip - up * section.flange_thickness, tip)


def _beyond(view: _View) -> list[Array]:
    """Returns the outline of the deepest member that lies behind the cut."""
    others = (view.geometry.frames, view.geometry.longitudinals)[view.axis]
    depth = max((_reach(view.geometry, member) for member in others), default=0.0)
    return [view.band((0, view.width), 0, depth)] if depth else []


def extent(geometry: PanelGeometry, axis: int) -> tuple[float, float]:
    """Returns the width and the height in metres of the cut across the members that run along `axis`."""
    view = _View(geometry, axis)
    width, height = np.ptp(np.concatenate([*_cut(view), *_beyond(view)]), axis=0).tolist()
    return width, height


def _counted(count: int, text: str) -> str:
    return text if count == 1 else f"{count} × {text}"


def _profile_labels(view: _View) -> Iterator[_Label]:
    def words(placed: tuple[Stiffener, float, int]) -> tuple[str | None, str]:
        member, _, up = placed
        on_one_skin = view.geometry.inner_bottom and not member.joins_skins
        return member.profile, (", outer skin" if up > 0 else ", inner skin") if on_one_skin else ""

    for (profile, skin), run in groupby(view.members(), words):
        tips = [view.points(member.position, root + up * _reach(view.geometry, member))[0] for member, root, up in run]
        if profile:
            yield _Label(tips[(len(tips) - 1) // 2], _counted(len(tips), label(profile)) + skin)


def _thickness_labels(view: _View) -> Iterator[_Label]:
    strakes = view.geometry.strakes
    if view.axis:
        sizes = dict.fromkeys(millimetres(strake.gross_thickness) for strake in strakes)
        yield _Label(view.width / 2, f"plating {', '.join(sizes)}")
    for strake in () if view.axis else strakes:
        yield _Label(view.points(sum(strake.y) / 2, 0)[0], f"plating {millimetres(strake.gross_thickness)}")


def _spacing_labels(view: _View, lines: Sequence[float]) -> Iterator[_Label]:
    for size, run in groupby(pairwise(lines), lambda field: millimetres(field[1] - field[0], 4)):
        fields = list(run)
        yield _Label(view.points((fields[0][0] + fields[-1][1]) / 2, 0)[0], _counted(len(fields), size))


def _write(ax: Axes, labels: Iterator[_Label], level: float, step: float, rows: int, scale: float) -> None:
    """Writes each label in the first row that has room for it. `scale` is in metres per inch."""
    taken: list[list[tuple[float, float]]] = [[] for _ in range(rows)]
    for across, text in labels:
        half = scale * _LETTER * (len(text) + 1) / 2
        for row, spans in enumerate(taken):
            if all(across + half <= low or across - half >= high for low, high in spans):
                spans.append((across - half, across + half))
                ax.text(across, level + row * step, text, fontsize=7.5, ha="center", va="center", color=BLACK)
                break


def _profile_rows(view: _View) -> int:
    return min(len(list(_profile_labels(view))), _MAX_PROFILE_ROWS)


def margin(geometry: PanelGeometry, axis: int) -> float:
    """Returns the height in inches that the labels above and below the drawing need."""
    return (_profile_rows(_View(geometry, axis)) + 0.5 + _LINES_BELOW) * _LINE


def draw_section(ax: Axes, geometry: PanelGeometry, axis: int) -> None:
    """Draws the cut across the longitudinals (`axis` 0) or the frames (1), with sizes in millimetres."""
    view = _View(geometry, axis)
    cut, beyond = list(_cut(view)), _beyond(view)
    corners = np.concatenate([*cut, *beyond])
    (left, bottom), (right, top), (wide, high) = corners.min(axis=0), corners.max(axis=0), inches(ax, original=True)
    room = max(wide - 2 * _SIDE, wide / 2), max(high - margin(geometry, axis), high / 100)
    scale = max((right - left) / room[0], (top - bottom) / room[1])
    line, middle = _LINE * scale, (left + right) / 2
    ax.add_collection(PolyCollection(beyond, facecolor="#eef1f4", edgecolor=GREY, linewidth=0.5))
    ax.add_collection(PolyCollection(cut, facecolor=BLUE, edgecolor=BLUE, linewidth=0.4))
    lines, level = geometry.lines(1 - axis), bottom - 1.9 * line
    ticks = view.points(np.array(lines), 0)[:, 0]
    marks = [[(across, level - line / 3), (across, level + line / 3)] for across in ticks]
    seams = [] if axis else [view.points(strake.y[0], 0) for strake in geometry.strakes[1:]]
    marks += [[(across, up - line / 2), (across, up + line / 2)] for across, up in seams]
    ax.add_collection(LineCollection([[(ticks[0], level), (ticks[-1], level)], *marks], color=BLACK, linewidth=0.5))
    _write(ax, _profile_labels(view), top + 0.7 * line, line, _profile_rows(view), scale)
    _write(ax, _thickness_labels(view), bottom - 0.9 * line, -line, 1, scale)
    _write(ax, _spacing_labels(view, lines), level - 0.8 * line, -line, _SPACING_ROWS, scale)
    ax.set_xlim(middle - scale * wide / 2, middle + scale * wide / 2)
    ax.set_ylim(bottom - _LINES_BELOW * line, top + (_profile_rows(view) + 0.5) * line)
    ax.set_aspect("equal")
    ax.set_axis_off()


def usual_axis(geometry: PanelGeometry) -> int:
    """Returns the axis of the members that a drawing cuts: the longitudinals, unless a plain panel has frames only."""
    is_plain = not (geometry.longitudinals or geometry.radius or geometry.strakes[1:] or geometry.inner_bottom)
    return int(is_plain and bool(geometry.frames))


def image(geometry: PanelGeometry) -> str:
    """Returns the usual cross-section as an image for a report."""
    axis = usual_axis(geometry)
    draw = partial(draw_section, geometry=geometry, axis=axis)
    return figures.drawing(draw, extent(geometry, axis), 1.25, margin(geometry, axis))


def section(ax: Axes, ranking: Ranking, panel: str | None, along: str | None) -> None:
    if along not in (None, "x", "y"):
        raise InputError(f'along: {along!r} is no direction; give "x" or "y"')
    geometry = ranking.geometry(name := ranking.panel_named(panel))
    axis = usual_axis(geometry) if along is None else "yx".index(along)
    draw_section(ax, geometry, axis)
    title(ax, f"{label(name)}: section {VIEWS[axis]}, in mm", over_legend=False)
