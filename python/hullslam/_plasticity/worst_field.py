"""Chooses the plate fields that must be solved to find the deepest dent."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from hullslam._backend.plastic import Dent, FieldPlate, Screen
from hullslam._backend.threads import current_control
from hullslam._plasticity.cache import cached
from hullslam._plasticity.field_plates import DentOptions, field_plate, variants
from hullslam._plasticity.field_pressure import field_pressure, varies_over_panel
from hullslam._plugin_api.criterion import PanelResponse
from hullslam._structure.geometry import PlateField

# A field under a load of another shape is skipped only if its linear response is lower by this share.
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
        # The pressure is sampled again, since a long record on every field of a panel would not fit in memory.
        def solve() -> Dent:
            return self.plate.dent(field_pressure(response, self.corner, self.plate.size).loading, slams)

        return cached((self.plate, self.fingerprint, slams), solve, 256)

    def _setting(self) -> object:
        plate = self.plate
        return plate.size, plate.thickness, plate.neighbours, [set(ends) for ends in plate.compliance]


def _equally_loaded(response: PanelResponse, options: DentOptions) -> list[list[tuple[PlateField, FieldPlate]]]:
    """Groups the fields that surely take one load at one time. Each group runs from the panel's middle outward."""
    fields, varies = response.geometry.fields, varies_over_panel(response)
    last = fields[-1].index
    groups: dict[object, list[tuple[PlateField, FieldPlate]]] = {}
    for field in sorted(fields, key=lambda field: sum(abs(2 * field.index[k] - last[k]) for k in (0, 1))):
        plate, (i, j) = field_plate(response, field, options), field.index
        groups.setdefault((i * varies[0], j * varies[1], plate.size), []).append((field, plate))
    return list(groups.values())


def _distinct(response: PanelResponse, options: DentOptions) -> list[_Field]:
    """Returns one field of each kind. The one that deflects most by linear theory is the first."""
    x, y, _ = response.panel.origin
    fields: dict[tuple[FieldPlate, bytes], _Field] = {}
    for group in _equally_loaded(response, options):
        current_control().poll()
        pressure, seen = None, set()
        for field, edged in group:
            # The primary stress changes along x alone.
            if (column := (field.index[0], edged.compliance, edged.thickness)) in seen:
                continue
            seen.add(column)
            corner = x + field.x[0], y + field.y[0]
            pressure = pressure or field_pressure(response, corner, edged.size)
            for plate in variants(response, edged, corner, pressure):
                if (key := (plate, pressure.fingerprint)) not in fields:
                    screen = cached(key, partial(plate.screen, pressure.loading))
                    fields[key] = _Field(corner, *key, screen)
    return sorted(fields.values(), key=lambda field: -field.screen.peak)


def field_dents(response: PanelResponse, options: DentOptions) -> Iterator[tuple[tuple[float, float], Dent]]:
    """Yields the aft starboard corner and the dent of each field that may be the worst, the most likely first."""
    solved: list[_Field] = []
    for field in _distinct(response, options):
        # An elastic field matters only if it has the greatest peak.
        if not solved or not (field.screen.elastic or any(worse.dominates(field) for worse in solved)):
            solved.append(field)
            yield field.corner, field.dent(response, options.slams)
