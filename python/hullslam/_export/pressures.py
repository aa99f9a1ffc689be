"""The panel's loads as a mean pressure on each element of the plating, at even steps of time."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from hashlib import blake2b

import numpy as np

from hullslam._export.cards import row, rows
from hullslam._export.mesh import PLATING, Mesh
from hullslam._loads.applied.load import AppliedLoad
from hullslam._structure.panel import Panel
from hullslam._util import limits
from hullslam._util.arrays import Array
from hullslam._util.errors import InputError

_GAUSS = 0.5 + np.array([-1, 0, 1]) * math.sqrt(0.15)
_WEIGHTS = np.outer([5, 8, 5], [5, 8, 5]).ravel() / 18**2
_SAMPLES_AT_ONCE = 1_000_000
_TOLERANCE = 0.005
"""The share of a load's impulse, and of its peak, that the steps may miss."""


@dataclass(frozen=True)
class Plating:
    panel: Panel
    mesh: Mesh

    def points(self) -> tuple[Array, Array]:
        """Returns the ship coordinates of the integration points, a row for each element."""
        x, y = (
            origin + lines[:-1, None] + np.diff(lines)[:, None] * _GAUSS
            for origin, lines in zip(self.panel.origin[:2], self.mesh.plan, strict=True)
        )
        x, y = np.broadcast_arrays(x[:, None, :, None], y[None, :, None, :])
        return x.reshape(-1, len(_WEIGHTS)), y.reshape(-1, len(_WEIGHTS))

    def pressures(self, applied_loads: Sequence[AppliedLoad], times: Array) -> Iterator[Array]:
        """Yields the pressure history of each element in turn."""
        x, y = self.points()
        count = max(_SAMPLES_AT_ONCE // (len(times) * len(_WEIGHTS)), 1)
        for start in range(0, len(x), count):
            some = x[start : start + count], y[start : start + count]
            yield from sum(
                (_means(applied, *some, times) * self._in_water(applied, times) for applied in applied_loads),
                np.zeros(1),
            )

    def _in_water(self, applied: AppliedLoad, times: Array) -> Array:
        if applied.load.steady or isinstance(self.panel.wet, bool):
            return np.ones_like(times)
        return np.array(np.searchsorted(np.ravel(self.panel.wet), times, side="right") % 2, dtype=float)


def _means(applied: AppliedLoad, x: Array, y: Array, times: Array) -> Array:
    if applied.load.separable and not applied.transit:
        return np.outer(applied.shape(x, y) @ _WEIGHTS, applied.unshaped(x[0, 0], y[0, 0], times))
    return np.asarray(_WEIGHTS @ applied.pressure(x[..., None], y[..., None], times))


def _sample_histories(panel: Panel, applied_loads: Sequence[AppliedLoad]) -> Iterator[tuple[Array, Array]]:
    """Yields each slam's history at three points on a diagonal of the part of the panel that it loads."""
    for applied in applied_loads:
        corners = zip(applied.region, panel.origin[:2], (panel.length, panel.breadth), strict=True)
        for x, y in zip(*(np.interp(_GAUSS, (0, 1), np.clip(r, o, o + s)) for r, o, s in corners), strict=True):
            times = applied.times_at(x, y)
            yield times, applied.pressure(np.array(x), np.array(y), times)


def even_times(
    panel: Panel, applied_loads: Sequence[AppliedLoad], start: float, end: float, longest_step: float
) -> Array:
    """Returns times so close together that linear interpolation between them reproduces the loads."""
    samples = list(_sample_histories(panel, applied_loads))

    def follows(times: Array, own: Array, values: Array) -> bool:
        both = np.union1d(times, own[(start <= own) & (own <= end)])
        true = np.interp(both, own, values, left=0)
        drawn = np.interp(both, times, np.interp(times, own, values, left=0))
        missed, impulse = (np.trapezoid(np.abs(pressure), both) for pressure in (drawn - true, true))
        return bool(missed <= _TOLERANCE * impulse and np.abs(drawn).max() >= (1 - 2 * _TOLERANCE) * np.abs(true).max())

    steps = math.ceil((end - start) / longest_step - 1e-9)
    while steps <= limits.DECK_STEPS:
        times = np.linspace(start, end, steps + 1)
        if all(follows(times, *sample) for sample in samples):
            return times
        steps *= 2
    raise InputError(
        f"following its loads from {start:g} to {end:g} s takes over {limits.DECK_STEPS:,} steps, the limit for a "
        "deck; shorten analysis.duration, or cut the slam out of a table with window"
    )


def steady_cards(plating: Plating, applied_loads: Sequence[AppliedLoad], time: float = 0.0) -> list[str]:
    """Returns the cards of the pressure at one time. In CalculiX it acts along the shells' normal, which is inward."""
    values = np.concatenate(list(plating.pressures(applied_loads, np.array([time]))))
    if not np.ptp(values):
        return ["*DLOAD,OP=NEW", row(PLATING, "P", values[0])]
    return [
        "*DLOAD,OP=NEW",
        *(row(k, "P", value) for k, value in zip(plating.mesh.plating, values, strict=True) if value),
    ]


def transient_cards(
    plating: Plating, applied_loads: Sequence[AppliedLoad], times: Array
) -> tuple[list[str], list[str], float]:
    """Returns the amplitudes, the loads that use them, and the time of the greatest force on the panel.

    CalculiX allows an element one amplitude, so the slams are added up. Elements with one history share it.
    """
    areas = np.outer(*map(np.diff, plating.mesh.plan)).ravel()
    amplitudes: list[str] = []
    loads: dict[bytes, list[str]] = {}
    force = np.zeros_like(times)
    histories = plating.pressures(applied_loads, times)
    for element, area, history in zip(plating.mesh.plating, areas, histories, strict=True):
        if not (peak := history[np.abs(history).argmax()]):
            continue
        force += area * np.abs(history)
        shape = np.rint(history / peak * 1e6).astype(np.int32)
        if (key := blake2b(shape.tobytes()).digest()) not in loads:
            name = f"SLAM{len(loads) + 1}"
            loads[key] = [f"*DLOAD,AMPLITUDE={name}" + ("" if loads else ",OP=NEW")]
            bends = np.flatnonzero(np.r_[1, np.diff(shape, 2), 1])
            pairs = np.c_[times[bends] - times[0], shape[bends] / 1e6].ravel().tolist()
            amplitudes += [f"*AMPLITUDE,NAME={name}", *rows(pairs)]
            if len(amplitudes) > limits.DECK_LINES:
                raise InputError(
                    f"its pressure histories take over {limits.DECK_LINES:,} lines, the limit for a deck; "
                    "shorten analysis.duration, or cut the slam out of a table with window"
                )
        loads[key].append(row(element, "P", peak))
    return amplitudes, [line for cards in loads.values() for line in cards], float(times[force.argmax()])
