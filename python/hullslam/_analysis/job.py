"""The job that the core runs for a panel in its place."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from hullslam._analysis.layout import PlacedPanel, Probes
from hullslam._backend.job import CoreProbe, Job, PanelModel, Primary
from hullslam._backend.loads import CoreLoad, TimeSettings
from hullslam._loads.applied.load import AppliedLoad
from hullslam._util.errors import InputError


def core_probe(placed: PlacedPanel, x: float, y: float, face: str, as_envelope: bool) -> CoreProbe:
    return CoreProbe(x - placed.panel.origin[0], y - placed.panel.origin[1], face, as_envelope)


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


def core_loads(placed: PlacedPanel, applied_loads: Sequence[AppliedLoad]) -> list[CoreLoad]:
    return [applied.for_panel(placed.panel) for applied in applied_loads]


def panel_job(
    placed: PlacedPanel, applied_loads: Sequence[AppliedLoad], primary: Primary, time_settings: TimeSettings
) -> Job:
    if len(primary.times) > 1:
        # The panel's own steps grow as it comes to rest, so the girder's times are added to keep the primary peaks.
        time_settings = replace(
            time_settings, required_times=primary.times, min_end=max(time_settings.min_end, float(primary.times[-1]))
        )
    wet = None if isinstance(placed.panel.wet, bool) else placed.panel.wet
    return Job(core_loads(placed, applied_loads), wet, primary, time_settings)


def response_key(placed: PlacedPanel, applied_loads: Sequence[AppliedLoad]) -> tuple[Any, ...]:
    """A key that is equal for panels whose responses are equal in their own coordinates, under one primary stress."""
    loads = []
    for applied in applied_loads:
        spans = zip(
            applied.spans(placed.panel.origin[:2]),
            applied.is_uniform,
            (placed.panel.length, placed.panel.breadth),
            strict=True,
        )
        for span, uniform, size in spans:
            ends = (max(span.start, 0.0), min(span.end, size)) if uniform else (span.start, span.end)
            loads.append((id(applied), round(ends[0], 10), round(ends[1], 10)))
    return placed.design, placed.steady_stress, placed.panel.wet, *loads
