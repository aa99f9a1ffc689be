"""Criteria that read the elastic envelope."""

from typing import Annotated

from pydantic import Field

from hullslam._plugin_api.criterion import Check, Criterion, PanelResponse
from hullslam._structure.material import plausible
from hullslam._util.keys import Number
from hullslam.units import Length


class VonMises(Criterion):
    """The greatest total stress, against the yield stress."""

    kind = "von_mises"
    unit = "Pa"
    factor: Annotated[Number, Field(gt=0, le=100)] = 1.0
    """On the yield stress."""

    def check(self, response: PanelResponse) -> Check:
        spot = response.worst()
        assert spot is not None
        limit = self.factor * response.material.yield_stress
        return Check(spot["von_mises"], limit, spot["x"], spot["y"], {"face": spot["face"], "time": spot["time"]})


class Deflection(Criterion):
    """The greatest deflection from the panel's edges, inward or outward."""

    kind = "deflection"
    unit = "m"
    limit: Annotated[Length, plausible(1e-9, 2, "m", "5 mm")]
    """The allowed deflection."""

    def check(self, response: PanelResponse) -> Check:
        inward, outward = response.worst("w_max"), response.worst("w_min")
        assert inward is not None and outward is not None
        spot, value = (inward, inward["w_max"]) if inward["w_max"] >= -outward["w_min"] else (outward, outward["w_min"])
        return Check(abs(value), self.limit, spot["x"], spot["y"])
