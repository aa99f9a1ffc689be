"""Warnings that several of the hand methods share."""

from hullslam._criteria.equivalent_plate import EquivalentPlate, field_ends
from hullslam._plugin_api.criterion import PanelResponse

# The greatest load on a sheet over the uniform load that stands for it.
_MAX_UNEVEN = 2.0


def warn_if_dynamic(response: PanelResponse, kind: str) -> None:
    if not all(load.steady for load in response.loads):
        response.warn(
            "static_method",
            f"{kind} takes the slam's pressure as static, but a sudden load can do up to twice as much; "
            "check the panel with von_mises or permanent_set too",
        )


def warn_unless_clamped(response: PanelResponse, kind: str) -> None:
    if any(field_ends(response.panel, axis) != ("clamped",) for axis in (0, 1)):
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


def warn_if_built_up(response: PanelResponse, kind: str, plate: EquivalentPlate) -> None:
    if plate.is_built_up:
        response.warn(
            "whole_panel",
            f"{kind} of a whole panel gives an order of magnitude: no test supports it, and it assumes that no "
            'stiffener buckles, trips or shears; check part = "plating" too, and the stiffeners by finite elements',
        )
