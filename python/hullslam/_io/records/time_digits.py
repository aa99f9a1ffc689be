"""Times that were printed with too few digits, so that successive samples share one."""

import numpy as np
from numpy.typing import NDArray

from hullslam._io.records.raw_table import RawTable
from hullslam._util.arrays import Array

_MIN_REPEATS = 3


def _are_jumps(pressure: Array, repeats: NDArray[np.bool_]) -> bool:
    """Whether the repeated times are those of a designed load: steps, or pulses that start or end with a jump."""
    before, after = pressure[:, :-1][:, repeats], pressure[:, 1:][:, repeats]
    if (before == after).all():
        return True
    is_staircase = not np.diff(pressure)[:, ~repeats].any()
    return bool((before != after).any(axis=0).mean() > 0.6 and (is_staircase or not (before * after).any()))


def _resolution(time: Array, repeats: NDArray[np.bool_]) -> float | None:
    """The unit of the last printed digit, if most repeats lie one such unit from the times on both sides."""
    distinct, counts = time[np.r_[True, ~repeats]], np.diff(np.flatnonzero(np.r_[True, ~repeats, True]))
    steps = np.diff(distinct)
    if len(steps) < 2:
        return None
    wider = np.maximum(np.r_[steps[0], steps], np.r_[steps, steps[-1]])[counts > 1]
    is_one_unit = np.abs(np.log10(wider) - np.round(np.log10(wider))) < 1e-3
    # Single-precision numbers are rounded to powers of two instead.
    is_one_unit |= wider <= 2 * np.spacing(np.abs(distinct[counts > 1]).astype(np.float32))
    return float(wider[is_one_unit].max()) if is_one_unit.mean() > 0.7 else None


def restored_times(table: RawTable, column: int, time: Array, pressure: Array) -> Array:
    """The ascending `time`, with rows that share a rounded time spread between its neighbours."""
    repeats = np.diff(time) == 0
    if repeats.sum() < _MIN_REPEATS or _are_jumps(pressure, repeats):
        return time
    if (resolution := _resolution(time, repeats)) is None:
        return time
    rows = np.arange(len(time))
    step, start = np.polyfit(rows, time - time[0], 1)
    if np.abs(start + step * rows - (time - time[0])).max() < 0.75 * resolution:
        restored = time[0] + step * rows
    else:
        firsts = np.flatnonzero(np.r_[True, ~repeats])
        middles = np.r_[0, (firsts[1:-1] + firsts[2:] - 1) / 2, rows[-1]]
        restored = np.interp(rows, middles, time[firsts])
    message = (
        f"{table.label}: {table.title(column)} is rounded to {resolution:g} s, so {repeats.sum():,} rows repeat the "
        "time before them. They were spread evenly, which is an estimate; save the times with more digits, "
        "or set sample_rate"
    )
    table.notes.append(("rounded_times", message))
    return np.asarray(restored)
