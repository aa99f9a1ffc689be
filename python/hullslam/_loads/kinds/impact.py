"""The slam of a flat bottom: a triangular pulse whose peak grows with the square of the speed."""

from typing import Annotated, Self

from numpy.typing import ArrayLike
from pydantic import Field, model_validator

from hullslam._loads.kinds.pulses import Duration, Rise, check_rise, triangle, triangle_corners
from hullslam._plugin_api.load import Load
from hullslam._util.arrays import Array
from hullslam.units import Number, Speed

EntrySpeed = Annotated[Speed, Field(ge=1e-3, le=1e3)]


class Impact(Load):
    """A triangular pulse whose peak is the coefficient times the dynamic pressure of the water, for a flat bottom."""

    kind = "impact"
    piecewise_linear = True
    velocity: EntrySpeed
    """The speed of the bottom relative to the water, positive downward."""
    coefficient: Annotated[Number, Field(gt=0, le=1e4)]
    """The peak pressure divided by half the water's density times the square of the velocity."""
    duration: Duration
    """The length of the whole pulse."""
    rise: Rise | None = None
    """The time to the peak. Default: half the duration."""

    @model_validator(mode="after")
    def _rises_in_time(self) -> Self:
        check_rise(self.rise, self.duration)
        return self

    def corners(self) -> ArrayLike:
        return triangle_corners(self.rise, self.duration)

    def history(self, t: Array) -> Array:
        peak = self.coefficient * self.water_density * self.velocity**2 / 2
        return peak * triangle(t, self.rise, self.duration)
