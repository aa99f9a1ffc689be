"""A small case in which one panel is loaded just as it is in the whole case."""

import numpy as np

from hullslam._analysis.run import Run
from hullslam._case.case import Case
from hullslam._plugin_api.load import Load
from hullslam._structure.panel import Panel
from hullslam._structure.position import TOUCHING


def isolated_case(run: Run, index: int) -> Case:
    """The case with this panel first, the loads that can affect it, and no probes.

    A load with no region covers the rectangle around its panels, so the panels that set that rectangle are kept too.
    """
    case, layout = run.case, run.panel_layout
    kept = {index: None}
    loads: list[tuple[Load, list[int]]] = []
    for number, load in enumerate(case.load):
        named = sorted({each for name in load.panels or () for each in layout.named(name, f"load.{number}.panels")})
        drives_girder = layout.girder_design is not None and not load.steady
        if named and index not in named and not drives_girder and (loads or number + 1 < len(case.load)):
            continue
        if others := [each for each in named or range(len(layout.extents)) if each != index]:
            ends = layout.extents[others]
            kept |= dict.fromkeys(others[k] for k in (*ends[..., 0].argmin(axis=0), *ends[..., 1].argmax(axis=0)))
        loads.append((load, named))
    panels = tuple(layout.placed_panels[each].panel for each in kept)

    def names(named: list[int]) -> tuple[str, ...]:
        return tuple(layout.placed_panels[each].name for each in named if each in kept)

    placed = tuple(load.model_copy(update={"panels": names(named)}) if named else load for load, named in loads)
    return case.model_copy(update={"panel": panels, "load": placed, "probe": (), "optimise": None})


def is_evenly_loaded(run: Run, index: int) -> bool:
    """Whether every load on a panel has one pressure all over it."""
    extent = run.panel_layout.extents[index]
    return all(
        all(applied.is_uniform) and (np.subtract(applied.region, extent) * [1, -1] < TOUCHING).all()
        for applied in run.loading.on_panel[index]
    )


def leaves_region(run: Run, index: int, panel: Panel) -> str | None:
    """The load whose given region reached the far edge of the panel, but misses part of this larger one."""
    for applied in run.loading.on_panel[index]:
        region = run.case.load[int(applied.calls.place.split(".")[1])].region
        sides = zip((region.x, region.y), run.panel_layout.extents[index], (panel.length, panel.breadth), strict=True)
        if any(given and end - TOUCHING <= given[1] < start + size - TOUCHING for given, (start, end), size in sides):
            return applied.calls.place
    return None
