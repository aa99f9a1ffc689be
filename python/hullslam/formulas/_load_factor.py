"""The dynamic load factor of any pulse (DTMB 940, equation 20; DTMB 1706, figure E.3)."""

import numpy as np
from numpy.typing import ArrayLike

from hullslam._backend.formulas import PulseOscillators
from hullslam._util.arrays import Array
from hullslam._util.errors import InputError
from hullslam.formulas._arguments import checked, checked_pulse, formula

# Radians in the whole pulse, beyond which the phase of a vibration is lost to round-off.
_MAX_ANGLE = 1e12


def response_range(pulse: tuple[Array, Array], frequency: Array, weights: Array, damping: Array) -> Array:
    """Rows of the least and the greatest weighted sum of responses, for each row of oscillators."""
    times, pressures = pulse
    omega = 2 * np.pi * frequency
    if not ((omega > 1 / _MAX_ANGLE) & (omega * max(np.ptp(times), 1e-9) < _MAX_ANGLE)).all():
        raise InputError("the natural frequency is out of all proportion to the pulse; give every figure in SI")
    found = PulseOscillators(times - times[0], pressures, omega, weights, damping).response_range()
    return np.column_stack([found.least, found.greatest])


@formula
def load_factor(time: ArrayLike, pressure: ArrayLike, frequency: ArrayLike, damping: ArrayLike = 0.0) -> Array:
    """An oscillator's greatest deflection under a pulse, over its static deflection under the pulse's peak.

    The pulse is straight between its samples, zero before the first and held after the last, so end it
    with a zero unless it lasts. Two samples at one time are a jump. An array of `frequency` (Hz) or of
    `damping` (a ratio of critical) gives a shock spectrum.
    """
    times, pressures = checked_pulse(time, pressure)
    frequency, damping = checked(frequency=frequency, damping=damping)
    if not pressures.any():
        raise InputError("pressure: it is zero throughout, so it has no load factor; give a pulse")
    column, shape = frequency.reshape(-1, 1), pressures / np.abs(pressures).max()
    extremes = response_range((times, shape), column, np.ones_like(column), damping.ravel())
    return np.reshape(np.abs(extremes).max(axis=1), frequency.shape)
