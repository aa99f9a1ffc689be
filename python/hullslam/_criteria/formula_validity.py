"""The limits of validity that several of the hand methods share."""

from hullslam._criteria.fields import field_ends
from hullslam._plugin_api.criterion import Check, PanelResponse

# The greatest load on a plate, over the uniform load that stands for it.
_MAX_UNEVEN = 2.0
# A clamped arch can snap through once its rise is more than about one thickness, and a pinned one at under a third.
_MAX_RISE = 0.25


def snap_through(response: PanelResponse, kind: str, span: float, thickness: float) -> str | None:
    """Why a method for flat plates does not hold for a curved plate this wide, or None if it does.

    Plating that is hollow toward the water is stronger than flat plating, so the method is safe there.
    """
    radius = response.geometry.radius
    if radius is None or (rise := span * span / (8 * radius)) <= _MAX_RISE * thickness:
        return None
    return (
        f"{kind} is for flat plating, and this plating bulges {1e3 * rise:.3g} mm into the water over "
        f"{span:.3g} m, so it may snap through; use permanent_set"
    )


def failed(check: Check, reason: str | None) -> Check:
    """The check itself, or with a reason, a failure that keeps the value found among its details."""
    if reason is None or check.value is None:
        return check
    return Check(
        None, check.limit, check.x, check.y, {**check.details, "failure": reason, "unreliable_value": check.value}
    )


def warn_unless_steel(response: PanelResponse, basis: str, remedy: str) -> None:
    if not (metal := response.material).is_steel:
        response.warn(
            "not_steel",
            f"{basis}, but this metal has a modulus of {metal.youngs_modulus / 1e9:.0f} GPa and a density of "
            f"{metal.density:.0f} kg/m3, so it is no steel; {remedy}",
        )


def warn_if_dynamic(response: PanelResponse, kind: str) -> None:
    if not all(load.steady for load in response.loads):
        response.warn(
            "static_method",
            f"{kind} takes the slam's pressure as static, but a sudden load can have up to twice the effect; "
            "check the panel with von_mises or permanent_set too",
        )


def warn_unless_clamped(response: PanelResponse, kind: str) -> None:
    if any(field_ends(response, axis) != ("clamped",) for axis in (0, 1)):
        response.warn(
            "not_clamped",
            f"{kind} is for clamped plating, and this panel's edges can rotate, so it may allow too much; "
            "use permanent_set",
        )


def warn_if_uneven(response: PanelResponse, kind: str, greatest: float, uniform: float) -> None:
    if greatest > _MAX_UNEVEN * uniform:
        share = f"{uniform / greatest:.2g} of its local peak (the bound is {1 / _MAX_UNEVEN:g})"
        response.warn(
            "uneven_load",
            f"{kind} spreads the load over one half-sine dent, where it counts as {share}, "
            "so the dent under the load may be deeper; use permanent_set",
        )


def warn_of_whole_panel(response: PanelResponse, kind: str) -> None:
    response.warn(
        "whole_panel",
        f"{kind} of a whole panel gives an order of magnitude: no test supports it, and it assumes that no "
        'stiffener buckles, trips or shears; check part = "plating" too, and use permanent_set with part = "panel"',
    )
