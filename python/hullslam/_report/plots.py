"""The figures of `result.plot`. matplotlib is imported only when something is drawn."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Literal

from hullslam._io.fork import refuse_if_polars_hangs
from hullslam._report.ranking import Ranking

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def drawn(ax: "Axes | None", draw: "Callable[[Axes], object]") -> "Axes":
    """Calls `draw` on the given axes, or on those of a new figure, which is closed if drawing fails."""
    refuse_if_polars_hangs()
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
    """The figures of a result, which `result.plot` gives.

    Each method draws on the matplotlib axes `ax`, or on a new figure, and returns the axes. `panel` is a panel's name,
    and defaults to the worst panel.

    Example:
        >>> result.plot.history(along="x").figure.savefig("history.pdf")  # doctest: +SKIP
    """

    def __init__(self, ranking: Ranking) -> None:
        self._ranking = ranking

    def plan(self, *, ax: "Axes | None" = None) -> "Axes":
        """Draws the bottom from above, with each panel coloured by its greatest utilisation.

        Args:
            ax: The axes to draw on.

        Returns:
            The axes.
        """
        from hullslam._report import maps

        return drawn(ax, lambda ax: maps.plan(ax, self._ranking))

    def section(
        self, panel: str | None = None, *, along: Literal["x", "y"] | None = None, ax: "Axes | None" = None
    ) -> "Axes":
        """Draws a panel's cross-section to scale, with its thickness, profiles and spacing in millimetres.

        Args:
            panel: The panel's name.
            along: The direction of the cut. A cut along "y" shows the longitudinals, and one along "x" the frames.
                The default is "y", unless the panel is flat plating of one thickness with frames only.
            ax: The axes to draw on.

        Returns:
            The axes, whose coordinates are in metres from the starboard or aft edge of the plating.
        """
        from hullslam._report import section_drawing

        return drawn(ax, lambda ax: section_drawing.section(ax, self._ranking, panel, along))

    def stress(self, panel: str | None = None, *, face: str | None = None, ax: "Axes | None" = None) -> "Axes":
        """Draws a map of a panel's greatest von Mises stress over time, with its stiffeners and its hot spot.

        Args:
            panel: The panel's name.
            face: "outer", "inner", "flange", "web" or "inner_bottom". The default is the most stressed face.
            ax: The axes to draw on.

        Returns:
            The axes.
        """
        from hullslam._report import maps

        return drawn(ax, lambda ax: maps.stress(ax, self._ranking, panel, face))

    def dent(
        self,
        panel: str | None = None,
        *,
        view: Literal["set", "plastic_strain", "section", "load"] = "set",
        ax: "Axes | None" = None,
    ) -> "Axes":
        """Draws the dent that the criterion `permanent_set` found.

        Args:
            panel: The panel's name. The default is the panel with the worst dent.
            view: "set" and "plastic_strain" are maps from above. "section" is a cut across the panel through the
                deepest point. "load" is the load against the deflection.
            ax: The axes to draw on.

        Returns:
            The axes.
        """
        from hullslam._report import dent

        return drawn(ax, lambda ax: dent.dent(ax, self._ranking, panel, view))

    def history(
        self,
        panel: str | None = None,
        *,
        probe: str | None = None,
        along: Literal["x", "y"] | None = None,
        ax: "Axes | None" = None,
    ) -> "Axes":
        """Draws the stress and its parts over time, with the yield stress, at a panel's hot spot or at a probe.

        Args:
            panel: The panel's name.
            probe: A probe's name, in place of a panel's.
            along: The direction of the stress. The default is the one in which it is greater.
            ax: The axes to draw on.

        Returns:
            The axes. The view starts on the slam, but the lines hold the whole run.
        """
        from hullslam._report import curves

        return drawn(ax, lambda ax: curves.history(ax, self._ranking, panel, probe, along))

    def load(self, panel: str | None = None, *, ax: "Axes | None" = None) -> "Axes":
        """Draws the pressure over time, at the point of a panel where it is greatest.

        Args:
            panel: The panel's name. By default each of the worst panels gets a line.
            ax: The axes to draw on.

        Returns:
            The axes.
        """
        from hullslam._report import curves

        return drawn(ax, lambda ax: curves.load(ax, self._ranking, panel))

    def moments(self, *, ax: "Axes | None" = None) -> "Axes":
        """Draws the greatest and the least bending moment of the hull girder along the ship.

        Args:
            ax: The axes to draw on.

        Returns:
            The axes.
        """
        from hullslam._report import girder

        return drawn(ax, lambda ax: girder.moments(ax, self._ranking))

    def whipping(self, x: float | None = None, *, ax: "Axes | None" = None) -> "Axes":
        """Draws the bending moment of the hull girder over time.

        Args:
            x: A place along the ship in metres, for which the nearest station is shown. By default two stations are
                shown: the one whose moment has the greatest range, and the one at the worst panel.
            ax: The axes to draw on.

        Returns:
            The axes.
        """
        from hullslam._report import girder

        return drawn(ax, lambda ax: girder.whipping(ax, self._ranking, x))

    def frequencies(self, panel: str | None = None, *, girder: bool = False, ax: "Axes | None" = None) -> "Axes":
        """Draws the five lowest natural frequencies, dry and wet.

        Args:
            panel: The panel's name.
            girder: Whether to draw the hull girder's frequencies in place of a panel's.
            ax: The axes to draw on.

        Returns:
            The axes.
        """
        from hullslam._report import modes

        return drawn(ax, lambda ax: modes.frequencies(ax, self._ranking, panel, girder))
