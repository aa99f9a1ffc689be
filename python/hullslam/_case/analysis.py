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
    """The structural model. `dtmb1706` is the method of that report, which can be unconservative."""
    damping: Annotated[Number, Field(ge=0, le=1000)] | None = None
    """The ratio to critical damping, for every mode of a panel. Default: 0.01."""
    log_decrement: Annotated[Number, Field(ge=0, le=1000)] | None = None
    """The logarithmic decrement, in place of damping."""
    duration: Annotated[Time, Field(gt=0, le=1e10)] | None = None
    """The time at which the run ends. Default: when the ringing after the loads has died down."""
    time_step: Annotated[Time, Field(ge=1e-9, le=1e6)] | None = None
    """The time between the rows of histories. Default: steps that follow the response."""
    grid: tuple[_Points, _Points] | None = None
    """The number of evenly spaced envelope points along x and y on each plate field, with its edges."""
    modes: tuple[_Functions, _Functions] = (15, 15)
    """For `dtmb1706`, the number of beam functions along x and y."""
    resolution: Annotated[Number, Field(ge=0.5, le=2)] = 1.0
    """For `coupled`, a factor on the degree of the polynomials."""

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
    """The face on which stress is read. `outer` is the wetted side."""
    panel: str | None = None
    """The panel to read, if several share the point. Default: the first."""
