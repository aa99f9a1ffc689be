"""A pressure sampled at scattered points, which find a narrow strip or a brief pulse that a grid would straddle."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from hullslam._structure.position import Rectangle
from hullslam._util.arrays import Array
from hullslam._util.errors import InputError

Field = Callable[[Array, Array, Array], Array]

_BATCH = 1 << 15
# Powers of the root of g⁴ = g + 1: steps of these sizes fill a cube evenly, and each of its edges too.
_STRIDES = 1.2207440846057595 ** -np.arange(1.0, 4.0)
# Share of the greatest pressure below which a point counts as unloaded.
_NEGLIGIBLE = 1e-7


class ScatteredSamples(NamedTuple):
    x: Array
    y: Array
    t: Array
    pressure: Array

    def take(self, which: Any) -> "ScatteredSamples":
        return ScatteredSamples(*(column[which] for column in self))

    def joined(self, *others: "ScatteredSamples") -> "ScatteredSamples":
        return ScatteredSamples(*(np.concatenate(columns) for columns in zip(self, *others, strict=True)))

    @property
    def peak(self) -> float:
        return float(np.abs(self.pressure).max(initial=0))


def scattered(field: Field, region: Rectangle, times: Array, count: int, skip: int = 0) -> ScatteredSamples:
    """Half of the points are even in time, and half are as dense as `times`."""
    shares = _STRIDES[:, None] * np.arange(skip + 1, skip + count + 1)
    shares -= np.floor(shares)
    low, high = np.array([*region, times[[0, -1]]]).T[..., None]
    x, y, t = low + shares * (high - low)
    place = shares[2, ::2] * (len(times) - 1)
    index = place.astype(np.intp)
    t[::2] = times[index] + (place - index) * (times[np.minimum(index + 1, len(times) - 1)] - times[index])
    return ScatteredSamples(x, y, t, field(x, y, t))


def loaded_points(
    field: Field, region: Rectangle, times: Array, least: int, most: int, wanted: int
) -> ScatteredSamples:
    """The points with a pressure, among at least `least`; and among up to `most` while under `wanted` are found."""
    clouds, found = [], 0
    for skip in range(0, most, _BATCH):
        cloud = scattered(field, region, times, _BATCH, skip)
        clouds.append(cloud.take(np.flatnonzero(np.abs(cloud.pressure) > _NEGLIGIBLE * cloud.peak)))
        found += len(clouds[-1].t)
        if skip + _BATCH >= least and found >= wanted:
            break
    cloud = clouds[0].joined(*clouds[1:])
    return cloud.take(np.abs(cloud.pressure) > _NEGLIGIBLE * cloud.peak)


def change(field: Field, region: Rectangle, times: Array, count: int, since: float | None) -> float:
    """How far the pressure unmatched during `times` from what it is at `since`, or from zero.

    These times are no part of the run, so a load that has no answer for them is not at fault.
    """
    with suppress(InputError):
        x, y, t, pressure = scattered(field, region, times, count)
        return float(np.abs(pressure - (0 if since is None else field(x, y, np.full_like(t, since)))).max())
    return 0.0
