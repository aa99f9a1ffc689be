"""Miner's sum on an S-N curve."""

from collections.abc import Generator
from functools import partial
from typing import Annotated, Any, ClassVar, Literal, NamedTuple, Self

import numpy as np
from pydantic import AfterValidator, Field, model_validator

import hullslam
from hullslam.units import Length, Number, Pressure
from hullslam_rules._cycles import Array, count, still_to_come
from hullslam_rules._spots import Spot, candidates, thickness_at

_DIRECTIONS = np.radians(np.arange(0, 180, 7.5))
_WEIGHTS = np.array([np.cos(_DIRECTIONS) ** 2, np.sin(_DIRECTIONS) ** 2, np.sin(2 * _DIRECTIONS)]).T
_COLUMNS = "time", "primary", "sigma_x", "sigma_y", "tau_xy"
# Directions whose whole range is under this share of the widest are not counted.
_CLOSE = 0.4
_MAX_EXTRAPOLATED = 0.25
_THICKNESS_KEYS = ("thickness_exponent", "reference_thickness")

Slope = Annotated[Number, Field(ge=1, le=30)]
Endurance = Annotated[Number, Field(ge=1, le=1e15)]


def _with_its_unit(strength: float) -> float:
    if not 1e5 <= strength <= 1e11:
        raise ValueError(f'{strength:g} Pa is no fatigue strength; a bare number is in Pa, so write it as in "90 MPa"')
    return strength


class _Tally(NamedTuple):
    """The damage of one slam at one point."""

    spot: Spot
    direction: float
    stress_range: float
    counted: float
    extrapolated: float | None
    thickness_factor: float

    @property
    def damage(self) -> float:
        return self.counted + (self.extrapolated or 0.0)


