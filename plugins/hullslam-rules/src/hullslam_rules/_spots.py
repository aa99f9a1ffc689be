"""The points of a panel at which the stress range may be greatest, and the thickness of the metal there.

The envelope holds peaks, not ranges, so several points are tried.
"""

from typing import Any

import numpy as np

import hullslam

Spot = tuple[float, float, str]

# A peak under this share of the greatest cannot have the greatest range, even if it reverses fully.
_CONTENDER = 0.4
# Points that are nearer than this, in metres, coincide.
_TOUCHING = 1e-6


def candidates(response: hullslam.PanelResponse) -> list[Spot]:
    envelope, panel = response.envelope, response.panel
    table: dict[str, Any] = {name: envelope[name].to_numpy() for name in envelope.columns}
    everywhere = np.ones(len(envelope), bool)
    if not any(load.steady for load in response.loads) and not response.primary_stress(table["x"][0], -np.inf):
        rows = _peaks(table, table["von_mises"] >= _CONTENDER * table["von_mises"].max())
    else:
        # A steady stress may put the peaks where nothing varies, so the field that moves most is searched too.
        liveliest = int((table["w_max"] - table["w_min"]).argmax())
        in_field, edges = everywhere, []
        for axis, (along, across) in enumerate((("x", "y"), ("y", "x"))):
            lines = panel.origin[axis] + np.array(response.geometry.lines(axis))
            bay = int(np.clip(np.searchsorted(lines, table[along][liveliest] - _TOUCHING), 1, len(lines) - 1))
            ends = lines[bay - 1 : bay + 1]
            in_field = in_field & (ends[0] - _TOUCHING <= table[along]) & (table[along] <= ends[1] + _TOUCHING)
            aside = np.abs(table[across] - table[across][liveliest]) + np.where(table["face"] == "outer", 0, np.inf)
            edges += [int((np.abs(table[along] - end) + aside).argmin()) for end in ends]
        rows = [*_peaks(table, everywhere), *_peaks(table, in_field), liveliest, *edges]
    # A thicker strake has the greater thickness correction, so each strake's own peaks are tried too.
    for strake in response.geometry.strakes if len(response.geometry.strakes) > 1 else ():
        offsets = table["y"] - panel.origin[1]
        on_strake = (strake.y[0] <= offsets) & (offsets <= strake.y[1]) & np.isin(table["face"], ("outer", "inner"))
        rows += _peaks(table, on_strake)
    return [(float(table["x"][k]), float(table["y"][k]), str(table["face"][k])) for k in dict.fromkeys(rows)]


def _peaks(table: dict[str, Any], among: Any) -> list[int]:
    """For each face, the rows of the greatest stress along x, along y and by von Mises."""
    faces = (among & (table["face"] == face) for face in np.unique(table["face"][among]))
    return [
        int(np.where(on_face, np.abs(table[column]), -1).argmax())
        for on_face in faces
        for column in ("von_mises", "sigma_x", "sigma_y")
    ]


def thickness_at(response: hullslam.PanelResponse, spot: Spot) -> float:
    """The net thickness through which a crack at a point would grow. Where parts meet, it is the greatest."""
    geometry, (x, y, face) = response.geometry, spot
    across = y - response.panel.origin[1], x - response.panel.origin[0]
    if face == "inner_bottom" and geometry.inner_bottom:
        return geometry.inner_bottom.thickness
    if face in ("flange", "web"):
        members = [(abs(across[m.axis] - m.position), m.section) for m in geometry.stiffeners if m.section]
        nearest = min(gap for gap, _ in members)
        sections = [section for gap, section in members if gap <= nearest + _TOUCHING]
        return max((face == "flange" and each.flange_thickness) or each.web_thickness for each in sections)
    return max(s.thickness for s in geometry.strakes if s.y[0] - _TOUCHING <= across[0] <= s.y[1] + _TOUCHING)
