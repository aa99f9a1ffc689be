"""When a case's run starts and ends."""

from hullslam._analysis.layout import PanelLayout
from hullslam._analysis.load_assignment import LoadAssignment
from hullslam._backend.loads import TimeSettings
from hullslam._case.case import Case
from hullslam._util import limits
from hullslam._util.errors import InputError


def case_time_settings(case: Case, panel_layout: PanelLayout, loading: LoadAssignment) -> TimeSettings:
    imported = panel_layout.imported[0][[0, -1]].tolist() if panel_layout.imported else []
    if not loading.dynamic and not imported:
        return TimeSettings(0.0, 0.0, None)
    start, last = (min(0.0, *imported), max(0.0, *imported)) if imported else (0.0, 0.0)
    for applied in loading.dynamic:
        start, last = min(start, applied.begin), max(last, applied.end)
    duration, step = case.analysis.duration, case.analysis.time_step
    if step:
        steps = ((duration or last) - start) / step
        series = len(case.probe) + (
            len(panel_layout.stations["x"]) if panel_layout.stations and panel_layout.girder_design else 0
        )
        if steps > limits.STEPS or steps * series > limits.RESULT_ROWS:
            raise InputError(
                f"analysis.time_step: {steps:,.0f} steps from {start:g} to {duration or last:g} s are over the limit "
                f"of {limits.STEPS:,} steps or {limits.RESULT_ROWS:,} rows; lengthen it, leave it out, or shorten "
                "the run (a table load's window starts it at 0)"
            )
    return TimeSettings(start, duration, step, last)
