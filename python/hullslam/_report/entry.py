"""Figures of water entry: the wetted width, the section's force and a falling body's speed over time."""

from functools import partial
from typing import NamedTuple

import polars as pl
from matplotlib.axes import Axes

from hullslam._report import figures
from hullslam._report.drawing import PENS, Curve, over_time, title
from hullslam._report.ranking import Ranking

_MAX_LOADS = 3


class EntryFigures(NamedTuple):
    """The figures of one load, at the worst of its panels."""

    number: int
    """The load's number in the report, which counts from 1."""
    panel: str
    coupled: bool
    greatest_force: float
    images: dict[str, str]
    """The images by their titles."""


def _draw(ax: Axes, rows: pl.DataFrame, heading: str, unit: tuple[str, float], columns: dict[str, str]) -> None:
    times = rows["time"].to_numpy()
    curves = [
        Curve(label, times, rows[column].to_numpy() / unit[1], pen)
        for (column, label), pen in zip(columns.items(), PENS, strict=False)
    ]
    over_time(ax, curves, (times[0], times[-1]))
    ax.set_ylabel(unit[0])
    title(ax, heading)


def _load_figures(place: str, panel: str, rows: pl.DataFrame) -> EntryFigures:
    coupled = bool(rows["coupled"][0])
    widths = {"half_breadth": "with the panel's deflection"} if coupled else {}
    graphs = {
        "Wetted width": (("Half-breadth (m)", 1.0), widths | {"rigid_half_breadth": "rigid hull"}),
        "Force on the section": (("Force (kN/m)", 1e3), {"force": "rigid hull, both sides"}),
    }
    if rows["velocity"].n_unique() > 1:
        graphs["Speed of entry"] = ("Speed (m/s)", 1.0), {"velocity": "rigid hull"}
    images = {
        heading: figures.graph(partial(_draw, rows=rows, heading=heading, unit=unit, columns=columns), 0.5)
        for heading, (unit, columns) in graphs.items()
    }
    return EntryFigures(int(place.removeprefix("load.")) + 1, panel, coupled, rows["force"].to_numpy().max(), images)


def entry_figures(ranking: Ranking) -> list[EntryFigures]:
    """Returns the figures of the first few loads of water entry, starting with those of the worst panel."""
    if (table := ranking.origin.attachments.get("water_entry")) is None:
        return []
    rank = {name: index for index, name in enumerate(ranking.governing)}
    pairs = table.group_by("load", "panel", maintain_order=True).len().filter(pl.col("len") > 1)
    worst: dict[str, str] = {}
    for place, panel, _ in sorted(pairs.rows(), key=lambda row: rank.get(row[1], len(rank))):
        worst.setdefault(place, panel)
    shown = list(worst.items())[:_MAX_LOADS]
    return [_load_figures(place, panel, table.filter(load=place, panel=panel)) for place, panel in shown]
