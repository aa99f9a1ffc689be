from typing import TypedDict

from hullslam._backend.formulas import EnergyProblems, PulseOscillators
from hullslam._core.call import Control
from hullslam._util.arrays import Array

class _ResponseRange(TypedDict):
    least: Array
    greatest: Array

def response_range(given: PulseOscillators, control: Control) -> _ResponseRange: ...
def energy_sets(given: EnergyProblems, control: Control) -> Array: ...
