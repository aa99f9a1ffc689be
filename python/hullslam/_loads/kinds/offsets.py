"""The offsets of half a hull section."""

from typing import Annotated, Any, Self

from pydantic import Field, ValidationError, ValidatorFunctionWrapHandler, field_validator, model_validator

from hullslam._util.errors import at
from hullslam._util.keys import Keys
from hullslam.units import Length

MAX_OFFSETS = 1000
_MIN_HALF_BREADTH = 1e-3
# Offsets that differ by less than this many metres are equal.
_ROUND_OFF = 1e-9

_Column = Annotated[tuple[Annotated[Length, Field(ge=-1e4, le=1e4)], ...], Field(max_length=MAX_OFFSETS)]


class Offsets(Keys):
    """Half a section, from the keel outward. It is straight between its rows."""

    y: _Column
    """The horizontal distances from the keel. They start at 0 and increase."""
    z: _Column
    """The heights above any baseline. They never decrease."""

    @property
    def bottom_rows(self) -> int:
        """The number of rows up to a vertical side, or of all rows."""
        return next(count for count, y in enumerate(self.y, 1) if y >= self.y[-1] - _ROUND_OFF)

    @field_validator("y", "z", mode="wrap")
    @classmethod
    def _names_the_row(cls, given: Any, read: ValidatorFunctionWrapHandler) -> Any:
        try:
            return read(given)
        except ValidationError as error:
            if not (place := error.errors()[0]["loc"]) or not isinstance(row := place[0], int):
                raise
            value = str(error.errors()[0]["input"]).replace("nan", "NaN")
            raise at(
                (row,), f"row {row + 1} has {value:.40}; give a length of at most 10 km, in m or with a unit"
            ) from None

    def _fault(self, row: int) -> tuple[str, str] | None:
        """Returns the column that is wrong in a row, and what is wrong with it."""
        if row == 0:
            return ("y", "is not at the keel; start with y = 0, and give one side only") if self.y[0] else None
        outward, upward = self.y[row] - self.y[row - 1], self.z[row] - self.z[row - 1]
        if outward < -_ROUND_OFF:
            return "y", f"lies inside row {row}; list the rows from the keel outward, and end at the greatest breadth"
        if upward < -_ROUND_OFF:
            return "z", f"lies below row {row}, where air would be trapped; z is the height, so it must not decrease"
        if outward <= _ROUND_OFF and upward <= _ROUND_OFF:
            return "y", f"repeats row {row}; delete one of them"
        if outward <= _ROUND_OFF and abs(self.y[-1] - self.y[row]) > _ROUND_OFF:
            return "y", f"has the same y as row {row}; only the last rows may form a vertical side"
        return None

    @model_validator(mode="after")
    def _is_a_section(self) -> Self:
        if len(self.y) != len(self.z):
            short, row = "y" if len(self.y) < len(self.z) else "z", min(len(self.y), len(self.z)) + 1
            counts = f"y has {len(self.y)} values and z has {len(self.z)}"
            raise at((short,), f"row {row} has no {short}, since {counts}; give both for every row")
        if len(self.y) < 2:
            raise at(("y",), f"row {len(self.y) + 1} is missing; give at least the keel and one row beyond it")
        for row in range(len(self.y)):
            if fault := self._fault(row):
                raise at((fault[0], row), f"row {row + 1} (y = {self.y[row]:g} m, z = {self.z[row]:g} m) {fault[1]}")
        if self.y[-1] < _MIN_HALF_BREADTH:
            raise at(("y",), f"the last row, {len(self.y)}, is within 1 mm of the keel; check the offsets' unit")
        return self
