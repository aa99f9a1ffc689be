from typing import TypedDict

from hullslam._core.call import Control
from hullslam._util.arrays import Array

class _Motion(TypedDict):
    half_breadth: Array
    velocity: Array
    force: Array

class _Passage(TypedDict):
    time: Array
    velocity: Array
    spreading: Array

class _Wetting(TypedDict):
    time: Array
    half_breadth: Array
    trapped_air: float | None

class RigidEntry:
    def __init__(self, given: object) -> None: ...
    @property
    def chine(self) -> float: ...
    def motion(self, times: Array) -> _Motion: ...
    def passage(self, distances: Array) -> _Passage: ...
    def pressures(self, ys: Array, times: Array, control: Control) -> Array: ...
    def mean_pressures(self, edges: Array, times: Array) -> Array: ...

class CoupledEntry:
    def __init__(self, given: object) -> None: ...
    def wetting(self) -> _Wetting: ...
