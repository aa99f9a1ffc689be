"""Warnings that a theory is used outside its range."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from hullslam._analysis import model_limits
from hullslam._analysis.layout import PanelLayout
from hullslam._analysis.load_assignment import LoadAssignment, Warning, share_left
from hullslam._analysis.panel_response import SolvedPanel
from hullslam._backend.errors import errors_at
from hullslam._backend.loads import Sampling
from hullslam._case.case import Case
from hullslam._criteria.yielding import panel_peak
from hullslam._loads.applied.load import AppliedLoad
from hullslam._loads.applied.separable import Separable
from hullslam._structure.panel import Panel
from hullslam._structure.position import TOUCHING

ValidityWarning = tuple[str, str]

_LINEAR_DEFLECTION = 0.7
_NOTICEABLE = 0.01
_NOTICEABLE_REMAINDER = 0.1


def case_warnings(case: Case, panel_layout: PanelLayout, loading: LoadAssignment) -> Iterator[Warning]:
    if case.analysis.model == "dtmb1706":
        yield (
            None,
            "unconservative",
            "the dtmb1706 model can be unconservative: against shell elements its plating stresses are up to 40 % "
            'too low and its flange stresses up to 90 %; size steel with analysis.model = "coupled"',
        )
    if panel_layout.imported:
        first, last = panel_layout.imported[0][[0, -1]]
        if any(applied.begin < first - 1e-9 or applied.end > last + 1e-9 for applied in loading.dynamic):
            held = "outside that their first and last values hold"
            span = f"girder.moments run from {first:g} to {last:g} s, which does not cover the loads"
            yield None, "moments_too_short", f"{span}, and {held}; extend the table"
        times, _, moments = panel_layout.imported
        if (duration := case.analysis.duration) and last > duration:
            seen, slack = moments[: max(np.searchsorted(times, duration, "right"), 1)], _NOTICEABLE * np.ptp(moments)
            if (moments > seen.max(axis=0) + slack).any() or (moments < seen.min(axis=0) - slack).any():
                cut = f"the run ends at {duration:.4g} s, but girder.moments peak later and go on to {last:.4g} s"
                yield None, "run_cut_short", f"{cut}; lengthen analysis.duration or leave it out"


def late_peak_warnings(
    case: Case, applied_loads: Sequence[AppliedLoad], what: str, wait: float
) -> Iterator[ValidityWarning]:
    """Warns if the run ends before `what`, which may have its peak as long as `wait` after a load, has reached it."""
    if not (duration := case.analysis.duration):
        return
    latest = duration - wait
    if any(
        not applied.load.steady and applied.end > latest and share_left(applied, latest) > _NOTICEABLE_REMAINDER
        for applied in applied_loads
    ):
        yield (
            "run_cut_short",
            f"the run ends at {duration:.4g} s, but {what} can peak {wait:.3g} s after the load, so the stresses may "
            "be too low; lengthen analysis.duration or leave it out",
        )


def _linearity(solved_panel: SolvedPanel, deflection: float, stress: float) -> Iterator[ValidityWarning]:
    geometry = solved_panel.geometry
    thickness = geometry._least_thickness
    if deflection > _LINEAR_DEFLECTION * thickness:
        yield (
            "large_deflection",
            f"a deflection of {1e3 * deflection:.3g} mm is over {_LINEAR_DEFLECTION} of the thickness "
            f"({1e3 * thickness:.3g} mm), where linear theory leaves out membrane action; permanent_set includes it",
        )
    # The search among several metals is slow, and is needed only if the weakest of them could yield.
    if stress > geometry._yield_stresses[0] and (peak := panel_peak(solved_panel)).ratio > 1:
        stress, limit = peak.row["von_mises"], peak.yield_stress
        yield (
            "past_yield",
            f"a stress of {stress / 1e6:.0f} MPa is past yield ({limit / 1e6:.0f} MPa), where elastic theory ends; "
            "the criterion permanent_set gives the dent",
        )


def _unloaded(solved_panel: SolvedPanel) -> ValidityWarning:
    (x, y, _), panel = solved_panel.panel.origin, solved_panel.panel
    place = f"x = {x:g} to {x + panel.length:g} m, y = {y:g} to {y + panel.breadth:g} m"
    stress = "the hull girder's stress alone" if solved_panel.job.primary.values.any() else "no stress"
    return (
        "unloaded_panel",
        f"no load reaches this panel ({place}), so its checks see {stress}; check its origin and the loads' region "
        "and panels, or give it a static load of 0 Pa if this is meant",
    )


def _piston(solved_panel: SolvedPanel) -> Iterator[ValidityWarning]:
    areas = (
        solved_panel.panel.length * solved_panel.panel.breadth,
        max(math.prod(field.size) for field in solved_panel.geometry.fields),
    )
    plates = zip(solved_panel.structure.modes(), areas, strict=False)
    size = max(modes[0, 0] / solved_panel.water.sound_speed * math.sqrt(area / math.pi) for modes, area in plates)
    if size >= 1:
        yield (
            "piston_range",
            f"the piston shortcut holds while wavenumber times radius is below 1, and the first mode has {size:.2f}; "
            'use water.model = "impedance"',
        )


def _emergence(solved_panel: SolvedPanel, intervals: tuple[tuple[float, float], ...]) -> Iterator[ValidityWarning]:
    (x, y, _), panel = solved_panel.panel.origin, solved_panel.panel
    for applied in (applied for applied in solved_panel.applied_loads if not applied.load.steady):
        covered = np.clip(applied.region, [[x], [y]], [[x + panel.length], [y + panel.breadth]])
        lost = peak = 0.0
        for point in (covered[:, 0], covered.mean(axis=1), covered[:, 1]):
            # Times just inside each dry interval are added, since a long linear piece has none of its own there.
            times = np.r_[applied.times_at(*point), np.ravel(intervals) + np.tile([-1e-9, 1e-9], len(intervals))]
            sizes = np.abs(applied.pressure(point[0], point[1], times))
            wet = np.any([(start <= times) & (times <= end) for start, end in intervals], axis=0)
            lost, peak = max(lost, sizes[~wet].max()), max(peak, sizes.max())
        if lost > _NOTICEABLE * peak:
            yield (
                "emergence_cuts_load",
                f"{applied.calls.place} reaches {lost / 1e3:.3g} kPa while the panel is out of the water, where it is "
                "cut off; widen the intervals of wet if that is not meant",
            )


def _resolution(solved_panel: SolvedPanel) -> Iterator[ValidityWarning]:
    if solved_panel.structure.coarsened:
        yield (
            "coarse_model",
            "the panel is so large that its polynomials' degree was lowered, and peaks under pulses of a few "
            "milliseconds may be several percent off; split it at its girders or floors",
        )
    if solved_panel.response.truncated:
        yield (
            "unconverged",
            "more modes vibrate under this load than the solver may keep, so its peaks may be several percent off; "
            "split the panel at its girders or floors",
        )
    placed, resolution = solved_panel.placed_panel, solved_panel.case.analysis.resolution
    least = placed.widest_field / (3 if len(placed.geometry.fields) > 1 else 6) / resolution
    for index, applied in enumerate(solved_panel.applied_loads):
        if isinstance(source := solved_panel.job.loads[index].pressure, Sampling) and source.error > _NOTICEABLE:
            yield (
                "unresolved_load",
                f"{applied.calls.place} has details too fine to integrate: its forces still change by "
                f"{100 * source.error:.1f} % on the finest cells, against 1 %; narrow its region or smooth it",
            )
        (aft, fore), (starboard, port) = applied.region
        side = min(fore - aft, port - starboard)
        # A load that is held has a front, but no length.
        if any(applied.speeds) and isinstance(applied, Separable) and applied.values[-1] == 0:
            lasts = float(applied.times[-1] - applied.times[0])
            side = min(side, *(abs(speed) * lasts for speed in applied.speeds if speed))
        if side < least - TOUCHING:
            yield (
                "small_patch",
                f"{applied.calls.place} is {1e3 * side:.0f} mm across and the model resolves {1e3 * least:.0f} mm, so "
                "the stress under it may be too low; model its plate field as a panel, with analysis.resolution = 2",
            )


def _web_shear(panel: Panel, height: float) -> ValidityWarning:
    return (
        "web_shear",
        f"the webs or core between its skins are taken as rigid in shear, and its span is "
        f"{min(panel.length, panel.breadth) / height:.3g} times its depth; at 10, shell elements deflect 4 times "
        "as far at the webs; rely on it only for the plating's stress, or give the girders and floors as flat bars "
        "that are as high as the inner bottom",
    )


def review_snap_through(solved: SolvedPanel) -> None:
    """Warns of a curved panel that is near snap-through, and fails the checks of one that may have reached it."""
    if solved.geometry.radius is None:
        return
    with errors_at(solved.placed_panel.place):
        share = model_limits.snap_through_share(solved.geometry, solved.structure, solved.response)
    if share >= model_limits.NEAR_SNAP_THROUGH:
        report = solved.invalidate if share >= model_limits.AT_SNAP_THROUGH else solved.warn
        report("snap_through", model_limits.snap_through_message(share))


def panel_warnings(solved_panel: SolvedPanel) -> Iterator[ValidityWarning]:
    lowest, highest = solved_panel.response.envelope["w_min"], solved_panel.response.envelope["w_max"]
    # For a few thousand values, argmax is several times as quick as max.
    deflection = max(-lowest.item(lowest.argmin()), highest.item(highest.argmax()))
    if not solved_panel.applied_loads:
        yield _unloaded(solved_panel)
    yield from _linearity(solved_panel, deflection, solved_panel.greatest_stress)
    yield from _resolution(solved_panel)
    if solved_panel.case.analysis.duration:
        slowest = min(modes[0, 0] for modes in solved_panel.structure.modes())
        yield from late_peak_warnings(solved_panel.case, solved_panel.applied_loads, "the panel", math.pi / slowest)
    if solved_panel.panel.inner_bottom and solved_panel.structure.smeared:
        yield _web_shear(solved_panel.panel, solved_panel.panel.inner_bottom.height)
    if solved_panel.panel.wet and solved_panel.water.model == "piston":
        yield from _piston(solved_panel)
    if not isinstance(solved_panel.panel.wet, bool):
        yield from _emergence(solved_panel, solved_panel.panel.wet)


def probe_warnings(name: str, singular: bool, shown_peak: float, peak: float) -> Iterator[ValidityWarning]:
    if singular:
        yield (
            "singular_point",
            f"probe {name} is within an eighth of a field of where a stiffener ends or crosses another, and the "
            "bending stress there grows without limit as the model is refined; move it, or read only secondary stress",
        )
    if shown_peak < (1 - _NOTICEABLE) * peak:
        yield (
            "coarse_time_step",
            f"the rows of probe {name} miss its peak stress by {100 * (1 - shown_peak / peak):.1f} % (the envelope and "
            "the checks do not); shorten analysis.time_step or leave it out",
        )
