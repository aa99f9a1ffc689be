"""The loads and the time settings that the core takes for a panel or for the hull girder.

Each slam makes its own. They are not frozen, since a frozen dataclass takes four times as long to make.
"""

from dataclasses import dataclass, field

import numpy as np

from hullslam._core import CoupledEntry
from hullslam._core import Sampling as Sampling
from hullslam._core import Signal as Signal
from hullslam._util import limits
from hullslam._util.arrays import Array

NO_TIMES = np.empty(0)


@dataclass(slots=True)
class Span:
    """The extent of a load along one axis, in the coordinates of the panel or of the girder."""

    start: float
    end: float
    series: tuple[float, ...]
    """A factor on the pressure, as a power series in the distance from `start`."""
    speed: float | None
    """The speed at which the load travels along the axis, if it does."""


@dataclass(slots=True)
class CoreLoad:
    spans: tuple[Span, Span]
    pressure: Signal | Sampling | float | CoupledEntry
    """One history for the whole region, a function of place and time, a steady pressure, or water entry."""


@dataclass(slots=True)
class TimeSettings:
    start: float
    end: float | None
    """With None, the run lasts until the vibration has decayed, and at least until `min_end`."""
    step: float | None
    """Outputs fall on multiples of this step. With None, every sample is an output."""
    min_end: float = 0.0
    required_times: Array = field(default_factory=lambda: NO_TIMES)
    """Ascending times that must be sampled."""
    max_steps: int = limits.STEPS
    quasi_static: bool = False
    """Leaves out inertia, which gives the static response to the load of each instant."""
