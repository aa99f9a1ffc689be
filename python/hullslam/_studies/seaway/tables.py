"""The tables of a seaway study, from the statistics of slamming and the critical velocities."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import polars as pl

from hullslam._analysis.seaway.directions import folded
from hullslam._analysis.seaway.model import SeawayModel
from hullslam._backend.seaway import Slams
from hullslam._results.seaway import seaway_table
from hullslam._results.tables import repeated
from hullslam._util.arrays import Array
from hullslam._util.quantities import GRAVITY


def _along(axis: int, values: Any, shape: tuple[int, ...]) -> Array:
    """Returns the column of a table whose rows run through `shape`, for values that vary along one axis."""
    return np.tile(np.repeat(values, math.prod(shape[axis + 1 :])), math.prod(shape[:axis]))


def motions_table(model: SeawayModel, reference_x: float) -> pl.DataFrame:
    """It has the case's headings, and then the other directions of a short-crested sea."""
    motions, listed = model.motions, model.keys.headings
    own = np.searchsorted(motions.headings, folded(listed))
    others = np.setdiff1d(range(len(motions.headings)), own)
    headings, omega = np.r_[listed, np.take(motions.headings, others)], np.array(motions.omega)
    heave, pitch = (values[:, np.r_[own, others]] for values in (motions.heave, motions.pitch))
    arm = reference_x - motions.reference_x
    wave = np.exp(-1j * np.outer(np.cos(headings), omega**2 / GRAVITY * arm))
    heave, pitch, shape = ((heave - arm * pitch) / wave).ravel(), (pitch / wave).ravel(), pitch.shape
    return seaway_table(
        "motions",
        speed=_along(0, motions.speeds, shape),
        heading=_along(1, headings, shape),
        frequency=_along(2, omega / math.tau, shape),
        period=_along(2, math.tau / omega, shape),
        heave=np.abs(heave),
        heave_phase=np.angle(heave),
        pitch=np.abs(pitch),
        pitch_phase=np.angle(pitch),
    )


def slams_table(model: SeawayModel, slams: Slams) -> pl.DataFrame:
    keys, shape = model.keys, (len(model.panels), *slams.rate.shape[1:])
    points = slice(None) if len(model.points) == len(model.panels) else model.point_of_panel
    return seaway_table(
        "slams",
        panel=repeated([panel.name for panel in model.panels], [math.prod(shape[1:])] * shape[0]),
        speed=_along(1, keys.speeds, shape),
        heading=_along(2, keys.headings, shape),
        height=_along(3, [sea.height for sea in keys.seas], shape),
        period=_along(3, [sea.period for sea in keys.seas], shape),
        motion=slams.motion[points].ravel(),
        velocity=slams.velocity[points].ravel(),
        rate=slams.rate[points].ravel(),
        design_velocity=slams.storm_velocity[points].ravel(),
    )


def probability(expected: Array, critical: Array) -> Array:
    """Returns the probability of at least one failure. A check that fails with no slam is certain to fail."""
    return np.where(critical > 0, -np.expm1(-expected), 1.0)


def risk_table(model: SeawayModel, slams: Slams, kinds: Sequence[str], critical: Array) -> pl.DataFrame:
    """`critical` has a row for each panel and a column for each criterion."""
    shape = *critical.shape, len(model.keys.speeds)
    pairs = [
        (point, value) for point, row in zip(model.point_of_panel, critical.tolist(), strict=True) for value in row
    ]
    known = {pair: slams.expected(pair[0], model.exposure, pair[1]) for pair in set(pairs)}
    expected, velocity = np.ravel([known[pair] for pair in pairs]), critical.repeat(shape[2])
    return seaway_table(
        "risk",
        panel=repeated([panel.name for panel in model.panels], [shape[1] * shape[2]] * shape[0]),
        criterion=[kind for kind in kinds for _ in range(shape[2])] * shape[0],
        speed=_along(2, model.keys.speeds, shape),
        critical_velocity=velocity,
        expected=expected,
        probability=probability(expected, velocity),
        design_velocity=slams.design_velocity[model.point_of_panel].repeat(shape[1], axis=0).ravel(),
    )


def safe_speeds_table(model: SeawayModel, slams: Slams, critical: Array) -> pl.DataFrame:
    """A storm is within the risk exactly if its design velocity is at most the panel's lowest critical velocity."""
    keys, lowest = model.keys, critical.min(axis=1)[:, None, None]
    heights, of_sea = np.unique(model.exposure.heights, return_inverse=True)
    speeds, panels = [], []
    for index in range(len(heights)):
        velocity, rate = (
            values[..., of_sea == index].max(axis=3)[model.point_of_panel]
            for values in (slams.storm_velocity, slams.rate)
        )
        with np.errstate(divide="ignore", invalid="ignore"):
            ratio = np.where(lowest > 0, velocity / lowest, np.inf)
        # For each heading, the number of speeds that are safe before the first that is not.
        counts = np.logical_and.accumulate(ratio.max(axis=0) <= 1, axis=0).sum(axis=0)
        for heading, count in enumerate(counts.tolist()):
            deciding = slice(None), min(count, len(keys.speeds) - 1), heading
            speeds.append(keys.speeds[count - 1] if count else None)
            # Where no panel has a design velocity, the one that slams most often governs.
            panels.append(model.panels[np.lexsort((-rate[deciding], -ratio[deciding]))[0]].name)
    shape = len(heights), len(keys.headings)
    return seaway_table(
        "safe_speeds",
        height=_along(0, heights, shape),
        heading=_along(1, keys.headings, shape),
        speed=speeds,
        panel=panels,
    )
