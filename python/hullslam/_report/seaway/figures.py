"""The figures of a seaway study."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from hullslam._report import drawing
from hullslam._report.seaway.summary import KNOT, keys_of, knots, speed_grid
from hullslam._results.seaway import SeawayTables
from hullslam._util.arrays import Array
from hullslam._util.errors import InputError

_PENS = [*drawing.PENS, {"color": drawing.VERMILION, "linestyle": (0, (5, 1.5, 1, 1.5))}]
_MARKERS = "os^D"


def _spread(indices: Sequence[int]) -> list[int]:
    """Returns as many of the indices as there are pens, evenly from the first to the last."""
    return [indices[k] for k in np.unique(np.linspace(0, len(indices) - 1, len(_PENS)).round().astype(int))]


def _pen(index: int) -> dict[str, Any]:
    """Later markers are smaller, so that lines that coincide can all be seen."""
    return _PENS[index] | {"marker": _MARKERS[index], "markersize": 6 - 1.1 * index, "markerfacecolor": "white"}


def _speed_scale(study: SeawayTables) -> tuple[Array, list[float], list[str]]:
    """Returns the safe speeds in knots, and ticks with their labels. The first tick stands for no safe speed."""
    listed = [speed / KNOT for speed in keys_of(study)["speeds"]]
    none = listed[0] - max((listed[-1] - listed[0]) / 4, 1)
    speeds = np.array([[none if speed is None else speed / KNOT for speed in row] for row in speed_grid(study)[2]])
    ticks = listed[:: -math.ceil(len(listed) / 6)][::-1]
    return speeds, [none, *ticks], ["none", *(f"{tick:.3g}" for tick in ticks)]


def _from_ahead(headings: Sequence[float]) -> list[int]:
    return sorted(range(len(headings)), key=lambda index: math.cos(headings[index]))


def safe_speeds(ax: Axes, study: SeawayTables) -> None:
    (heights, headings, _), (speeds, ticks, labels) = speed_grid(study), _speed_scale(study)
    # Headings that limit the speed are shown before those that never do.
    limiting = [index for index in _from_ahead(headings) if speeds[:, index].min() < ticks[-1]]
    shown = _spread(limiting if len(headings) > len(_PENS) and limiting else _from_ahead(headings))
    # Between two heights, the speed for the higher one holds.
    lines = [ax.plot(heights, speeds[:, index], drawstyle="steps-pre", **_pen(k))[0] for k, index in enumerate(shown)]
    margin = (ticks[-1] - ticks[0]) / 12
    ax.set(xlabel="Significant wave height (m)", ylabel="Safe speed (kn)", ylim=(ticks[0] - margin, ticks[-1] + margin))
    ax.set_yticks(ticks, labels)
    drawing.grid(ax)
    drawing.legend(ax, lines, [f"{math.degrees(headings[index]):.4g}°" for index in shown])
    drawing.title(ax, "Safe speed against wave height")


def _as_polar(ax: Axes) -> Any:
    if ax.name == "polar":
        return ax
    figure: Any = ax.figure
    place, box = ax.get_subplotspec(), ax.get_position()
    ax.remove()
    return figure.add_subplot(place, projection="polar") if place else figure.add_axes(box, projection="polar")


def polar(given: Axes, study: SeawayTables) -> Axes:
    """Draws the safe speed against the direction that the waves come from, with the bow at the top."""
    ax, (heights, headings, _), (speeds, ticks, labels) = _as_polar(given), speed_grid(study), _speed_scale(study)
    # Of neighbouring heights with the same speeds, the highest says most.
    changes = [k for k in range(len(heights)) if k + 1 == len(heights) or (speeds[k] != speeds[k + 1]).any()]
    shown = _spread([k for k in changes if speeds[k].max() > ticks[0]] or changes)
    # The motions are the same from both sides, so each heading is mirrored.
    off_bow = np.abs(np.remainder(headings, math.tau) - math.pi)
    angles, columns = np.unique(np.r_[-off_bow, off_bow].round(6), return_index=True)
    # A line is drawn only between neighbouring headings, and not across the directions that were left out.
    gaps = np.flatnonzero(np.diff(angles) > math.radians(46)) + 1
    for k, index in enumerate(shown):
        radii = np.insert(speeds[index, columns % len(headings)], gaps, np.nan)
        ax.plot(np.insert(angles, gaps, np.nan), radii, label=f"{heights[index]:.3g} m", **_pen(k))
    ax.set_theta_zero_location("N")
    ax.set_thetagrids(range(0, 360, 30), [f"{abs(180 - angle)}°" for angle in range(0, 360, 30)])
    ax.set_rgrids(ticks, [labels[0], *(f"{label} kn" for label in labels[1:])], angle=195, fontsize="small")
    ax.set(
        thetalim=(0, math.tau), rlim=(ticks[0] - (ticks[-1] - ticks[0]) / 5, ticks[-1] + (ticks[-1] - ticks[0]) / 12)
    )
    ax.grid(color="#d8d8d8", linewidth=0.6)
    ax.legend(
        title="Safe speed against heading,\nat a wave height of",
        loc="upper left",
        bbox_to_anchor=(1.12, 1),
        frameon=False,
    )
    return ax  # type: ignore[no-any-return]


def motions(ax: Axes, study: SeawayTables, motion: str, heading: float = math.pi) -> None:
    keys = keys_of(study)
    if motion not in ("heave", "pitch"):
        raise InputError(f'motion: {motion!r:.40} is unknown; give "heave" or "pitch"')
    nearest = min(keys["headings"], key=lambda angle: abs(math.cos(angle) - math.cos(heading)))
    rows, speeds = (
        study.motions.filter(heading=nearest),
        [keys["speeds"][k] for k in _spread(range(len(keys["speeds"])))],
    )
    size, unit = (1.0, "m/m") if motion == "heave" else (math.pi / 180, "deg/m")
    curves = [rows.filter(speed=speed) for speed in speeds]
    lines = [
        ax.plot(curve["period"], curve[motion] / size, **pen)[0] for curve, pen in zip(curves, _PENS, strict=False)
    ]
    shortest, longest = study._source.facts.shortest_period, float(rows["period"].to_numpy().max())
    ax.set(xlabel="Wave period (s)", ylabel=f"{motion.capitalize()} ({unit})", ylim=(0, None))
    if longest > shortest:
        ax.set_xlim(shortest, min(longest, 7 * shortest))
    drawing.grid(ax)
    drawing.legend(ax, lines, [f"{knots(speed)} kn" for speed in speeds])
    drawing.title(ax, f"{motion.capitalize()} at {math.degrees(nearest):.4g}°")


def slam_rate(ax: Axes, study: SeawayTables) -> None:
    facts, speeds = study._source.facts, keys_of(study)["speeds"]
    hull, shown = facts.along_hull, _spread(range(len(speeds)))
    rates = np.maximum(3600 * np.array(hull.rates), 1e-30)
    lines = [ax.plot(hull.x, rates[index], **pen)[0] for index, pen in zip(shown, _PENS, strict=False)]
    places = np.zeros(len(facts.panels_x))
    lines += ax.plot(
        facts.panels_x, places, "^", color=drawing.BLACK, transform=ax.get_xaxis_transform(), clip_on=False
    )
    top = max(3 * rates.max(), 1e-9)
    ax.set(yscale="log", ylim=(top * 1e-6, top), xlabel="x (m)", ylabel="Slams an hour")
    drawing.grid(ax)
    drawing.legend(ax, lines, [*(f"{knots(speeds[index])} kn" for index in shown), "Panels"])
    drawing.title(ax, f"Slam rate along the hull, at z = {hull.z:.3g} m")
