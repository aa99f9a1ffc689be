"""The dynamic load factor of any pulse (DTMB 940, equation 20; DTMB 1706, figure E.3)."""

import numpy as np
from numpy.typing import ArrayLike

from hullslam._backend.formulas import PulseOscillators
from hullslam._util.arrays import Array
from hullslam._util.errors import InputError
from hullslam.formulas._arguments import checked, checked_pulse, formula

# Beyond this many radians in the whole pulse, the phase of a vibration is lost to round-off.
_MAX_ANGLE = 1e12


def response_range(pulse: tuple[Array, Array], frequency: Array, weights: Array, damping: Array) -> Array:
    """Rows of the least and the greatest weighted sum of responses, for each row of oscillators."""
    times, pressures = pulse
    omega = 2 * np.pi * frequency
    if not ((omega > 1 / _MAX_ANGLE) & (omega * max(np.ptp(times), 1e-9) < _MAX_ANGLE)).all():
        raise InputError("the natural frequency is far too high or too low for the pulse; give every figure in SI")
    found = PulseOscillators(times - times[0], pressures, omega, weights, damping).response_range()
    return np.column_stack([found.least, found.greatest])


@formula
def load_factor(time: ArrayLike, pressure: ArrayLike, frequency: ArrayLike, damping: ArrayLike = 0.0) -> Array:
    """An oscillator's greatest deflection under a pulse, over its static deflection under the pulse's peak.

    The pulse is straight between its samples, zero before the first and held after the last, so end it
    with a zero unless it lasts. Two samples at one time are a jump.

    Args:
        time: The ascending times of the pulse's samples, in s.
        pressure: The pressures at those times, in Pa.
        frequency: The natural frequency, in Hz. An array gives a shock spectrum.
        damping: The damping, as a ratio of critical.

    Returns:
        The dynamic load factor.

    Example:
        ```python
        hullslam.formulas.load_factor(time=[0, 0.002, 0.02], pressure=[0, 1, 0], frequency=[50, 100])
        ```
    """
    times, pressures = checked_pulse(time, pressure)
    frequency, damping = checked(frequency=frequency, damping=damping)
    if not pressures.any():
        raise InputError("pressure: it is zero throughout, so it has no load factor; give a pulse")
    column, shape = frequency.reshape(-1, 1), pressures / np.abs(pressures).max()
    extremes = response_range((times, shape), column, np.ones_like(column), damping.ravel())
    return np.reshape(np.abs(extremes).max(axis=1), frequency.shape)
