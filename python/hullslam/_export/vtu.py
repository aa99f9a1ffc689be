"""The envelope as a mesh for ParaView. Each skin is a surface, and each flange and web is a line."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import meshio  # type: ignore[import-untyped]
import numpy as np
import polars as pl
from numpy.typing import NDArray

from hullslam._export.curvature import in_space
from hullslam._export.dent_vtu import dent_point_data
from hullslam._export.envelope_grids import PanelEnvelope, Rows
from hullslam._results.schemas import ENVELOPE_ROWS, FACES
from hullslam._structure.geometry import PanelGeometry, Stiffener
from hullslam._util.arrays import Array
from hullslam._util.errors import InputError

_VALUES = [column for column in ENVELOPE_ROWS if column not in ("x", "y", "face")]


def _member_height(geometry: PanelGeometry, member: Stiffener, face: str) -> float:
    """Returns the height of the outer face of a flange, or of the middle of a web."""
    assert member.section
    depth = member.plate_thickness / 2 + (member.section.height if face == "flange" else member.section.web_height / 2)
    inner = geometry.inner_bottom
    return inner.height - depth if inner and any(member is own for own in inner.longitudinals) else depth


def _pieces(panel: PanelEnvelope, girth: Array) -> Iterator[tuple[Array | float, Rows]]:
    """Yields each piece's height above the plating's mid-surface, and its rows as a grid or a line."""
    geometry = panel.geometry
    seams, halves = np.array([(strake.y[0], strake.thickness / 2) for strake in geometry.strakes]).T
    for face, side in (("outer", -1), ("inner", 1)):
        rows = panel.skin(face)
        yield side * halves[np.searchsorted(seams[1:], girth[rows])], rows
    if inner := geometry.inner_bottom:
        yield inner.height + inner.thickness / 2, panel.skin("inner_bottom")
    for face in ("flange", "web"):
        for member, rows in panel.members(face):
            yield _member_height(geometry, member, face), rows


def _cells(rows: Rows) -> tuple[str, Rows]:
    if rows.ndim == 1:
        return "line", np.column_stack([rows[:-1], rows[1:]])
    return "quad", np.stack([rows[:-1, :-1], rows[1:, :-1], rows[1:, 1:], rows[:-1, 1:]], axis=-1).reshape(-1, 4)


def write_vtu(panels: Sequence[PanelEnvelope], path: Path) -> None:
    """Writes a point for each row of the envelope. Panels and faces are numbered, so no name enters the file."""
    if not panels:
        raise InputError("every panel buckled, so there is no envelope to write; see the checks")
    table = pl.concat([panel.table for panel in panels])
    points = np.column_stack([table["x"].to_numpy(), table["y"].to_numpy(), np.zeros(len(table))])
    numbers = np.repeat([panel.number for panel in panels], [len(panel.table) for panel in panels]).astype(np.int32)
    faces = table["face"].replace_strict(FACES, range(len(FACES)), return_dtype=pl.UInt8).to_numpy()
    cells: dict[str, list[NDArray[np.int32]]] = {}
    start = 0
    for panel in panels:
        own = points[start : start + len(panel.table)]
        girth = own[:, 1] - panel.origin[1]
        for height, rows in _pieces(panel, girth):
            own[rows, 2] = height
            shape, corners = _cells(rows + start)
            cells.setdefault(shape, []).append(corners.astype(np.int32))
        if panel.geometry.radius:
            across, own[:, 2] = in_space(panel.geometry, girth, own[:, 2])
            own[:, 1] = panel.origin[1] + across
        own[:, 2] += panel.origin[2]
        start += len(own)
    values: dict[str, Any] = {column: table[column].cast(pl.Float32).to_numpy() for column in _VALUES}
    values |= dent_point_data(panels)
    blocks = [(shape, np.concatenate(some)) for shape, some in cells.items()]
    meshio.vtu.write(path, meshio.Mesh(points, blocks, point_data=values | {"panel": numbers, "face": faces}))
