"""Net plate thickness for bottom slamming in the IACS Common Structural Rules."""

import math
from typing import Annotated, Any, ClassVar

from pydantic import Field

import hullslam
from hullslam.units import Number
from hullslam_rules._rules import warn_unless_steel, worst

_PLATE_CAPACITY = 1.3


class CsrSlamming(hullslam.Criterion):
    """The Common Structural Rules' net thickness for bottom slamming. A screening figure, not class approval."""

    kind = "csr_slamming"
    unit = "m"
    allows_yield = True
    report_title = "Rule thickness for bottom slamming"
    report_method = (
        "The net thickness that the IACS Common Structural Rules' formula for bottom slamming gives for the case's "
        "peak pressure, against the net thickness of each plate field. It is a screening figure, not class approval."
    )
    report_details: ClassVar = {
        "ca": ("Permissible bending stress coefficient", ""),
        "pressure": ("Pressure", "Pa"),
        "alpha_p": ("Factor for the field's aspect ratio", ""),
    }

    ca: Annotated[Number, Field(ge=0.01, le=1)] = 1.0
    """Ca, the rules' permissible bending stress coefficient."""

    def check(self, response: hullslam.PanelResponse) -> hullslam.Check:
        geometry, (x, y, _) = response.geometry, response.panel.origin
        warn_unless_steel(response, self.kind, response.material)
        if geometry.is_regular:
            return response.check_supports(self._of_field(response, geometry.fields[0], response.peak_pressure()))
        peaks = (response.peak_pressure((x + f.x[0], x + f.x[1]), (y + f.y[0], y + f.y[1])) for f in geometry.fields)
        checks = (self._of_field(response, *pair) for pair in zip(geometry.fields, peaks, strict=True))
        return response.check_supports(worst(checks))

    def _of_field(
        self, response: hullslam.PanelResponse, field: Any, peak: tuple[float, float, float]
    ) -> hullslam.Check:
        (pressure, x, y), (short, long) = peak, sorted(field.size)
        alpha_p = min(1.2 - short / (2.1 * long), 1.0)
        # The formula is in mm, kPa and MPa.
        b, p, r_eh = 1e3 * short, pressure / 1e3, response.material.yield_stress / 1e6
        needed = 0.0158 * alpha_p * b / _PLATE_CAPACITY * math.sqrt(p / (self.ca * r_eh)) / 1e3
        return hullslam.Check(needed, field.thickness, x, y, {"pressure": pressure, "alpha_p": alpha_p})
