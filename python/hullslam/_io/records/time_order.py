"""Puts rows in order of time, after a restart or where points are out of order."""

from typing import Literal

import numpy as np

from hullslam._io.records.grid import Index
from hullslam._io.records.raw_table import RawTable
from hullslam._util.arrays import Array
from hullslam._util.errors import InputError

Disorder = Literal["sort", "restart"]
_MAX_EXAMINED = 200


def _after_restarts(time: Array, restarts: Index) -> Index:
    """The rows that no later restart goes back over."""
    begins = np.full(len(time) + 1, np.inf)
    begins[restarts] = time[restarts]
    return np.flatnonzero(time < np.minimum.accumulate(begins[::-1])[::-1][1:])


def _overlap(earlier: Array, later: Array) -> tuple[int, bool]:
    """The number of rows over which a run repeats the times of the run before, and whether it does so exactly."""
    old, new = earlier[earlier >= later[0]], later[later <= earlier[-1]]
    count = min(len(old), len(new))
    if count < 2 or not (np.diff(old).any() and np.diff(new).any()):
        return 0, False
    steps = sorted(np.ptp(rows) / (len(rows) - 1) for rows in (old, new))
    replayed = bool(np.allclose(old[:count], new[:count], rtol=0, atol=1e-3 * steps[0]))
    # A run that stops short of the old end may be a few points added afterwards.
    margin = 5 if later[-1] >= earlier[-1] else 1.5 * (count > 2)
    return (count if replayed or steps[1] <= margin * steps[0] else 0), replayed


def _diagnose(time: Array, backs: Index) -> Disorder | None:
    """The cause of the steps back at these rows. It is None if they could be either a restart or disorder."""
    edges = np.r_[0, backs, len(time)]
    examined = np.argsort(-np.minimum(np.diff(edges)[:-1], np.diff(edges)[1:]), kind="stable")[:_MAX_EXAMINED]
    overlaps = [_overlap(time[edges[i] : edges[i + 1]], time[edges[i + 1] : edges[i + 2]]) for i in examined]
    steady = [count for count, _ in overlaps if count]
    if len(steady) == len(backs) and (len(backs) == 1 or all(count > 2 or same for count, same in overlaps)):
        return "restart"
    if len(backs) == len(time) - 1 or (len(backs) > 1 and 3 * len(steady) <= len(backs) and max(steady, default=0) < 9):
        return "sort"
    return "sort" if len(backs) > 2 and not (np.diff(time) > 0).any() else None


def refuse_shared_times(table: RawTable, column: int, time: Array) -> None:
    """Refuses a table in which most times have three rows or more, which may be different points."""
    steps = np.diff(time)
    thrice = (steps[1:] == 0) & (steps[:-1] == 0)
    if len(time) > 6 and 4 * thrice.sum() > len(time):
        row = int(np.argmax(thrice))
        raise InputError(
            f"{table.where(row, column)}: many rows share each time, such as {time[row]:g} s; save the times with "
            "more digits or set sample_rate, or, if the rows are different points, name their columns with a table "
            "load's 'x' and 'y'"
        )


def in_order(table: RawTable, column: int, time: Array, disorder: Disorder | None) -> Index | None:
    """The rows to use, by ascending time. None means all of them in their present order."""
    rows = np.arange(len(time))
    restarts = np.array([row for row in table.restarts if row < len(time) and disorder != "sort"], dtype=np.intp)
    restarts = restarts[time[restarts] <= time[restarts - 1]]
    if len(restarts):
        rows = _after_restarts(time, restarts)
    backs = np.flatnonzero(np.diff(time[rows]) < 0) + 1
    if len(backs):
        row, before = rows[backs[0]], rows[backs[0] - 1]
        step = f"{table.where(row, column)}: the time steps back from {time[before]:g} s to {time[row]:g} s"
        cause = disorder or _diagnose(time[rows], backs)
        if cause is None:
            raise InputError(
                f'{step}; set disorder = "sort" if these are points out of order, '
                'or disorder = "restart" if the later rows replace the earlier ones'
            )
        if cause == "restart":
            restarts = np.sort(np.r_[restarts, rows[backs]])
            rows = rows[_after_restarts(time[rows], backs)]
        else:
            rows = rows[np.argsort(time[rows], kind="stable")]
            if disorder is None:
                message = f'{step} ({len(backs)} such steps), so the rows were sorted; set disorder = "sort" to confirm'
                table.notes.append(("disorder", message))
    if len(restarts) and disorder is None:
        message = (
            f"{table.where(restarts[0], column)}: the record restarts at {time[restarts[0]]:g} s, so later rows "
            f'replaced {len(time) - len(rows)} earlier ones; set disorder = "restart" to confirm, or "sort" to keep all'
        )
        if time[restarts[0]] <= time[0]:
            message += ". If the parts are stacked gauges or appended curves, give each a label or a file of its own"
        table.notes.append(("restart", message))
    return rows if len(backs) or len(restarts) else None
