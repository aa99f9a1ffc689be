"""Work on threads that end with the call, so that Ctrl-C returns at once and `fork` is safe."""

import os
import queue
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

from hullslam._core import Control as Control
from hullslam._util.errors import InputError

Item = TypeVar("Item")
Out = TypeVar("Out")
Progress = Callable[[int, int], None]
"""Called with the number of items done and their total."""

_CONTROL: ContextVar[Control] = ContextVar("control")


def current_control() -> Control:
    """The stop flag of the work that this thread does."""
    return _CONTROL.get(None) or Control(1)


@contextmanager
def worker_control(control: Control) -> Iterator[None]:
    """Makes this thread a worker, on which `parallel_map` runs inline and the core obeys `control`."""
    token = _CONTROL.set(control)
    try:
        yield
    finally:
        _CONTROL.reset(token)


def thread_count(threads: int | None) -> int:
    if threads is None:
        return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if isinstance(threads, bool) or not isinstance(threads, int) or threads < 1:
        raise InputError(f"threads: {threads!r} will not do; give a whole number of 1 or more")
    return threads


def parallel_map(
    job: Callable[[Item], Out], items: Sequence[Item], threads: int | None, progress: Progress | None = None
) -> list[Out]:
    """`job` of each item, in order. Of several failures, the first item's is raised."""
    allowed = thread_count(threads)
    if _CONTROL.get(None) is not None:
        # Already on a worker, whose share of the threads is fixed.
        return [job(item) for item in items]
    workers = min(allowed, len(items))
    control = Control(allowed // max(workers, 1))
    todo: queue.SimpleQueue[int] = queue.SimpleQueue()
    done: queue.SimpleQueue[tuple[int, Any, BaseException | None]] = queue.SimpleQueue()
    for index in range(len(items)):
        todo.put(index)

    def work() -> None:
        _CONTROL.set(control)
        while True:
            try:
                control.poll()
                index = todo.get_nowait()
            except (queue.Empty, KeyboardInterrupt):
                return
            try:
                done.put((index, job(items[index]), None))
            except BaseException as error:
                done.put((index, None, error))

    # Daemons, since an eigen-solve cannot be interrupted and must not hold up the exit.
    pool = [threading.Thread(target=work, name="hullslam", daemon=True) for _ in range(workers)]
    try:
        for thread in pool:
            thread.start()
        results = _collect(done, len(items), progress)
        for thread in pool:
            thread.join()
        return results
    finally:
        control.stop()


def on_worker(job: Callable[[], Out], threads: int | None = 1) -> Out:
    """Runs one job on a worker thread, so that the calling thread can answer Ctrl-C."""
    return parallel_map(lambda _: job(), [0], threads)[0]


def _collect(
    done: queue.SimpleQueue[tuple[int, Any, BaseException | None]], total: int, progress: Progress | None
) -> list[Any]:
    arrived: dict[int, tuple[Any, BaseException | None]] = {}
    results: list[Any] = []
    while len(results) < total:
        try:
            # Windows delivers Ctrl-C only between waits.
            index, result, error = done.get(timeout=0.1)
        except queue.Empty:
            continue
        arrived[index] = result, error
        while len(results) in arrived:
            result, error = arrived.pop(len(results))
            if error is not None:
                raise error
            results.append(result)
        if progress:
            progress(len(results) + len(arrived), total)
    return results
