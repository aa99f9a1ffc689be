"""The envelope as a mesh for ParaView: each skin as quadrilaterals at its own height, each flange as a line."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import meshio  # type: ignore[import-untyped]
import numpy as np
import polars as pl
from numpy.typing import NDArray

from hullslam._report.envelope_grids import flanges, skin
from hullslam._report.ranking import Ranking, Row
from hullslam._results.schemas import ENVELOPE_ROWS, FACES
from hullslam._structure.profile import parse_profile
from hullslam._util.errors import InputError

_VALUES = ENVELOPE_ROWS[3:]

Rows = NDArray[np.intp]


def _pieces(envelope: pl.DataFrame, panel: Row) -> Iterator[tuple[str, float, Rows]]:
    """Each surface's face, its height above the plating's mid-surface, and its rows as a grid or a line."""
    half = (panel["thickness"] - panel["corrosion"]) / 2
    heights = {"outer": -half, "inner": half}
    if far := panel.get("inner_bottom"):
        heights["inner_bottom"] = far["height"] + far["thickness"] / 2
    for face, height in heights.items():
        yield face, height, skin(envelope, face)
    for members, rows in flanges(envelope, panel):
        section = parse_profile(panel[members]["profile"])
        yield "flange", half + section.web_height + section.flange_thickness, rows


def _cells(rows: Rows) -> tuple[str, Rows]:
    if rows.ndim == 1:
        return "line", np.column_stack([rows[:-1], rows[1:]])
    return "quad", np.stack([rows[:-1, :-1], rows[1:, :-1], rows[1:, 1:], rows[:-1, 1:]], axis=-1).reshape(-1, 4)


def write_vtu(ranking: Ranking, path: Path) -> None:
    """A point for each row of the envelope. Panels and faces are given by number, so no name enters the file."""
    table = ranking.tables["envelope"]
    if table.is_empty():
        raise InputError("every panel buckled, so there is no envelope to write; see the checks")
    numbers = {name: number for number, name in enumerate(ranking.panels)}
    z, panels, faces = np.zeros(len(table)), np.zeros(len(table), np.int32), np.zeros(len(table), np.uint8)
    cells: dict[str, list[NDArray[np.int32]]] = {}
    start = 0
    for name, envelope in ranking.envelopes.items():
        panel = ranking.panels[name]
        for face, height, rows in _pieces(envelope, panel):
            rows = rows + start
            z[rows], panels[rows], faces[rows] = panel["z"] + height, numbers[name], FACES.index(face)
            shape, corners = _cells(rows)
            cells.setdefault(shape, []).append(corners.astype(np.int32))
        start += len(envelope)
    values: dict[str, Any] = {column: table[column].cast(pl.Float32).to_numpy() for column in _VALUES}
    mesh = meshio.Mesh(
        np.column_stack([table["x"].to_numpy(), table["y"].to_numpy(), z]),
        [(shape, np.concatenate(some)) for shape, some in cells.items()],
        point_data=values | {"panel": panels, "face": faces},
    )
    meshio.vtu.write(path, mesh)
