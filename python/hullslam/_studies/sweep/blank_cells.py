"""The warning for a variant whose row of the table has an empty cell."""

import numpy as np
from numpy.typing import NDArray

from hullslam._studies.sweep.variants import Blank, Numbers, Variants

CODE = "blank_cell"


class BlankCells:
    def __init__(self, variants: Variants) -> None:
        self._variants = variants
        self._is_blank: dict[str, NDArray[np.bool_]] = {}
        """For each key that has an empty cell, whether each variant has one there."""
        for axis in variants.axes:
            if axis.codes is not None and axis.key != "title" and isinstance(axis.levels, list):
                blank = np.array([level is Blank.BLANK for level in axis.levels])
                if blank.any():
                    self._is_blank[axis.key] = blank[axis.codes]

    def added_to(self, codes: tuple[str, ...], numbers: Numbers) -> tuple[str, ...]:
        """Adds the code to the `warnings` of those of these variants that have an empty cell."""
        if not self._is_blank:
            return codes
        blank = np.any([flags[numbers] for flags in self._is_blank.values()], axis=0).tolist()
        pairs = zip(codes, blank, strict=True)
        return tuple(f"{others}, {CODE}".removeprefix(", ") if flag else others for others, flag in pairs)

    @property
    def message(self) -> str:
        places = (f"{key} (first in variant {flags.argmax()})" for key, flags in self._is_blank.items())
        return (
            f"the table has an empty cell under {', '.join(places)}, where the case's own value was used; "
            "fill it in if that is not meant"
        )
