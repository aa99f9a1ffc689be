"""The plate fields of a panel as the hand methods see them: their supports and their peak pressures."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeVar

from hullslam._plugin_api.criterion import Check, PanelResponse
from hullslam._structure.geometry import PlateField
from hullslam.formulas._strip import Ends

Extra = TypeVar("Extra")


class LoadedField(NamedTuple):
    """A plate field with the greatest size of the pressure on it, and where that acts in ship coordinates."""

    field: PlateField
    pressure: float
    x: float
    y: float


def loaded_fields(response: PanelResponse) -> Iterator[LoadedField]:
    """Every field with its own peak pressure. Where all fields are alike, one stands for the most loaded."""
    geometry, (x, y, _) = response.geometry, response.panel.origin
    if geometry.is_regular:
        yield LoadedField(geometry.fields[0], *response.peak_pressure())
        return
    for field in geometry.fields:
        along, across = (x + field.x[0], x + field.x[1]), (y + field.y[0], y + field.y[1])
        yield LoadedField(field, *response.peak_pressure(along, across))


def middle_of(response: PanelResponse, field: PlateField) -> tuple[float, float]:
    """The middle of a field in ship coordinates."""
    return response.panel.origin[0] + sum(field.x) / 2, response.panel.origin[1] + sum(field.y) / 2


def worst_of(checks: Iterable[tuple[Check, Extra]]) -> tuple[Check, Extra]:
    """The pair whose check has no value, or else the greatest utilisation."""
    return max(checks, key=lambda pair: float("inf") if pair[0].value is None else pair[0].value / pair[0].limit)


def field_ends(response: PanelResponse, axis: int) -> tuple[Ends, ...]:
    """The supports of the plate fields across an axis: one kind, or both where the truth lies between them."""
    edges = response.panel.edges
    pair = ((edges.aft, edges.fore), (edges.starboard, edges.port))[axis]
    if edges.frequency is None and set(pair) <= {"clamped", 0.0}:
        return ("clamped",)
    if set(pair) == {"simple"} and len(response.geometry.lines(axis)) == 2:
        return ("simple",)
    return "clamped", "simple"
