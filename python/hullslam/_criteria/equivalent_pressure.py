"""The pressure on each of a panel's sheets, sampled well enough to integrate."""

from collections.abc import Iterator
from itertools import product
from typing import Any, cast

from hullslam._criteria.equivalent_plate import EquivalentPlate, Pair
from hullslam._plasticity.field_pressure import FieldPressure, field_pressure, varies_over_panel
from hullslam._plugin_api.criterion import PanelResponse
from hullslam._structure.panel import Stiffeners


class _Sampled:
    """A response whose fields are the sheets."""

    def __init__(self, response: PanelResponse, plate: EquivalentPlate) -> None:
        undivided = dict.fromkeys(("longitudinals", "frames"), Stiffeners(count=0))
        self.panel = response.panel.model_copy(update=undivided) if plate.is_built_up else response.panel
        self._response = response

    def __getattr__(self, name: str) -> Any:
        return getattr(self._response, name)


def loaded_plates(response: PanelResponse, plate: EquivalentPlate) -> Iterator[tuple[Pair, FieldPressure]]:
    """The middle and the pressure of each of the panel's sheets that may take a load of its own."""
    as_sheets = cast(PanelResponse, _Sampled(response, plate))
    panel = as_sheets.panel
    counts = panel.frames.count + 1, panel.longitudinals.count + 1
    places = (range(n) if varies else [n // 2] for n, varies in zip(counts, varies_over_panel(as_sheets), strict=True))
    for i, j in product(*places):
        x, y = panel.origin[0] + i * plate.size[0], panel.origin[1] + j * plate.size[1]
        yield (x + plate.size[0] / 2, y + plate.size[1] / 2), field_pressure(as_sheets, (x, y))
