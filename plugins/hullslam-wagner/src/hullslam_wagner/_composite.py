"""Wagner's outer flow joined to the flow at the spray root, after Zhao and Faltinsen (1993)."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

# This is the step in ln √τ. Linear interpolation over it is within 1e-5 of the peak.
_STEP = 1 / 256
# Out in the jet at this ln √τ, the pressure is under a billionth of the peak.
_JET_END = -23


def spreading(deadrise: float) -> float:
    """Returns ċ / V, the speed of the spray root divided by the speed of entry."""
    return math.pi / (2 * math.tan(deadrise))


@lru_cache(maxsize=16)
def profile(deadrise: float) -> tuple[Array, Array]:
    """Returns ascending y / c from the keel out into the jet, and p / (ρV²) there.

    At constant speed the flow is self-similar, so one table serves every time. The inner solution gives
    both place and pressure in terms of a parameter τ, so a table by τ needs no root search.
    """
    rate = spreading(deadrise)
    jet = 1 / (8 * rate**2)  # δ / (πc), with the jet's thickness δ = πV²c / (8ċ²)

    def ahead(log_root: Array) -> Array:
        """Returns (y − c) / c."""
        root = np.exp(log_root)
        return np.asarray(jet * (5 - 2 * log_root - 4 * root - root**2))

    # τ < 1 + 1 / jet at the keel.
    trial = np.linspace(0, math.log1p(1 / jet) / 2, 1 << 14)
    keel = float(np.interp(1, -ahead(trial), trial))
    # The steps shorten toward the spray root, behind which the outer part rises as a square root.
    log_root = np.r_[keel * np.linspace(1, 0, 4096, endpoint=False) ** 2, np.arange(0, _JET_END, -_STEP)]
    root, offset = np.exp(log_root), ahead(log_root)
    pressure = 2 * rate**2 * root / (1 + root) ** 2
    behind = -offset[offset < 0]
    # The outer pressure, less the part that it has in common with the inner.
    pressure[offset < 0] += rate * (1 / np.sqrt(behind * (2 - behind)) - 1 / np.sqrt(2 * behind))
    return 1 + offset, pressure
