"""Whether the stiffeners hold, which every criterion of the plating alone assumes."""

from dataclasses import dataclass

from hullslam._criteria.buckling_bounds import bounds
from hullslam._criteria.formula_validity import failed
from hullslam._criteria.stability import NEEDS_MEMBERS, SolvedResponse, buckled, may_buckle, peak_stresses, solved
from hullslam._criteria.yielding import STIFFENER_FACES, StressPeak, peak_among
from hullslam._plugin_api.criterion import Check, PanelResponse

_REMEDY = 'strengthen the stiffeners, or find the whole panel\'s dent by permanent_set with part = "panel"'
# Yield limits the real stress, so a member whose elastic buckling stress is over this multiple of it forms a hinge.
_COMPACT = 2.0
# Under a uniform load, a built-in beam carries this much more than the load that forms its first hinge.
_BUILT_IN_RESERVE = 4 / 3


@dataclass(frozen=True)
class SupportCheck:
    """The state of a panel's stiffeners and inner bottom."""

    yields: bool
    """Whether the elastic stress in one of them passes its own yield stress."""
    utilisation: float | None = None
    """The load over their plastic collapse load. It is None if they stay elastic."""
    collapse: str | None = None
    """If they collapse, a sentence that says so, with its remedy."""
    buckling: str | None = None
    """If they buckle, a sentence that says so, with its remedy."""

    @property
    def failure(self) -> str | None:
        return self.collapse or self.buckling


def _peak(response: PanelResponse) -> StressPeak | None:
    return peak_among(response, (*STIFFENER_FACES, "inner_bottom"))


def supports_yield(response: PanelResponse) -> bool:
    """Whether the elastic stress in a stiffener or in the inner bottom passes its own yield stress."""
    peak = _peak(response)
    return peak is not None and peak.ratio > 1


def _estimated_collapse(response: PanelResponse, peak: StressPeak) -> tuple[float, str]:
    """The elastic stress over a beam's reserve beyond first yield, for a model that has no forces in its members."""
    edges, sections = response.panel.edges, [member.properties for member in response.geometry.stiffeners]
    reserve = 1.0
    if peak.row["face"] != "inner_bottom":
        reserve = min(each.plastic_modulus / each.section_modulus for each in sections if each)
    if edges.frequency is None and {edges.aft, edges.fore, edges.starboard, edges.port} <= {"clamped", 0.0}:
        reserve *= _BUILT_IN_RESERVE
    return peak.ratio / reserve, (
        f"the plating's supports may collapse: their elastic stress is {peak.ratio:.2f} times their yield stress, and "
        f"this model allows {reserve:.2f}; strengthen them, or {NEEDS_MEMBERS}"
    )


def _collapse(response: SolvedResponse, peak: StressPeak) -> tuple[float, str]:
    """The load over the collapse load, and the sentence for a load that is beyond it."""
    if response.stability is None or (found := response.stability.collapse()) is None:
        return _estimated_collapse(response, peak)
    x, y, _ = response.panel.origin
    return found.utilisation, (
        f"the stiffeners collapse in {'shear' if found.in_shear else 'bending'} near x = {x + found.x:.2f} m, "
        f"y = {y + found.y:.2f} m: the load is {found.utilisation:.3g} times their plastic collapse load; {_REMEDY}"
    )


def _buckling(response: SolvedResponse) -> str | None:
    members = [member for member in response.geometry.stiffeners if member.section]
    if not members:
        return None
    stresses, cap = peak_stresses(response), _COMPACT * max(member.material.yield_stress for member in members)
    bound = bounds(response.geometry, stresses._replace(stiffeners=min(stresses.stiffeners, cap))).stiffeners
    if bound < 1:
        return None
    if response.stability is None:
        return may_buckle("the stiffeners'", bound)
    found = response.stability.buckling(plasticity=False, least=1.0)
    if found and found.mode == "plating":
        # The criteria of the plating answer for the plating itself.
        found = response.stability.buckling("stiffeners", plasticity=False, least=1.0)
    return buckled(response, found) if found and found.elastic_stress < cap else None


def check_supports(response: PanelResponse) -> SupportCheck:
    """Judges the stiffeners and the inner bottom. An elastic state cannot collapse, so it needs no limit analysis."""
    if (peak := _peak(response)) is None:
        return SupportCheck(False)
    buckling = _buckling(solved(response))
    if peak.ratio <= 1:
        return SupportCheck(False, buckling=buckling)
    utilisation, sentence = _collapse(solved(response), peak)
    return SupportCheck(True, utilisation, sentence if utilisation > 1 else None, buckling)


def supported(response: PanelResponse, kind: str, check: Check) -> Check:
    """A check of the plating alone, or a failure in its place if the plating's supports give way."""
    supports = check_supports(response)
    if supports.failure:
        response.warn("supports_fail", supports.failure)
    elif supports.yields and (peak := _peak(response)):
        response.warn(
            "supports_yield",
            f"{kind} takes the plating's supports as rigid, but their stress reaches "
            f"{peak.row['von_mises'] / 1e6:.0f} MPa, above the yield stress of {peak.yield_stress / 1e6:.0f} MPa, at "
            f"{supports.utilisation:.2f} of their collapse load, so they may take a small set; {_REMEDY}",
        )
    return failed(check, supports.failure)
