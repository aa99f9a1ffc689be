"""Probes as nodes of the mesh."""

from dataclasses import dataclass
from typing import NamedTuple

from hullslam._case.analysis import Probe
from hullslam._export.curvature import slope
from hullslam._export.lines import nearest
from hullslam._export.mesh import INNER_BOTTOM, PLATING, Mesh
from hullslam._structure.geometry import PanelGeometry, Stiffener
from hullslam._structure.panel import Panel
from hullslam._structure.position import TOUCHING
from hullslam._util.errors import InputError


class ProbePlace(NamedTuple):
    at: list[float]
    """The probe's x and y in the panel's coordinates."""
    member: Stiffener | None
    """The stiffener whose web or flange the probe reads."""


@dataclass(frozen=True)
class ProbeNode:
    name: str
    node: int
    """The node, which lies on a mid-surface."""
    side: int
    """The face of the shells that is read: 1 faces inward, -1 faces outward, and 0 is the mid-surface of a web."""
    corners: dict[int, int]
    """The shells around the node, each with the index of its corner there."""
    normal: int
    """The axis of the panel that is normal to those shells."""
    slope: float
    """The angle at which the plating rises to port there. Results in ship axes are turned by it."""


def middle_probe(panel: Panel, geometry: PanelGeometry) -> Probe:
    """Returns a probe in the middle of a central plate field."""
    x, y = (sum(lines[(k := (len(lines) - 1) // 2) : k + 2]) / 2 for lines in map(geometry.lines, (0, 1)))
    return Probe.model_construct(name="middle", x=panel.origin[0] + x, y=panel.origin[1] + y)


def place_of(panel: Panel, geometry: PanelGeometry, probe: Probe, key: str) -> ProbePlace:
    """Finds a probe on the panel. A flange is read above its web, and at a crossing the longitudinal is read."""
    at = [probe.x - panel.origin[0], probe.y - panel.origin[1]]
    if probe.face in ("flange", "web"):
        for member in geometry.stiffeners:
            if section := member.section:
                reach = max(section.flange_width, section.web_thickness) / 2 + section.flange_offset + TOUCHING
                if abs(member.position - at[1 - member.axis]) <= reach:
                    at[1 - member.axis] = member.position
                    return ProbePlace(at, member)
    elif probe.face != "inner_bottom" or geometry.inner_bottom:
        return ProbePlace(at, None)
    raise InputError(
        f"{key}.face ({probe.name}): there is no {probe.face} at x = {probe.x:g} m, y = {probe.y:g} m; "
        "put the probe on a stiffener's line, or use another face"
    )


def probe_node(mesh: Mesh, probe: Probe, place: ProbePlace) -> ProbeNode:
    x, y = map(nearest, mesh.plan, place.at)
    if place.member is None:
        role = INNER_BOTTOM if probe.face == "inner_bottom" else PLATING
        part = next(part for part in mesh.parts if part.role == role)
        z, side = float(part.lines[2][0]), -1 if probe.face == "outer" else 1
    else:
        part, *flange = (part for part in mesh.parts if part.member is place.member)
        foot, top = part.lines[2][[0, -1]].tolist()
        is_hanging = foot > 0
        z, side = foot if is_hanging else top, 0
        if probe.face == "web":
            z = nearest(part.lines[2], (foot + top) / 2)
        elif flange:
            part, side = flange[0], -1 if is_hanging else 1
    node = mesh.node((x, y, z))
    corners = dict(mesh.corners(node, part))
    return ProbeNode(str(probe.name), node, side, corners, part.normal, float(slope(mesh.geometry, y)))
