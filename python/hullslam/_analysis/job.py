"""The job that the core runs for a panel in its place."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from hullslam._analysis.layout import PlacedPanel, Probes
from hullslam._backend.job import CoreProbe, Job, PanelModel, Primary
from hullslam._backend.loads import CoreLoad, TimeSettings
from hullslam._loads.applied.load import AppliedLoad
from hullslam._util.errors import InputError


def core_probe(placed_panel: PlacedPanel, x: float, y: float, face: str, as_envelope: bool) -> CoreProbe:
    return CoreProbe(x - placed_panel.panel.origin[0], y - placed_panel.panel.origin[1], face, as_envelope)


def core_probes(placed: PlacedPanel, probes: Probes, structure: PanelModel) -> list[CoreProbe]:
    """The case's probes on one panel. A probe on a face that the panel does not have there is refused."""
    found = [core_probe(placed, probe.x, probe.y, probe.face, False) for _, probe in probes]
    for (number, probe), in_core in zip(probes, found, strict=True):
        if not in_core.lies_on(structure):
            raise InputError(
                f"probe.{number}.face ({probe.name}): panel {placed.name} has no {probe.face} at "
                f"x = {probe.x:g} m, y = {probe.y:g} m; put the probe on a stiffener's line, or use another face"
            )
    return found


def core_loads(placed_panel: PlacedPanel, applied_loads: Sequence[AppliedLoad]) -> list[CoreLoad]:
    return [applied.for_panel(placed_panel.panel) for applied in applied_loads]


def panel_job(
    placed_panel: PlacedPanel, applied_loads: Sequence[AppliedLoad], primary: Primary, time_settings: TimeSettings
) -> Job:
    if len(primary.times) > 1:
        # The panel's own steps grow as it rings out; the girder's keep the primary stress's peaks.
        time_settings = replace(
            time_settings, required_times=primary.times, min_end=max(time_settings.min_end, float(primary.times[-1]))
        )
    wet = None if isinstance(placed_panel.panel.wet, bool) else placed_panel.panel.wet
    return Job(core_loads(placed_panel, applied_loads), wet, primary, time_settings)


def response_key(placed_panel: PlacedPanel, applied_loads: Sequence[AppliedLoad]) -> tuple[Any, ...]:
    """Equal for panels that respond alike in their own coordinates, given the same primary stress."""
    loads = []
    for applied in applied_loads:
        spans = zip(
            applied.spans(placed_panel.panel.origin[:2]),
            applied.is_uniform,
            (placed_panel.panel.length, placed_panel.panel.breadth),
            strict=True,
        )
        for span, uniform, size in spans:
            ends = (max(span.start, 0.0), min(span.end, size)) if uniform else (span.start, span.end)
            loads.append((id(applied), round(ends[0], 10), round(ends[1], 10)))
    return placed_panel.design, placed_panel.steady_stress, placed_panel.panel.wet, *loads
