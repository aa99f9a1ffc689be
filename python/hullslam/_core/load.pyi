from collections.abc import Callable

from hullslam._util.arrays import Array

class Signal:
    def __init__(self, times: Array, pressures: Array, corners: Array) -> None: ...
    def stops(self) -> list[Array]: ...

class Sampling:
    def __init__(
        self, sampler: Callable[[Array, Array, Array], Array], varies: tuple[bool, bool], times: Array
    ) -> None: ...
    @property
    def error(self) -> float: ...
