"""Figures of a point over time: its stress, and the pressure."""

import numpy as np
import polars as pl
from matplotlib.axes import Axes

from hullslam._report import wording
from hullslam._report.drawing import (
    BLACK,
    GREY,
    PENS,
    VERMILION,
    YIELD_PEN,
    Curve,
    active_span,
    label,
    over_time,
    title,
)
from hullslam._report.ranking import Ranking
from hullslam._util.errors import InputError, suggest

_SHEAR_PEN = {"color": "#cc79a7", "linestyle": (0, (3, 1, 1, 1))}


def _probe_rows(ranking: Ranking, probe: str) -> pl.DataFrame:
    names = [keys["name"] for keys in ranking.keys["probe"]]
    if probe not in names:
        remedy = f"{suggest(str(probe), names):.200}" if names else "add a [[probe]] to the case"
        raise InputError(f"no probe is named {probe!r}; {remedy}")
    rows = ranking.tables["histories"].filter(probe=probe)
    if rows.is_empty():
        raise InputError(f"probe {probe!r} is on a panel that buckled, so it has no history; see the checks")
    return rows


def _yield_at_probe(ranking: Ranking, probe: str, panel: str) -> float:
    """Returns the yield stress at the point of the envelope that is nearest the probe, on the probe's face."""
    keys, envelope = next(keys for keys in ranking.keys["probe"] if keys["name"] == probe), ranking.envelopes[panel]
    distances = np.hypot(envelope["x"].to_numpy() - keys["x"], envelope["y"].to_numpy() - keys["y"])
    nearest = np.where((envelope["face"] == keys["face"]).to_numpy(), distances, np.inf).argmin()
    return float(ranking.panel_envelope(panel).yield_stresses()[nearest])


def _around_the_peak(rows: pl.DataFrame, peak: float) -> tuple[float, float] | None:
    """Returns the times that hold the slam and the greatest stress, without the girder's long vibration after them."""
    times = rows["time"].to_numpy()
    if times[0] == times[-1]:
        return None
    begin, end = active_span(times, rows["pressure"].to_numpy()) or (times[0], peak)
    begin = min(begin, peak)
    length = max(1.5 * (end - begin), 4 * (peak - begin)) or times[-1] - times[0]
    return times[0] if begin - times[0] < length / 2 else begin - 0.1 * length, min(times[-1], begin + length)


def history(ax: Axes, ranking: Ranking, panel: str | None, probe: str | None, along: str | None) -> None:
    if along not in (None, "x", "y"):
        raise InputError(f'along: {along!r} is no direction; give "x" or "y"')
    if panel is not None and probe is not None:
        raise InputError("a history is of a panel's hot spot or of a probe; give one of them")
    if probe is None:
        name = ranking.solved_panel(panel)
        rows, where = ranking.hot_spot_data(name).hot_spots.filter(panel=name), f"the hot spot of {label(name)}"
        yield_stress = next(iter(ranking.hot_spots(name).values()))["yield_stress"]
    else:
        rows, where = _probe_rows(ranking, probe), f"probe {label(probe)}"
        yield_stress = _yield_at_probe(ranking, probe, rows["panel"][0])
    peak = rows.row(rows["von_mises"].arg_max() or 0, named=True)
    along = along or ("x" if abs(peak["sigma_x"]) >= abs(peak["sigma_y"]) else "y")
    pens = {
        "total": (f"sigma_{along}", {"color": GREY, "linewidth": 3.2}),
        **({"primary": ("primary", PENS[0])} if along == "x" else {}),
        "secondary": (f"secondary_{along}", PENS[1]),
        "tertiary": (f"tertiary_{along}", PENS[2]),
        **({"shear": ("tau_xy", _SHEAR_PEN)} if abs(peak["tau_xy"]) > 0.1 * peak["von_mises"] else {}),
        "von Mises": ("von_mises", {"color": BLACK, "linewidth": 0.6}),
    }
    times = rows["time"].to_numpy()
    curves = [Curve(part, times, rows[column].to_numpy() / 1e6, pen) for part, (column, pen) in pens.items()]
    limit = np.array([yield_stress / 1e6])
    curves.append(Curve(f"yield, {wording.number(limit[0])}", times[:1], limit, YIELD_PEN))
    span = _around_the_peak(rows, peak["time"])
    size = over_time(ax, curves, span)
    if span:
        ax.plot(peak["time"] / size, peak["von_mises"] / 1e6, "o", color=VERMILION, markersize=4, clip_on=False)
    if min(curve.values.min() for curve in curves) < -0.6 * limit[0]:
        ax.axhline(-limit[0], **YIELD_PEN)
    ax.set_ylabel("Stress (MPa)")
    title(ax, f"Stress along {along} at {where}")


def load(ax: Axes, ranking: Ranking, panel: str | None) -> None:
    names = ranking.worst if panel is None else [ranking.panel_named(panel)]
    table, curves = ranking.hot_spot_data(panel).pressures, []
    for name, pen in zip(names, PENS, strict=False):
        rows = table.filter(panel=name)
        times, pressures = rows["time"].to_numpy(), rows["pressure"].to_numpy() / 1e3
        curves.append(
            Curve(f"{label(name, 16)} ({wording.point(*rows.select('x', 'y').row(0))})", times, pressures, pen)
        )
    span = None
    if spans := [found for curve in curves if (found := active_span(curve.times, curve.values))]:
        begin, end = np.min(spans), np.max(spans)
        # A step takes no time, and is shown over a tenth of a second.
        length = end - begin if end - begin > 1e-8 else 0.1
        span = begin - 0.05 * length, begin + 1.25 * length
        # Before and after its samples, a pressure holds its value.
        for k, (name, times, pressures, pen) in enumerate(curves):
            ends = np.r_[min(span[0], times[0]), times, max(span[1], times[-1])]
            curves[k] = Curve(name, ends, np.r_[pressures[0], pressures, pressures[-1]], pen)
    over_time(ax, curves, span)
    ax.update_datalim([(0, 0)], updatex=False)
    ax.autoscale_view(scalex=False)
    ax.set_ylabel("Pressure (kPa)")
    title(ax, "Pressure at the point (x, y in m) where it is greatest")
