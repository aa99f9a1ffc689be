"""Figures from above: the plan of the bottom, and a panel's stress."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import BoundaryNorm, Normalize
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import ScaledTranslation, blended_transform_factory

from hullslam._export.envelope_grids import MEMBER_FACES, PanelEnvelope
from hullslam._report import wording
from hullslam._report.drawing import BLACK, COLOUR_MAP, VERMILION, inches, label, subtitle, title
from hullslam._report.ranking import Ranking, Row
from hullslam._util.arrays import Array
from hullslam._util.errors import InputError, suggest

_SHAPES = 1 / 8, 2
"""Outside these ratios of breadth to length, a drawing is not to scale."""
_TOP_UTILISATION = 2
MAX_NAMED = 60
PALE = "#ececec"
AS_IMAGE = 0.4
"""All that is drawn below this z-order is saved as an image, whose size does not grow with the grid.

A contour cannot ask for that itself in matplotlib 3.8 to 3.10, which warn and ignore it.
"""


def extents(panels: list[Row]) -> Array:
    """Returns the lowest and highest x and y of each panel, indexed by panel, end and axis."""
    return np.array([[(p["x"], p["y"]), (p["x"] + p["length"], p["y"] + p["breadth"])] for p in panels])


def shape(boxes: Array) -> float:
    """Returns the ratio of height to width at which these extents are drawn."""
    length, breadth = np.ptp(boxes, axis=(0, 1))
    return float(np.clip(breadth / length, *_SHAPES))


def frame(ax: Axes, boxes: Array, colours: ScalarMappable, quantity: str, **bar: Any) -> Axes:
    low, high = boxes.min(axis=(0, 1)), boxes.max(axis=(0, 1))
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), xlabel="x (m), forward", ylabel="y (m), to port")
    ax.set_box_aspect(shape(boxes))
    ax.ticklabel_format(useOffset=False)
    # An inset follows the drawing's own height, which a colour bar beside the axes does not.
    corner = ScaledTranslation(1, 0, ax.transAxes)  # type: ignore[arg-type]
    edge = blended_transform_factory(ax.figure.dpi_scale_trans + corner, ax.transAxes)
    place = ax.inset_axes((0.12, 0, 0.11, 1), transform=edge)
    ax.figure.colorbar(colours, cax=place, label=quantity, **bar)
    return place


def ring(ax: Axes, x: float, y: float) -> None:
    for colour, width in (("white", 3.5), (VERMILION, 1.8)):
        ax.plot(x, y, "o", markersize=10, fillstyle="none", color=colour, mew=width, clip_on=False, zorder=5)


def _name_panels(ax: Axes, checks: list[Row], boxes: Array, shades: Array) -> None:
    """Labels the panels that are large enough to hold a label, and that no worse panel covers."""
    width = inches(ax)[0]
    rooms = np.diff(boxes, axis=1)[:, 0] / np.ptp(boxes, axis=(0, 1)) * (width, width * shape(boxes))
    for k, (check, box, (wide, high)) in enumerate(zip(checks, boxes, rooms, strict=True)):
        overlaps = np.minimum(boxes[:k, 1], box[1]) - np.maximum(boxes[:k, 0], box[0])
        if wide < 0.3 or high < 0.15 or (overlaps > 1e-3).all(axis=1).any():
            continue
        name = [label(check["panel"], int(wide / 0.065))] if wide > 0.55 and high > 0.32 else []
        backing = None if check["passed"] else {"facecolor": "white", "linewidth": 0, "pad": 1}
        ax.text(
            box[:, 0].mean(),
            box[:, 1].mean(),
            "\n".join([*name, wording.utilisation(check["utilisation"])]),
            color="white" if check["passed"] and shades[k] < 0.62 else BLACK,
            bbox=backing,
            fontsize="small",
            ha="center",
            va="center",
        )


def plan(ax: Axes, ranking: Ranking) -> None:
    checks = list(ranking.governing.values())
    boxes = extents([ranking.panels[check["panel"]] for check in checks])
    values = np.array([check["utilisation"] for check in checks], dtype=float)
    greatest = float(np.nanmax(np.r_[values, 1]))
    scale, many = Normalize(0, min(greatest, _TOP_UTILISATION)), len(checks) > MAX_NAMED
    corners = np.stack([boxes[:, [0, 1, 1, 0], 0], boxes[:, [0, 0, 1, 1], 1]], axis=-1)
    # The worst is drawn last, over any that share its place.
    tiles = PolyCollection(
        list(corners[::-1]),
        array=np.ma.masked_invalid(values[::-1]),
        cmap=colormaps[COLOUR_MAP].with_extremes(bad=PALE),
        norm=scale,
        edgecolor="white",
        linewidth=0.3 if many else 0.8,
        rasterized=many,
    )
    ax.add_collection(tiles)
    failed = [not check["passed"] for check in checks]
    if any(failed):
        hatching: dict[str, Any] = {"facecolor": "none", "edgecolor": (0, 0, 0, 0.55), "hatch": "///", "linewidth": 0}
        ax.add_collection(PolyCollection(list(corners[failed]), rasterized=many, **hatching))
    frame(ax, boxes, tiles, "Utilisation", extend="max" if greatest > _TOP_UTILISATION else "neither")
    if many:
        ring(ax, *boxes[0].mean(axis=0))
    else:
        _name_panels(ax, checks, boxes, np.asarray(scale(values)))
    title(
        ax, f"Greatest utilisation of each panel{', hatched where it fails' if any(failed) else ''}", over_legend=False
    )


def _draw_members(ax: Axes, envelope: PanelEnvelope, face: str, colours: ScalarMappable) -> None:
    points, stresses = envelope.table.select("x", "y").to_numpy(), envelope.table["von_mises"].to_numpy() / 1e6
    pairs = np.concatenate([np.column_stack([rows[:-1], rows[1:]]) for _, rows in envelope.members(face)])
    # The more stressed pieces lie on top, where stiffeners cross.
    pairs = pairs[np.argsort(stresses[pairs].max(axis=1))]
    most = max(len(envelope.geometry.longitudinals), len(envelope.geometry.frames), 1)
    strips = LineCollection(
        list(points[pairs]), colors=colours.to_rgba(stresses[pairs].max(axis=1)), linewidth=min(6, 50 / most)
    )
    strips.set(antialiased=False, zorder=AS_IMAGE - 1)
    ax.set_facecolor(PALE)
    ax.add_collection(strips)


def _draw_plating(ax: Axes, envelope: PanelEnvelope, face: str, levels: Array, yield_stress: float) -> None:
    rows, geometry = envelope.skin(face), envelope.geometry
    x, y, stresses = (envelope.table[column].to_numpy()[rows] for column in ("x", "y", "von_mises"))
    ax.contourf(x, y, stresses / 1e6, levels, cmap=COLOUR_MAP, norm=BoundaryNorm(levels, 256), zorder=AS_IMAGE - 1)
    if stresses.min() < yield_stress < stresses.max():
        ax.contour(x, y, stresses, [yield_stress], colors=VERMILION, linewidths=0.9, zorder=AS_IMAGE - 0.5)
    members = geometry.longitudinals + geometry.frames
    if face == "inner_bottom" and geometry.inner_bottom:
        members = (*(m for m in members if m.joins_skins or not m.section), *geometry.inner_bottom.longitudinals)
    for member in members:
        draw, at = (ax.axhline, ax.axvline)[member.axis], envelope.origin[1 - member.axis] + member.position
        draw(at, color="white", linewidth=(0.7, 1.2)[member.axis], linestyle=(0, (4, 3)))


def stress(ax: Axes, ranking: Ranking, panel: str | None, face: str | None) -> None:
    name = ranking.solved_panel(panel)
    envelope, spots = ranking.panel_envelope(name), ranking.hot_spots(name)
    face = next(iter(spots)) if face is None else face
    if face not in spots:
        raise InputError(f"panel {name!r} has no face {face!r}; {suggest(str(face), spots)}")
    # All faces of a panel share one scale.
    spot, greatest = spots[face], max(spot["von_mises"] for spot in spots.values()) / 1e6
    levels = np.asarray(MaxNLocator(14, steps=[1, 2, 2.5, 5, 10]).tick_values(0, greatest if greatest > 1e-6 else 1))
    colours = ScalarMappable(BoundaryNorm(levels, 256), COLOUR_MAP)
    if face in MEMBER_FACES:
        _draw_members(ax, envelope, face, colours)
    else:
        _draw_plating(ax, envelope, face, levels, spot["yield_stress"])
    ax.set_rasterization_zorder(AS_IMAGE)
    ring(ax, spot["x"], spot["y"])
    box = extents([ranking.panels[name]])
    bar = frame(ax, box, colours, "von Mises (MPa)", ticks=levels[:: 2 if shape(box) > 0.3 else 4])
    if spot["yield_stress"] <= 1e6 * levels[-1]:
        bar.axhline(spot["yield_stress"] / 1e6, color=VERMILION, linewidth=1.6)
    shown = label(name, int(np.clip(13 * inches(ax, original=True)[0] - 4, 12, 40)))
    title(ax, f"{shown}, {wording.face_words(face)}{'s' * (face in MEMBER_FACES)}")
    limit = wording.number(spot["yield_stress"] / 1e6)
    subtitle(ax, f"Greatest {wording.stress(spot['von_mises'])} MPa, yield stress {limit} MPa")
