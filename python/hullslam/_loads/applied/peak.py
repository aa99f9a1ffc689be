"""The greatest pressure on a panel."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from hullslam._loads.applied.load import AppliedLoad
from hullslam._loads.applied.non_separable import NonSeparable
from hullslam._structure.panel import Panel
from hullslam._util.arrays import Array

_POINTS = 33
_MAX_TIMES = 512
_CANDIDATES = 6


def _points(panel: Panel, applied_loads: Sequence[AppliedLoad], axis: int) -> Array:
    """The panel's middle first, so that it stands for an even pressure; then every region's ends and middle."""
    low = panel.origin[axis]
    high = low + (panel.length, panel.breadth)[axis]
    ends = np.clip([(low, high), *(applied.region[axis] for applied in applied_loads)], low, high)
    shaped = not all(applied.is_uniform[axis] for applied in applied_loads)
    points = np.r_[ends.mean(axis=1), ends.ravel(), np.linspace(low, high, _POINTS) if shaped else []]
    return np.array(list(dict.fromkeys(points.tolist())))


def peak_pressure(
    panel: Panel,
    applied_loads: Sequence[AppliedLoad],
    pressure: Callable[[ArrayLike, ArrayLike, ArrayLike], Array],
    times_at: Callable[[float, float], Array],
) -> tuple[float, float, float]:
    """Screens a grid at the times when some load peaks, then follows the best points through all their own times."""
    x, y = (
        grid.ravel()
        for grid in np.meshgrid(_points(panel, applied_loads, 0), _points(panel, applied_loads, 1), indexing="ij")
    )
    aft, starboard, _ = panel.origin
    over = (aft, aft + panel.length), (starboard, starboard + panel.breadth)
    spots = [applied.hot_spot(over) for applied in applied_loads if isinstance(applied, NonSeparable)]
    x, y = (np.concatenate(parts) for parts in zip((x, y), *spots, strict=True))
    screened = np.abs(pressure(x, y, -np.inf))
    for applied in (applied for applied in applied_loads if not applied.load.steady):
        if applied.load.separable:
            own = applied.peak_times(x[0], y[0]) - applied.delay(x[0], y[0])
        else:
            own = np.r_[
                np.linspace(applied.times[0], applied.times[-1], _MAX_TIMES),
                applied.peak_times(x[0], y[0]) - applied.delay(x[0], y[0]),
            ]
        found = pressure(x[:, None], y[:, None], own + np.reshape(applied.delay(x, y), (-1, 1)))
        screened = np.maximum(screened, np.abs(found).max(axis=1))
    best = np.argsort(-screened, kind="stable")[
        : 1 if len(applied_loads) == 1 and applied_loads[0].load.separable else _CANDIDATES
    ]
    best = np.r_[best, len(x) - sum(len(spot[0]) for spot in spots) : len(x)]
    peaks = [max(screened[k], np.abs(pressure(x[k], y[k], times_at(x[k], y[k]))).max()) for k in best]
    where = best[np.argmax(peaks)]
    return float(max(peaks)), float(x[where]), float(y[where])
