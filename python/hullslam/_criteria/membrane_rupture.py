"""Whether the plating bursts, by the membrane theory of DTMB 940 and DTMB 1706, appendix E."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hullslam import formulas
from hullslam._criteria.equivalent_plate import EquivalentPlate, Pair, Part, equivalent_plate
from hullslam._criteria.equivalent_pressure import loaded_plates
from hullslam._criteria.formula_validity import warn_if_built_up, warn_if_uneven
from hullslam._plasticity.field_pressure import FieldPressure
from hullslam._plasticity.field_solver import FieldPlate
from hullslam._plugin_api.criterion import Check, Criterion, PanelResponse
from hullslam._util.arrays import Array
from hullslam.formulas._load_factor import response_range
from hullslam.formulas._membrane import RUPTURE

History = tuple[Array, Array]

# The least deflection over the short side that Day measured, and the stiffness below which a metal is no steel.
_MIN_MEASURED = 0.03
_MIN_MODULUS = 170e9
# Short side over thickness, at which rupture comes at a deflection of two thicknesses.
_MIN_SLENDERNESS = 20


class _Blow(NamedTuple):
    """Uniform pressures that stand for the load on one sheet."""

    static: float
    """As deep a dent if it were steady."""
    peak: float
    local_peak: float
    middle: Pair


def _sum(histories: list[History]) -> History:
    """By halves, so that no cell is sampled at every other cell's times."""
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


def _blow(pressure: FieldPressure, frequencies: Array, middle: Pair) -> _Blow:
    times, uniform = _equivalent(pressure)
    ones = np.ones((len(frequencies), 1))
    swings = response_range((times, uniform - uniform[0]), frequencies[:, None], ones, np.zeros(len(ones)))
    local_peak = max(np.abs(p).max() for _, p in pressure.cells)
    return _Blow(np.abs(uniform[0] + swings).max(), np.abs(uniform).max(), local_peak, middle)


def _added_mass(response: PanelResponse, plate: EquivalentPlate) -> float:
    """Per area, from the periods of a simply supported plate, whose first mode has the membrane's shape."""
    short = min(plate.size)
    simple = (None, None)
    dry = FieldPlate((min(max(plate.size), 100 * short), short), short / 50, response.material, (simple, simple))
    wet = replace(dry, water_density=response.water.density)
    slowing = wet.screen(wet.uniform(0)).period / dry.screen(dry.uniform(0)).period
    return response.material.density * dry.thickness * (slowing**2 - 1)


class MembraneRupture(Criterion):
    """The deflection of a membrane at its ultimate stress, over its short side. No tested plate burst below 0.1."""

    kind = "membrane_rupture"

    part: Part = "plating"
    """The worst plate field, or the whole "panel" with its stiffeners and inner bottom in tension."""

    def check(self, response: PanelResponse) -> Check:
        plate = equivalent_plate(response, self.part)
        membrane = *plate.size, plate.stretching_thickness(0), response.material.ultimate_stress
        across = plate.stretching_thickness(1)
        ultimate = float(formulas.rupture_pressure(*membrane, thickness_y=across))
        masses = [plate.mass]
        if response.panel.wet and not all(load.steady for load in response.loads):
            # The reports leave the water out. It softens a short blow, but can tune the membrane to a long one.
            masses.append(plate.mass + _added_mass(response, plate))
        frequencies = formulas.membrane_frequency(*membrane, masses, thickness_y=across)
        worst = max(_blow(pressure, frequencies, middle) for middle, pressure in loaded_plates(response, plate))
        value = RUPTURE * worst.static / ultimate
        warn_if_built_up(response, self.kind, plate)
        warn_if_uneven(response, self.kind, worst.local_peak, worst.peak)
        _warn_of_range(response, plate, value)
        details = {"load_factor": worst.static / worst.peak if worst.peak else 1.0, "ultimate_pressure": ultimate}
        return Check(value, RUPTURE, *worst.middle, details)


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
    if (modulus := response.material.youngs_modulus) < _MIN_MODULUS:
        response.warn(
            "not_steel",
            f"membrane_rupture rests on tests of ductile steel, and a modulus of {modulus / 1e9:.0f} GPa is under "
            f"the {_MIN_MODULUS / 1e9:.0f} of any steel; check the plastic_strain of permanent_set instead",
        )
