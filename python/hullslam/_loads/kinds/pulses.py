"""Design pulses (DTMB 1706, figures E.3 and G.6), and a steady pressure."""

from typing import Annotated, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, model_validator

from hullslam._plugin_api.load import Load
from hullslam._util.arrays import Array
from hullslam._util.errors import InputError
from hullslam.units import Pressure, Time

Peak = Annotated[Pressure, Field(ge=-1e12, le=1e12)]
Duration = Annotated[Time, Field(ge=1e-8, le=1e6)]
Rise = Annotated[Time, Field(ge=0, le=1e6)]

# After this many time constants, an exponential has fallen to a millionth of its peak.
_DECAYED = 14


def _rising(t: Array, rise: float) -> Array:
    return np.clip(t / rise, 0, 1) if rise else (t >= 0).astype(float)


def triangle_corners(rise: float | None, duration: float) -> tuple[float, float, float]:
    """Returns the times at which a triangular pulse starts, peaks and ends."""
    return 0, duration / 2 if rise is None else rise, duration


def triangle(t: Array, rise: float | None, duration: float) -> Array:
    """Returns a triangular pulse whose peak is 1."""
    _, apex, _ = triangle_corners(rise, duration)
    return np.minimum(_rising(t, apex), _rising(duration - t, duration - apex))


def check_rise(rise: float | None, duration: float | None) -> None:
    """Refuses a rise time that is longer than the pulse."""
    if rise is not None and duration is not None and rise > duration:
        raise InputError(f"rise ({rise:g} s) is longer than duration ({duration:g} s), which includes it; shorten it")


class Static(Load):
    """A constant pressure. It causes no vibration and does not load the hull girder."""

    kind = "static"
    steady = True
    pressure: Peak
    """The pressure, positive inward."""

    def history(self, t: Array) -> Array:
        return np.full_like(t, self.pressure)


class HalfSine(Load):
    """Half a sine wave."""

    kind = "half_sine"
    peak: Peak
    """The greatest pressure, positive inward."""
    duration: Duration
    """The length of the whole pulse."""

    def corners(self) -> ArrayLike:
        return 0, self.duration

    def history(self, t: Array) -> Array:
        return np.where((t >= 0) & (t < self.duration), self.peak * np.sin(np.pi / self.duration * t), 0.0)


class Rectangular(Load):
    """A pressure that is suddenly applied and suddenly removed."""

    kind = "rectangular"
    piecewise_linear = True
    peak: Peak
    """The greatest pressure, positive inward."""
    duration: Duration
    """The length of the whole pulse."""

    def corners(self) -> ArrayLike:
        return 0, self.duration

    def history(self, t: Array) -> Array:
        return np.where((t >= 0) & (t <= self.duration), self.peak, 0.0)


class Triangular(Load):
    """A straight rise to the peak and a straight fall."""

    kind = "triangular"
    piecewise_linear = True
    peak: Peak
    """The greatest pressure, positive inward."""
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
        return self.peak * triangle(t, self.rise, self.duration)


class Ramp(Load):
    """A straight rise to a pressure that is then held."""

    kind = "ramp"
    piecewise_linear = True
    peak: Peak
    """The greatest pressure, positive inward."""
    rise: Rise
    """The time to the peak. With 0, the pressure is a step."""

    def corners(self) -> ArrayLike:
        return 0, self.rise

    def history(self, t: Array) -> Array:
        return self.peak * _rising(t, self.rise)


class Exponential(Load):
    """A straight rise to the peak, then an exponential decay."""

    kind = "exponential"
    peak: Peak
    """The greatest pressure, positive inward."""
    decay: Duration
    """The time constant of the decay."""
    rise: Rise = 0.0
    """The time to the peak."""
    duration: Duration | None = None
    """The time from the start at which the pulse is cut off. Default: when it has decayed to a millionth."""

    @model_validator(mode="after")
    def _rises_in_time(self) -> Self:
        check_rise(self.rise, self.duration)
        return self

    @property
    def _end(self) -> float:
        return min(self.duration or np.inf, self.rise + _DECAYED * self.decay)

    def corners(self) -> ArrayLike:
        return 0, self.rise, self._end

    def history(self, t: Array) -> Array:
        decayed = np.exp(np.minimum(self.rise - t, 0) / self.decay)
        return np.where(t <= self._end, self.peak * _rising(t, self.rise) * decayed, 0.0)
