"""Whether the plating bursts, by the membrane theory of DTMB 940 and DTMB 1706, appendix E."""

from dataclasses import replace
from typing import ClassVar, NamedTuple

import numpy as np

from hullslam import formulas
from hullslam._criteria.equivalent_plate import (
    EquivalentPlate,
    LoadedPlate,
    Pair,
    Part,
    loaded_plates,
    on_curved_plating,
    with_validity,
)
from hullslam._criteria.fields import worst_of
from hullslam._criteria.formula_validity import warn_if_uneven, warn_unless_steel
from hullslam._plasticity.field_pressure import FieldPressure
from hullslam._plasticity.field_solver import FieldPlate
from hullslam._plugin_api.criterion import Check, Criterion, PanelResponse
from hullslam._util.arrays import Array
from hullslam.formulas._load_factor import response_range
from hullslam.formulas._membrane import RUPTURE

History = tuple[Array, Array]

# The least deflection over the short side that Day measured.
_MIN_MEASURED = 0.03
# At this ratio of short side to thickness, rupture comes at a deflection of two thicknesses.
_MIN_SLENDERNESS = 20


class _EquivalentLoad(NamedTuple):
    """Uniform pressures that stand for the load on one plate."""

    static: float
    """The steady pressure that gives as deep a dent."""
    peak: float
    local_peak: float
    plate: EquivalentPlate


def _sum(histories: list[History]) -> History:
    """Adds histories by halves, so that no cell is sampled at every other cell's times."""
    if len(histories) == 1:
        return histories[0]
    half = len(histories) // 2
    (t, p), (u, q) = _sum(histories[:half]), _sum(histories[half:])
    if t is u:
        return t, p + q
    times = np.union1d(t, u)
    return times, np.interp(times, t, p) + np.interp(times, u, q)


def _equivalent(pressure: FieldPressure) -> History:
    """The uniform pressure that does the same work on a half-sine dent (DTMB 940, equation 14)."""
    shares = np.outer(*(-np.diff(np.cos(np.pi * cuts / cuts[-1])) / 2 for cuts in pressure.cuts))
    return _sum([(t, share * p) for (t, p), share in zip(pressure.cells, shares.flat, strict=True)])


def _equivalent_load(pressure: FieldPressure, frequencies: Array, plate: EquivalentPlate) -> _EquivalentLoad:
    times, uniform = _equivalent(pressure)
    ones = np.ones((len(frequencies), 1))
    swings = response_range((times, uniform - uniform[0]), frequencies[:, None], ones, np.zeros(len(ones)))
    local_peak = max(np.abs(p).max() for _, p in pressure.cells)
    return _EquivalentLoad(np.abs(uniform[0] + swings).max(), np.abs(uniform).max(), local_peak, plate)


def _added_mass(response: PanelResponse, size: Pair) -> float:
    """The water's mass per area, from a simply supported plate, whose first mode has the membrane's shape."""
    short = min(size)
    simple = (None, None)
    dry = FieldPlate((min(max(size), 100 * short), short), short / 50, response.material, (simple, simple))
    wet = replace(dry, water_density=response.water.density)
    slowing = wet.screen(wet.uniform(0)).period / dry.screen(dry.uniform(0)).period
    return response.material.density * dry.thickness * (slowing**2 - 1)


class MembraneRupture(Criterion):
    """The deflection of a membrane at its ultimate stress, over its short side. No tested plate burst below 0.1."""

    kind = "membrane_rupture"
    allows_yield = True
    report_title = "Rupture"
    report_method = (
        "The deflection of the plating as a membrane at its ultimate stress, over its short side. No tested plate "
        "burst below 0.1 (DTMB Report 940, and Report 1706, appendix E)."
    )
    report_details: ClassVar = {
        "part": ("Part analysed", ""),
        "load_factor": ("Dynamic load factor", ""),
        "ultimate_pressure": ("Static pressure at rupture", "Pa"),
    }

    part: Part = "plating"
    """The worst plate field, or the whole "panel" with its stiffeners and inner bottom in tension."""

    def check(self, response: PanelResponse) -> Check:
        plates = list(loaded_plates(response, self.part))
        has_water = response.panel.wet and not all(load.steady for load in response.loads)
        water = {size: _added_mass(response, size) for size in {each.plate.size for each in plates} if has_water}
        check, worst = worst_of(self._of_plate(response, each, water.get(each.plate.size)) for each in plates)
        check_of_panel = with_validity(response, self.kind, worst.plate, check)
        warn_if_uneven(response, self.kind, worst.local_peak, worst.peak)
        _warn_of_range(response, worst.plate, check.value or 0.0)
        return check_of_panel

    def _of_plate(
        self, response: PanelResponse, loaded: LoadedPlate, water: float | None
    ) -> tuple[Check, _EquivalentLoad]:
        plate = loaded.plate
        membrane = *plate.size, plate.stretching_thickness(0), response.material.ultimate_stress
        across = plate.stretching_thickness(1)
        ultimate = float(formulas.rupture_pressure(*membrane, thickness_y=across))
        # The reports leave the water out. It softens a short blow, but can bring a long one into resonance.
        masses = [plate.mass] if water is None else [plate.mass, plate.mass + water]
        frequencies = formulas.membrane_frequency(*membrane, masses, thickness_y=across)
        load = _equivalent_load(loaded.pressure, frequencies, plate)
        details = {"load_factor": load.static / load.peak if load.peak else 1.0, "ultimate_pressure": ultimate}
        check = Check(RUPTURE * load.static / ultimate, RUPTURE, *loaded.middle, details)
        return on_curved_plating(response, self.kind, plate, check), load


def _warn_of_range(response: PanelResponse, plate: EquivalentPlate, value: float) -> None:
    if 0 < value < _MIN_MEASURED:
        response.warn(
            "shallow_dent",
            f"membrane_rupture gives {value:.2g} of the short side, and the tests behind it begin at "
            f"{_MIN_MEASURED}: read it as the margin against rupture, and use permanent_set for the dent",
        )
    if (slenderness := min(plate.size) / plate.thickness) < _MIN_SLENDERNESS:
        response.warn(
            "thick_plate",
            f"the plate is only {slenderness:.0f} thicknesses wide, and below {_MIN_SLENDERNESS} it may shear at its "
            "edges before it stretches as membrane_rupture assumes; check it by solid finite elements",
        )
    warn_unless_steel(
        response,
        "membrane_rupture rests on tests of ductile steel",
        "check the plastic_strain of permanent_set instead",
    )
