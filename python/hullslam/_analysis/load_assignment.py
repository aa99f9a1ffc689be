"""Which loads reach which panels."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from hullslam._analysis.layout import Hull, outline
from hullslam._case.case import Case
from hullslam._loads.applied.checked_calls import Guard
from hullslam._loads.applied.load import Slam
from hullslam._loads.applied.non_separable import General
from hullslam._loads.applied.separable import Separable
from hullslam._plugin_api.load import Load, Region
from hullslam._structure.position import TOUCHING
from hullslam._util.errors import InputError

Warning = tuple[str | None, str, str]
"""Panel, code and message."""


class Loading:
    def __init__(self, case: Case, hull: Hull) -> None:
        self.slams: list[Slam] = []
        self.on_site: list[list[Slam]] = [[] for _ in hull.sites]
        self.warnings: list[Warning] = []
        for index, load in enumerate(case.load):
            self._place(case, hull, load, f"load.{index}")
        self.dynamic = [slam for slam in self.slams if not slam.load.steady]

    def _place(self, case: Case, hull: Hull, load: Load, place: str) -> None:
        named = [site for name in load.panels or () for site in hull.named(name, f"{place}.panels")]
        sites: Sequence[int] = sorted(set(named)) or range(len(hull.sites))
        given = load.region.x, load.region.y
        if hull.girder_design and not load.steady and None in given:
            raise InputError(
                f"{place}.region: the girder is driven by the load's whole area, which the panels do not give; "
                "add region = { x = [from, to], y = [from, to] }"
            )
        around = outline(hull.extents[sites]) if named else hull.outline
        x, y = (own or default for own, default in zip(given, around, strict=True))
        placed = load.model_copy(update={"region": Region.model_construct(x=x, y=y)})
        placed._water_density = case.water.density
        guard = Guard(placed, place)
        slam = (Separable if placed.separable else General)(guard, (x, y), case.analysis.duration)
        self.slams.append(slam)
        if any(given) or slam.region != (x, y):
            extents, bounds = hull.extents[sites], np.array(slam.region)
            overlap = np.minimum(extents[..., 1], bounds[:, 1]) - np.maximum(extents[..., 0], bounds[:, 0])
            sites = list(compress(sites, (overlap > TOUCHING).all(axis=1).tolist()))
        for site in sites:
            self.on_site[site].append(slam)
        found = [*guard.warnings(), *_doubts(case, hull, slam, len(sites))]
        self.warnings += [(None, code, f"{place}: {message}") for code, message in found]


def share_left(slam: Slam, end: float) -> float:
    """The greatest pressure after `end`, over the greatest at any time."""
    later = np.r_[slam.times[1:] + slam.load.start + slam.transit > end, True]
    if isinstance(slam, Separable):
        sizes = np.abs(slam.values)
    else:
        every = len(slam.times) // 4096 + 1
        x, y = (np.linspace(*ends, 9) for ends in slam.region)
        times = np.r_[slam.times[::every], np.linspace(slam.times[0], slam.times[-1], 256)] + slam.load.start
        later = times + slam.transit > end
        sizes = np.abs(slam.pressure(x[:, None], y, times[:, None, None] + slam.delay(x[:, None], y) - slam.load.start))
    return float(sizes[later].max() / sizes.max()) if sizes.any() and later.any() else 0.0


def _doubts(case: Case, hull: Hull, slam: Slam, panels_reached: int) -> list[tuple[str, str]]:
    (aft, fore), (starboard, port) = slam.region
    found = []
    drives_girder = hull.girder_design is not None and not slam.load.steady
    if not panels_reached:
        effect = "it loads only the girder" if drives_girder else "it has no effect"
        region = f"x = {aft:g} to {fore:g} m, y = {starboard:g} to {port:g} m"
        found.append(("load_misses_panels", f"its region ({region}) misses every panel, so {effect}; check the region"))
    if drives_girder and hull.stations is not None:
        stern, bow = hull.stations["x"][[0, -1]]
        if aft < stern - TOUCHING or fore > bow + TOUCHING:
            reach = f"x = {aft:g} to {fore:g} m reaches past the girder ({stern:g} to {bow:g} m)"
            found.append(("load_off_girder", f"{reach}, and that part does not load it; check the region"))
    duration = None if slam.load.steady else case.analysis.duration
    if duration and slam.end > duration * (1 + 1e-9) and share_left(slam, duration) > 0.01:
        cut = f"it lasts until {slam.end:.4g} s but the run ends at {duration:.4g} s, so a peak may be missed"
        found.append(("load_cut_short", f"{cut}; lengthen analysis.duration or leave it out"))
    return found
