"""The criterion `buckling`."""

from typing import Annotated, ClassVar

from pydantic import Field

from hullslam._criteria.formula_validity import failed
from hullslam._criteria.stability import NEEDS_MEMBERS, solved
from hullslam._plugin_api.criterion import Check, Criterion, PanelResponse
from hullslam._util.keys import Number

# A real shell can buckle at about this share of its classical load, because of its imperfections.
_SHELL_KNOCKDOWN = 0.5


class Buckling(Criterion):
    """The load over the buckling load of plating, webs, stiffeners and the whole panel, at the worst instant."""

    kind = "buckling"
    report_title = "Buckling"
    report_method = (
        "The load over the buckling load at the worst instant, for the hull girder's stress and the pressure together. "
        "The elastic buckling load is the lowest eigenvalue of plating, webs and flanges as one model, and is reduced "
        "for plasticity by the Johnson-Ostenfeld formula."
    )
    report_details: ClassVar = {
        "factor": ("Safety factor", ""),
        "mode": ("Mode", ""),
        "time": ("Time", "s"),
        "stress": ("Stress in the member", "Pa"),
        "buckling_stress": ("Buckling stress", "Pa"),
        "elastic_buckling_stress": ("Elastic buckling stress", "Pa"),
    }

    factor: Annotated[Number, Field(gt=0, le=100)] = 1.0
    """The safety factor on the buckling load. The limit is its reciprocal."""

    def check(self, response: PanelResponse) -> Check:
        limit, geometry, (x, y, _) = 1 / self.factor, response.geometry, response.panel.origin
        if (stability := solved(response).stability) is None:
            return Check(
                None, limit, details={"failure": f"buckling needs the stresses in each member; {NEEDS_MEMBERS}"}
            )
        if (found := stability.buckling()) is None:
            return Check(0.0, limit, details={"mode": "plating", "stress": 0.0})
        details = {
            "mode": found.mode,
            "time": found.time,
            "stress": found.stress,
            "buckling_stress": found.stress / found.utilisation,
            "elastic_buckling_stress": found.elastic_stress,
        }
        check = Check(found.utilisation, limit, x + found.x, y + found.y, details)
        is_marginal = found.utilisation <= limit and found.utilisation > _SHELL_KNOCKDOWN * limit
        if geometry.radius and is_marginal and (flat := stability.buckling(least=limit, flattened=True)):
            return failed(
                check,
                f"the panel resists buckling only by its curvature (flat, its value would be {flat.utilisation:.2f}), "
                f"and an imperfect shell can buckle at {_SHELL_KNOCKDOWN:g} of its classical load; thicken it, or use "
                'permanent_set with part = "panel"',
            )
        return check
