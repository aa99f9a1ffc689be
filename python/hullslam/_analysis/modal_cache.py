"""The structures that the core has solved, by their designs."""

import threading
from collections.abc import Callable, Hashable, Set
from typing import Any, TypeVar

from hullslam._analysis.model_limits import solve_panel
from hullslam._backend.girder import GirderDesign, GirderModel
from hullslam._backend.job import PanelModel
from hullslam._backend.panel import PanelDesign
from hullslam._io.fork import PerProcess

Design = PanelDesign | GirderDesign
Value = TypeVar("Value")


class _Entry:
    """What has been solved for one design. It is empty after pickling."""

    def __init__(self) -> None:
        self.values: dict[Hashable, Any] = {}
        self.lock = PerProcess(threading.RLock)

    def __reduce__(self) -> tuple[Any, ...]:
        return _Entry, ()


class ModalCache:
    """Solves each design once, on whichever thread asks first. Pickling drops what it has solved."""

    def __init__(self) -> None:
        self._entries: dict[Design, _Entry] = {}

    def _entry(self, design: Design) -> _Entry:
        return self._entries.get(design) or self._entries.setdefault(design, _Entry())

    def lock(self, design: Design) -> threading.RLock:
        return self._entry(design).lock.get()

    def derived(self, design: Design, key: Hashable, solve: Callable[[], Value]) -> Value:
        """Returns `solve()`, which is called once for each design and key and is forgotten with the design."""
        entry = self._entry(design)
        if key not in entry.values:
            with entry.lock.get():
                if key not in entry.values:
                    entry.values[key] = solve()
        found: Value = entry.values[key]
        return found

    def panel(self, design: PanelDesign) -> PanelModel:
        return self.derived(design, "model", lambda: solve_panel(design))

    def girder(self, design: GirderDesign) -> GirderModel:
        return self.derived(design, "model", lambda: GirderModel(design))

    def forget(self, design: Design) -> None:
        self._entries.pop(design, None)

    def restricted_to(self, designs: Set[Design]) -> "ModalCache":
        """A cache of just these designs. It shares those that this one has, solved already or not."""
        if designs == self._entries.keys():
            return self
        cache = ModalCache()
        cache._entries = {design: self._entries.get(design) or _Entry() for design in designs}
        return cache
