"""The point of a panel that is nearest to yield, where each member may be of its own metal."""

from typing import Any, NamedTuple

import numpy as np

from hullslam._plugin_api.criterion import PanelResponse
from hullslam._structure.geometry import Stiffener
from hullslam._structure.position import TOUCHING

STIFFENER_FACES = ("flange", "web")


class StressPeak(NamedTuple):
    """A row of the envelope, with the yield stress of the metal there."""

    row: dict[str, Any]
    yield_stress: float

    @property
    def ratio(self) -> float:
        """The von Mises stress over the yield stress."""
        return float(self.row["von_mises"] / self.yield_stress)


def _on_mixed_stiffeners(response: PanelResponse, face: str, members: list[Stiffener]) -> StressPeak | None:
    rows = response.envelope.filter(face=face)
    if rows.is_empty():
        return None
    x, y, along_x, along_y, stress = (rows[name].to_numpy() for name in ("x", "y", "sigma_x", "sigma_y", "von_mises"))
    # Where two members cross, the direction of the normal stress shows which of them a row belongs to.
    across = y - response.panel.origin[1], x - response.panel.origin[0]
    may_run_along = np.abs(along_x) >= np.abs(along_y), np.abs(along_y) >= np.abs(along_x)
    limits = np.full(len(rows), np.inf)
    for member in members:
        assert member.section is not None
        reach = member.section.flange_width + TOUCHING if face == "flange" else TOUCHING
        own = may_run_along[member.axis] & (np.abs(across[member.axis] - member.position) <= reach)
        limits[own] = np.minimum(limits[own], member.material.yield_stress)
    limits[np.isinf(limits)] = min(member.material.yield_stress for member in members)
    worst = int((stress / limits).argmax())
    return StressPeak(rows.row(worst, named=True), float(limits[worst]))


def peak_on_face(response: PanelResponse, face: str) -> StressPeak | None:
    """The point of one face that is nearest to yield, or None if the panel has no such face."""
    geometry = response.geometry
    if face in STIFFENER_FACES:
        members = [member for member in geometry.stiffeners if member.section]
        if not members:
            return None
        if len({member.material.yield_stress for member in members}) > 1:
            return _on_mixed_stiffeners(response, face, members)
        metal = members[0].material
    elif face == "inner_bottom":
        if geometry.inner_bottom is None:
            return None
        metal = geometry.inner_bottom.material
    else:
        metal = geometry.material
    row = response.worst("von_mises", face)
    return None if row is None else StressPeak(row, metal.yield_stress)


def peak_among(response: PanelResponse, faces: tuple[str, ...]) -> StressPeak | None:
    """The point of these faces that is nearest to yield, or None if the panel has none of them."""
    peaks = (peak_on_face(response, face) for face in faces)
    return max(filter(None, peaks), key=lambda peak: peak.ratio, default=None)


def panel_peak(response: PanelResponse) -> StressPeak:
    """The point of the whole panel that is nearest to yield."""
    stresses = response.geometry._yield_stresses
    if len(stresses) == 1:
        row = response.worst()
        assert row is not None
        return StressPeak(row, stresses[0])
    peak = peak_among(response, ("outer", "inner", *STIFFENER_FACES, "inner_bottom"))
    assert peak is not None
    return peak