class Fatigue(hullslam.Criterion):
    """Miner's sum for a number of like slams, by rainflow counting of the normal stress at the worst point."""

    kind = "fatigue"
    report_title = "Fatigue"
    report_method = (
        "Miner's sum on an S-N curve, by rainflow counting of the normal stress at the worst point and in the worst "
        "direction, with a correction for thickness."
    )
    report_details: ClassVar = {
        "strength": ("Fatigue strength", "Pa"),
        "cycles": ("Cycles at that strength", ""),
        "slope": ("Slope of the S-N curve", ""),
        "second_slope": ("Slope beyond the knee", ""),
        "knee": ("Cycles at the knee", ""),
        "slams": ("Number of slams", ""),
        "concentration": ("Stress concentration factor", ""),
        "thickness_exponent": ("Thickness exponent", ""),
        "reference_thickness": ("Reference thickness", "m"),
        "limit": ("Allowed sum", ""),
        "offset": ("Point, from the panel's origin", "m"),
        "face": ("Face", ""),
        "direction": ("", ""),
        "stress_range": ("Greatest stress range", "Pa"),
        "thickness_factor": ("Thickness correction", ""),
        "damage_per_slam": ("Damage of one slam", ""),
        "extrapolated": ("Share that is extrapolated", "%"),
    }

    strength: Annotated[Pressure, AfterValidator(_with_its_unit)]
    """The stress range that the detail endures for `cycles`: its FAT class."""
    cycles: Endurance = 2e6
    """Where on the S-N curve `strength` is given."""
    slope: Slope = 3.0
    """m in N S^m = constant."""
    second_slope: Slope | None = None
    """m beyond the knee. Default: one slope throughout."""
    knee: Endurance = 1e7
    """The cycles at which `second_slope` takes over."""
    slams: Annotated[Number, Field(gt=0, le=1e15)] = 1.0
    """How many times the case happens in the structure's life."""
    concentration: Annotated[Number, Field(gt=0, le=100)] = 1.0
    """The detail's factor on the stress."""
    thickness_exponent: Annotated[Number, Field(ge=0, le=1)] = 0.25
    """Above the reference thickness, the stress is raised by the ratio of the thicknesses to this power."""
    reference_thickness: Annotated[Length, Field(ge=1e-3, le=0.2)] = 0.025
    """The thickness up to which the S-N curve holds as it is."""
    limit: Annotated[Number, Field(gt=0)] = 1.0
    """The allowed sum."""
    offset: tuple[Length, Length] | None = None
    """The point to assess, along x and y from each panel's origin. Default: the worst point."""
    face: Literal["outer", "inner", "flange", "web", "inner_bottom"] | None = None
    """The face of the point at `offset`. Default: outer."""

    def __iter__(self) -> Generator[tuple[str, Any], None, None]:
        # A stored sweep is recognised by its keys, so those that are newer than it count only if they are given.
        return (
            item for item in super().__iter__() if item[0] in self.model_fields_set or item[0] not in _THICKNESS_KEYS
        )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.face is not None and self.offset is None:
            raise ValueError("face belongs to a point; give offset too, or leave it out")
        if self.second_slope is None and self.knee != type(self).model_fields["knee"].default:
            raise ValueError("knee is where the second slope begins; give second_slope, or leave knee out")
        if self.second_slope is not None and self.knee < self.cycles:
            raise ValueError("strength must be a point on the first slope; give it at cycles no greater than knee")
        return self

    def _damage(self, stress: Array, factor: float = 1.0) -> float:
        ranges, counts = count(factor * self.concentration * stress)
        endured = (ranges / self.strength) ** self.slope / self.cycles
        if self.second_slope is not None:
            beyond_knee = np.minimum(endured * self.knee, 1) ** (self.second_slope / self.slope) / self.knee
            endured = np.where(endured * self.knee < 1, beyond_knee, endured)
        return float(counts @ endured)

    def _tally(self, response: hullslam.PanelResponse, spot: Spot) -> _Tally:
        history = response.history(*spot)
        time, primary, *stresses = (history[name].to_numpy() for name in _COLUMNS)
        factor = max(thickness_at(response, spot) / self.reference_thickness, 1.0) ** self.thickness_exponent
        damage = partial(self._damage, factor=factor)
        # The normal stress in a fixed direction keeps its sign. Von Mises would count each cycle as two smaller ones.
        widths = np.array([np.ptp(weights @ stresses) for weights in _WEIGHTS])
        counted = {k: damage(_WEIGHTS[k] @ stresses) for k in np.flatnonzero(widths >= _CLOSE * widths.max())}
        worst = max(counted, key=lambda k: counted[k])
        free_from = max(float(response.pressure_times(*spot[:2])[-1]), float(time[0]))
        # The girder rings far longer than the panel, so each is followed on its own.
        share = _WEIGHTS[worst, 0]
        local, whipping, along_x = (
            still_to_come(time, stress, free_from, damage)
            for stress in (_WEIGHTS[worst] @ stresses - share * primary, share * primary, primary)
        )
        extrapolated = None if local is None or whipping is None or along_x is None else local + whipping
        stress_range = self.concentration * widths[worst]
        return _Tally(spot, float(_DIRECTIONS[worst]), stress_range, counted[worst], extrapolated, factor)

    def _spots(self, response: hullslam.PanelResponse) -> list[Spot]:
        if self.offset is None:
            return candidates(response)
        panel, (x, y) = response.panel, self.offset
        if not (0 <= x <= panel.length and 0 <= y <= panel.breadth):
            raise hullslam.InputError(
                f"offset [{x:g}, {y:g}] m is off the panel ({panel.length:g} by {panel.breadth:g} m); "
                "measure it from the panel's origin"
            )
        return [(panel.origin[0] + x, panel.origin[1] + y, self.face or "outer")]

    def check(self, response: hullslam.PanelResponse) -> hullslam.Check:
        tallies = [self._tally(response, spot) for spot in self._spots(response)]
        worst = max(tallies, key=lambda tally: tally.damage)
        remedy = "give a longer analysis.duration, and some damping"
        # The missing cycles of another point might make that point the worst.
        if any(tally.extrapolated is None and tally.counted >= worst.counted / 3 for tally in tallies):
            message = "the run ends while the stress still oscillates, so later cycles are missing from the fatigue sum"
            response.warn("fatigue_cut_short", f"{message}; {remedy}")
        elif worst.extrapolated and worst.extrapolated > _MAX_EXTRAPOLATED * worst.damage:
            share = f"{worst.extrapolated / worst.damage:.0%} of the fatigue sum, over {_MAX_EXTRAPOLATED:.0%},"
            response.warn("fatigue_cut_short", f"{share} is extrapolated past the end of the run; {remedy}")
        x, y, face = worst.spot
        details = {
            "face": face,
            "direction": worst.direction,
            "stress_range": worst.stress_range,
            "thickness_factor": worst.thickness_factor,
            "damage_per_slam": worst.damage,
            "extrapolated": (worst.extrapolated or 0.0) / (worst.damage or 1.0),
        }
        return hullslam.Check(self.slams * worst.damage, self.limit, x, y, details)
