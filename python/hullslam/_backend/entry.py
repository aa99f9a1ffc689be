"""Water entry in the core: the flow round a rigid section, and the load of a wet panel."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from hullslam import _core
from hullslam._backend.threads import current_control
from hullslam._core import CoupledEntry as CoupledEntry
from hullslam._util.arrays import Array

Theory = Literal["logvinovich", "wagner"]


@dataclass(frozen=True)
class Entry:
    """A symmetric section and the way in which it meets the water."""

    y: tuple[float, ...]
    z: tuple[float, ...]
    """The offsets of half the section. It continues straight past the last one, as far as the chine."""
    chine: float | None
    theory: Theory
    velocity: float
    mass: float | None
    keel: float
    """The keel's y. For a wet panel it is measured from the panel's starboard edge."""
    start: float
    density: float


@dataclass(frozen=True)
class Motion:
    """The state of a rigid section at some times."""

    half_breadth: Array
    """The wetted half-breadth, measured horizontally."""
    velocity: Array
    force: Array
    """The upward force on the whole section, per metre of length and without the buoyancy."""


@dataclass(frozen=True)
class Passage:
    """The state of a rigid section as the spray root passes some places."""

    time: Array
    """For a place that the water never reaches, this is the time at which the body stops."""
    velocity: Array
    spreading: Array
    """The horizontal speed of the spray root, divided by `velocity`."""


@dataclass(frozen=True)
class Wetting:
    """How the water spread over a wet panel. Its times are those of the case."""

    time: Array
    half_breadth: Array
    trapped_air: float | None
    """The distance from the keel at which the deflection first cancelled the deadrise."""


def _flat(values: ArrayLike) -> Array:
    return np.asarray(values, float).ravel()


class RigidEntry:
    """The flow round a rigid section. Times count from when the keel touches, and distances are in a panel's y."""

    def __init__(self, entry: Entry) -> None:
        self._flow = _core.RigidEntry(entry)
        self.chine = self._flow.chine
        """The distance from the keel at which the water leaves the hull. It is infinite if the water never does."""

    def motion(self, times: ArrayLike) -> Motion:
        return Motion(**self._flow.motion(_flat(times)))

    def passage(self, distances: ArrayLike) -> Passage:
        return Passage(**self._flow.passage(_flat(distances)))

    def pressure(self, y: Array, t: Array) -> Array:
        y, t = np.broadcast_arrays(y, t)
        return self._flow.pressures(_flat(y), _flat(t), current_control()).reshape(t.shape)

    def mean_pressures(self, edges: Array, times: Array) -> Array:
        """Returns the mean pressure between ascending values of y, with a row for each time."""
        return self._flow.mean_pressures(_flat(edges), _flat(times)).reshape(len(times), len(edges) - 1)


def wetting_of(load: CoupledEntry) -> Wetting:
    """Returns what the run of a job with this load found."""
    return Wetting(**load.wetting())
