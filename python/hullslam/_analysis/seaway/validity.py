"""Warnings for motions, seas and panels that are outside the range of the theory."""

import math
from collections.abc import Iterator

import numpy as np

from hullslam._analysis.seaway.model import SeawayModel
from hullslam._analysis.seaway.table_checks import Finding, table_findings
from hullslam._analysis.seaway.table_lookup import KNOT, course
from hullslam._case.seaway.seas import BREAKING_STEEPNESS, is_north_atlantic, steepness
from hullslam._util.quantities import GRAVITY

OUT_OF_RANGE = "strip_theory_range"
UNRELIABLE = frozenset({"long_wave_limit", OUT_OF_RANGE, "utilisation_not_rising"})
"""The codes of the warnings with which a study cannot pass."""


_MAX_FROUDE, _MIN_SLENDERNESS = 0.5, 3.0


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
                if ends[0] < model.exposure.highest_omega and np.ptp(model.variance_below(ends.tolist())) > 0.3:
                    yield (
                        "low_encounter_frequency",
                        f"at {course(speed, heading)} the ship nearly keeps pace with the waves (an encounter "
                        f"frequency under {slow:.2g} rad/s), so the motions are uncertain; slams are slow there, but "
                        "surf-riding and broaching are not assessed",
                    )
                    return


def _seas(model: SeawayModel) -> Iterator[Finding]:
    keys = model.keys
    if (left_out := 1 - float(model.variance_below([model.exposure.highest_omega])[0])) > 0.2:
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
    of_motions = _strip_theory(model, water_density) if model.table is None else table_findings(model)
    return [*((None, *finding) for finding in (*of_motions, *_seas(model))), *_panels(model)]
