"""Ship motions by strip theory, and the statistics of slamming."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from hullslam import _core
from hullslam._backend.threads import current_control
from hullslam._util.arrays import Array

ComplexArray = NDArray[np.complex128]
PeriodKind = Literal["zero_crossing", "mean", "energy", "peak"]


@dataclass(frozen=True, kw_only=True)
class Hull:
    """The immersed hull. Each column has a value for each station."""

    x: tuple[float, ...]
    breadth: tuple[float, ...]
    draught: tuple[float, ...]
    area: tuple[float, ...]
    gyradius: float


@dataclass(frozen=True, kw_only=True, eq=False)
class Motions:
    """Complex amplitudes per metre of wave amplitude, by speed, heading and ascending circular frequency."""

    speeds: tuple[float, ...]
    headings: tuple[float, ...]
    omega: tuple[float, ...]
    heave: ComplexArray
    pitch: ComplexArray
    reference_x: float


@dataclass(frozen=True)
class Spectrum:
    """A JONSWAP spectrum whose significant height is 1 m."""

    period: float
    period_kind: PeriodKind
    gamma: float

    def variance_below(self, omega: Sequence[float]) -> Array:
        """Returns the share of the variance that lies below each circular frequency."""
        return np.array(_core.variance_below(self, omega))


@dataclass(frozen=True, kw_only=True, eq=False)
class Exposure:
    """The seas that a ship meets, and for how long."""

    spectra: Sequence[Spectrum]
    spreading: Sequence[Sequence[Sequence[float]]]
    """For each spectrum and mean heading, the share of the variance at each of the motions' headings."""
    heights: Sequence[float]
    shares: Sequence[float]
    """Each sea's share of the time. They sum to one."""
    spectrum_of_sea: Sequence[int]
    highest_omega: float
    """Waves above this circular frequency are left out."""
    duration: float
    storm: float
    risk: float


@dataclass(frozen=True, eq=False)
class Slams:
    """The first four arrays are by point, speed, mean heading and sea. The last is by point and speed."""

    motion: Array
    velocity: Array
    rate: Array
    storm_velocity: Array
    """The velocity that is exceeded with the accepted probability in one storm."""
    design_velocity: Array
    """The velocity that is exceeded with the accepted probability in the whole duration."""

    def expected(self, point: int, exposure: Exposure, threshold: float) -> list[float]:
        """Returns, for each speed, the number of slams faster than `threshold` in the whole duration."""
        _, speeds, headings, _ = self.rate.shape
        time = np.tile(exposure.shares, headings) * exposure.duration / headings
        rate, velocity = (values[point].reshape(speeds, -1) for values in (self.rate, self.velocity))
        return _core.expected_slams(rate, velocity, time, threshold)


def strip_theory(hull: Hull, speeds: Sequence[float], headings: Sequence[float], omega: Sequence[float]) -> Motions:
    """Returns heave and pitch at the centre of buoyancy."""
    found = _core.ship_motions(hull, speeds, headings, omega, current_control())
    return Motions(speeds=tuple(speeds), headings=tuple(headings), omega=tuple(omega), **found)


def slams(motions: Motions, exposure: Exposure, points: Sequence[tuple[float, float]]) -> Slams:
    """Returns the statistics of points of the hull. Each point is its x and its depth below the still water."""
    found = _core.slam_statistics(motions, exposure, points, True, current_control())
    shape = len(points), len(motions.speeds), -1, len(exposure.heights)
    return Slams(
        found["motion"].reshape(shape),
        found["velocity"].reshape(shape),
        found["rate"].reshape(shape),
        found["storm_velocity"].reshape(shape),
        found["design_velocity"].reshape(shape[:2]),
    )


def design_velocities(motions: Motions, exposure: Exposure, points: Sequence[tuple[float, float]]) -> Array:
    """Returns `slams(...).design_velocity` without the memory that the other arrays take."""
    found = _core.slam_statistics(motions, exposure, points, False, current_control())
    return found["design_velocity"].reshape(len(points), -1)
