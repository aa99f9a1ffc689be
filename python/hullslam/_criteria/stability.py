"""Whether a panel stays stable under its loads, as every elastic check assumes."""

from collections.abc import Collection, Sequence
from typing import Protocol, cast

from hullslam._backend.job import FACES, Response
from hullslam._backend.stability import Buckling, Stability
from hullslam._criteria.buckling_bounds import (
    Bounds,
    PeakStresses,
    bounds,
    johnson_ostenfeld,
    outer_plates,
    plate_buckling_stress,
)
from hullslam._criteria.yielding import STIFFENER_FACES
from hullslam._plugin_api.criterion import Criterion, PanelResponse

NEEDS_MEMBERS = 'use analysis.model = "coupled", and give the profile of every stiffener, girder and floor'
# The envelope shows one instant at each point, so a tension may hide a compression in the rebound. The greatest tension
# is a sharp peak at a stiffener's end, and counts by this share.
_REBOUND = 1 / 3
_MARGIN = "the criterion buckling gives the margin, and to raise that"
# A warning begins at these shares of the elastic buckling load, and of the plating's load with plasticity allowed for.
_NEAR_ELASTIC, _NEAR_PLATING = 0.75, 0.85
# Below this share of the rules' buckling stress, the primary stress alone is no reason to solve for the plating.
_NOTABLE_PRIMARY = 0.5

_WORDS = {
    "plating": ("the plating buckles", "thicken it, or space its stiffeners more closely"),
    "web": ("a stiffener's web buckles", "thicken the web, or make it lower"),
    "tripping": ("a stiffener buckles sideways (trips)", "widen its flange, thicken its web, or shorten its span"),
    "panel": ("the stiffened panel buckles as a whole", "deepen its stiffeners, or shorten their span"),
}


class SolvedResponse(PanelResponse, Protocol):
    """What the built-in criteria read from a solved panel, beyond the interface for plugins."""

    @property
    def response(self) -> Response:
        """The core's own arrays."""

    @property
    def least_primary_stress(self) -> float:
        """The most compressive primary stress in the plating, anywhere and at any time."""

    @property
    def stability(self) -> Stability | None:
        """It is None if the panel's model does not have each member's stresses."""

    def greatest(self, column: str, *faces: str) -> float:
        """The greatest size in a column of the envelope on these faces, or 0 if the panel has none of them."""

    def invalidate(self, code: str, reason: str, kinds: Collection[str] | None = None) -> None:
        """Warns, and fails the checks of these kinds that would have passed."""


def solved(response: PanelResponse) -> SolvedResponse:
    return cast(SolvedResponse, response)


def _plating_compression(response: Response, column: str) -> float:
    stresses = response.envelope[column][response.faces <= FACES.index("inner")]
    return float(max(-stresses.min(), _REBOUND * stresses.max()))


def peak_stresses(response: SolvedResponse) -> PeakStresses:
    inner = (0.0, 0.0)
    if response.geometry.inner_bottom:
        inner = response.greatest("sigma_x", "inner_bottom"), response.greatest("sigma_y", "inner_bottom")
    along, across = (_plating_compression(response.response, column) for column in ("secondary_x", "secondary_y"))
    stiffeners = response.greatest("von_mises", *STIFFENER_FACES)
    return PeakStresses(max(-response.least_primary_stress, 0.0), (along, across), inner, stiffeners)


def describe(response: PanelResponse, found: Buckling) -> tuple[str, str]:
    """What buckles and where, and the remedy."""
    (x, y, _), (what, remedy) = response.panel.origin, _WORDS[found.mode]
    return f"{what} near x = {x + found.x:.2f} m, y = {y + found.y:.2f} m", remedy


def buckled(response: PanelResponse, found: Buckling) -> str:
    """The sentence for a panel whose load is beyond its elastic buckling load."""
    what, remedy = describe(response, found)
    return (
        f"{what} at {found.elastic_stress / 1e6:.0f} MPa, and its stress reaches {found.stress / 1e6:.0f} MPa, so the "
        f"elastic stresses do not hold; {remedy}"
    )


def may_buckle(whose: str, bound: float) -> str:
    """The sentence for members that the closed-form bound does not clear, in a model that cannot say more."""
    return (
        f"{whose} stress is {bound:.2f} times a safe estimate of the buckling stress, and this model cannot "
        f"tell whether the panel buckles; {NEEDS_MEMBERS}"
    )


