"""The structures that the core has solved, by their designs."""

import os
import threading
from collections.abc import Callable
from typing import Any, TypeVar

from hullslam._backend.girder import GirderDesign, GirderModel
from hullslam._backend.job import PanelModel
from hullslam._backend.panel import PanelDesign
from hullslam._backend.threads import current_control

Design = PanelDesign | GirderDesign
Model = TypeVar("Model")


class ModalCache:
    """Solves each design once, whichever thread asks first. It is empty after pickling."""

    def __init__(self) -> None:
        self._solved: dict[Design, Any] = {}
        self._locks: dict[tuple[int, Design], threading.Lock] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return ModalCache, ()

    def lock(self, design: Design) -> threading.Lock:
        # A forked child must not wait for a lock that a thread of its parent held.
        return self._locks.setdefault((os.getpid(), design), threading.Lock())

    def _once(self, design: Design, solve: Callable[[], Model]) -> Model:
        found: Model | None = self._solved.get(design)
        if found is None:
            with self.lock(design):
                found = self._solved[design] = self._solved.get(design) or solve()
        return found

    def panel(self, design: PanelDesign) -> PanelModel:
        return self._once(design, lambda: PanelModel(design, current_control()))

    def girder(self, design: GirderDesign) -> GirderModel:
        return self._once(design, lambda: GirderModel(design))

    def forget(self, design: Design) -> None:
        self._solved.pop(design, None)
