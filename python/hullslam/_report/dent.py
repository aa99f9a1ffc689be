"""Figures of a dent: its depth, its plastic strain, a section through it, and the load against the deflection."""

from functools import partial

import numpy as np
import polars as pl
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import BoundaryNorm
from matplotlib.ticker import MaxNLocator

from hullslam._export.curvature import in_space
from hullslam._export.dent_grids import DentGrids
from hullslam._report import figures, maps
from hullslam._report.drawing import BLUE, COLOUR_MAP, GREY, VERMILION, grid, label, subtitle, title
from hullslam._report.ranking import Ranking, Row
from hullslam._util.arrays import Array
from hullslam._util.errors import InputError, suggest

# In per cent. Hinges strain a hundred times as much as the metal that has only just yielded.
_STRAIN_LEVELS = np.array([0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30])


def _grids(ranking: Ranking, name: str) -> DentGrids:
    return DentGrids(ranking.geometry(name), ranking.dents[name])


def _deepest(grids: DentGrids) -> Row:
    return (
        grids.table.filter(part="plating")
        .sort(pl.col("w").abs().round(9), descending=True, maintain_order=True)
        .row(0, named=True)
    )


def _map(ax: Axes, ranking: Ranking, name: str, column: str, scale: float, levels: Array, words: str) -> ScalarMappable:
    grids, panel = _grids(ranking, name), ranking.panels[name]
    x, y, values = grids.skin("plating", column)
    colours, shown = ScalarMappable(BoundaryNorm(levels, 256), COLOUR_MAP), np.minimum(scale * values.T, levels[-1])
    ax.set_facecolor(maps.PALE)
    ax.contourf(
        panel["x"] + x, panel["y"] + y, shown, levels, cmap=COLOUR_MAP, norm=colours.norm, zorder=maps.AS_IMAGE - 1
    )
    ax.set_rasterization_zorder(maps.AS_IMAGE)
    for member in grids.geometry.longitudinals + grids.geometry.frames:
        at = panel["yx"[member.axis]] + member.position
        (ax.axhline, ax.axvline)[member.axis](at, color=GREY, linewidth=0.8, linestyle=(0, (4, 3)), zorder=1)
    maps.frame(ax, maps.extents([panel]), colours, words, format="%g")
    return colours


def _set(ax: Axes, ranking: Ranking, name: str) -> None:
    grids, panel = _grids(ranking, name), ranking.panels[name]
    depths, deepest = 1e3 * grids.skin("plating", "w")[2], _deepest(grids)
    levels = np.asarray(MaxNLocator(12, steps=[1, 2, 2.5, 5, 10]).tick_values(depths.min(), depths.max()))
    _map(ax, ranking, name, "w", 1e3, levels, "Set (mm), inward")
    maps.ring(ax, panel["x"] + deepest["x"], panel["y"] + deepest["y"])
    title(ax, f"{label(name, 24)}, dent")
    subtitle(ax, f"Deepest {1e3 * abs(deepest['w']):.1f} mm")


def _plastic_strain(ax: Axes, ranking: Ranking, name: str) -> None:
    grids, panel = _grids(ranking, name), ranking.panels[name]
    colours = _map(ax, ranking, name, "plastic_strain", 100, _STRAIN_LEVELS, "Plastic strain (%)")
    width = min(4, 40 / max(len(grids.geometry.longitudinals), len(grids.geometry.frames), 1))
    for member, sections in grids.members():
        points = np.full((len(sections), 2), member.position)
        points[:, member.axis] = sections["at"]
        points += (panel["x"], panel["y"])
        strains = 100 * sections["plastic_strain"].to_numpy()
        strains = np.maximum(strains[1:], strains[:-1])
        pieces = np.stack([points[:-1], points[1:]], axis=1)[strains > _STRAIN_LEVELS[0]]
        ax.add_collection(LineCollection(list(pieces), colors="white", linewidth=1.4 * width, zorder=2))
        ax.add_collection(
            LineCollection(
                list(pieces), colors=colours.to_rgba(strains[strains > _STRAIN_LEVELS[0]]), linewidth=width, zorder=3
            )
        )
    title(ax, f"{label(name, 24)}, plastic strain")
    subtitle(ax, f"Greatest {100 * grids.table['plastic_strain'].to_numpy().max():.2g} %")


