"""The criteria that read the elastic envelope."""

from typing import Annotated, ClassVar

from pydantic import Field

from hullslam._criteria.yielding import panel_peak
from hullslam._plugin_api.criterion import Check, Criterion, PanelResponse
from hullslam._structure.material import plausible
from hullslam._util.keys import Number
from hullslam.units import Length


class VonMises(Criterion):
    """The greatest total stress in plating, webs and flanges, against the yield stress of the metal there."""

    kind = "von_mises"
    unit = "Pa"
    report_title = "Yield"
    report_method = (
        "The greatest von Mises stress in the plating, the webs and the flanges at any time, by linear elastic "
        "analysis, against the yield stress. It includes the hull girder's stress."
    )
    report_details: ClassVar = {
        "factor": ("Factor on the yield stress", ""),
        "face": ("Face", ""),
        "time": ("Time", "s"),
    }

    factor: Annotated[Number, Field(gt=0, le=100)] = 1.0
    """The limit is this factor times the yield stress."""

    def check(self, response: PanelResponse) -> Check:
        spot, yield_stress = panel_peak(response)
        details = {"face": spot["face"], "time": spot["time"]}
        return Check(spot["von_mises"], self.factor * yield_stress, spot["x"], spot["y"], details)


class Deflection(Criterion):
    """The greatest deflection from the panel's edges, inward or outward."""

    kind = "deflection"
    unit = "m"
    report_title = "Deflection"
    report_method = "The greatest deflection from the panel's edges at any time, by linear elastic analysis."
    report_details: ClassVar = {"limit": ("Allowed deflection", "m")}

    limit: Annotated[Length, plausible(1e-9, 2, "m", "5 mm")]
    """The allowed deflection."""

    def check(self, response: PanelResponse) -> Check:
        inward, outward = response.worst("w_max"), response.worst("w_min")
        assert inward is not None and outward is not None
        spot, value = (inward, inward["w_max"]) if inward["w_max"] >= -outward["w_min"] else (outward, outward["w_min"])
        return Check(abs(value), self.limit, spot["x"], spot["y"])
