"""A hull grid by DTMB 1706 in NumPy and SciPy: an independent answer, and the baseline for speed.

Distinct clamped plates lie side by side under a pulse that travels along them and fades across the hull,
so that every mode is excited. Time goes in compiled filters and in matrix products.
"""

import numpy as np
from scipy.optimize import brentq
from scipy.signal import lfilter

from cases import NU, RHO, rigidity

FUNCTIONS, GRID, STEPS, STEP, DAMPING = 15, (41, 21), 2000, 2e-5, 0.02
PEAK, PULSE, SPEED, WATER = 1e5, 0.008, 120.0, 1025.0


def _plates(count):
    """Length, breadth, thickness and starboard edge of each, and the fade of the pressure per metre."""
    shares = np.arange(count) / count
    breadths = 0.7 + 0.1 * shares
    plates = np.c_[2.0 + 0.8 * shares, breadths, 0.012 + 0.004 * shares, np.cumsum(breadths) - breadths]
    return plates.tolist(), -0.5 / breadths.sum()


def hull_case(count, steps=STEPS):
    plates, fade = _plates(count)
    return {
        "analysis": {
            "model": "dtmb1706",
            "modes": [FUNCTIONS] * 2,
            "grid": GRID,
            "damping": DAMPING,
            "time_step": STEP,
            "duration": steps * STEP,
        },
        "water": {"model": "piston", "radiation_damping": False},
        "panel": [{"origin": [0, y, 0], "length": a, "breadth": b, "thickness": t} for a, b, t, y in plates],
        "load": [{"kind": "half_sine", "peak": PEAK, "duration": PULSE, "speed_x": SPEED, "along_y": [1, fade]}],
    }


class _ClampedBeam:
    """Modes over a unit span, of unit mean square, written in decaying exponentials."""

    def __init__(self):
        middles = np.pi * (np.arange(FUNCTIONS) + 1.5)
        self.roots = np.array([brentq(lambda k: np.cos(k) - 1 / np.cosh(k), m - 1, m + 1) for m in middles])
        k, decay = self.roots, np.exp(-self.roots)
        self.growing = (np.cos(k) - np.sin(k) - decay) / (1 - decay**2 - 2 * decay * np.sin(k))
        self.sigma = 1 - 2 * decay * self.growing
        nodes, weights = np.polynomial.legendre.leggauss(84)
        self.nodes, self.weights = (nodes + 1) / 2, weights / 2
        self.weighted = self.weights * self.at(self.nodes).T
        self.slopes = self.weights @ self.at(self.nodes, 1) ** 2

    def at(self, s, order=0):
        k, s, turn = self.roots, s[:, None], order * np.pi / 2
        layers = self.growing * np.exp(k * (s - 1)) + (-1) ** order * (1 + self.sigma) / 2 * np.exp(-k * s)
        return k**order * (layers - np.cos(k * s + turn) + self.sigma * np.sin(k * s + turn))


def _convolved(omega, accelerations):
    """Exact for forces that are linear between samples: a second-order filter for each mode."""
    pole = omega * STEP * complex(-DAMPING, np.sqrt(1 - DAMPING**2))
    decay = np.exp(pole)
    closing = (decay - 1 - pole) / pole**2
    opening = (decay - 1) / pole - closing
    numerators = np.array([closing, opening - closing * decay.conj(), -opening * decay.conj()]).imag
    numerators *= STEP**2 / pole.imag
    denominators = np.array([np.ones_like(omega), -2 * decay.real, abs(decay) ** 2])
    return np.array(list(map(lfilter, numerators.T, denominators.T, accelerations)))


def hull_peaks(count):
    """The greatest von Mises stress and deflection of each plate."""
    (plates, fade), beam, times = _plates(count), _ClampedBeam(), np.arange(STEPS + 1) * STEP
    means = np.kron(*[beam.weighted.sum(axis=1)] * 2)
    peaks = []
    for a, b, t, y in plates:
        stiffness = np.add.outer((beam.roots / a) ** 4, (beam.roots / b) ** 4)
        stiffness += 2 * np.outer(beam.slopes, beam.slopes) / (a * b) ** 2
        mass = RHO * t + 0.48 * WATER * np.sqrt(a * b) * means**2
        since = np.clip(times - a * beam.nodes[:, None] / SPEED, 0, PULSE)
        along = beam.weighted @ (PEAK * np.sin(np.pi * since / PULSE))
        across = beam.weighted @ (1 + fade * (y + b * beam.nodes))
        omega = np.sqrt(rigidity(t) * stiffness.ravel() / mass)
        coordinates = _convolved(omega, np.kron(along, across[:, None]) / mass[:, None])
        xs, ys = (
            [beam.at(np.linspace(0, 1, points), order) / side**order for order in range(3)]
            for points, side in zip(GRID, (a, b), strict=True)
        )
        xx, yy, twist = np.kron(xs[2], ys[0]), np.kron(xs[0], ys[2]), np.kron(xs[1], ys[1])
        # Three terms whose squares add up to the square of the von Mises stress.
        shear = np.sqrt(3) * (1 - NU)
        rows = 6 * rigidity(t) / t**2 * np.vstack([(1 + NU) / 2 * (xx + yy), shear / 2 * (xx - yy), shear * twist])
        terms = (rows @ coordinates).reshape(3, len(xx), -1)
        stress = np.sqrt(np.einsum("kpt,kpt->pt", terms, terms).max())
        peaks.append((stress, (np.kron(xs[0], ys[0]) @ coordinates).max()))
    return np.array(peaks)


def peaks_by_panel(result):
    return result.envelope.group_by("panel", maintain_order=True).max().select("von_mises", "w_max").to_numpy()
