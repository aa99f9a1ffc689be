"""Checks of a table of motions: its conventions, its range of frequencies and its gaps."""

import math
from collections.abc import Iterator

import numpy as np

from hullslam._analysis.seaway.model import SeawayModel
from hullslam._analysis.seaway.table_lookup import KNOT, course
from hullslam._io.shipx import ShipxMotions
from hullslam._util.errors import InputError
from hullslam._util.quantities import GRAVITY

Finding = tuple[str, str]
"""A code and a message."""

# A table is checked in its longest wave if that is this many hull lengths. A wrong sign is off by 2, and a sound
# table by less than the tolerance.
_LONG_WAVE, _LONG_WAVE_TOLERANCE = 2.0, 0.8
# A table covers the frequencies beyond an end if the motions there are this near to their limits, per metre of wave.
_SETTLED = 0.3
# The shares of the waves' variance outside a table at which it gets a warning, and at which it is refused.
_OUTSIDE_WARNED, _OUTSIDE_REFUSED = 0.05, 0.5


def _long_wave_limit(model: SeawayModel) -> Iterator[Finding]:
    motions, length = model.motions, model.ship.length
    slope, along = motions.omega[0] ** 2 / GRAVITY, np.cos(motions.headings)
    wave = f"longest wave ({math.tau / slope:.4g} m)"
    # A ship that follows the wave shows that the wave is long, even if its length is not known.
    if math.tau / slope < _LONG_WAVE * length and np.abs(motions.heave[..., 0] - 1).max() > 0.05:
        fault = f"the table's {wave} is under {_LONG_WAVE:g} hull lengths, so its signs and phases cannot be checked"
        yield "motions_unchecked", f"{fault}; add lower frequencies, and check that the frequency has its unit"
        return
    heave, pitch = motions.heave[..., 0], motions.pitch[..., 0]
    for name, values, limits, scale, unit, convention in (
        ("heave", heave, np.ones_like(along), 1.0, "m/m", "positive up"),
        ("pitch", pitch, 1j * slope * along, slope, "rad/m", "positive with the bow down, and 180 deg is head seas"),
    ):
        errors = np.abs(values - limits) / scale
        if errors.max() > _LONG_WAVE_TOLERANCE:
            i, j = np.unravel_index(errors.argmax(), errors.shape)
            found, limit = (
                f"{abs(z):.3g} {unit} at {np.angle(z, deg=True):z.0f} deg" for z in (values[i, j], limits[j])
            )
            yield (
                "long_wave_limit",
                f"the motions break the long-wave limit: in their {wave} at "
                f"{course(motions.speeds[i], motions.headings[j])} the {name} is {found}, but a ship that follows the "
                f"wave has {limit}; check the units, signs and phases ({name} is {convention}, and a motion is "
                "a cos(ωt + phase) when the wave at reference_x is cos(ωt))",
            )


def _frequency_range(model: SeawayModel) -> Iterator[Finding]:
    motions, cutoff = model.motions, model.exposure.highest_omega
    lowest, highest = motions.omega[0], motions.omega[-1]
    arms = (
        np.array([extreme(x for x, _ in model.points) for extreme in (min, max)])[:, None, None] - motions.reference_x
    )
    first, last = (motions.heave[..., end] - arms * motions.pitch[..., end] for end in (0, -1))
    wave = np.exp(-1j * lowest**2 / GRAVITY * arms * np.cos(motions.headings))
    below, within, kept = model.variance_below([min(lowest, cutoff), min(highest, cutoff), cutoff])
    outside = below * (np.abs(first - wave).max() > _SETTLED) + (kept - within) * (np.abs(last).max() > _SETTLED)
    # Where the motions have settled, a sea that lies mostly beyond them still points to a mistake.
    share = max(outside, (below + kept - within) * (below + kept - within > _OUTSIDE_REFUSED))
    fault = (
        f"{share:.0%} of the waves' energy lies outside the frequencies of the motions, {lowest:.3g} to "
        f"{highest:.3g} rad/s (periods of {math.tau / highest:.3g} to {math.tau / lowest:.3g} s)"
    )
    remedy = "extend the table, and check the unit of its frequency"
    if outside > _OUTSIDE_REFUSED:
        raise InputError(f"seaway.motions: {fault}; {remedy}")
    if share > _OUTSIDE_WARNED:
        yield "sea_outside_motions", f"{fault}, where the motions are extrapolated; {remedy}"


def table_findings(model: SeawayModel) -> Iterator[Finding]:
    assert model.table is not None
    limits = list(_long_wave_limit(model))
    yield from limits
    try:
        yield from _frequency_range(model)
    except InputError as error:
        broken = [message for code, message in limits if code == "long_wave_limit"]
        raise InputError(". Also, ".join([str(error), *broken[:1]])) from None
    speed_gap, heading_gap = model.table.speed_gap, math.degrees(model.table.heading_gap)
    if speed_gap > 0.13 * math.sqrt(GRAVITY * model.ship.length) or heading_gap > 30.1:
        gaps = f"{heading_gap:.3g} deg" if heading_gap > 30.1 else f"{speed_gap / KNOT:.3g} kn"
        fault = f"the motions are interpolated across {gaps}, which flattens their peaks"
        yield "motions_interpolated", f"{fault}; add the speeds and headings of the case to the table"
    file, draught = model.keys.motions, model.keys.draught
    if isinstance(file, ShipxMotions) and abs(draught - file.draught) > 0.1 * file.draught:
        fault = f"the draught is {draught:g} m, but the motions are for {file.draught:g} m"
        yield "draught_mismatch", f"{fault}; use motions for this loading condition, unless trim explains it"
