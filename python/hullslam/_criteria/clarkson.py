"""Clarkson's allowable pressure (DTMB 940)."""

import math
from typing import ClassVar

from hullslam import formulas
from hullslam._criteria import formula_validity as validity
from hullslam._criteria.fields import LoadedField, loaded_fields, worst_of
from hullslam._criteria.supports import supported
from hullslam._plugin_api.criterion import Check, Criterion, PanelResponse
from hullslam._structure.geometry import PlateField

# A field counts as square up to this ratio of its sides.
_SQUARE = 1.01
# This range was checked against the elastoplastic solver. A stockier plate does not yield under Clarkson's pressure.
_SLENDERNESS = (0.7, 7.0)
# The primary stress may be left out up to this share of the yield stress.
_MAX_PRIMARY = 0.1


class Clarkson(Criterion):
    """The peak pressure, against that which leaves a small set in a clamped field whose edges cannot pull in."""

    kind = "clarkson"
    unit = "Pa"
    allows_yield = True
    report_title = "Clarkson's allowable pressure"
    report_method = (
        "The peak pressure on a plate field, against Clarkson's pressure for a small permanent set in a clamped "
        "plate whose edges cannot pull in (DTMB Report 940)."
    )
    report_details: ClassVar = {
        "long": ("Allowed on a long field", "Pa"),
        "square": ("Allowed on a square field", "Pa"),
    }

    def check(self, response: PanelResponse) -> Check:
        check, field = worst_of((self._of_field(response, each), each.field) for each in loaded_fields(response))
        validity.warn_if_dynamic(response, self.kind)
        validity.warn_unless_clamped(response, self.kind)
        validity.warn_unless_steel(response, "clarkson rests on tests of steel", "use permanent_set")
        _warn_of_range(response, field)
        return supported(response, self.kind, check)

    def _of_field(self, response: PanelResponse, loaded: LoadedField) -> Check:
        field, material = loaded.field, response.material
        plate = min(field.size), field.thickness, material.yield_stress, material.youngs_modulus
        long, square = (float(formulas.clarkson_pressure(*plate, square=flag)) for flag in (False, True))
        limit = square if max(field.size) <= _SQUARE * min(field.size) else long
        check = Check(loaded.pressure, limit, loaded.x, loaded.y, {"long": long, "square": square})
        return validity.failed(check, validity.snap_through(response, self.kind, field.size[1], field.thickness))


def _warn_of_range(response: PanelResponse, field: PlateField) -> None:
    stress = response.material.yield_stress
    slenderness = min(field.size) / field.thickness * math.sqrt(stress / response.material.youngs_modulus)
    if not _SLENDERNESS[0] <= slenderness <= _SLENDERNESS[1]:
        response.warn(
            "slenderness",
            f"the plating's slenderness is {slenderness:.2g}, and clarkson suits {_SLENDERNESS[0]:g} to "
            f"{_SLENDERNESS[1]:g}; use permanent_set",
        )
    spot = response.worst("primary", "outer")
    if spot and abs(spot["primary"]) > _MAX_PRIMARY * stress:
        response.warn(
            "primary_left_out",
            f"clarkson leaves out the primary stress, and {spot['primary'] / 1e6:.0f} MPa is over {_MAX_PRIMARY} of "
            "the yield stress, so it may allow too much; use permanent_set",
        )
