"""One set of times for many points of a load that is not separable. Each point's own are far slower to find."""

import numpy as np

from hullslam._plugin_api.criterion import PanelResponse
from hullslam._util.arrays import Array

_EVEN_TIMES = 65
# The tolerance is a share of the greatest change of pressure.
_TOLERANCE = 0.004
# A jump is placed to within this many seconds, or this share of the pulse if that is less.
_JUMP_TIME, _JUMP_SHARE = 1e-6, 1e-3


def shared_histories(
    response: PanelResponse, points: Array, seeds: list[Array], most: int
) -> tuple[Array, Array] | None:
    """Times between which the pressure runs straight at all `points`, and a row of pressures for each point.

    They grow from `seeds`, the times of a few points. None if that would take more than `most` pressures.
    """
    x, y = points[:, :1], points[:, 1:]
    times = np.concatenate(seeds)
    times = np.union1d(times, np.linspace(times.min(), times.max(), _EVEN_TIMES))
    if len(times) * len(points) > most:
        return None
    pressures = response.pressure(x, y, times)
    unchecked = np.arange(len(times) - 1)
    while len(unchecked):
        if (len(times) + len(unchecked)) * len(points) > most:
            return None
        slam = np.abs(pressures - pressures[:, :1])
        peak, impulse = slam.max(), np.trapezoid(slam, times).max()
        starts, ends = times[unchecked], times[unchecked + 1]
        middles = (starts + ends) / 2
        found = response.pressure(x, y, middles)
        miss = np.abs(found - (pressures[:, unchecked] + pressures[:, unchecked + 1]) / 2).max(axis=0)
        counts = miss * (ends - starts) > min(_JUMP_TIME * peak, _JUMP_SHARE * impulse)
        bent = (miss > _TOLERANCE * peak) & counts & (starts < middles) & (middles < ends)
        places = unchecked[bent] + 1
        times, pressures = np.insert(times, places, middles[bent]), np.insert(pressures, places, found[:, bent], axis=1)
        added = places + np.arange(len(places))
        unchecked = np.column_stack([added - 1, added]).ravel()
    return times, pressures
