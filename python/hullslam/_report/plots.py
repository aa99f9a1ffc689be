"""`result.plot`. matplotlib is imported only when something is drawn."""

from collections.abc import Callable
from threading import Thread
from typing import TYPE_CHECKING, Literal

import polars as pl

from hullslam._io.fork import forked
from hullslam._report.ranking import Ranking
from hullslam._util.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PATIENCE = 3.0


def _refuse_if_polars_hangs() -> None:
    """It does in a forked process whose parent had used it, and axes cannot be drawn on from another."""
    trial = Thread(target=lambda: pl.DataFrame({"x": [2, 1]}).sort("x"), daemon=True)
    trial.start()
    trial.join(_PATIENCE)
    if trial.is_alive():
        raise InputError('polars cannot work in this forked process; plot in its parent, or start it with "spawn"')


def drawn(ax: "Axes | None", draw: "Callable[[Axes], object]") -> "Axes":
    if forked():
        _refuse_if_polars_hangs()
    if ax is not None:
        draw(ax)
        return ax
    from matplotlib import pyplot

    figure, ax = pyplot.subplots(figsize=(8, 4), layout="constrained")
    try:
        draw(ax)
    except BaseException:
        pyplot.close(figure)
        raise
    return ax


class Plots:
    """Each function draws on `ax`, or on a new figure, and returns the axes. `panel` defaults to the worst."""

    def __init__(self, ranking: Ranking) -> None:
        self._ranking = ranking

    def plan(self, *, ax: "Axes | None" = None) -> "Axes":
        """The bottom from above, each panel coloured by its greatest utilisation."""
        from hullslam._report import maps

        return drawn(ax, lambda ax: maps.plan(ax, self._ranking))

    def stress(self, panel: str | None = None, *, face: str | None = None, ax: "Axes | None" = None) -> "Axes":
        """A panel's greatest von Mises stress over time, with stiffeners and hot spot. Default face: the hot spot's."""
        from hullslam._report import maps

        return drawn(ax, lambda ax: maps.stress(ax, self._ranking, panel, face))

    def history(
        self,
        panel: str | None = None,
        *,
        probe: str | None = None,
        along: Literal["x", "y"] | None = None,
        ax: "Axes | None" = None,
    ) -> "Axes":
        """The stress and its parts at a panel's hot spot, or at a probe. Default direction: the more stressed."""
        from hullslam._report import curves

        return drawn(ax, lambda ax: curves.history(ax, self._ranking, panel, probe, along))

    def load(self, panel: str | None = None, *, ax: "Axes | None" = None) -> "Axes":
        """The pressure over time, where it is greatest on a panel. Default: on each of the worst."""
        from hullslam._report import curves

        return drawn(ax, lambda ax: curves.load(ax, self._ranking, panel))

    def moments(self, *, ax: "Axes | None" = None) -> "Axes":
        """The girder's greatest and least bending moment along the ship."""
        from hullslam._report import girder

        return drawn(ax, lambda ax: girder.moments(ax, self._ranking))

    def whipping(self, x: float | None = None, *, ax: "Axes | None" = None) -> "Axes":
        """The girder's moment over time at the station nearest `x`. Default: at its widest swing and worst panel."""
        from hullslam._report import girder

        return drawn(ax, lambda ax: girder.whipping(ax, self._ranking, x))

    def frequencies(self, panel: str | None = None, *, girder: bool = False, ax: "Axes | None" = None) -> "Axes":
        """The lowest natural frequencies of a panel, or of the girder, dry and wet."""
        from hullslam._report import modes

        return drawn(ax, lambda ax: modes.frequencies(ax, self._ranking, panel, girder))
