"""The keys that steer the analysis, and probes."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from hullslam._util import limits
from hullslam._util.errors import InputError
from hullslam._util.keys import Count, Keys, Number
from hullslam.units import Length, Time

Face = Literal["outer", "inner", "flange", "inner_bottom", "web"]
_Points = Annotated[Count, Field(ge=2, le=limits.GRID)]
_Functions = Annotated[Count, Field(ge=1, le=limits.BEAM_FUNCTIONS)]


class Analysis(Keys):
    """The model and its resolution. The defaults converge the peaks."""

    model: Literal["coupled", "dtmb1706"] = "coupled"
    """`dtmb1706` is the report's method, which can be unconservative."""
    damping: Annotated[Number, Field(ge=0, le=1000)] | None = None
    """Ratio of critical, for every panel mode. Default: 0.01."""
    log_decrement: Annotated[Number, Field(ge=0, le=1000)] | None = None
    """In place of damping."""
    duration: Annotated[Time, Field(gt=0, le=1e10)] | None = None
    """When the run ends. Default: when the ringing after the loads has died down."""
    time_step: Annotated[Time, Field(ge=1e-9, le=1e6)] | None = None
    """Between the rows of histories. Default: steps that follow the response."""
    grid: tuple[_Points, _Points] | None = None
    """Even envelope points on each plate field, its edges included."""
    modes: tuple[_Functions, _Functions] = (15, 15)
    """dtmb1706: beam functions along x and y."""
    resolution: Annotated[Number, Field(ge=0.5, le=2)] = 1.0
    """coupled: a factor on the polynomials' degree."""

    @property
    def damping_ratio(self) -> float:
        if self.log_decrement is not None:
            return self.log_decrement / math.hypot(2 * math.pi, self.log_decrement)
        return 0.01 if self.damping is None else self.damping

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.damping is not None and self.log_decrement is not None:
            raise InputError("damping and log_decrement say the same thing; give one of them")
        if self.duration and self.time_step:
            if self.time_step > self.duration:
                raise InputError("time_step is longer than duration; shorten it, and check the units of both")
            if self.duration / self.time_step > limits.STEPS:
                raise InputError(
                    f"that is over the limit of {limits.STEPS:,} steps; lengthen time_step or cut duration"
                )
        return self


class Probe(Keys):
    """A point whose history is wanted, in ship coordinates."""

    name: Annotated[str, Field(min_length=1)] | None = None
    """Default: probe-1, probe-2 and so on."""
    x: Length
    y: Length
    face: Face = "outer"
    """`outer` is the wetted side."""
    panel: str | None = None
    """Where several panels share the point. Default: the first."""
