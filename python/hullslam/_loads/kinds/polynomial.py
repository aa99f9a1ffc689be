"""The power series in time of DTMB 1706, A.24c."""

from collections.abc import Mapping
from typing import Annotated, Any

import numpy as np
from numpy.typing import ArrayLike
from pydantic import BeforeValidator, Field

from hullslam._loads.kinds.pulses import Duration, Peak
from hullslam._plugin_api.load import MAX_DEGREE, Fit, Load
from hullslam._util.arrays import Array
from hullslam._util.keys import Number
from hullslam.units import Time


class Samples(Fit):
    """Times and pressures through which a power series is fitted by least squares."""

    at: tuple[Time, ...]
    values: tuple[Peak, ...]


def _fitted(value: Any) -> Any:
    return Samples.model_validate(value).series() if isinstance(value, Mapping) else value


class Polynomial(Load):
    """A power series in time, cut off at its duration."""

    kind = "polynomial"
    coefficients: Annotated[
        tuple[Number, ...],
        Field(min_length=1, max_length=MAX_DEGREE + 1),
        BeforeValidator(_fitted, json_schema_input_type=list[float] | Samples),
    ]
    """The coefficients in Pa, Pa/s, Pa/s² and so on, or samples to fit: { at, values, degree }."""
    duration: Duration
    """The time at which the pressure is cut off."""

    def corners(self) -> ArrayLike:
        return 0, self.duration

    def history(self, t: Array) -> Array:
        return np.where((t >= 0) & (t <= self.duration), np.polynomial.polynomial.polyval(t, self.coefficients), 0.0)
