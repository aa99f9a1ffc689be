"""Warnings for motions, seas and panels that are outside the range of the theory."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from hullslam._analysis.seaway.model import SeawayModel
from hullslam._analysis.seaway.table_lookup import KNOT, course
from hullslam._case.seaway.seas import BREAKING_STEEPNESS, is_north_atlantic, steepness
from hullslam._io.shipx import ShipxMotions
from hullslam._util.arrays import Array
from hullslam._util.errors import InputError
from hullslam._util.quantities import GRAVITY

OUT_OF_RANGE = "strip_theory_range"
UNRELIABLE = frozenset({"long_wave_limit", OUT_OF_RANGE, "utilisation_not_rising"})
"""The codes of the warnings with which a study cannot pass."""

Finding = tuple[str, str]
"""A code and a message."""

# A table is checked in its longest wave if that is this many hull lengths. A wrong sign is off by 2, and a sound
# table by less than the tolerance.
_LONG_WAVE, _LONG_WAVE_TOLERANCE = 2.0, 0.8
# A table covers the frequencies beyond an end if the motions there are this near to their limits, per metre of wave.
_SETTLED = 0.3
# The shares of the waves' variance outside a table at which it gets a warning, and at which it is refused.
_OUTSIDE_WARNED, _OUTSIDE_REFUSED = 0.05, 0.5
_MAX_FROUDE, _MIN_SLENDERNESS = 0.5, 3.0


def _variance_below(model: SeawayModel, omega: Sequence[float]) -> Array:
    """Returns the share of the variance of all the seas, weighted by their time, that is below each frequency."""
    exposure = model.exposure
    weights = np.bincount(exposure.spectrum_of_sea, np.square(exposure.heights) * exposure.shares)
    return np.asarray(np.average([each.variance_below(omega) for each in exposure.spectra], 0, weights))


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
    below, within, kept = _variance_below(model, [min(lowest, cutoff), min(highest, cutoff), cutoff])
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


def _table(model: SeawayModel) -> Iterator[Finding]:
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


def _strip_theory(model: SeawayModel, water_density: float) -> Iterator[Finding]:
    ship, motions = model.ship, model.motions
    assert ship.stations is not None
    if (froude := motions.speeds[-1] / math.sqrt(GRAVITY * ship.length)) > _MAX_FROUDE:
        fault = f"{motions.speeds[-1] / KNOT:.3g} kn is a Froude number of {froude:.2f}, above {_MAX_FROUDE}"
        remedy = 'give motions from another program, and check the units of the speeds, as in "15 kn"'
        yield OUT_OF_RANGE, f"{fault}, where strip theory does not hold; {remedy}"
    if (slenderness := ship.length / ship.stations["breadth"].max()) < _MIN_SLENDERNESS:
        fault = (
            f"the hull is {slenderness:.2g} times as long as it is wide, and strip theory needs {_MIN_SLENDERNESS:g}"
        )
        yield OUT_OF_RANGE, f"{fault}; give motions from another program"
    displacement = water_density * float(np.trapezoid(ship.stations["area"], ship.stations["x"]))
    if ship.mass and abs(ship.mass / displacement - 1) > 0.15:
        fault = f"the girder weighs {ship.mass / 1e3:,.0f} t, but the hull displaces {displacement / 1e3:,.0f} t"
        yield "mass_mismatch", f"{fault}, and the motions use the latter; give both for one loading condition"
    # The waves that the ship meets at less than `slow` lie between the roots of |ω - ω²U cos β / g| = slow.
    slow = math.sqrt(GRAVITY / ship.length) / 2
    for speed in motions.speeds:
        for heading in model.keys.headings:
            if (a := speed * math.cos(heading) / GRAVITY) > 1e-9:
                root = math.sqrt(max(1 - 4 * a * slow, 0))
                ends = np.array([1 + root, 1 + math.sqrt(1 + 4 * a * slow)]) / (2 * a)
                if ends[0] < model.exposure.highest_omega and np.ptp(_variance_below(model, ends.tolist())) > 0.3:
                    yield (
                        "low_encounter_frequency",
                        f"at {course(speed, heading)} the ship nearly keeps pace with the waves (an encounter "
                        f"frequency under {slow:.2g} rad/s), so the motions are uncertain; slams are slow there, but "
                        "surf-riding and broaching are not assessed",
                    )
                    return


def _seas(model: SeawayModel) -> Iterator[Finding]:
    keys = model.keys
    if (left_out := 1 - float(_variance_below(model, [model.exposure.highest_omega])[0])) > 0.2:
        fault = (
            f"{left_out:.0%} of the waves' energy is at periods under shortest_period ({model.shortest_period:.3g} s)"
        )
        yield "sea_cut_short", f"{fault}, outside the frequencies that are summed; lower it, or check the seas' periods"
    is_steep = [steepness(sea.height, sea.period) > BREAKING_STEEPNESS for sea in keys.seas]
    if np.dot(is_steep, model.exposure.shares) > 0.01:
        sea = keys.seas[is_steep.index(True)]
        fault = f"a sea of {sea.height:g} m and {sea.period:g} s is steeper than 1 in 7, at which waves break"
        yield "steep_sea", f"{fault}; check that its height and its period are not exchanged"
    if keys.period_kind is None and is_north_atlantic(keys.seas):
        fault = "the seas are those of IACS Recommendation 34, revision 2, but their periods are taken as zero-crossing"
        yield "period_kind", f'{fault}; set seas = "north_atlantic", or set period_kind'


def _panels(model: SeawayModel) -> Iterator[tuple[str, str, str]]:
    draught, ship = model.keys.draught, model.ship
    is_oblique = np.abs(np.sin(model.motions.headings)).max() > 0.1
    # A quarter of the breadth, which is about a seventh of the length if it is not known.
    wide = float(ship.stations["breadth"].max() if ship.stations else ship.length / 7) / 4
    for panel in model.panels:
        if panel.z >= draught:
            fault = f"it is {panel.z - draught:g} m above the still water, so its slams are waves that rise to it"
            yield panel.name, "above_water", f"{fault}, as on a wet deck; if it is not one, check its z and the draught"
        elif ship.stations and model.table is None:
            keel = float(np.interp(panel.x, ship.stations["x"], ship.stations["draught"]))
            if draught - panel.z > 1.1 * keel:
                fault = (
                    f"it is {draught - panel.z:g} m under water, but the hull draws {keel:.3g} m at x = {panel.x:g} m"
                )
                yield panel.name, "draught_mismatch", f"{fault}, so it slams too seldom; check its z and the draught"
        if is_oblique and abs(panel.y) > wide:
            fault = f"it is {abs(panel.y):.3g} m from the centreline, where the relative motion is taken"
            yield panel.name, "roll_left_out", f"{fault}; in oblique seas, roll may make it slam more often"


def seaway_warnings(model: SeawayModel, water_density: float) -> list[tuple[str | None, str, str]]:
    """Returns rows of `warnings`. It refuses a table of motions that misses most of the sea."""
    of_motions = _strip_theory(model, water_density) if model.table is None else _table(model)
    return [*((None, *finding) for finding in (*of_motions, *_seas(model))), *_panels(model)]
