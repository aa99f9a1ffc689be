"""One run of one panel in the core. Everything is in the panel's own coordinates."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from hullslam import _core
from hullslam._backend.loads import CoreLoad, TimeSettings
from hullslam._backend.threads import current_control
from hullslam._util import limits
from hullslam._util.arrays import Array

PanelModel = _core.Panel
"""A panel's structural model, which keeps its modes once they are solved."""
FACES = _core.FACES
"""The names of the faces on which stress is read."""
NamedArrays = Mapping[str, Array]
"""Arrays of equal length, named as the columns of the result tables are."""


@dataclass(frozen=True)
class CoreProbe:
    x: float
    y: float
    face: str
    as_envelope: bool
    """Where fields meet, this reads the worst of them, as the envelope does. Otherwise the probe reads their mean."""

    def lies_on(self, structure: PanelModel) -> bool:
        """Whether the panel has this face at this point."""
        return _core.holds_probe(structure, self)


@dataclass(frozen=True)
class Primary:
    """The hull girder's stress in a panel. At height z above the plating it is `values * (offsets + gradient * z)`."""

    nodes: Array
    offsets: Array
    gradient: float
    times: Array
    values: Array
    """A row for each time and a column for each node."""

    @cached_property
    def least(self) -> float:
        """The most compressive stress in the plating, anywhere and at any time."""
        return float((self.values * self.offsets).min())


@dataclass(frozen=True)
class History:
    columns: NamedArrays
    singular: bool
    """Whether the bending stress at the point grows without limit as the model is refined."""


@dataclass(slots=True)
class Response:
    envelope: NamedArrays
    faces: NDArray[np.uint8]
    """For each row of the envelope, the position of its face in `FACES`."""
    times: Array
    """The times of the histories."""
    outputs: NDArray[np.bool_]
    """Whether each of `times` belongs in the result tables. The others were added to find peaks."""
    histories: list[History]
    end: float
    truncated: bool
    """Whether the solver left out modes that vibrate under this load, because there were too many."""


@dataclass(slots=True)
class Job:
    loads: Sequence[CoreLoad]
    wet: Sequence[tuple[float, float]] | None
    """The intervals of time in the water, for a panel that emerges."""
    primary: Primary
    time_settings: TimeSettings
    probes: Sequence[CoreProbe] = ()
    with_envelope: bool = True
    max_rows: int = limits.RESULT_ROWS

    def run(self, structure: PanelModel) -> Response:
        found = _core.respond(structure, self, current_control())
        histories = [History(**history) for history in found["histories"]] if self.probes else []
        envelope, faces, times, outputs = found["envelope"], found["faces"], found["times"], found["outputs"]
        return Response(envelope, faces, times, outputs, histories, found["end"], found["truncated"])

    def probing(self, probes: Sequence[CoreProbe], required_times: Sequence[Array]) -> "Job":
        """The same job with probes. Their histories include `required_times`, unless the case sets the time step."""
        if self.time_settings.step or not required_times:
            return replace(self, probes=probes)
        times = np.unique(np.concatenate([self.time_settings.required_times, *required_times]))
        return replace(self, probes=probes, time_settings=replace(self.time_settings, required_times=times))


def solve_excited_modes(structure: PanelModel, loads: Sequence[CoreLoad]) -> None:
    """Solves the symmetry classes that these loads excite. The structure keeps them for later jobs."""
    _core.solve_excited_modes(structure, loads, current_control())
