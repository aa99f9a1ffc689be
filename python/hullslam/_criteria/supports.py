"""Whether the stiffeners hold, which every criterion of the plating alone assumes."""

from dataclasses import dataclass

from hullslam._criteria.yielding import STIFFENER_FACES, StressPeak, peak_among
from hullslam._plugin_api.criterion import Check, PanelResponse

_REMEDY = 'strengthen the stiffeners, or find the whole panel\'s dent with permanent_set and part = "panel"'


@dataclass(frozen=True)
class SupportCheck:
    """The state of a panel's stiffeners and inner bottom."""

    yields: bool
    """Whether the elastic stress in one of them passes its own yield stress."""
    utilisation: float | None = None
    """The load over their plastic collapse load. It is None if they stay elastic, or if it cannot be found."""
    failure: str | None = None
    """Why they cannot be counted on, as a sentence with its remedy."""


def _peak(response: PanelResponse) -> StressPeak | None:
    return peak_among(response, (*STIFFENER_FACES, "inner_bottom"))


def supports_yield(response: PanelResponse) -> bool:
    """Whether the elastic stress in a stiffener or in the inner bottom passes its own yield stress."""
    peak = _peak(response)
    return peak is not None and peak.ratio > 1


def check_supports(response: PanelResponse) -> SupportCheck:
    """Judges the stiffeners and the inner bottom. An elastic state cannot collapse, so it needs no analysis."""
    peak = _peak(response)
    if peak is None or peak.ratio <= 1:
        return SupportCheck(False)
    if peak.ratio <= 2:
        return SupportCheck(True)
    return SupportCheck(
        True, None, f"the stiffeners' elastic stress is {peak.ratio:.2g} times their yield stress; {_REMEDY}"
    )


def supported(response: PanelResponse, kind: str, check: Check) -> Check:
    """A check of the plating alone, or a failure in its place if the plating's supports give way."""
    supports = check_supports(response)
    if supports.failure and check.value is not None:
        return Check(
            None,
            check.limit,
            check.x,
            check.y,
            {**check.details, "failure": supports.failure, "unreliable_value": check.value},
        )
    if supports.yields and (peak := _peak(response)):
        response.warn(
            "supports_yield",
            f"{kind} takes the plating's supports as rigid, but their stress reaches "
            f"{peak.row['von_mises'] / 1e6:.0f} MPa, above the yield stress of {peak.yield_stress / 1e6:.0f} MPa; {_REMEDY}",
        )
    return check
