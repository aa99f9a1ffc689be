"""Tells each series of surfaces where the panels are, so that it keeps only the part over them."""

from collections.abc import Sequence

from hullslam._io.records.surfaces.cropping import Extent
from hullslam._loads.kinds.table import Table
from hullslam._plugin_api.load import Load
from hullslam._structure.panel import Panel
from hullslam._util.errors import InputError, at


def _extent(panels: Sequence[Panel], names: Sequence[str] | None) -> Extent:
    # The copies of a repeated panel are named as in name[2,1].
    wanted = {*(names or ()), *(name.rpartition("[")[0] for name in names or ())}
    named = [panel for panel in panels if panel.name in wanted] or panels
    x, y = ([panel.origin[axis] for panel in named] for axis in (0, 1))
    fore = max(panel.origin[0] + panel.repeat[0] * panel.length for panel in named)
    port = max(panel.origin[1] + panel.repeat[1] * panel.breadth for panel in named)
    return (min(x), fore), (min(y), port)


def over_panels(loads: Sequence[Load], panels: Sequence[Panel]) -> tuple[Load, ...]:
    """The loads, with each series of surfaces read for these panels."""
    found = list(loads)
    for index, load in enumerate(loads):
        if isinstance(load, Table) and load._series:
            try:
                found[index] = load._over(_extent(panels, load.panels))
            except InputError as error:
                raise at(("load", index), f"load.{index}: {error}") from None
    return tuple(found)
