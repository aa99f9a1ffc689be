"""Probes as nodes of the mesh."""

from dataclasses import dataclass

import numpy as np

from hullslam._case.analysis import Probe
from hullslam._export.mesh import Mesh, members, sections
from hullslam._structure.panel import Panel
from hullslam._structure.position import TOUCHING
from hullslam._util.errors import InputError

Place = tuple[list[float], int | None]
"""A point in the panel's coordinates, and the axis along which the flange runs that is read there."""


@dataclass(frozen=True)
class ProbeNode:
    name: str
    node: int
    """On a mid-surface."""
    side: int
    """The face of its shells: 1 is the one that faces inward, -1 the other, and 0 the top of a flat bar."""
    corners: dict[int, int]
    """Those shells, each with the index of that corner."""


def middle_probe(panel: Panel) -> Probe:
    """In the middle of the plate field nearest the panel's centre."""
    (x, y, _), (bay, spacing) = panel.origin, panel.field_size
    along, across = panel.frames.count // 2 + 0.5, panel.longitudinals.count // 2 + 0.5
    return Probe.model_construct(name="middle", x=x + along * bay, y=y + across * spacing)


def place_of(panel: Panel, probe: Probe, key: str) -> Place:
    """A flange is read over its web."""
    at = [probe.x - panel.origin[0], probe.y - panel.origin[1]]
    if probe.face == "flange":
        for axis, section in enumerate(sections(panel)):
            if section:
                reach = max(section.flange_width, section.web_thickness) / 2 + section.flange_offset + TOUCHING
                for line in members(panel, axis).tolist():
                    if abs(line - at[1 - axis]) <= reach:
                        at[1 - axis] = line
                        return at, axis
    elif probe.face != "inner_bottom" or panel.inner_bottom:
        return at, None
    raise InputError(
        f"{key}.face ({probe.name}): there is no {probe.face} at x = {probe.x:g} m, y = {probe.y:g} m; "
        "put the probe on a stiffener's line, or use another face"
    )


def probe_node(mesh: Mesh, panel: Panel, probe: Probe, place: Place) -> ProbeNode:
    at, axis = place
    x, y = (float(lines[np.abs(lines - a).argmin()]) for lines, a in zip(mesh.shell_parts[0].lines, at, strict=False))
    if axis is not None:
        shell_part = [shell_part for shell_part in mesh.shell_parts if shell_part.runs == (axis,)][-1]
    else:
        shell_part = mesh.shell_parts[probe.face == "inner_bottom"]
    side = -1 if probe.face == "outer" else int(len(shell_part.lines[2]) == 1)
    node = mesh.node((x, y, float(shell_part.lines[2][-1])))
    return ProbeNode(str(probe.name), node, side, dict(mesh.corners(node, shell_part)))
