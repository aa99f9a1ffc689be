"""The dent from a short blow, by the energy method of DTMB 1706, appendix G."""

import math
from typing import Annotated, ClassVar, Literal, NamedTuple

import numpy as np

from hullslam import formulas
from hullslam._criteria.equivalent_plate import (
    EquivalentPlate,
    LoadedPlate,
    Part,
    loaded_plates,
    on_curved_plating,
    with_validity,
)
from hullslam._criteria.fields import worst_of
from hullslam._criteria.formula_validity import warn_if_uneven
from hullslam._plugin_api.criterion import Check, Criterion, PanelResponse
from hullslam._structure.material import Material, plausible
from hullslam.units import Length

# By von Mises' flow rule, a skin carries this much more tension than a bar.
_BIAXIAL = 2 / math.sqrt(3)
# A pressure that still has this share of its peak at its end has not ended.
_ENDED = 0.01
# At this impulse over peak pressure, in periods of the membrane, the dent is about a tenth too deep.
_MAX_DURATION = 0.25
# Below this depth over the short side, the elastoplastic solver leaves about half of the dent, or less.
_MIN_DEPTH = 0.03
_NOTICEABLE = 0.05


class _Impact(NamedTuple):
    """The load on one plate. Each figure but `local_impulse` is a root mean square over the plate."""

    impulse: float
    peak: float
    steady: float
    local_impulse: float
    last: float
    """The pressure that is still there at the end."""
    loaded: LoadedPlate


def _impact(loaded: LoadedPlate) -> _Impact:
    rows = []
    for times, pressures in loaded.pressure.cells:
        slam = pressures - pressures[0]
        momentum = np.r_[0, np.cumsum(np.diff(times) * (slam[1:] + slam[:-1]) / 2)]
        # The greatest impulse of any span of time counts, since suction after a blow does not take the dent out.
        rows.append((np.ptp(momentum), np.abs(slam).max(), pressures[0], abs(slam[-1])))
    cells, shares = np.array(rows), np.outer(*(np.diff(cuts) / cuts[-1] for cuts in loaded.pressure.cuts)).ravel()
    impulse, peak, steady, last = np.sqrt(shares @ cells**2).tolist()
    return _Impact(impulse, peak, steady, cells[:, 0].max(), last, loaded)


def _skin_thickness(plate: EquivalentPlate) -> float:
    """The thickness of one skin that takes as much work to stretch as the skins and the stiffeners do."""
    weights = [1 / side**2 for side in plate.size]
    return plate.skins + sum(plate.smeared(axis) * weights[axis] for axis in (0, 1)) / sum(weights) / _BIAXIAL


class ImpulseSet(Criterion):
    """The dent in which the structure takes up the kinetic energy of the slam's impulse."""

    kind = "impulse_set"
    unit = "m"
    allows_yield = True
    report_title = "Dent from the impulse"
    report_method = (
        "The depth of a half-sine dent whose strain energy equals the kinetic energy of the slam's impulse "
        "(DTMB Report 1706, appendix G)."
    )
    report_details: ClassVar = {
        "limit": ("Allowed dent", "m"),
        "part": ("Part analysed", ""),
        "terms": ("Energies counted", ""),
        "impulse": ("Impulse", "Pa s"),
    }

    limit: Annotated[Length, plausible(1e-6, 2, "m", "5 mm")] | None = None
    """Default: a hundredth of the field's short side."""
    part: Part = "plating"
    """The worst plate field, or the whole "panel" with its stiffeners and inner bottom."""
    terms: Literal["all", "membrane"] = "all"
    """Bending, stretching, elasticity and hardening; or the closed form for a rigid-plastic "membrane"."""

    def check(self, response: PanelResponse) -> Check:
        impacts = [_impact(loaded) for loaded in loaded_plates(response, self.part)]
        held = max(impacts, key=lambda impact: impact.last)
        if held.last > _ENDED * max(impact.peak for impact in impacts):
            why = f"the slam never ends ({held.last / 1e3:.3g} kPa stays), so it has no impulse; use permanent_set"
            return Check(None, self._limit(response, held.loaded.plate), *held.loaded.middle, {"failure": why})
        # Of plates that are alike, only the one with the greatest impulse needs to be solved.
        by_plate = {(each.loaded.plate.size, each.loaded.plate.thickness): each for each in sorted(impacts, key=_order)}
        check, worst = worst_of((self._of_plate(response, impact), impact) for impact in by_plate.values())
        check_of_panel = with_validity(response, self.kind, worst.loaded.plate, check)
        warn_if_uneven(response, self.kind, worst.local_impulse, worst.impulse)
        if check.value is not None:
            _warn_of_range(response, worst, check.value)
        return check_of_panel

    def _limit(self, response: PanelResponse, plate: EquivalentPlate) -> float:
        if self.limit is not None:
            return self.limit
        sizes = [field.size for field in response.geometry.fields] if plate.is_built_up else [plate.size]
        return max(map(min, sizes)) / 100

    def _of_plate(self, response: PanelResponse, impact: _Impact) -> Check:
        plate, _, middle = impact.loaded
        depth = self._depth(impact.impulse, plate, response.material)
        check = Check(depth, self._limit(response, plate), *middle, {"impulse": impact.impulse})
        return on_curved_plating(response, self.kind, plate, check)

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


def _order(impact: _Impact) -> tuple[float, ...]:
    return impact.impulse, impact.peak, *impact.loaded.middle


def _warn_of_range(response: PanelResponse, impact: _Impact, depth: float) -> None:
    plate = impact.loaded.plate
    membrane = *plate.size, _skin_thickness(plate), _BIAXIAL * response.material.yield_stress
    period = 1 / float(formulas.membrane_frequency(*membrane, plate.mass))
    if impact.impulse > _MAX_DURATION * period * impact.peak:
        response.warn(
            "long_pulse",
            f"the slam's impulse over its peak is {1e3 * impact.impulse / impact.peak:.3g} ms, and beyond "
            f"{1e3 * _MAX_DURATION * period:.3g} ms (a quarter of the membrane's period) impulse_set gives too deep a "
            "dent; use permanent_set",
        )
    if 0 < (share := depth / min(plate.size)) < _MIN_DEPTH:
        response.warn(
            "shallow_dent",
            f"impulse_set gives {share:.2g} of the short side, and below {_MIN_DEPTH} much of that springs back, "
            "which the method leaves out; use permanent_set",
        )
    if formulas.membrane_set(impact.steady, *membrane) > _NOTICEABLE * depth:
        response.warn(
            "steady_load_left_out",
            f"impulse_set leaves out the steady pressure of {impact.steady / 1e3:.3g} kPa, which has no impulse but "
            f"would add over {100 * _NOTICEABLE:.0f} % to the dent; use permanent_set",
        )
