"""Computes, on demand, what a report's figures show beyond the result tables."""

import weakref
from collections import deque
from collections.abc import Sequence
from functools import cached_property, partial
from typing import Any

import polars as pl

from hullslam._analysis.dry_modes import dry_modes
from hullslam._analysis.hot_spots import hot_spot_tables
from hullslam._analysis.layout import PanelLayout
from hullslam._analysis.modal_cache import ModalCache
from hullslam._analysis.run import Run
from hullslam._case.case import Case
from hullslam._results.hot_spots import LAYOUT, HotSpots
from hullslam._results.resolved_case import Records, restore_structure

_RECENT_RESULTS = 4
"""Only this many of the latest results keep their run's modes, so that a long list of results stays small."""
_recent: deque[weakref.ref["FigureData"]] = deque()


class FigureData:
    """The figures' data of one run. It reuses the run's modes and sampled loads. Pickling drops them."""

    def __init__(self, case: Case, run: Run | None = None) -> None:
        self.case, self._run = case, run
        self._hot_spots: dict[tuple[str, ...], HotSpots] = {}
        if run is not None:
            _recent.append(weakref.ref(self))
            if len(_recent) > _RECENT_RESULTS and (oldest := _recent.popleft()()):
                oldest._run = None

    def __reduce__(self) -> tuple[Any, ...]:
        return FigureData, (self.case,)

    def _structures(self) -> tuple[PanelLayout, ModalCache]:
        run = self._run
        return (run.panel_layout, run.modal_cache) if run else (PanelLayout(self.case), ModalCache())

    @cached_property
    def layout(self) -> pl.DataFrame:
        rows = [(placed.name, placed.entry, *placed.panel.origin) for placed in self._structures()[0].placed_panels]
        return pl.DataFrame(rows, LAYOUT, orient="row")

    def hot_spots(self, names: Sequence[str], threads: int | None) -> HotSpots:
        if (key := tuple(names)) not in self._hot_spots:
            tables = hot_spot_tables(self._run or Run(self.case, *self._structures()), names, threads)
            # A proxy avoids a reference cycle, which would keep the modes until the garbage collector ran.
            find_dry_modes = partial(FigureData._dry_modes, weakref.proxy(self), key, threads)
            self._hot_spots[key] = HotSpots(**vars(tables), find_dry_modes=find_dry_modes)
        return self._hot_spots[key]

    def _dry_modes(self, names: Sequence[str], threads: int | None) -> pl.DataFrame:
        return dry_modes(self.case, *self._structures(), names, threads)


def saved_dry_modes(keys: dict[str, Any], records: Records, names: Sequence[str]) -> pl.DataFrame:
    """The dry modes of a result that was saved without them. They need none of the case's plugins."""
    case = restore_structure(keys, records)
    return dry_modes(case, PanelLayout(case), ModalCache(), names, None)
