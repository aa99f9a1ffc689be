"""Warnings that sampling a load may have left part of it out."""

import numpy as np

from hullslam._loads.applied import polyline
from hullslam._loads.applied.checked_calls import CheckedCalls
from hullslam._loads.applied.scatter import Field, change
from hullslam._loads.applied.time_search import Trace
from hullslam._structure.position import Rectangle
from hullslam._util.arrays import Array

_NOTICEABLE = 0.01
_LATER = np.geomspace(1e-3, 10, 33)


def after_search(calls: CheckedCalls, highest: Trace | None, horizon: float) -> None:
    if highest is None:
        calls.warn(
            "load_not_found",
            f"is zero wherever it was sampled in the {horizon:g} s from its start, so it has no effect; if it has "
            "a brief, late or narrow pulse, define corners() and narrow its region",
        )
    elif highest.breadth < highest.spacing:
        calls.warn(
            "brief_load",
            f"has a peak that lasts {highest.breadth:.2g} s, and was searched in steps of up to {highest.spacing:.2g} "
            "s, so another as brief may have been missed; define corners(), or give a short analysis.duration",
        )


def not_found(calls: CheckedCalls) -> None:
    calls.warn(
        "load_not_found",
        "is zero wherever it was sampled between its corners, so it has no effect; check its keys and its region",
    )


def past_the_run(calls: CheckedCalls, field: Field, region: Rectangle, end: float, peak: float) -> None:
    later = end + polyline.search_times(polyline.HORIZON, 100)
    if (left := change(field, region, later, 1 << 17, end)) > _NOTICEABLE * peak:
        calls.warn(
            "load_cut_short",
            f"still changes by {left / 1e3:.3g} kPa after the run has ended, so a peak may be missed; "
            "lengthen analysis.duration or leave it out",
        )


def beyond_corners(calls: CheckedCalls, field: Field, region: Rectangle, corners: Array, peak: float) -> None:
    first, last = corners[0], np.nextafter(corners[-1], np.inf)
    before = change(field, region, np.array([0, np.nextafter(first, 0)]), 128, None) if first > 0 else 0.0
    after = change(field, region, last + _LATER * (last - first or 1.0), 128, last)
    if max(before, after) > _NOTICEABLE * peak:
        calls.warn(
            "load_beyond_corners",
            f"changes by {max(before, after) / 1e3:.3g} kPa outside its corners ({first:g} to {last:g} s), where it is "
            "taken as zero before and as held after; make corners() run from its beginning to its end",
        )


def too_curved(calls: CheckedCalls) -> None:
    calls.warn(
        "unresolved_load",
        f"is not straight between {polyline.MAX_SAMPLES:,} samples, so its fastest swings may be misread; "
        "shorten it, or give a shorter analysis.duration",
    )


def too_fine(calls: CheckedCalls, error: float) -> None:
    if error > _NOTICEABLE:
        calls.warn(
            "unresolved_load",
            f"has edges or peaks too fine to integrate: its forces may be {100 * error:.2g} % off, against 1 %; "
            "give each patch a load and a region of its own, or smooth it",
        )
