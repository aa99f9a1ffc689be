"""Clarkson's allowable pressure (DTMB 940)."""

import math

from hullslam import formulas
from hullslam._criteria.formula_validity import warn_if_dynamic, warn_unless_clamped
from hullslam._plugin_api.criterion import Check, Criterion, PanelResponse

_SQUARE = 1.01
# Checked against the elastoplastic solver. A stockier plate does not even yield under Clarkson's pressure.
_SLENDERNESS = (0.7, 7.0)
# Of the yield stress.
_MAX_PRIMARY = 0.1


class Clarkson(Criterion):
    """The peak pressure, against that which leaves a small set in a clamped field whose edges cannot pull in."""

    kind = "clarkson"
    unit = "Pa"

    def check(self, response: PanelResponse) -> Check:
        panel, material = response.panel, response.material
        short = min(panel.field_size)
        plate = short, panel.net_thickness, material.yield_stress, material.youngs_modulus
        long, square = (float(formulas.clarkson_pressure(*plate, square=flag)) for flag in (False, True))
        pressure, x, y = response.peak_pressure()
        warn_if_dynamic(response, self.kind)
        warn_unless_clamped(response, self.kind)
        _warn_of_range(response)
        limit = square if max(panel.field_size) <= _SQUARE * short else long
        return Check(pressure, limit, x, y, {"long": long, "square": square})


def _warn_of_range(response: PanelResponse) -> None:
    panel, stress = response.panel, response.material.yield_stress
    slenderness = min(panel.field_size) / panel.net_thickness * math.sqrt(stress / response.material.youngs_modulus)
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
