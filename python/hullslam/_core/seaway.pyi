from collections.abc import Sequence
from typing import TypedDict

from hullslam._backend.seaway import ComplexArray, Exposure, Hull, Motions, Spectrum
from hullslam._core.call import Control
from hullslam._util.arrays import Array

class _Responses(TypedDict):
    heave: ComplexArray
    pitch: ComplexArray
    reference_x: float

class _Slams(TypedDict):
    motion: Array
    velocity: Array
    rate: Array
    storm_velocity: Array
    design_velocity: Array

def ship_motions(
    hull: Hull, speeds: Sequence[float], headings: Sequence[float], omega: Sequence[float], control: Control
) -> _Responses: ...
def slam_statistics(
    motions: Motions, exposure: Exposure, points: Sequence[tuple[float, float]], each_sea: bool, control: Control
) -> _Slams: ...
def expected_slams(rate: Array, velocity: Array, time: Array, threshold: float) -> list[float]: ...
def variance_below(spectrum: Spectrum, omega: Sequence[float]) -> list[float]: ...
