"""Figures of the hull girder's bending moment."""

import math
from numbers import Real

import numpy as np
import polars as pl
from matplotlib.axes import Axes

from hullslam._report.drawing import BLACK, BLUE, ORANGE, PENS, Curve, grid, legend, over_time, title
from hullslam._report.ranking import Ranking
from hullslam._util.errors import InputError

_MOMENT = "Hogging moment (MN m)"


def _table(ranking: Ranking) -> pl.DataFrame:
    if (table := ranking.tables["girder"]).is_empty():
        raise InputError("this result has no hull girder; add [girder] to the case")
    return table


def extremes(ranking: Ranking) -> pl.DataFrame:
    """Returns the least and the greatest moment at each station."""
    moment = pl.col("moment")
    return _table(ranking).group_by("x").agg(least=moment.min(), greatest=moment.max()).sort("x")


def moments(ax: Axes, ranking: Ranking) -> None:
    x, least, greatest = extremes(ranking).to_numpy().T
    ax.fill_between(x, least / 1e6, greatest / 1e6, color=BLUE, alpha=0.12, linewidth=0)
    drawn = {
        "greatest": ax.plot(x, greatest / 1e6, linewidth=1.2, **PENS[0])[0],
        "least": ax.plot(x, least / 1e6, linewidth=1.2, **PENS[2])[0],
    }
    stations = ranking.keys["girder"]["stations"]
    if "static_moment" in stations:
        steady = np.array(stations["static_moment"]) / 1e6
        (drawn["without the slam"],) = ax.plot(stations["x"], steady, color=BLACK, linewidth=0.8)
    spans = {(panel["x"], panel["length"]) for panel in ranking.panels.values()}
    strip = ax.broken_barh(sorted(spans), (0, 0.025), transform=ax.get_xaxis_transform(), color=ORANGE, linewidth=0)
    ax.set(xlim=(x[0], x[-1]), xlabel="x (m), forward", ylabel=_MOMENT)
    grid(ax)
    legend(ax, [*drawn.values(), strip], [*drawn, "panels"])
    title(ax, "Bending moment along the ship")


def whipping(ax: Axes, ranking: Ranking, x: float | None) -> None:
    if x is not None and not (isinstance(x, Real) and math.isfinite(x)):
        raise InputError(f"x: {x!r:.40} is no place along the ship; give a number of metres")
    stations, least, greatest = extremes(ranking).to_numpy().T
    panel = ranking.panels[ranking.worst[0]]
    wanted = [stations[np.argmax(greatest - least)], panel["x"] + panel["length"] / 2] if x is None else [x]
    curves = []
    for station, pen in zip(
        dict.fromkeys(stations[np.abs(stations - at).argmin()] for at in wanted), PENS, strict=False
    ):
        rows = _table(ranking).filter(x=station)
        curves.append(Curve(f"x = {station:g} m", rows["time"].to_numpy(), rows["moment"].to_numpy() / 1e6, pen))
    first, last = curves[0].times[[0, -1]]
    over_time(ax, curves, (first, last) if last > first else None)
    ax.set_ylabel(_MOMENT)
    title(ax, "Bending moment over time")
