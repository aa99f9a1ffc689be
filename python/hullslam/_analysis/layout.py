"""The panels of a case where they lie: repeats laid out, probes placed, and the girder's steady stress."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from hullslam._analysis.design import panel_design
from hullslam._analysis.girder_design import girder_design
from hullslam._backend.errors import errors_at
from hullslam._backend.girder import GirderDesign
from hullslam._backend.job import PanelModel
from hullslam._backend.panel import PanelDesign
from hullslam._case.analysis import Probe
from hullslam._case.case import Case
from hullslam._case.suspicious_units import structure_unit_warnings
from hullslam._structure.geometry import PanelGeometry
from hullslam._structure.material import Material
from hullslam._structure.panel import Panel, panel_geometry
from hullslam._structure.position import TOUCHING, Rectangle
from hullslam._util import limits
from hullslam._util.arrays import Array
from hullslam._util.errors import InputError, suggest

Probes = Sequence[tuple[int, Probe]]
"""Probes with their indices in the case."""


@dataclass(frozen=True)
class PlacedPanel:
    """One panel in its place."""

    panel: Panel
    name: str
    entry: int
    """Its index among the case's panels, which its copies share."""
    steady_stress: float
    """The most compressive steady primary stress along it."""
    modular_ratio: float
    """Its Young's modulus over the girder's, with which it shares its strain."""
    design: PanelDesign
    envelope_rows: int
    case_material: Material

    @cached_property
    def geometry(self) -> PanelGeometry:
        return panel_geometry(self.panel, self.case_material)

    @cached_property
    def widest_field(self) -> float:
        """The greatest short side of any plate field."""
        return max(min(field.size) for field in self.geometry.fields)

    @cached_property
    def place(self) -> str:
        return f"panel.{self.entry} ({self.name})"


def _copies(panel: Panel) -> list[Panel]:
    if panel.repeat == (1, 1):
        return [panel]
    x, y, z = panel.origin
    moves = (
        {"name": f"{panel.name}[{i + 1},{j + 1}]", "origin": (x + i * panel.length, y + j * panel.breadth, z)}
        for i, j in product(*map(range, panel.repeat))
    )
    return [panel.model_copy(update={**move, "repeat": (1, 1)}) for move in moves]


def outline(extents: Array) -> Rectangle:
    """The rectangle around some panels."""
    x, y = zip(extents[..., 0].min(axis=0).tolist(), extents[..., 1].max(axis=0).tolist(), strict=True)
    return x, y


class PanelLayout:
    """The part of a case's set-up that does not depend on its loads, so that several runs can share it."""

    def __init__(self, case: Case) -> None:
        self.unit_warnings = structure_unit_warnings(case)
        self.stations = case.girder.columns if case.girder else None
        self.imported = case.girder.imported if case.girder else None
        self.girder_design = girder_design(case, case.girder) if case.girder and not self.imported else None
        self.placed_panels = [
            self._placed(case, entry, copy) for entry, panel in enumerate(case.panel) for copy in _copies(panel)
        ]
        self.extents = np.array(
            [[(p.origin[0], p.origin[0] + p.length), (p.origin[1], p.origin[1] + p.breadth)] for p in self.panels]
        )
        """The ends of each panel along x and along y."""
        self.outline = outline(self.extents)
        self._named: dict[str, list[int]] = {}
        for index, placed_panel in enumerate(self.placed_panels):
            for name in {placed_panel.name, str(case.panel[placed_panel.entry].name)}:
                self._named.setdefault(name, []).append(index)
        if clash := next(
            (placed_panel for placed_panel in self.placed_panels if len(self._named[placed_panel.name]) > 1), None
        ):
            raise InputError(f"{clash.place}: a repeated panel's copy has the same name; rename it")
        self.probes: dict[int, list[tuple[int, Probe]]] = {}
        """Each panel's probes, with their indices in the case."""
        for index, probe in enumerate(case.probe):
            self.probes.setdefault(self._panel_of(probe, f"probe.{index}"), []).append((index, probe))

    @property
    def panels(self) -> list[Panel]:
        return [placed_panel.panel for placed_panel in self.placed_panels]

    @property
    def designs(self) -> set[PanelDesign | GirderDesign]:
        girder = [self.girder_design] if self.girder_design else []
        return {*(placed.design for placed in self.placed_panels), *girder}

    def named(self, name: str, place: str) -> list[int]:
        """The indices of all copies of the named panel, or of the one copy that has this name."""
        if name not in self._named:
            raise InputError(f"{place}: no panel is named {name!r}; {suggest(name, self._named):.200}")
        return self._named[name]

    def station_values(self, column: str, x: Array) -> Array:
        assert self.stations is not None
        values = self.stations.get(column)
        return np.zeros_like(x) if values is None else np.interp(x, self.stations["x"], values)

    def _placed(self, case: Case, entry: int, panel: Panel) -> PlacedPanel:
        stress = panel.primary_stress
        ratio = panel_geometry(panel, case.material).material.youngs_modulus / case.material.youngs_modulus
        if self.stations is not None:
            aft, fore = panel.origin[0], panel.origin[0] + panel.length
            for key, x in (
                ("stations", self.stations["x"]),
                *([("moments", self.imported[1])] if self.imported else []),
            ):
                if aft < x[0] - TOUCHING or fore > x[-1] + TOUCHING:
                    raise InputError(
                        f"panel.{entry}.origin: the panel runs from x = {aft:g} to {fore:g} m, but girder.{key} "
                        f"only from {x[0]:g} to {x[-1]:g} m; move the panel or extend the table"
                    )
            along = np.clip(self.stations["x"], aft, fore)
            moment, axis, inertia = (
                self.station_values(c, along) for c in ("static_moment", "neutral_axis", "inertia")
            )
            stress = ratio * float((moment * (panel.origin[2] - axis) / inertia).min()) + 0.0
        design = panel_design(case, panel, stress)
        with errors_at(f"panel.{entry} ({panel.name})"):
            rows = PanelModel.envelope_rows(design)
        if rows > limits.PANEL_ROWS:
            fault = f"panel.{entry} has {rows:,} points in its envelope, over the limit of {limits.PANEL_ROWS:,}"
            raise InputError(f"{fault}; give a coarser analysis.grid or split the panel")
        return PlacedPanel(panel, str(panel.name), entry, stress, ratio, design, rows, case.material)

    def _panel_of(self, probe: Probe, place: str) -> int:
        point = np.array([probe.x, probe.y])
        holding = ((self.extents[..., 0] - TOUCHING <= point) & (point <= self.extents[..., 1] + TOUCHING)).all(axis=1)
        candidates = np.flatnonzero(holding) if probe.panel is None else self.named(probe.panel, f"{place}.panel")
        for index in candidates:
            if holding[index]:
                return int(index)
        fault = "off every panel" if probe.panel is None else f"not on panel {probe.panel!r}"
        remedy = "give x and y in ship coordinates, within a panel's origin plus its length and breadth"
        raise InputError(f"{place} ({probe.name}): x = {probe.x:g} m, y = {probe.y:g} m is {fault}; {remedy}")
