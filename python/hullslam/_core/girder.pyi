from collections.abc import Sequence
from typing import TypedDict

import numpy as np
from numpy.typing import NDArray

from hullslam._backend.girder import GirderDesign
from hullslam._backend.loads import CoreLoad, TimeSettings
from hullslam._core.call import Control
from hullslam._util.arrays import Array

class _GirderResponse(TypedDict):
    times: Array
    outputs: NDArray[np.bool_]
    displacement: Array
    acceleration: Array
    shear: Array
    moment: Array

class Girder:
    def __init__(self, design: GirderDesign, control: Control) -> None: ...
    @property
    def nodes(self) -> Array: ...
    @property
    def omega(self) -> Array: ...
    def respond(
        self, slams: Sequence[CoreLoad], time_settings: TimeSettings, max_rows: int, control: Control
    ) -> _GirderResponse: ...
