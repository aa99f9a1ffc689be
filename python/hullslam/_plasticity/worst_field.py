"""Which of a panel's plate fields must be solved to find the deepest dent."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import product

from hullslam._backend.threads import current_control
from hullslam._plasticity.cache import cached
from hullslam._plasticity.field_plates import Place, variants, with_edges
from hullslam._plasticity.field_pressure import field_pressure, varies_over_panel
from hullslam._plasticity.field_solver import Dent, FieldPlate, Screen
from hullslam._plugin_api.criterion import PanelResponse

# A field under a load of another shape is passed over only if it is this much less hard pressed.
_MARGIN = 0.2


@dataclass(frozen=True)
class _Field:
    corner: tuple[float, float]
    plate: FieldPlate
    fingerprint: bytes
    screen: Screen

    def dominates(self, other: "_Field") -> bool:
        """Whether linear theory shows that `other` cannot be dented more deeply.

        A copy of the load, mirrored, delayed or scaled, has the same ratio in every measure and needs no margin.
        """
        mine, theirs = self.screen, other.screen
        if self._setting() != other._setting() or not (mine.peak and mine.sustained):
            return False
        ratios = theirs.peak / mine.peak, theirs.sustained / mine.sustained, theirs.utilisation / mine.utilisation
        stress_gap = abs(self.plate.primary_stress - other.plate.primary_stress) / self.plate.material.yield_stress
        return max(ratios) + min(3 * (max(ratios) - min(ratios)), _MARGIN) + stress_gap <= 1.002

    def dent(self, response: PanelResponse, slams: int) -> Dent:
        # Sampled afresh, since a long record on every field of a panel would not fit in memory.
        def solve() -> Dent:
            return self.plate.dent(field_pressure(response, self.corner).loading, slams)

        return cached((self.plate, self.fingerprint, slams), solve)

    def _setting(self) -> object:
        return self.plate.neighbours, [set(ends) for ends in self.plate.compliance]


def _like_loaded(response: PanelResponse) -> list[list[Place]]:
    """The fields from the middle of the panel outward, in groups that surely take one load at one time."""
    last, varies = (response.panel.frames.count, response.panel.longitudinals.count), varies_over_panel(response)
    places = product(range(last[0] + 1), range(last[1] + 1))
    groups: dict[Place, list[Place]] = {}
    for i, j in sorted(places, key=lambda at: abs(2 * at[0] - last[0]) + abs(2 * at[1] - last[1])):
        groups.setdefault((i * varies[0], j * varies[1]), []).append((i, j))
    return list(groups.values())


def _corner(response: PanelResponse, place: Place) -> tuple[float, float]:
    (x, y, _), (length, breadth) = response.panel.origin, response.panel.field_size
    return x + place[0] * length, y + place[1] * breadth


def _distinct(response: PanelResponse, common: FieldPlate) -> list[_Field]:
    """One of each kind of field, the most deflected by linear theory first."""
    fields: dict[tuple[FieldPlate, bytes], _Field] = {}
    for places in _like_loaded(response):
        current_control().poll()
        pressure, seen = field_pressure(response, _corner(response, places[0])), set()
        for place in places:
            edged, corner = with_edges(common, response.panel, place), _corner(response, place)
            # The primary stress changes along x alone.
            if (column := (place[0], edged.compliance)) in seen:
                continue
            seen.add(column)
            for plate in variants(response, edged, corner, pressure):
                if (key := (plate, pressure.fingerprint)) not in fields:
                    screen = cached(key, partial(plate.screen, pressure.loading))
                    fields[key] = _Field(corner, *key, screen)
    return sorted(fields.values(), key=lambda field: -field.screen.peak)


def dents(response: PanelResponse, common: FieldPlate, slams: int) -> Iterator[tuple[tuple[float, float], Dent]]:
    """The aft starboard corner and the dent of each field that may be the worst, the likeliest first."""
    solved: list[_Field] = []
    for field in _distinct(response, common):
        # An elastic field matters only if it has the greatest peak.
        if not solved or not (field.screen.elastic or any(worse.dominates(field) for worse in solved)):
            solved.append(field)
            yield field.corner, field.dent(response, slams)
