"""What a criterion sees of one panel: `hullslam.PanelResponse`."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from hullslam._analysis.checks import Failure
from hullslam._analysis.job import core_probe
from hullslam._analysis.layout import PlacedPanel
from hullslam._analysis.load_assignment import Warning
from hullslam._analysis.whipping import PanelPrimary
from hullslam._backend.entry import Entry
from hullslam._backend.errors import errors_at
from hullslam._backend.geometry import core_geometry
from hullslam._backend.job import Job, PanelModel, Response
from hullslam._backend.stability import Stability
from hullslam._case.case import Case
from hullslam._criteria.supports import supported
from hullslam._loads.applied.entry import AppliedEntry
from hullslam._loads.applied.load import AppliedLoad
from hullslam._loads.applied.peak import peak_pressure
from hullslam._plugin_api.criterion import Check
from hullslam._plugin_api.load import Load
from hullslam._results.envelopes import Envelopes
from hullslam._results.schemas import ENVELOPE_ROWS, FACES, SCHEMAS
from hullslam._results.tables import Trace, histories_table
from hullslam._structure.geometry import PanelGeometry
from hullslam._structure.material import Material, Water
from hullslam._structure.panel import Panel
from hullslam._structure.position import TOUCHING
from hullslam._util.arrays import Array
from hullslam._util.errors import InputError, suggest

_ROW: dict[str, Any] = dict.fromkeys(SCHEMAS["envelope"])
"""An empty row of the envelope, which gives the order of the columns."""


@dataclass
class SolvedPanel:
    case: Case
    placed_panel: PlacedPanel
    applied_loads: Sequence[AppliedLoad]
    structure: PanelModel
    primary: PanelPrimary
    job: Job
    response: Response
    keeps_attachments: bool = False
    """It is false in a sweep or a search, which keep only the checks."""
    stabilities: dict[PanelGeometry, Stability] = field(default_factory=dict)
    """Identical panels share this, so that each analysis is done once for those of one metal."""
    warnings: list[Warning] = field(default_factory=list)
    failures: list[Failure] = field(default_factory=list)
    attachments: dict[str, pl.DataFrame] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.panel: Panel = self.placed_panel.panel
        self.geometry: PanelGeometry = self.placed_panel.geometry
        stresses = self.response.envelope["von_mises"]
        self._most_stressed_row = int(stresses.argmax())
        self.greatest_stress: float = stresses.item(self._most_stressed_row)

    def attach(self, name: str, table: pl.DataFrame) -> None:
        """Leaves a table on the result, for its report. The name must be a Python identifier."""
        if self.keeps_attachments:
            self.attachments[name] = table

    def invalidate(self, code: str, reason: str, kinds: Collection[str] | None = None) -> None:
        """Warns that the theory does not hold, and fails the checks of these kinds, or all, that would have passed."""
        self.warn(code, reason)
        self.failures.append(Failure(reason, kinds))

    @property
    def material(self) -> Material:
        return self.geometry.material

    @property
    def water(self) -> Water:
        return self.case.water

    @property
    def damping(self) -> float:
        return self.case.analysis.damping_ratio

    @property
    def loads(self) -> tuple[Load, ...]:
        return tuple(applied.load for applied in self.applied_loads)

    @property
    def entry(self) -> Entry | None:
        """The water entry that is coupled to the panel, if there is one, in the panel's own y."""
        coupled = (applied for applied in self.applied_loads if applied.is_coupled_on(self.panel))
        return next((applied.entry_on(self.panel) for applied in coupled if isinstance(applied, AppliedEntry)), None)

    def without_entry(self) -> "SolvedPanel":
        """The same response, but its `loads` and its pressures leave out the coupled water entry."""
        others = [applied for applied in self.applied_loads if not applied.is_coupled_on(self.panel)]
        return replace(self, applied_loads=others)

    @cached_property
    def envelope(self) -> pl.DataFrame:
        envelopes = Envelopes({self.placed_panel.name: self.placed_panel.envelope_rows})
        envelopes.enter(self.placed_panel.name, self.panel.origin, self.response)
        return envelopes.table()

    def _worst_row(self, column: str, face: str | None) -> int | None:
        if column == "von_mises" and face is None:
            return self._most_stressed_row
        for given, known in ((column, ENVELOPE_ROWS), (face or FACES[0], FACES)):
            if given not in known:
                raise InputError(f"the envelope has no {given!r}; {suggest(given, known)}")
        faces = self.response.faces
        sizes = faces.astype(float) if column == "face" else np.abs(self.response.envelope[column])
        if face is not None:
            sizes[faces != FACES.index(face)] = -1
        return None if sizes[index := int(sizes.argmax())] < 0 else index

    def worst(self, column: str = "von_mises", face: str | None = None) -> dict[str, Any] | None:
        if (index := self._worst_row(column, face)) is None:
            return None
        row = _ROW.copy()
        row["panel"], row["face"] = self.placed_panel.name, FACES[self.response.faces.item(index)]
        for name, numbers in self.response.envelope.items():
            row[name] = numbers.item(index)
        row["x"] += self.panel.origin[0]
        row["y"] += self.panel.origin[1]
        return row

    def greatest(self, column: str, *faces: str) -> float:
        """The greatest size in a column of the envelope on these faces, or 0 if the panel has none of them."""
        wanted = np.array([face in faces for face in FACES])[self.response.faces]
        return float(np.abs(self.response.envelope[column][wanted]).max(initial=0.0))

    def history(self, x: float, y: float, face: str = "outer") -> pl.DataFrame:
        if face not in FACES:
            raise InputError(f"unknown face {face!r}; {suggest(face, FACES)}")
        job = self.job.probing([core_probe(self.placed_panel, x, y, face, True)], self.peak_times(x, y))
        with errors_at(f"{self.placed_panel.place}, face {face} at x = {x:g} m, y = {y:g} m"):
            found = replace(job, with_envelope=False).run(self.structure)
        pressures = self.pressure(x, y, found.times)
        return histories_table([Trace("", self.placed_panel.name, found.times, pressures, found.histories[0].columns)])

    def peak_times(self, x: float, y: float) -> list[Array]:
        return [applied.peak_times(x, y) for applied in self.applied_loads if not applied.load.steady]

    def pressure(self, x: ArrayLike, y: ArrayLike, t: ArrayLike) -> Array:
        x, y, t = (np.asarray(argument, float) for argument in (x, y, t))
        total = np.zeros(np.broadcast_shapes(x.shape, y.shape, t.shape))
        wet: Any = np.any([(start <= t) & (t <= end) for start, end in self.job.wet], axis=0) if self.job.wet else 1.0
        for applied in self.applied_loads:
            total += applied.pressure(x, y, t) * (1.0 if applied.load.steady else wet)
        return total

    def pressure_times(self, x: float, y: float) -> Array:
        times = np.concatenate([np.empty(0), *(applied.times_at(x, y) for applied in self.applied_loads)])
        if not len(times):
            return np.zeros(1)
        switches = np.ravel(self.job.wet or [])
        switches = switches[(times.min() < switches) & (switches < times.max())]
        return np.unique(np.r_[times, switches - 1e-9, switches + 1e-9])

    @cached_property
    def _peak_pressure(self) -> tuple[float, float, float]:
        return peak_pressure(self.panel, self.applied_loads, self.pressure, self.pressure_times)

    def peak_pressure(
        self, x: tuple[float, float] | None = None, y: tuple[float, float] | None = None
    ) -> tuple[float, float, float]:
        if x is None and y is None:
            return self._peak_pressure
        panel, corner, sides = self.panel, [], []
        for name, given, start, extent in zip("xy", (x, y), panel.origin, (panel.length, panel.breadth), strict=False):
            low, high = (start, start + extent) if given is None else given
            # A load that ends on the rectangle's edge is outside it, although it reaches TOUCHING past its end.
            low, high = max(low, start) + 2 * TOUCHING, min(high, start + extent) - 2 * TOUCHING
            if not low < high:
                raise InputError(f"peak_pressure: {name} = {given} m is off the panel; use ship coordinates")
            corner.append(low)
            sides.append(high - low)
        part = panel.model_copy(update={"origin": (*corner, panel.origin[2]), "length": sides[0], "breadth": sides[1]})
        return peak_pressure(part, self.applied_loads, self.pressure, self.pressure_times)

    @property
    def least_primary_stress(self) -> float:
        return self.job.primary.least

    @cached_property
    def stability(self) -> Stability | None:
        if not Stability.is_possible(self.structure):
            return None
        stability = Stability(self.structure, core_geometry(self.panel, self.geometry), self.job)
        return self.stabilities.setdefault(self.geometry, stability)

    def check_supports(self, check: Check) -> Check:
        return supported(self, "this criterion", check)

    def primary_stress(self, x: float, t: ArrayLike) -> Array:
        return self.primary.in_plating(x - self.panel.origin[0], np.asarray(t, float))

    def warn(self, code: str, message: str) -> None:
        if (row := (self.placed_panel.name, str(code), str(message))) not in self.warnings:
            self.warnings.append(row)
