"""The base of every load, with the keys that all kinds share."""

from collections.abc import Iterable, Mapping
from typing import Annotated, Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import AfterValidator, BeforeValidator, Field, PrivateAttr, model_validator

from hullslam._util.errors import InputError
from hullslam._util.keys import Count, Keys, Number
from hullslam.units import Length, Speed, Time

SEA_WATER = 1025.0
MAX_DEGREE = 15


def _ascending(pair: tuple[float, float]) -> tuple[float, float]:
    if not pair[0] < pair[1]:
        raise InputError(f"[{pair[0]:g}, {pair[1]:g}] is empty; give [from, to] with from less than to")
    return pair


def _moving(speed: float) -> float:
    if abs(speed) < 1e-3:
        raise InputError("a pulse this slow never arrives; leave the key out for a load that does not travel")
    return speed


Span = Annotated[tuple[Length, Length], AfterValidator(_ascending)]
Interval = Annotated[tuple[Time, Time], AfterValidator(_ascending)]


class Region(Keys):
    """A rectangle in ship coordinates. A side that is left out spans the load's panels."""

    x: Span | None = None
    y: Span | None = None


class Fit(Keys):
    """Samples through which a power series is fitted by least squares."""

    at: tuple[Length, ...]
    values: tuple[Number, ...]
    degree: Annotated[Count, Field(ge=0, le=MAX_DEGREE)] | None = None
    """Default: 3, or less if there are too few samples."""

    @model_validator(mode="after")
    def _enough_samples(self) -> Self:
        if len(self.at) != len(self.values):
            raise InputError(f"'at' has {len(self.at)} entries and 'values' {len(self.values)}; make them equal")
        if len(set(self.at)) <= (self.degree or 0):
            raise InputError("a fit needs more distinct samples than its degree; add samples or lower 'degree'")
        return self

    def series(self) -> tuple[float, ...]:
        degree = min(3, len(set(self.at)) - 1) if self.degree is None else self.degree
        return tuple(np.polynomial.polynomial.polyfit(self.at, self.values, degree).tolist())


def _fitted(value: Any) -> Any:
    return Fit.model_validate(value).series() if isinstance(value, Mapping) else value


PowerSeries = Annotated[
    tuple[Number, ...],
    Field(min_length=1, max_length=MAX_DEGREE + 1),
    BeforeValidator(_fitted, json_schema_input_type=list[float] | Fit),
]


class Load(Keys):
    """A pressure on the bottom, positive inward.

    A subclass sets `kind`, declares its keys as fields and defines one of two methods. Both take NumPy
    arrays of one shape and return pascals in that shape, with `t` in seconds since `start`:

    - `history(t)`, where the pressure has one shape in time everywhere;
    - `pressure(x, y, t)`, with `x` and `y` in ship coordinates, where it has not.

    hullslam applies the keys below, so a subclass need not look at them.

    Example:
        ```python
        class Decaying(hullslam.Load):
            kind = "decaying"
            peak: hullslam.units.Pressure

            def history(self, t):
                return self.peak * np.exp(-t / 0.01)
        ```
    """

    kind: ClassVar[str]
    """The name by which a case asks for the load."""
    steady: ClassVar[bool] = False
    """The pressure `history(0)` is always there: it causes no vibration and does not load the girder."""
    piecewise_linear: ClassVar[bool] = False
    """The pressure is straight between its `corners`, so nothing else need be sampled."""

    start: Time = 0.0
    """The time at which the load begins."""
    region: Region = Region()
    """The area on which the load acts. Default: the rectangle around its panels."""
    panels: Annotated[tuple[str, ...], Field(min_length=1)] | None = None
    """The names of the panels that the load acts on. Default: every panel that the region covers."""
    along_x: PowerSeries = (1.0,)
    """A factor on the pressure, as a power series in metres from the region's aft edge."""
    along_y: PowerSeries = (1.0,)
    """A factor on the pressure, as a power series in metres from the region's starboard edge."""
    speed_x: Annotated[Speed, AfterValidator(_moving)] | None = None
    """The pulse travels forward over the region at this speed, or aft if the speed is negative."""
    speed_y: Annotated[Speed, AfterValidator(_moving)] | None = None
    """The pulse travels to port at this speed, or to starboard if the speed is negative."""

    _water_density: float = PrivateAttr(default=SEA_WATER)

    @property
    def water_density(self) -> float:
        """The density in the case's `[water]` table."""
        return self._water_density

    @property
    def separable(self) -> bool:
        """Whether `history` gives the load. Override it in a class that defines both methods."""
        return callable(getattr(self, "history", None))

    def corners(self) -> ArrayLike | None:
        """Ascending times at which the pressure jumps or changes slope, from its beginning to its end.

        The pressure is zero before the first and holds its value after the last. With None, hullslam
        searches for them from 0 to the end of the run, or else for 100 s.
        """
        return None

    def warnings(self) -> Iterable[tuple[str, str]]:
        """A code and a message for each way in which the load is outside its range."""
        return ()
