"""The dent from a short blow, by the energy method of DTMB 1706, appendix G."""

import math
from typing import Annotated, Literal, NamedTuple

import numpy as np

from hullslam import formulas
from hullslam._criteria.equivalent_plate import EquivalentPlate, Pair, Part, equivalent_plate
from hullslam._criteria.equivalent_pressure import loaded_plates
from hullslam._criteria.formula_validity import warn_if_built_up, warn_if_uneven
from hullslam._plasticity.field_pressure import FieldPressure
from hullslam._plugin_api.criterion import Check, Criterion, PanelResponse
from hullslam._structure.material import Material, plausible
from hullslam.units import Length

# Von Mises flow lets a skin carry this much more tension than a bar.
_BIAXIAL = 2 / math.sqrt(3)
# Of the peak: a pressure that is still this great at its end has not ended.
_ENDED = 0.01
# Impulse over peak pressure, in periods of the membrane, at which the dent is about a tenth too deep.
_LONGEST = 0.25
# Over the short side. Below it the elastoplastic solver leaves about half of the dent, or less.
_MIN_DEPTH = 0.03
_NOTICEABLE = 0.05


class _Blow(NamedTuple):
    impulse: float
    """The root mean square over the sheet, as `peak` and `steady` are."""
    peak: float
    steady: float
    local_impulse: float
    last: float
    """The greatest pressure that is still there at the end."""
    middle: Pair


def _blow(pressure: FieldPressure, middle: Pair) -> _Blow:
    rows = []
    for times, pressures in pressure.cells:
        slam = pressures - pressures[0]
        momentum = np.r_[0, np.cumsum(np.diff(times) * (slam[1:] + slam[:-1]) / 2)]
        # The greatest impulse of any span of time, since suction after a blow does not take the dent out again.
        rows.append((np.ptp(momentum), np.abs(slam).max(), pressures[0], abs(slam[-1])))
    cells, shares = np.array(rows), np.outer(*(np.diff(cuts) / cuts[-1] for cuts in pressure.cuts)).ravel()
    impulse, peak, steady, last = np.sqrt(shares @ cells**2).tolist()
    return _Blow(impulse, peak, steady, cells[:, 0].max(), last, middle)


def _skin_thickness(plate: EquivalentPlate) -> float:
    """Of one skin that takes as much work to stretch as the skins and the stiffeners."""
    weights = [1 / side**2 for side in plate.size]
    return plate.skins + sum(plate.smeared(axis) * weights[axis] for axis in (0, 1)) / sum(weights) / _BIAXIAL


class ImpulseSet(Criterion):
    """The dent in which the structure takes up the kinetic energy of the slam's impulse."""

    kind = "impulse_set"
    unit = "m"

    limit: Annotated[Length, plausible(1e-6, 2, "m", "5 mm")] | None = None
    """Default: a hundredth of the field's short side."""
    part: Part = "plating"
    """The worst plate field, or the whole "panel" with its stiffeners and inner bottom."""
    terms: Literal["all", "membrane"] = "all"
    """Bending, stretching, elasticity and hardening; or the closed form for a rigid-plastic "membrane"."""

    def check(self, response: PanelResponse) -> Check:
        limit = min(response.panel.field_size) / 100 if self.limit is None else self.limit
        plate = equivalent_plate(response, self.part)
        blows = [_blow(pressure, middle) for middle, pressure in loaded_plates(response, plate)]
        if (held := max(blows, key=lambda blow: blow.last)).last > _ENDED * max(blow.peak for blow in blows):
            why = f"the slam never ends ({held.last / 1e3:.3g} kPa stays), so it has no impulse; use permanent_set"
            return Check(None, limit, *held.middle, {"failure": why})
        worst = max(blows)
        depth = self._depth(worst.impulse, plate, response.material)
        warn_if_built_up(response, self.kind, plate)
        warn_if_uneven(response, self.kind, worst.local_impulse, worst.impulse)
        _warn_of_range(response, plate, worst, depth)
        return Check(depth, limit, *worst.middle, {"impulse": worst.impulse})

    def _depth(self, impulse: float, plate: EquivalentPlate, material: Material) -> float:
        stress = material.yield_stress
        if self.terms == "membrane":
            return float(formulas.impulse_set(impulse, *plate.size, _skin_thickness(plate), stress, plate.mass))
        along, across = ((members.count, members.area, members.inertia) for members in plate.members)
        depth = formulas.energy_set(
            impulse,
            *plate.size,
            plate.thickness,
            stress,
            plate.mass,
            material.youngs_modulus,
            tangent_modulus=material.tangent_modulus,
            longitudinals=along,
            frames=across,
            inner_bottom=plate.inner_bottom,
            neutral_axis=plate.neutral_axis,
        )
        return float(depth)


def _warn_of_range(response: PanelResponse, plate: EquivalentPlate, blow: _Blow, depth: float) -> None:
    membrane = *plate.size, _skin_thickness(plate), _BIAXIAL * response.material.yield_stress
    period = 1 / float(formulas.membrane_frequency(*membrane, plate.mass))
    if blow.impulse > _LONGEST * period * blow.peak:
        response.warn(
            "long_pulse",
            f"the slam's impulse over its peak is {1e3 * blow.impulse / blow.peak:.3g} ms, and beyond "
            f"{1e3 * _LONGEST * period:.3g} ms (a quarter of the membrane's period) impulse_set gives too deep a dent; "
            "use permanent_set",
        )
    if 0 < (share := depth / min(plate.size)) < _MIN_DEPTH:
        response.warn(
            "shallow_dent",
            f"impulse_set gives {share:.2g} of the short side, and below {_MIN_DEPTH} much of that springs back, "
            "which the method leaves out; use permanent_set",
        )
    if formulas.membrane_set(blow.steady, *membrane) > _NOTICEABLE * depth:
        response.warn(
            "steady_load_left_out",
            f"impulse_set leaves out the steady pressure of {blow.steady / 1e3:.3g} kPa, which has no impulse but "
            f"would add over {100 * _NOTICEABLE:.0f} % to the dent; use permanent_set",
        )
