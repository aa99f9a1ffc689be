"""The `envelope` table, filled as panels finish, so that its rows are never held twice."""

from collections.abc import Mapping, Sequence
from itertools import accumulate

import numpy as np
import polars as pl

from hullslam._backend.job import Response
from hullslam._results.schemas import ENVELOPE_ROWS, FACES
from hullslam._results.tables import picked, repeated, table_of_columns
from hullslam._util import limits
from hullslam._util.errors import InputError

_NUMBERS = [name for name in ENVELOPE_ROWS if name != "face"]


class Envelopes:
    def __init__(self, counts: Mapping[str, int]) -> None:
        """`counts` gives the number of each panel's rows, by its name."""
        if (rows := sum(counts.values())) > limits.RESULT_ROWS:
            fault = f"the envelope would have {rows:,} rows, over the limit of {limits.RESULT_ROWS:,}"
            raise InputError(f"{fault}; give a coarser analysis.grid or split the case")
        self._counts, self._ends = counts, dict(zip(counts, accumulate(counts.values()), strict=True))
        self._numbers, self._faces = np.empty((len(_NUMBERS), rows)), np.empty(rows, np.uint8)
        self._entered = dict.fromkeys(counts, False)

    def enter(self, name: str, origin: Sequence[float], response: Response) -> None:
        """Takes a panel's rows, which are in its own coordinates."""
        rows = slice(self._ends[name] - self._counts[name], self._ends[name])
        moved = {"x": response.envelope["x"] + origin[0], "y": response.envelope["y"] + origin[1]}
        for column, numbers in zip(_NUMBERS, self._numbers, strict=True):
            numbers[rows] = moved.get(column, response.envelope[column])
        self._faces[rows] = response.faces
        self._entered[name] = True

    def table(self) -> pl.DataFrame:
        """A panel that was not entered, having buckled, has no rows."""
        numbers, faces = self._numbers, self._faces
        entered, counts = list(self._entered.values()), list(self._counts.values())
        if not all(entered):
            kept = np.repeat(entered, counts)
            numbers, faces = numbers.compress(kept, axis=1), faces[kept]
        panels = repeated(list(self._counts), np.multiply(counts, entered))
        labels = {"panel": panels, "face": picked(FACES, faces.astype(np.uint32))}
        return table_of_columns("envelope", dict(zip(_NUMBERS, numbers, strict=True)) | labels)
