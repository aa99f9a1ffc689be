"""A deeply dented plate as a membrane at its ultimate stress (DTMB 940; DTMB 1706, appendix E)."""

import math

import numpy as np
from numpy.typing import ArrayLike

from hullslam._util.arrays import Array
from hullslam.formulas._arguments import checked, checked_pulse, formula
from hullslam.formulas._load_factor import response_range

RUPTURE = 0.1
"""The deflection over the short side that counts as rupture. None of Day's plates burst before it."""

# The number of odd half-waves across the short side in the dynamic series, and the aspect ratio beyond which the
# ends have no effect on the middle.
_WAVES, _LONG = 16, 20.0


def _stiffnesses(
    length: ArrayLike,
    breadth: ArrayLike,
    thickness: ArrayLike,
    thickness_y: ArrayLike | None,
    ultimate_stress: ArrayLike,
    **others: ArrayLike,
) -> tuple[Array, ...]:
    """Returns Tx/a² and Ty/b², and then the other arguments."""
    a, b, hx, hy, stress, *rest = checked(
        length=length,
        breadth=breadth,
        thickness=thickness,
        thickness_y=thickness if thickness_y is None else thickness_y,
        ultimate_stress=ultimate_stress,
        **others,
    )
    return stress * hx / a**2, stress * hy / b**2, *rest


def _frequency(stiffness: Array, mass: Array | float) -> Array:
    return np.sqrt(stiffness / mass) / 2


