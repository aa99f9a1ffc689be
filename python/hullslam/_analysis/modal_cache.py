"""Structures that the core has solved, by their designs."""

import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from hullslam import _core
from hullslam._backend.threads import current_control
from hullslam._util.errors import InputError

Solved = TypeVar("Solved")


@contextmanager
def errors_at(place: str) -> Iterator[None]:
    """Gives the core's refusals the place in the case that they are about."""
    try:
        yield
    except _core.Refused as error:
        raise InputError(f"{place}: {error}") from None


class ModalCache:
    """Solves each design once, whichever thread asks first. It pickles as an empty one."""

    def __init__(self) -> None:
        self._solved: dict[str, Any] = {}
        self._locks: dict[tuple[int, str], threading.Lock] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return ModalCache, ()

    def lock(self, design: str) -> threading.Lock:
        # A forked child must not wait for a lock that a thread of its parent held.
        return self._locks.setdefault((os.getpid(), design), threading.Lock())

    def _once(self, design: str, solve: Callable[[], Solved]) -> Solved:
        found: Solved | None = self._solved.get(design)
        if found is None:
            with self.lock(design):
                found = self._solved[design] = self._solved.get(design) or solve()
        return found

    def panel(self, design: str) -> _core.Panel:
        return self._once(design, lambda: _core.Panel(design, current_control()))

    def girder(self, design: str) -> _core.Girder:
        return self._once(design, lambda: _core.Girder(design))

    def forget(self, design: str) -> None:
        self._solved.pop(design, None)
