"""The dent for ParaView: as a mesh of every plate, and as values on the points of the envelope."""

from collections.abc import Sequence
from pathlib import Path

import meshio  # type: ignore[import-untyped]
import numpy as np

from hullslam._export.curvature import in_space
from hullslam._export.dent_grids import DentGrids
from hullslam._export.envelope_grids import MEMBER_FACES, PanelEnvelope
from hullslam._util.arrays import Array

_PARTS = ("plating", "inner_bottom", "web", "flange")
_SKINS = {"outer": "plating", "inner": "plating", "inner_bottom": "inner_bottom"}


def _sampled(x: Array, y: Array, values: Array, at: Array) -> Array:
    """Interpolates a grid at points. It gives zero outside the grid."""
    i, j = (np.clip(np.searchsorted(lines, at[:, k]) - 1, 0, len(lines) - 2) for k, lines in enumerate((x, y)))
    s, t = (at[:, 0] - x[i]) / (x[i + 1] - x[i]), (at[:, 1] - y[j]) / (y[j + 1] - y[j])
    low, high = (values[k, j] * (1 - t) + values[k, j + 1] * t for k in (i, i + 1))
    return np.where(np.maximum(np.abs(s - 0.5), np.abs(t - 0.5)) < 0.501, low * (1 - s) + high * s, 0)


def _on_envelope(panel: PanelEnvelope, column: str) -> Array:
    values = np.zeros(len(panel.table))
    if panel.dent is None:
        return values
    grids, at = DentGrids(panel.geometry, panel.dent), panel.table.select("x", "y").to_numpy() - panel.origin[:2]
    for face, part in _SKINS.items():
        rows = np.flatnonzero((panel.table["face"] == face).to_numpy())
        if len(rows) and part in panel.dent["part"]:
            values[rows] = _sampled(*grids.skin(part, column), at[rows])
    sections = {id(member): rows for member, rows in grids.members()}
    for member, rows in (pair for face in MEMBER_FACES for pair in panel.members(face)):
        if (own := sections.get(id(member))) is not None:
            values[rows] = np.interp(at[rows, member.axis], own["at"], own[column])
    return values


def dent_point_data(panels: Sequence[PanelEnvelope]) -> dict[str, Array]:
    """Returns the set and the plastic strain at each row of the envelopes, or nothing if no panel has a dent."""
    if all(panel.dent is None for panel in panels):
        return {}
    columns = {"permanent_set": "w", "plastic_strain": "plastic_strain"}
    return {name: np.concatenate([_on_envelope(panel, column) for panel in panels]) for name, column in columns.items()}


def write_dent_vtu(panels: Sequence[PanelEnvelope], path: Path) -> None:
    """Writes the mid-surface of every plate in its dented shape. Panels and parts are numbered."""
    points, quads, values, start = [], [], [], 0
    for panel in panels:
        if (rows := panel.dent) is None:
            continue
        places, moves = rows.select(*"xyz").to_numpy(), rows.select(*"uvw").to_numpy()
        before, after = (
            np.column_stack([x, *in_space(panel.geometry, y, z)]) for x, y, z in (places.T, (places + moves).T)
        )
        points.append(after + panel.origin)
        values.append(
            {
                "displacement": after - before,
                "permanent_set": moves[:, 2],
                "plastic_strain": rows["plastic_strain"].to_numpy(),
                "part": rows["part"].replace_strict(_PARTS, range(len(_PARTS))).to_numpy().astype(np.uint8),
                "panel": np.full(len(rows), panel.number, np.int32),
            }
        )
        for plate in DentGrids(panel.geometry, rows).plates:
            grid = start + np.arange(plate["x"].size, dtype=np.int32).reshape(plate["x"].shape)
            quads.append(np.stack([grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]], axis=-1).reshape(-1, 4))
            start += grid.size
    data = {name: np.concatenate([each[name] for each in values]) for name in values[0]}
    meshio.vtu.write(path, meshio.Mesh(np.vstack(points), [("quad", np.vstack(quads))], point_data=data))
