"""The plating that a moving wheel needs (Konieczny)."""

import math
from typing import Annotated, ClassVar, Self

from pydantic import model_validator

from hullslam import formulas
from hullslam._criteria.fields import middle_of
from hullslam._criteria.formula_validity import failed, snap_through, warn_unless_clamped, warn_unless_steel
from hullslam._plasticity.cache import cached
from hullslam._plasticity.field_solver import static_set
from hullslam._plugin_api.criterion import Check, Criterion, PanelResponse
from hullslam._structure.geometry import PlateField
from hullslam._structure.material import plausible
from hullslam._util.errors import InputError
from hullslam.units import Force, Length, Pressure

_Side = Annotated[Length, plausible(1e-3, 5, "m", "250 mm")]

# Konieczny checked Hughes' factor down to the first figure. At the second, the footprint is wider than the field.
_CONCENTRATION = (0.3, 1.0)
# His fields were 2.5 times as long as wide.
_MIN_ASPECT = 2.0
# The rules allow at most this multiple of the yield stress: 370 MPa for mild steel in port.
_MAX_STRESS = 370 / 235


class Wheel(Criterion):
    """The thickness that a wheel needs anywhere on the plating, against the thickness less corrosion."""

    kind = "wheel"
    unit = "m"
    allows_yield = True
    report_title = "Plating under a wheel"
    report_method = (
        "The net thickness that a wheel needs anywhere on the plating, by Konieczny's method with Hughes' equivalent "
        "uniform pressure. The stiffeners under the wheel are not checked."
    )
    report_details: ClassVar = {
        "load": ("Wheel load", "N"),
        "permissible_stress": ("Permissible stress", "Pa"),
        "tyre_pressure": ("Tyre pressure", "Pa"),
        "footprint": ("Footprint", "m"),
        "pull_in": ("Edges free to pull in", ""),
        "r": ("Hughes' factor", ""),
        "equivalent_pressure": ("Equivalent uniform pressure", "Pa"),
        "set": ("Permanent set under that pressure", "m"),
    }

    load: Annotated[Force, plausible(200, 1e8, "N", "140 kN")]
    """The force on one wheel, or on a twin. The case's own loads play no part."""
    permissible_stress: Annotated[Pressure, plausible(1e6, 1e10, "Pa", "370 MPa")]
    """A rule's nominal stress: for mild steel, 320 MPa at sea and 370 MPa in port."""
    tyre_pressure: Annotated[Pressure, plausible(1e4, 1e9, "Pa", "700 kPa")] | None = None
    """It gives the area of an unknown footprint. With neither this nor `footprint`, the load is at a point."""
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

    def _pressure_and_thickness(self, field: PlateField) -> tuple[float, float]:
        pressure = float(formulas.wheel_pressure(self.load, min(field.size), self._area))
        return pressure, float(formulas.wheel_thickness(pressure, *field.size, self.permissible_stress))

    def check(self, response: PanelResponse) -> Check:
        geometry = response.geometry
        fields = geometry.fields[:1] if geometry.is_regular else geometry.fields
        field = max(fields, key=lambda each: self._pressure_and_thickness(each)[1] / each.thickness)
        pressure, needed = self._pressure_and_thickness(field)
        concentration = math.sqrt(self._area) / min(field.size)
        plate = *field.size, field.thickness, response.material, pressure
        dent = cached((self.kind, *plate, self.pull_in), lambda: static_set(*plate, pull_in=self.pull_in))
        if dent.failure:
            response.warn("no_set", f"wheel found no set under its {pressure / 1e3:.4g} kPa: {dent.failure}")
        warn_unless_clamped(response, self.kind)
        warn_unless_steel(response, "wheel and its permissible stresses are for steel", "use permanent_set")
        self._warn_of_range(response, field.size, concentration)
        details = {"r": formulas.wheel_factor(concentration), "equivalent_pressure": pressure, "set": dent.set}
        x, y = (None, None) if geometry.is_regular else middle_of(response, field)
        arches = (snap_through(response, self.kind, each.size[1], each.thickness) for each in fields)
        return failed(Check(needed, field.thickness, x, y, details), next(filter(None, arches), None))

    def _warn_of_range(self, response: PanelResponse, size: tuple[float, float], concentration: float) -> None:
        least, most = _CONCENTRATION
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
