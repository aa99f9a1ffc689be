"""The values at which the elastoplastic solvers hold the primary stress while the load acts."""

import numpy as np

from hullslam._plasticity.field_pressure import FieldPressure
from hullslam._plugin_api.criterion import PanelResponse
from hullslam._util.arrays import Array

# The girder's modes that matter are slow in comparison with this step, in seconds.
_GIRDER_STEP = 2e-3


def _times_within(intervals: Array) -> Array:
    starts, ends = np.ceil(intervals[:, 0] / _GIRDER_STEP), intervals[:, 1] // _GIRDER_STEP
    ticks = np.unique(np.column_stack([starts, ends]), axis=0)
    within = [np.linspace(a, b, int(min(b - a + 1, 100_000))) * _GIRDER_STEP for a, b in ticks if a <= b]
    return np.unique(np.concatenate([intervals.ravel(), *within]))


def primary_stresses(
    response: PanelResponse, place: tuple[float, float], pressure: FieldPressure | None
) -> list[tuple[float, float]]:
    """Returns the stresses during the load that may be the worst at a place, each with the stress at rest.

    Without `pressure`, the whole history counts.
    """
    resting = float(response.primary_stress(place[0], -np.inf))
    if pressure and (intervals := pressure.spells()) is not None:
        stresses = response.primary_stress(place[0], _times_within(intervals))
    elif (worst := response.worst("primary", "outer")) and worst["primary"] == resting:
        return [(resting, resting)]
    else:
        stresses = response.history(*place)["primary"].to_numpy()
    low, high = float(stresses.min()), float(stresses.max())
    # Compression does more harm than as much tension. Tension brings yield sooner, but it also supports the plate.
    one_is_worst = high <= -low or high - low < 0.02 * response.material.yield_stress
    return [(stress, resting) for stress in ([low] if one_is_worst else [low, high])]
