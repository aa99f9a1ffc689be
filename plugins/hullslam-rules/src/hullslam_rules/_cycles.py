"""Cycles in the stress history of one slam among many."""

from collections.abc import Callable

import numpy as np
import rainflow  # type: ignore[import-untyped]
from numpy.typing import NDArray

Array = NDArray[np.float64]

# Ringing whose damage falls by less than this from one half of it to the next is too steady to extrapolate.
_SLOWEST_DECAY = 0.8
_NEGLIGIBLE = 1e-3


def _reversals(stress: Array) -> Array:
    """The turning points of a history, with its first and its last value."""
    moved = stress[np.r_[True, np.diff(stress) != 0]]
    return moved[np.r_[True, np.diff(np.sign(np.diff(moved))) != 0, True]] if len(moved) > 1 else moved


def count(stress: Array) -> tuple[Array, Array]:
    """The ranges and their counts, by rainflow counting for a repeating history (ASTM E1049), so every cycle closes."""
    # The library walks sample by sample, so it is given the reversals alone.
    turns = _reversals(stress)
    if len(turns) < 2:
        return np.empty(0), np.empty(0)
    top = int(turns.argmax())
    cycles = np.array(list(rainflow.extract_cycles(np.r_[turns[top:], turns[: top + 1]].tolist())))
    return cycles[:, 0], cycles[:, 2]


def still_to_come(time: Array, stress: Array, free_from: float, damage: Callable[[Array], float]) -> float | None:
    """The damage of the ringing after the run, if it goes on dying as it has since `free_from`; None if unknown."""
    if not (whole := damage(stress)):
        return 0.0
    if time[-1] <= free_from:
        return None
    free = stress[time >= free_from]
    turns = _reversals(free)[1:-1]
    if len(turns) < 2:
        # With no full swing to go by, a stress has ended if it is back where it began, or has stayed put for a while.
        held = len(free) > 1 and np.ptp(free) < (0.03 if len(free) > 4 else 1e-6) * np.ptp(stress)
        return 0.0 if held or damage(np.r_[stress[0], free]) <= _NEGLIGIBLE * whole else None
    # Two runs of equally many swings: their damages are terms of a geometric series.
    half = (len(turns) - 1) // 2
    early, late = (
        damage(part) for part in ((turns[-2 * half - 1 : -half], turns[-half - 1 :]) if half else [turns] * 2)
    )
    if late <= _NEGLIGIBLE * whole:
        return 0.0
    return None if late >= _SLOWEST_DECAY * early else late**2 / (early - late)
