"""`result.plot` of a seaway study. matplotlib is imported only when something is drawn."""

from typing import TYPE_CHECKING, Literal

from hullslam._report.plots import drawn
from hullslam._results.seaway import SeawayTables
from hullslam._util.quantities import parse

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class SeawayPlots:
    """Each function draws on `ax`, or on a new figure, and returns the axes. Each draws at most four lines."""

    def __init__(self, study: SeawayTables) -> None:
        self._study = study

    def safe_speeds(self, *, ax: "Axes | None" = None) -> "Axes":
        """Draws the safe speed against the significant wave height, with a line for each heading."""
        from hullslam._report.seaway import figures

        return drawn(ax, lambda ax: figures.safe_speeds(ax, self._study))

    def polar(self, *, ax: "Axes | None" = None) -> "Axes":
        """Draws the safe speed against the heading, for several heights. Axes that are not polar are replaced."""
        from hullslam._report.seaway import figures

        made: list[Axes] = []
        drawn(ax, lambda ax: made.append(figures.polar(ax, self._study)))
        return made[0]

    def motions(
        self, motion: Literal["heave", "pitch"] = "heave", *, heading: float | str = "180 deg", ax: "Axes | None" = None
    ) -> "Axes":
        """Draws a motion against the wave's period at the nearest listed heading, with a line for each speed."""
        from hullslam._report.seaway import figures

        return drawn(ax, lambda ax: figures.motions(ax, self._study, motion, parse(heading, "angle")))

    def slam_rate(self, *, ax: "Axes | None" = None) -> "Axes":
        """Draws the rate of slams along the hull at the lowest panel's z, as the mean over all seas and headings."""
        from hullslam._report.seaway import figures

        return drawn(ax, lambda ax: figures.slam_rate(ax, self._study))
