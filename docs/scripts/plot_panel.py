"""Draws docs/images/panel.svg: a panel with its axes, fields, spacing and faces."""

from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

STEEL, FIELD, WATER, INK = "#44546a", "#fde9c4", "#dcecf7", "#222222"
LENGTH, BREADTH, LONGITUDINALS, FRAMES = 4.8, 2.8, (0.7, 1.4, 2.1), (2.4,)
Point = tuple[float, float]


def arrow(axes: Axes, start: Point, end: Point, style: str = "->") -> None:
    axes.annotate("", end, start, arrowprops={"arrowstyle": style, "color": INK, "shrinkA": 0, "shrinkB": 0})


def dimension(axes: Axes, start: Point, end: Point, text: str, shift: Point) -> None:
    arrow(axes, start, end, "<->")
    x, y = np.add(start, end) / 2 + shift
    axes.text(x, y, text, ha="center", va="center", rotation=90 if start[0] == end[0] else 0)


def label(axes: Axes, text: str, point: Point, place: Point) -> None:
    axes.annotate(text, point, place, arrowprops={"arrowstyle": "-", "color": INK, "lw": 0.6}, ha="center")
    axes.plot(*point, "o", color="#c0392b", markersize=3.5)


def plan(axes: Axes) -> None:
    axes.add_patch(Rectangle((0, 0.7), 2.4, 0.7, color=FIELD))
    axes.add_patch(Rectangle((0, 0), LENGTH, BREADTH, fill=False, color=STEEL, lw=2.5))
    axes.hlines(LONGITUDINALS, 0, LENGTH, STEEL, lw=1.2)
    axes.vlines(FRAMES, 0, BREADTH, STEEL, lw=2)
    for x, y, text in ((1.2, 1.05, "one plate field"), (3.6, 2.22, "longitudinal"), (2.4, 2.95, "port edge")):
        axes.text(x, y, text, ha="center", va="center")
    axes.text(2.4, -0.16, "starboard edge", ha="center", va="center")
    for x, y, text in ((-0.14, 1.7, "aft edge"), (4.94, 1.9, "fore edge"), (2.28, 1.75, "frame")):
        axes.text(x, y, text, ha="center", va="center", rotation=90)
    dimension(axes, (0, -0.62), (LENGTH, -0.62), "length", (0, -0.14))
    dimension(axes, (5.35, 0), (5.35, BREADTH), "breadth", (0.14, 0))
    dimension(axes, (3.6, 0.7), (3.6, 1.4), "spacing", (0.14, 0))
    arrow(axes, (0, -0.2), (0.6, -0.2))
    arrow(axes, (-0.2, 0), (-0.2, 0.6))
    axes.text(0.65, -0.2, "x, forward", va="center")
    axes.text(-0.3, 0.3, "y, to port", ha="right", va="center", rotation=90)
    label(axes, "origin", (0, 0), (-0.45, -0.45))
    axes.set(title="Seen from above", xlim=(-0.8, 5.7), ylim=(-0.95, 3.15))


def section(axes: Axes) -> None:
    axes.add_patch(Rectangle((0, -0.42), BREADTH, 0.42, color=WATER, lw=0))
    plates = [(0, 0, BREADTH, 0.04), (0, 0.8, BREADTH, 0.03), (2.085, 0, 0.03, 0.8)]
    for y in LONGITUDINALS[:2]:
        plates += [(y - 0.012, 0, 0.024, 0.3), (y - 0.08, 0.3, 0.16, 0.03)]
    for y, z, width, height in plates:
        axes.add_patch(Rectangle((y, z), width, height, color=STEEL, lw=0))
    for y in (1.2, 1.5, 1.8):
        arrow(axes, (y, -0.24), (y, -0.01))
    axes.text(1.5, -0.35, "pressure, and deflection w", ha="center")
    label(axes, "outer", (0.35, 0), (0.35, -0.22))
    label(axes, "inner", (0.35, 0.04), (0.25, 0.24))
    label(axes, "flange", (0.7, 0.33), (0.7, 0.52))
    label(axes, "web", (1.4, 0.17), (1.72, 0.3))
    label(axes, "inner_bottom", (1.05, 0.83), (1.05, 0.98))
    axes.text(2.16, 0.42, "girder", va="center")
    arrow(axes, (-0.3, 0), (-0.3, 0.35))
    arrow(axes, (-0.3, 0), (-0.04, 0))
    axes.text(-0.3, 0.4, "z", ha="center")
    axes.text(-0.12, -0.12, "y", ha="center")
    axes.set(title="A cross-section and its faces, looking aft", xlim=(-0.45, 2.9), ylim=(-0.5, 1.15))


if __name__ == "__main__":
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "hullslam", "font.size": 9}):
        figure = Figure(figsize=(9.5, 3.4), layout="constrained")
        for axes, draw in zip(figure.subplots(1, 2), (plan, section), strict=True):
            draw(axes)
            axes.set_aspect("equal")
            axes.set_axis_off()
        figure.savefig(Path(__file__).parents[1] / "images" / "panel.svg", metadata={"Date": None})
