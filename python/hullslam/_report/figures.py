"""Figures as images within the report. They look the same whatever the user's matplotlib settings."""

import base64
import io
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import pairwise

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

Draw = Callable[[Axes], object]
# In inches: the width of the page's text, and the margins that hold an axis's labels.
_PAGE, _LEFT, _BOTTOM = 7.2, 0.68, 0.45
_COLUMNS = 700


@contextmanager
def _house_style() -> Iterator[None]:
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(
            {
                "font.size": 8.5,
                "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
                "axes.linewidth": 0.6,
                "svg.fonttype": "none",
                "svg.hashsalt": "hullslam",
            }
        )
        # Text stays text, which the browser draws in a font that has the letters.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def _thin(ax: Axes) -> None:
    """Reduces each long line to its minimum and maximum in each narrow column of the axes, so no peak is lost."""
    for line in ax.lines:
        x, y = np.asarray(line.get_xdata()), np.asarray(line.get_ydata())
        if len(x) > 4 * _COLUMNS:
            cuts = np.searchsorted(x, np.linspace(*ax.get_xlim(), _COLUMNS))
            columns = [(a, b) for a, b in pairwise(cuts) if b > a]
            ends = np.clip([cuts[0] - 1, cuts[0], cuts[-1] - 1, cuts[-1]], 0, len(x) - 1)
            kept = np.unique([*ends, *(a + pick(y[a:b]) for a, b in columns for pick in (np.argmin, np.argmax))])
            line.set_data(x[kept], y[kept])


def _image(
    draw: Draw, width: float, height: float, right: float, top: float, left: float = _LEFT, bottom: float = _BOTTOM
) -> str:
    """Returns an SVG as a data URL. Within an `img`, it can run no script and fetch nothing."""
    with _house_style():
        # Margins are fixed, since matplotlib takes longer to find them than to draw.
        figure = Figure(figsize=(width, bottom + height + top))
        box = np.array([left, bottom, width - left - right, height]) / np.tile(figure.get_size_inches(), 2)
        draw(ax := figure.add_axes(tuple(box), anchor="W"))
        _thin(ax)
        figure.savefig(svg := io.BytesIO(), format="svg", dpi=170, metadata=dict.fromkeys(("Creator", "Date")))
    return f"data:image/svg+xml;base64,{base64.b64encode(svg.getvalue()).decode()}"


def graph(draw: Draw, share: float = 1.0) -> str:
    """Returns a graph with room for a legend. `share` is its part of the page's width."""
    return _image(draw, share * _PAGE, 1.55, 0.15, 0.48)


def top_view(draw: Draw, shape: float, most_height: float, share: float = 1.0) -> str:
    """Returns a map with room for a colour bar. `shape` is the drawing's height over its width."""
    right = 0.6 + 0.25 * share
    return _image(draw, share * _PAGE, min(most_height, shape * (share * _PAGE - _LEFT - right)), right, 0.46)


def drawing(draw: Draw, size: tuple[float, float], most_height: float, margin: float) -> str:
    """Returns a drawing to scale, without axes. `size` is its width and height, and `margin` the room for its text."""
    return _image(draw, _PAGE, min(most_height, _PAGE * size[1] / size[0]) + margin, 0, 0, 0, 0)
