from collections.abc import Sequence
from typing import TypedDict

import numpy as np
from numpy.typing import NDArray

from hullslam._backend.job import CoreProbe, Job
from hullslam._backend.loads import CoreLoad
from hullslam._core.call import Control
from hullslam._core.panel import Panel
from hullslam._util.arrays import Array

FACES: tuple[str, ...]

class _History(TypedDict):
    columns: dict[str, Array]
    singular: bool

class _Response(TypedDict):
    envelope: dict[str, Array]
    faces: NDArray[np.uint8]
    times: Array
    outputs: NDArray[np.bool_]
    histories: list[_History]
    end: float
    truncated: bool

def respond(panel: Panel, job: Job, control: Control) -> _Response: ...
def holds_probe(panel: Panel, probe: CoreProbe) -> bool: ...
def solve_excited_modes(panel: Panel, given: Sequence[CoreLoad], control: Control) -> None: ...