def _section(ax: Axes, ranking: Ranking, name: str) -> None:
    grids = _grids(ranking, name)
    deepest, breadth = _deepest(grids), np.ptp(grids.table["y"].to_numpy())
    largest = np.abs(grids.table.select("v", "w").to_numpy()).max()
    factor = max((step for step in (2, 5, 10, 20, 50, 100) if step * largest <= 0.06 * breadth), default=1)
    for plate in grids.plates:
        cut = np.abs(plate["x"] - deepest["x"]) < 1e-7
        if cut.any() and not cut.all():
            y, z, v, w = (plate[column][cut] for column in "yzvw")
            ax.plot(*in_space(grids.geometry, y, z), color=GREY, linewidth=1, zorder=1)
            ax.plot(*in_space(grids.geometry, y + factor * v, z + factor * w), color=BLUE, linewidth=1.4)
    ax.set(xlabel="From the starboard edge (m)", ylabel="Height (m)")
    ax.set_aspect("equal", adjustable="datalim")
    grid(ax)
    title(ax, f"{label(name, 24)}, section at x = {ranking.panels[name]['x'] + deepest['x']:.2f} m")
    subtitle(ax, "To scale" if factor == 1 else f"Displacements are drawn {factor} times as large")


def _load(ax: Axes, ranking: Ranking, name: str) -> None:
    curve, panel = ranking.origin.attachments["dent_curve"].filter(panel=name), ranking.panels[name]
    loads, words = curve["pressure"].to_numpy(), "Pressure (kPa)"
    mean = curve["force"].to_numpy() / (panel["length"] * panel["breadth"])
    # A coupled water entry counts only in the force.
    if np.abs(mean).max() > 1.001 * np.abs(loads).max():
        loads, words = mean, "Mean pressure (kPa)"
    deflections = 1e3 * curve["deflection"].to_numpy()
    # The line is drawn as segments, since the report thins out a long line as if it ran from left to right.
    ax.add_collection(LineCollection([np.column_stack([deflections, loads / 1e3])], colors=BLUE, linewidth=1.2))
    ax.plot(deflections[-1], loads[-1] / 1e3, "o", color=VERMILION, markersize=4)
    ax.autoscale_view()
    ax.set(xlabel="Greatest deflection (mm)", ylabel=words)
    grid(ax)
    title(ax, f"{label(name, 24)}, load against deflection")
    subtitle(ax, "The dot marks the end of the analysis")


_VIEWS = {"set": _set, "plastic_strain": _plastic_strain, "section": _section, "load": _load}


def dent(ax: Axes, ranking: Ranking, panel: str | None, view: str) -> None:
    if view not in _VIEWS:
        raise InputError(f"a dent has no view {view!r}; {suggest(str(view), _VIEWS)}")
    name = ranking.panel_named(panel or next(iter(dented_panels(ranking)), None))
    if name not in ranking.dents:
        raise InputError(f"panel {name!r} has no dent: it stays elastic, or the case has no criterion permanent_set")
    _VIEWS[view](ax, ranking, name)


def dented_panels(ranking: Ranking) -> list[str]:
    """Returns the panels that have a dent, with the worst first."""
    names = ranking.checks.filter(criterion="permanent_set")["panel"].unique(maintain_order=True)
    return [name for name in names if name in ranking.dents]


def dent_sections(ranking: Ranking, most: int = 2) -> list[Row]:
    """Returns the report's figures of the worst dents."""
    found = []
    for name in dented_panels(ranking)[:most]:
        shape, draw = maps.shape(maps.extents([ranking.panels[name]])), partial(dent, ranking=ranking, panel=name)
        share, checks = 0.5 if shape > 0.35 else 1, ranking.checks.filter(criterion="permanent_set", panel=name)
        views = {
            view: figures.top_view(partial(draw, view=view), shape, 2.0, share) for view in ("set", "plastic_strain")
        }
        views |= {view: figures.graph(partial(draw, view=view), 0.5) for view in ("section", "load")}
        is_one_field = len(ranking.geometry(name).fields) > 1 and "web" not in ranking.dents[name]["part"]
        ended = (
            checks["value"].null_count() > 0
            and ranking.origin.attachments["dent_curve"].filter(panel=name)["force"][-1] != 0
        )
        found.append({"name": name, "abreast": share < 1, "is_one_field": is_one_field, "is_loaded": ended, **views})
    return found