def _supported_stress(response: PanelResponse) -> float:
    """The primary stress that buckles the weakest field of the plating, if that is simply supported and elastic."""
    return min(plate_buckling_stress(response.material, t, a, b) for a, b, t in outer_plates(response.geometry))


def _check_elastic_stability(response: SolvedResponse, limits: Bounds, kinds: Collection[str]) -> None:
    """Fails the checks of these kinds if the panel buckles, and warns if a stiffener is near to it."""
    if response.stability is None:
        if limits.stiffeners >= 1:
            response.invalidate("member_buckling", may_buckle("the stiffeners'", limits.stiffeners), kinds)
    elif found := response.stability.buckling(plasticity=False, least=_NEAR_ELASTIC):
        if found.utilisation >= 1:
            response.invalidate("member_buckling", buckled(response, found), kinds)
        elif found.mode != "plating":
            what, remedy = describe(response, found)
            share = f"the load is {found.utilisation:.2f} of that at which {what} by elastic theory"
            response.warn("near_buckling", f"{share}; {_MARGIN}, {remedy}")


def _warn_of_plating(response: SolvedResponse, stresses: PeakStresses, bound: float) -> None:
    metal = response.material
    by_rule, remedy = johnson_ostenfeld(_supported_stress(response), metal.yield_stress), _WORDS["plating"][1]
    if stresses.primary > by_rule:
        response.warn(
            "plating_buckling",
            f"a compression of {stresses.primary / 1e6:.0f} MPa is past {by_rule / 1e6:.0f} MPa, the buckling stress "
            f"that class rules give the plating as simply supported; {_MARGIN}, {remedy}",
        )
        return
    # Once a stiffener yields, the elastic stress that it puts into the plating is too high to judge by.
    limit = max((member.material.yield_stress for member in response.geometry.stiffeners), default=0.0)
    if stresses.stiffeners > limit and stresses.primary < _NOTABLE_PRIMARY * by_rule:
        return
    stress = max(stresses.primary + sum(stresses.plating), sum(stresses.inner_bottom))
    if not stress or not bound or stress < _NEAR_PLATING * johnson_ostenfeld(stress / bound, metal.yield_stress):
        return
    if response.stability and (found := response.stability.buckling("plating", least=_NEAR_PLATING)):
        response.warn(
            "plating_buckling",
            f"the load is {found.utilisation:.2f} of that at which {describe(response, found)[0]}, with plasticity "
            f"allowed for; {_MARGIN}, {remedy}",
        )


def review_stability(
    response: SolvedResponse, criteria: Sequence[Criterion], passed: Sequence[bool], buckling_stress: float | None
) -> None:
    """Warns of plating that is near buckling, and fails the elastic checks of a panel that buckles.

    `buckling_stress` is the primary stress at which the panel's own model buckles, if that is known.
    """
    geometry, compression = response.geometry, -response.least_primary_stress
    # A flat plate has no stress in its plane but the primary one.
    if compression <= 0 and not (geometry.longitudinals or geometry.frames or geometry.radius):
        return
    elastic_kinds = {
        each.kind for each, passes in zip(criteria, passed, strict=True) if passes and not each.allows_yield
    }
    if buckling_stress is not None and compression >= buckling_stress:
        response.invalidate(
            "whipping_buckling",
            f"with whipping the compression reaches {compression / 1e6:.0f} MPa, past the buckling stress of "
            f"{buckling_stress / 1e6:.0f} MPa, so the elastic stresses do not hold; stiffen the panel",
            elastic_kinds,
        )
        return
    if not geometry.stiffeners and (geometry.inner_bottom or response.panel.rigidities):
        return
    stresses = peak_stresses(response)
    limits = bounds(geometry, stresses)
    if elastic_kinds and max(limits) >= 1:
        _check_elastic_stability(response, limits, elastic_kinds)
    # The dtmb1706 model has no buckling stress of its own.
    is_unknown = buckling_stress is None and compression > 0 and not response.stability
    if is_unknown and (share := compression / _supported_stress(response)) >= 1:
        response.invalidate("member_buckling", may_buckle("the plating's", share), elastic_kinds)
    _warn_of_plating(response, stresses, limits.plating)
