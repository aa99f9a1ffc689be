"""What the figures share: colours, users' text, titles and lines over time."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from hullslam._report.wording import scale
from hullslam._util.arrays import Array
from hullslam._util.text import shortened

# Viridis and the colours of Okabe and Ito stay distinct under the common kinds of colour blindness.
COLOUR_MAP = "viridis"
BLACK, BLUE, ORANGE, GREEN, VERMILION, GREY = "#1a1a1a", "#0072b2", "#e69f00", "#009e73", "#d55e00", "#c4c4c4"
PENS: list[dict[str, Any]] = [
    {"color": BLUE, "linestyle": "-"},
    {"color": ORANGE, "linestyle": (0, (5, 1.5))},
    {"color": GREEN, "linestyle": (0, (1.5, 1))},
]
"""The pens differ in their dashes too, for a printer without colour."""
YIELD_PEN: dict[str, Any] = {"color": VERMILION, "linestyle": (0, (7, 2, 1, 2)), "linewidth": 0.9}


def label(text: object, most: int = 36) -> str:
    """Prepares users' text for matplotlib, which would read `$...$` as a formula."""
    return shortened(text, most).replace("$", r"\$")


def legend(ax: Axes, handles: Sequence[Any], labels: Sequence[str]) -> None:
    """Puts a legend above the axes on the right, where it hides no data. The title is one line higher."""
    ax.legend(
        handles,
        # matplotlib would drop a label that begins with an underscore.
        [f" {text}" if text.startswith("_") else text for text in labels],
        loc="lower right",
        bbox_to_anchor=(1, 1),
        ncols=len(labels),
        frameon=False,
        borderpad=0,
        borderaxespad=0.3,
        columnspacing=1.4,
        fontsize="small",
    )


def title(ax: Axes, text: str, over_legend: bool = True) -> None:
    ax.set_title(text, loc="left", fontsize="medium", fontweight="bold", y=1, pad=18 if over_legend else 6)


def subtitle(ax: Axes, text: str) -> None:
    """Puts a line of text where a legend would be."""
    ax.annotate(text, (0, 1), (0, 5), "axes fraction", "offset points", fontsize="small")


def inches(ax: Axes, original: bool = False) -> Array:
    """Returns the size of the axes on paper, or with `original` the size of the room that they were given."""
    return np.asarray(np.multiply(ax.get_position(original).size, ax.figure.bbox.size) / ax.figure.dpi)


def grid(ax: Axes) -> None:
    ax.grid(color="#e3e3e3", linewidth=0.6)
    ax.set_axisbelow(True)
    ax.spines[["top", "right"]].set_visible(False)


class Curve(NamedTuple):
    label: str
    times: Array
    values: Array
    pen: dict[str, Any]


def active_span(times: Array, values: Array) -> tuple[float, float] | None:
    """Returns the times at which the values first change and at which they settle, or None if they are constant."""
    least = 0.02 * np.ptp(values)
    if least <= 1e-12 * np.abs(values).max():
        return None
    first = np.flatnonzero(np.abs(values - values[0]) > least)[0]
    last = np.flatnonzero(np.abs(values - values[-1]) > least)[-1]
    return float(times[first - 1]), float(times[last + 1])


def over_time(ax: Axes, curves: Sequence[Curve], span: tuple[float, float] | None) -> float:
    """Draws every sample and shows the times in `span`, which is None for a steady state. Returns the unit of time."""
    size, name = scale(max(map(abs, span or (0,))), "s")
    ends = [time for curve in curves for time in curve.times[[0, -1]]]
    lines, whole = [], (min(*ends, *span), max(*ends, *span)) if span else (0, 1)
    for curve in curves:
        steady = span is None or len(curve.times) == 1
        times = np.array(whole) if steady else curve.times
        values = np.repeat(curve.values[0], 2) if steady else curve.values
        lines += ax.plot(times / size, values, **{"linewidth": 1.2, **curve.pen})
    ax.set_xlim(*(np.array(span or (0, 1)) / size))
    ax.set_xlabel(f"Time ({name})" if span else "Time (steady)")
    if span is None:
        ax.set_xticks([])
    grid(ax)
    legend(ax, lines, [curve.label for curve in curves])
    return size