def _compliance(along: Array, across: Array, series: bool) -> Array:
    """The deflection at the centre under unit pressure."""
    if not series:
        return 16 / (np.pi**4 * (along + across))
    # Equation 22 summed along the long side, which leaves terms that fall exponentially.
    stiffer = np.maximum(along, across)
    aspect = np.sqrt(stiffer / np.minimum(along, across))
    ends = sum((-1) ** (m // 2) / (m**3 * np.cosh(m * np.pi / 2 * aspect)) for m in range(1, 20, 2))
    return np.asarray((1 / 8 - 4 / np.pi**3 * ends) / stiffer)


@formula
def membrane_set(
    pressure: ArrayLike,
    length: ArrayLike,
    breadth: ArrayLike,
    thickness: ArrayLike,
    ultimate_stress: ArrayLike,
    *,
    thickness_y: ArrayLike | None = None,
    series: bool = False,
) -> Array:
    """The set at the centre under a uniform static pressure, for dents deeper than a tenth of the short side.

    One term gives 16 p / (π⁴ (Tx/a² + Ty/b²)), where a is `length`, b is `breadth` and each tension T is the
    ultimate stress times a thickness. `series` sums every term, and gives 10 to 24 % less.

    For a stiffened panel, `thickness` is the area of plating and longitudinals over the breadth, and
    `thickness_y` that of plating and frames over the length.

    Args:
        pressure: The uniform pressure, in Pa.
        length: The side along x, in m.
        breadth: The side along y, in m.
        thickness: The thickness of the plate, in m.
        ultimate_stress: The ultimate stress, in Pa.
        thickness_y: The thickness that is in tension along y, in m. Default: `thickness`.
        series: Whether every term of the series is summed, or only the first.

    Returns:
        The set, in m.

    Example:
        ```python
        hullslam.formulas.membrane_set(2e6, 2.4, 0.8, 0.012, 400e6)
        ```
    """
    along, across, pressure = _stiffnesses(length, breadth, thickness, thickness_y, ultimate_stress, pressure=pressure)
    return pressure * _compliance(along, across, series)


@formula
def rupture_pressure(
    length: ArrayLike,
    breadth: ArrayLike,
    thickness: ArrayLike,
    ultimate_stress: ArrayLike,
    *,
    thickness_y: ArrayLike | None = None,
) -> Array:
    """A low estimate of the static pressure that bursts a steel plate.

    It is the pressure at which `membrane_set` reaches a tenth of the short side. Divide it by the
    `load_factor` for a pulse.

    Args:
        length: The side along x, in m.
        breadth: The side along y, in m.
        thickness: The thickness of the plate, in m.
        ultimate_stress: The ultimate stress, in Pa.
        thickness_y: The thickness that is in tension along y, in m. Default: `thickness`.

    Returns:
        The pressure, in Pa.

    Example:
        ```python
        hullslam.formulas.rupture_pressure(2.4, 0.8, 0.012, 400e6)
        ```
    """
    compliance = membrane_set(1.0, length, breadth, thickness, ultimate_stress, thickness_y=thickness_y)
    return RUPTURE * np.minimum(*checked(length=length, breadth=breadth)) / compliance


@formula
def membrane_frequency(
    length: ArrayLike,
    breadth: ArrayLike,
    thickness: ArrayLike,
    ultimate_stress: ArrayLike,
    mass: ArrayLike,
    *,
    thickness_y: ArrayLike | None = None,
) -> Array:
    """The first natural frequency (Hz) of the membrane of `membrane_set`, whose `mass` is per area.

    Args:
        length: The side along x, in m.
        breadth: The side along y, in m.
        thickness: The thickness of the plate, in m.
        ultimate_stress: The ultimate stress, in Pa.
        mass: The mass per area of all that moves, in kg/m².
        thickness_y: The thickness that is in tension along y, in m. Default: `thickness`.

    Returns:
        The frequency, in Hz.

    Example:
        ```python
        hullslam.formulas.membrane_frequency(2.4, 0.8, 0.012, 400e6, mass=94.2)
        ```
    """
    along, across, mass = _stiffnesses(length, breadth, thickness, thickness_y, ultimate_stress, mass=mass)
    return _frequency(along + across, mass)


def _odd_terms(count: int) -> tuple[Array, Array]:
    """Half-wave numbers, and their shares of a uniform load at the middle."""
    waves = 2.0 * np.arange(count) + 1
    shares = 4 / np.pi * (-1) ** np.arange(count) / waves
    # The partial sums lie on alternate sides of the whole, and half of the last term lands between them.
    shares[-1] /= 2
    return waves, shares


def _series_peak(pulse: tuple[Array, Array], along: float, across: float, mass: float) -> float:
    stiffer = max(along, across)
    softer = max(min(along, across), stiffer / _LONG**2)
    if not 0 < softer < math.inf:
        return math.inf
    (m, over_m), (n, over_n) = _odd_terms(_WAVES), _odd_terms(math.ceil(_WAVES * math.sqrt(stiffer / softer)))
    stiffness = np.add.outer(stiffer * m**2, softer * n**2).reshape(1, -1)
    weights = np.outer(over_m, over_n).reshape(1, -1) / (np.pi**2 * stiffness)
    return float(np.abs(response_range(pulse, _frequency(stiffness, mass), weights, np.zeros(1))).max())


@formula
def dynamic_membrane_set(
    time: ArrayLike,
    pressure: ArrayLike,
    length: ArrayLike,
    breadth: ArrayLike,
    thickness: ArrayLike,
    ultimate_stress: ArrayLike,
    mass: ArrayLike,
    *,
    thickness_y: ArrayLike | None = None,
    series: bool = False,
) -> Array:
    """The greatest deflection at the centre of the membrane of `membrane_set` under a uniform pulse.

    `time` and `pressure` are one pulse, as for `load_factor`, and `mass` is per area. One term gives the static
    set times the load factor. With `series` each mode responds at its own frequency, which matters when the pulse
    is short; the membrane is then followed until one period of its first mode after the last sample.

    Args:
        time: The ascending times of the pulse's samples, in s.
        pressure: The pressures at those times, in Pa.
        length: The side along x, in m.
        breadth: The side along y, in m.
        thickness: The thickness of the plate, in m.
        ultimate_stress: The ultimate stress, in Pa.
        mass: The mass per area of all that moves, in kg/m².
        thickness_y: The thickness that is in tension along y, in m. Default: `thickness`.
        series: Whether every term of the series is summed, or only the first.

    Returns:
        The deflection, in m.

    Example:
        ```python
        hullslam.formulas.dynamic_membrane_set([0, 0.002, 0.02], [0, 2e6, 0], 2.4, 0.8, 0.012, 400e6, mass=94.2)
        ```
    """
    pulse = checked_pulse(time, pressure)
    along, across, mass = _stiffnesses(length, breadth, thickness, thickness_y, ultimate_stress, mass=mass)
    if series:
        plates = zip(along.flat, across.flat, mass.flat, strict=True)
        return np.reshape([_series_peak(pulse, *plate) for plate in plates], mass.shape)
    frequency, compliance = _frequency(along + across, mass), _compliance(along, across, False)
    extremes = response_range(pulse, frequency.reshape(-1, 1), compliance.reshape(-1, 1), np.zeros(mass.size))
    return np.reshape(np.abs(extremes).max(axis=1), mass.shape)
