"""The plating that a moving wheel needs (Konieczny)."""

import math
from typing import Annotated, Self

from pydantic import model_validator

from hullslam import formulas
from hullslam._criteria.formula_validity import warn_unless_clamped
from hullslam._plasticity.cache import cached
from hullslam._plasticity.field_solver import static_set
from hullslam._plugin_api.criterion import Check, Criterion, PanelResponse
from hullslam._structure.material import plausible
from hullslam._util.errors import InputError
from hullslam.units import Force, Length, Pressure

_Side = Annotated[Length, plausible(1e-3, 5, "m", "250 mm")]

# Konieczny checked Hughes' factor down to the first; at the second the footprint is wider than the field.
_CONCENTRATION = (0.3, 1.0)
# His fields were 2.5 times as long as wide.
_MIN_ASPECT = 2.0
# Over the yield stress: the rules' 370 MPa for mild steel in port.
_MAX_STRESS = 370 / 235


class Wheel(Criterion):
    """The thickness that a wheel needs anywhere on the plating, against the thickness less corrosion."""

    kind = "wheel"
    unit = "m"

    load: Annotated[Force, plausible(200, 1e8, "N", "140 kN")]
    """On one wheel, or on a twin. The case's own loads play no part."""
    permissible_stress: Annotated[Pressure, plausible(1e6, 1e10, "Pa", "370 MPa")]
    """A rule's nominal stress: for mild steel, 320 MPa at sea and 370 MPa in port."""
    tyre_pressure: Annotated[Pressure, plausible(1e4, 1e9, "Pa", "700 kPa")] | None = None
    """Gives the area of an unknown footprint. With neither this nor `footprint`, the load is at a point."""
    footprint: tuple[_Side, _Side] | None = None
    """The two sides of a known footprint."""
    pull_in: bool = False
    """For the `set` in the details: the field's edges slide freely in its plane. By default they are held."""

    @model_validator(mode="after")
    def _one_area(self) -> Self:
        if self.tyre_pressure and self.footprint:
            raise InputError("tyre_pressure and footprint both give the footprint's area; leave one out")
        return self

    @property
    def _area(self) -> float:
        if self.footprint:
            return math.prod(self.footprint)
        return self.load / self.tyre_pressure if self.tyre_pressure else 0.0

    def check(self, response: PanelResponse) -> Check:
        size, thickness = response.panel.field_size, response.panel.net_thickness
        concentration = math.sqrt(self._area) / min(size)
        pressure = float(formulas.wheel_pressure(self.load, min(size), self._area))
        needed = float(formulas.wheel_thickness(pressure, *size, self.permissible_stress))
        plate = *size, thickness, response.material, pressure
        dent = cached((self.kind, *plate, self.pull_in), lambda: static_set(*plate, pull_in=self.pull_in))
        if dent.failure:
            response.warn("no_set", f"wheel found no set under its {pressure / 1e3:.4g} kPa: {dent.failure}")
        warn_unless_clamped(response, self.kind)
        self._warn_of_range(response, concentration)
        details = {"r": formulas.wheel_factor(concentration), "equivalent_pressure": pressure, "set": dent.set}
        return Check(needed, thickness, details=details)

    def _warn_of_range(self, response: PanelResponse, concentration: float) -> None:
        size, (least, most) = response.panel.field_size, _CONCENTRATION
        if not least <= concentration <= most:
            remedy = "as a static load on the whole field" if concentration > most else "as a static load on a region"
            response.warn(
                "footprint",
                f"the wheel's footprint is {concentration:.2g} of the field's short side, and Hughes' factor was "
                f"checked from {least:g} to {most:g}; check the tyre's pressure {remedy} with permanent_set too",
            )
        if (aspect := max(size) / min(size)) < _MIN_ASPECT:
            response.warn(
                "short_field",
                f"the field is {aspect:.2g} times as long as wide, and wheel is for {_MIN_ASPECT:g} or more; "
                "check the wheel as a static load on a region with permanent_set too",
            )
        if (ratio := self.permissible_stress / response.material.yield_stress) > 1.001 * _MAX_STRESS:
            response.warn(
                "permissible_stress",
                f"the wheel's permissible_stress is {ratio:.2f} times the yield stress, and the rules behind it allow "
                f"{_MAX_STRESS:.2f}; lower it, or see that the set in the details is acceptable",
            )
