"""The assignment of each load to the panels that it reaches."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import compress

import numpy as np

from hullslam._analysis.layout import PanelLayout, outline
from hullslam._analysis.seaway.design_velocity import DesignVelocities, design_velocities
from hullslam._case.case import Case
from hullslam._case.seaway.load_velocity import is_left_out
from hullslam._loads.applied.checked_calls import CheckedCalls
from hullslam._loads.applied.entry import AppliedEntry
from hullslam._loads.applied.load import AppliedLoad
from hullslam._loads.applied.non_separable import NonSeparable
from hullslam._loads.applied.separable import Separable
from hullslam._loads.kinds.water_entry import WaterEntry
from hullslam._plugin_api.load import Load, Region
from hullslam._structure.position import TOUCHING, Rectangle
from hullslam._util.errors import InputError
from hullslam._util.keys import replaced

Warning = tuple[str | None, str, str]
"""A panel's name, or None for the whole case, then a code and a message."""


class LoadAssignment:
    def __init__(self, case: Case, panel_layout: PanelLayout) -> None:
        self.applied_loads: list[AppliedLoad] = []
        self.dynamic: list[AppliedLoad] = []
        self.on_panel: list[list[AppliedLoad]] = [[] for _ in panel_layout.placed_panels]
        self.warnings: list[Warning] = []
        self.on_girder: list[AppliedLoad] = []
        self.design: DesignVelocities | None = None
        """The panels' design velocities, if a load has left its velocity to the seaway."""
        self.at_design_velocity: set[int] = set()
        """The panels that such a load covers."""
        for index, load in enumerate(case.load):
            self._place(case, panel_layout, load, f"load.{index}")
        if self.design:
            self.warnings += self.design.rows(panel_layout, sorted(self.at_design_velocity))

    def _place(self, case: Case, panel_layout: PanelLayout, load: Load, place: str) -> None:
        indices: Sequence[int] = range(len(panel_layout.placed_panels))
        around = panel_layout.outline
        if load.panels:
            indices = sorted({index for name in load.panels for index in panel_layout.named(name, f"{place}.panels")})
            around = outline(panel_layout.extents[indices])
        given = load.region.x, load.region.y
        # Water entry gives the girder the force on the whole section, so it needs no region across the ship.
        if panel_layout.girder_design and not load.steady and None in given[: 1 if isinstance(load, WaterEntry) else 2]:
            raise InputError(
                f"{place}.region: the girder is driven by the load's whole area, which the panels do not give; "
                "add region = { x = [from, to], y = [from, to] }"
            )
        x, y = given[0] or around[0], given[1] or around[1]
        if not is_left_out(load):
            self._apply(case, panel_layout, load, place, (x, y), indices, drives_girder=True)
            return
        self.design = self.design or design_velocities(case, panel_layout)
        covered = _overlapping(panel_layout, indices, (x, y))
        self.at_design_velocity.update(covered)
        # Each panel has the slam at its own velocity. The girder has it once, at the highest of them.
        for rank, (each, panels) in enumerate(self.design.loads(load, covered or indices, place)):
            self._apply(case, panel_layout, each, place, (x, y), panels, drives_girder=rank == 0)

    def _apply(
        self,
        case: Case,
        panel_layout: PanelLayout,
        load: Load,
        place: str,
        region: Rectangle,
        indices: Sequence[int],
        drives_girder: bool,
    ) -> None:
        placed = replaced(load, {"region": _region(region)})
        placed._water_density = case.water.density
        calls = CheckedCalls(placed, place)
        applied: AppliedLoad
        if isinstance(placed, WaterEntry):
            applied = AppliedEntry(calls, region, case.analysis.duration, bool(panel_layout.girder_design))
        else:
            applied = (Separable if placed.separable else NonSeparable)(calls, region, case.analysis.duration)
        self.applied_loads.append(applied)
        if not load.steady:
            self.dynamic.append(applied)
            if drives_girder:
                self.on_girder.append(applied)
        if load.region.x or load.region.y or applied.region != region:
            indices = _overlapping(panel_layout, indices, applied.region)
        for index in indices:
            self.on_panel[index].append(applied)
        if found := calls.warnings() + _load_warnings(case, panel_layout, applied, len(indices)):
            # A load that is applied at several velocities gives each kind of warning once.
            said = () if drives_girder else [code for _, code, text in self.warnings if text.startswith(f"{place}: ")]
            self.warnings += [(None, code, f"{place}: {message}") for code, message in found if code not in said]


@lru_cache(maxsize=64)
def _region(rectangle: Rectangle) -> Region:
    """The slams of a sweep mostly share their region, and pydantic is slow to build one."""
    return Region.model_construct(x=rectangle[0], y=rectangle[1])


def _overlapping(panel_layout: PanelLayout, indices: Sequence[int], region: Rectangle) -> list[int]:
    extents, bounds = panel_layout.extents[indices], np.array(region)
    overlap = np.minimum(extents[..., 1], bounds[:, 1]) - np.maximum(extents[..., 0], bounds[:, 0])
    return list(compress(indices, (overlap > TOUCHING).all(axis=1).tolist()))


def share_left(applied: AppliedLoad, end: float) -> float:
    """The greatest pressure after `end`, over the greatest at any time."""
    if isinstance(applied, AppliedEntry):
        return applied.share_left(end)
    later = np.r_[applied.times[1:] + applied.load.start + applied.transit > end, True]
    if isinstance(applied, Separable):
        sizes = np.abs(applied.values)
    else:
        every = len(applied.times) // 4096 + 1
        x, y = (np.linspace(*ends, 9) for ends in applied.region)
        times = (
            np.r_[applied.times[::every], np.linspace(applied.times[0], applied.times[-1], 256)] + applied.load.start
        )
        later = times + applied.transit > end
        sizes = np.abs(
            applied.pressure(x[:, None], y, times[:, None, None] + applied.delay(x[:, None], y) - applied.load.start)
        )
    return float(sizes[later].max() / sizes.max()) if sizes.any() and later.any() else 0.0


def _load_warnings(
    case: Case, panel_layout: PanelLayout, applied: AppliedLoad, panels_reached: int
) -> list[tuple[str, str]]:
    (aft, fore), (starboard, port) = applied.region
    found = []
    drives_girder = panel_layout.girder_design is not None and not applied.load.steady
    if not panels_reached:
        effect = "it loads only the girder" if drives_girder else "it has no effect"
        region = f"x = {aft:g} to {fore:g} m, y = {starboard:g} to {port:g} m"
        found.append(("load_misses_panels", f"its region ({region}) misses every panel, so {effect}; check the region"))
    if drives_girder and panel_layout.stations is not None:
        stern, bow = panel_layout.stations["x"][[0, -1]]
        if aft < stern - TOUCHING or fore > bow + TOUCHING:
            reach = f"x = {aft:g} to {fore:g} m reaches past the girder ({stern:g} to {bow:g} m)"
            found.append(("load_off_girder", f"{reach}, and that part does not load it; check the region"))
    duration = None if applied.load.steady else case.analysis.duration
    if duration and applied.end > duration * (1 + 1e-9) and share_left(applied, duration) > 0.01:
        cut = f"it lasts until {applied.end:.4g} s but the run ends at {duration:.4g} s, so a peak may be missed"
        found.append(("load_cut_short", f"{cut}; lengthen analysis.duration or leave it out"))
    return found
