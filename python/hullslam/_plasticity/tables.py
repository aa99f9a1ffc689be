"""A dent's shape and load curve as the tables that a result keeps for its figures."""

from typing import Any, cast

import numpy as np
import polars as pl

from hullslam._backend.plastic import Dent
from hullslam._plugin_api.criterion import PanelResponse

# A longer curve is thinned out to about this many points.
_MAX_CURVE_POINTS = 5000


def _shape_table(dent: Dent, offset: tuple[float, float]) -> pl.DataFrame:
    sizes = [shape.plastic_strains.size for shape in dent.shapes]
    rows, columns = np.hstack([np.indices(shape.plastic_strains.shape).reshape(2, -1) for shape in dent.shapes])
    places = np.vstack([shape.places.reshape(-1, 3) for shape in dent.shapes]) + np.array([*offset, 0])
    displacements = np.vstack([shape.displacements.reshape(-1, 3) for shape in dent.shapes])
    plates = np.repeat(np.arange(len(sizes)), sizes)
    return pl.DataFrame(
        {
            "part": pl.Series([shape.part for shape in dent.shapes]).gather(plates),
            "plate": plates.astype(np.uint32),
            "row": rows.astype(np.uint16),
            "column": columns.astype(np.uint16),
            **dict(zip("xyz", places.T, strict=True)),
            **dict(zip("uvw", displacements.T, strict=True)),
            "plastic_strain": np.concatenate([shape.plastic_strains.ravel() for shape in dent.shapes]),
        }
    )


def _curve_table(dent: Dent) -> pl.DataFrame:
    curve = dent.curve
    count = len(curve.time)
    extremes = np.array([count - 1, np.abs(curve.deflection).argmax(), np.abs(curve.force).argmax()])
    kept = np.union1d(np.arange(0, count, 1 + count // _MAX_CURVE_POINTS), extremes)
    return pl.DataFrame({name: values[kept] for name, values in vars(curve).items()}, nan_to_null=True)


def attach_dent(response: PanelResponse, corner: tuple[float, float], dent: Dent) -> None:
    """Leaves the tables `dent_shape` and `dent_curve` on the result. Places are from the panel's own corner."""
    if dent.shapes and dent.plastic_strain > 0 and getattr(response, "keeps_attachments", False):
        origin, solved = response.panel.origin, cast(Any, response)
        solved.attach("dent_shape", _shape_table(dent, (corner[0] - origin[0], corner[1] - origin[1])))
        solved.attach("dent_curve", _curve_table(dent))
