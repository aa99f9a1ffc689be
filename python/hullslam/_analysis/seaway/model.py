"""A ship in its seas: all that the statistics of slamming need."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hullslam._analysis.layout import PanelLayout
from hullslam._analysis.seaway.directions import spread
from hullslam._analysis.seaway.ship import describe_ship, solve_motions
from hullslam._analysis.seaway.table_lookup import MotionTable
from hullslam._backend.seaway import Exposure, Spectrum
from hullslam._case.seaway.keys import Seaway, default_shortest_period
from hullslam._structure.girder import Girder
from hullslam._util.arrays import Array
from hullslam._util.errors import InputError

# A panel may lie beyond the stations or the perpendiculars by this share of the length, on an overhang or a bulb.
_OVERHANG = 0.1
_MAX_COURSES = 10_000


class PanelMiddle(NamedTuple):
    name: str
    entry: int
    """Its index among the case's panels."""
    x: float
    y: float
    z: float


def panel_middles(panel_layout: PanelLayout) -> tuple[PanelMiddle, ...]:
    middles = panel_layout.extents.mean(axis=2).tolist()
    return tuple(
        PanelMiddle(placed.name, placed.entry, x, y, placed.panel.origin[2])
        for placed, (x, y) in zip(panel_layout.placed_panels, middles, strict=True)
    )


class SeawayModel:
    """Solves or reads the motions, at the listed speeds and at every direction from which waves come."""

    def __init__(self, keys: Seaway, girder: Girder | None, panels: Sequence[PanelMiddle]) -> None:
        self.keys, self.panels = keys, panels
        self.ship = describe_ship(keys, girder, np.array([panel.x for panel in panels]))
        self._refuse_panels_off_the_hull()
        self.shortest_period = keys.shortest_period or default_shortest_period(self.ship.length)
        places = [(panel.x, keys.draught - panel.z) for panel in panels]
        index = {place: number for number, place in enumerate(dict.fromkeys(places))}
        self.points, self.point_of_panel = list(index), [index[place] for place in places]
        """Each distinct x and depth, and the one that each panel has."""
        shapes = [(sea.period, sea.gamma or keys.gamma, sea.spreading or keys.spreading) for sea in keys.seas]
        distinct = {shape: number for number, shape in enumerate(dict.fromkeys(shapes))}
        exponents = list({exponent: None for *_, exponent in distinct})
        directions, spreading = spread(keys.headings, exponents)
        if (count := len(directions) * len(keys.speeds)) > _MAX_COURSES:
            fault = f"the speeds and wave directions make {count:,} pairs, over the limit of {_MAX_COURSES:,}"
            raise InputError(f"seaway.headings: {fault}; give fewer speeds or headings")
        by_exponent, kind = dict(zip(exponents, spreading.tolist(), strict=True)), keys.kind_of_period
        shares = np.array([1.0 if sea.share is None else sea.share for sea in keys.seas])
        self.exposure = Exposure(
            spectra=[Spectrum(period, kind, gamma) for period, gamma, _ in distinct],
            spreading=[by_exponent[exponent] for *_, exponent in distinct],
            heights=[sea.height for sea in keys.seas],
            shares=(shares / shares.sum()).tolist(),
            spectrum_of_sea=[distinct[shape] for shape in shapes],
            highest_omega=math.tau / self.shortest_period,
            duration=keys.time_at_sea,
            storm=keys.storm,
            risk=keys.risk,
        )
        self.table: MotionTable | None = None
        if keys.motions is None:
            self.motions = solve_motions(self.ship, keys.speeds, directions, self.exposure.highest_omega)
        else:
            assert self.ship.reference_x is not None
            self.table = MotionTable(keys.motions, self.ship.reference_x)
            self.motions = self.table.at(keys.speeds, directions)

    def variance_below(self, omega: Sequence[float]) -> Array:
        """Returns the share of the variance of all the seas, weighted by their time, that is below each frequency."""
        exposure = self.exposure
        weights = np.bincount(exposure.spectrum_of_sea, np.square(exposure.heights) * exposure.shares)
        return np.asarray(np.average([each.variance_below(omega) for each in exposure.spectra], 0, weights))

    def _refuse_panels_off_the_hull(self) -> None:
        stern, bow = self.ship.ends or (-math.inf, math.inf)
        margin = _OVERHANG * self.ship.length
        for panel in self.panels:
            if not stern - margin <= panel.x <= bow + margin:
                raise InputError(
                    f"panel.{panel.entry}.origin: the middle of {panel.name} is at x = {panel.x:g} m, but the hull "
                    f"runs from {stern:g} to {bow:g} m; give the panel's origin in the ship's coordinates"
                )
