"""One run of one panel in the core."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hullslam import _core
from hullslam._analysis.layout import PlacedPanel
from hullslam._analysis.time_settings import TimeSettings
from hullslam._analysis.whipping import Primary
from hullslam._backend.threads import current_control
from hullslam._loads.applied.load import AppliedLoad, CoreLoad
from hullslam._results.schemas import FACES
from hullslam._util import limits
from hullslam._util.arrays import Array

CoreProbe = tuple[float, float, int, bool]


@dataclass(frozen=True)
class Response:
    """In the panel's own coordinates. Tables have a row for each of their numeric columns."""

    envelope: Array
    times: Array
    outputs: NDArray[np.bool_]
    histories: list[tuple[Array, bool]]
    """With whether the point is singular."""
    end: float


@dataclass(frozen=True)
class Job:
    """As the core reads it."""

    loads: list[CoreLoad]
    wet: Sequence[tuple[float, float]] | None
    primary: Primary
    time_settings: TimeSettings
    probes: Sequence[CoreProbe] = ()
    with_envelope: bool = True
    max_rows: int = limits.RESULT_ROWS

    def run(self, structure: _core.Panel) -> Response:
        envelope, (times, outputs), histories, end = structure.respond(self, current_control())
        return Response(envelope, times, outputs, histories, end)

    def probing(self, probes: Sequence[CoreProbe], required_times: Sequence[Array]) -> "Job":
        """`required_times` are times that the histories should hold, unless the case sets their step."""
        if self.time_settings.step or not required_times:
            return replace(self, probes=probes)
        time_settings = replace(
            self.time_settings,
            required_times=np.unique(np.concatenate([self.time_settings.required_times, *required_times])),
        )
        return replace(self, probes=probes, time_settings=time_settings)


def core_probe(placed_panel: PlacedPanel, x: float, y: float, face: str, as_envelope: bool) -> CoreProbe:
    return x - placed_panel.panel.origin[0], y - placed_panel.panel.origin[1], FACES.index(face), as_envelope


def core_loads(placed_panel: PlacedPanel, applied_loads: Sequence[AppliedLoad]) -> list[CoreLoad]:
    x, y, _ = placed_panel.panel.origin
    return [
        applied.for_core((x, y), ((x, x + placed_panel.panel.length), (y, y + placed_panel.panel.breadth)))
        for applied in applied_loads
    ]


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
        for (low, high, _, _), uniform, size in spans:
            ends = (max(low, 0.0), min(high, size)) if uniform else (low, high)
            loads.append((id(applied), round(ends[0], 10), round(ends[1], 10)))
    return placed_panel.design, placed_panel.steady_stress, placed_panel.panel.wet, *loads
