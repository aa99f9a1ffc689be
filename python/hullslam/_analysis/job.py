"""One run of one panel in the core."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hullslam import _core
from hullslam._analysis.layout import Site
from hullslam._analysis.time_settings import Clock
from hullslam._analysis.whipping import Primary
from hullslam._backend.threads import current_control
from hullslam._loads.applied.load import CoreLoad, Slam
from hullslam._results.schemas import FACES
from hullslam._util import limits
from hullslam._util.arrays import Array

Gauge = tuple[float, float, int, bool]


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
    clock: Clock
    probes: Sequence[Gauge] = ()
    with_envelope: bool = True
    most_rows: int = limits.RESULT_ROWS

    def run(self, structure: _core.Panel) -> Response:
        envelope, (times, outputs), histories, end = structure.respond(self, current_control())
        return Response(envelope, times, outputs, histories, end)

    def probing(self, probes: Sequence[Gauge], marks: Sequence[Array]) -> "Job":
        """`marks` are times that the histories should hold, unless the case sets their step."""
        if self.clock.step or not marks:
            return replace(self, probes=probes)
        clock = replace(self.clock, marks=np.unique(np.concatenate([self.clock.marks, *marks])))
        return replace(self, probes=probes, clock=clock)


def gauge(site: Site, x: float, y: float, face: str, as_envelope: bool) -> Gauge:
    return x - site.panel.origin[0], y - site.panel.origin[1], FACES.index(face), as_envelope


def core_loads(site: Site, slams: Sequence[Slam]) -> list[CoreLoad]:
    x, y, _ = site.panel.origin
    return [slam.for_core((x, y), ((x, x + site.panel.length), (y, y + site.panel.breadth))) for slam in slams]


def panel_job(site: Site, slams: Sequence[Slam], primary: Primary, clock: Clock) -> Job:
    if len(primary.times) > 1:
        # The panel's own steps grow as it rings out; the girder's keep the primary stress's peaks.
        clock = replace(clock, marks=primary.times, least_end=max(clock.least_end, float(primary.times[-1])))
    wet = None if isinstance(site.panel.wet, bool) else site.panel.wet
    return Job(core_loads(site, slams), wet, primary, clock)


def likeness(site: Site, slams: Sequence[Slam]) -> tuple[Any, ...]:
    """Equal for panels that respond alike in their own coordinates, given the same primary stress."""
    loads = []
    for slam in slams:
        spans = zip(
            slam.spans(site.panel.origin[:2]), slam.is_uniform, (site.panel.length, site.panel.breadth), strict=True
        )
        for (low, high, _, _), uniform, size in spans:
            ends = (max(low, 0.0), min(high, size)) if uniform else (low, high)
            loads.append((id(slam), round(ends[0], 10), round(ends[1], 10)))
    return site.design, site.steady_stress, site.panel.wet, *loads
