"""The package's one thread pool. The caller's thread only waits, so Ctrl-C returns at once."""

import os
import queue
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from itertools import count
from typing import Any, Self, TypeVar

from hullslam._core import Control as Control
from hullslam._util.errors import InputError

Item = TypeVar("Item")
Out = TypeVar("Out")
Progress = Callable[[int, int], None]
"""A function of the number of items done and their total."""

POLL_SECONDS = 0.1
"""The longest single wait of the caller's thread, since Windows delivers Ctrl-C only between waits."""
_CONTROL: ContextVar[Control] = ContextVar("control")
_REPORT_SHARE: ContextVar[Callable[[float], None]] = ContextVar("report_share")


def current_control() -> Control:
    """The stop flag of the work that this thread does."""
    return _CONTROL.get(None) or Control(1)


def report_share(share: float) -> None:
    """Tells the progress bar, if there is one, how much of this worker's current item is done, from 0 to 1."""
    if report := _REPORT_SHARE.get(None):
        report(min(max(share, 0.0), 1.0))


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
        raise InputError(f"threads: {threads!r} is not a valid number of threads; give a whole number of 1 or more")
    return threads


class ThreadPool:
    """Threads that last for one `with` block, so that none is left at a later `fork`.

    The standard library's pool joins its threads at exit. These are daemons, and after an error or Ctrl-C nobody waits
    for them, since a plugin's code or a dense factorisation cannot be interrupted.
    """

    def __init__(self, workers: int) -> None:
        self.num_workers = workers
        self._threads: list[threading.Thread] = []
        self._tasks: queue.SimpleQueue[tuple[Future[Any], Callable[[], Any]] | None] = queue.SimpleQueue()
        self._closed = False

    def submit(self, job: Callable[..., Out], *arguments: Any) -> Future[Out]:
        future: Future[Out] = Future()
        self._tasks.put((future, partial(job, *arguments)))
        if len(self._threads) < self.num_workers:
            self._threads.append(threading.Thread(target=self._work, name="hullslam", daemon=True))
            self._threads[-1].start()
        return future

    def _work(self) -> None:
        while (task := self._tasks.get()) and not self._closed:
            future, job = task
            if future.set_running_or_notify_cancel():
                try:
                    future.set_result(job())
                except BaseException as error:
                    future.set_exception(error)
            # An idle thread must not keep its last job's data alive.
            del task, future, job

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error_type: type[BaseException] | None, *_: object) -> None:
        """Drops the jobs that have not begun."""
        self._closed = True
        for _thread in self._threads:
            self._tasks.put(None)
        if error_type is None:
            for thread in self._threads:
                thread.join()


def parallel_map(
    job: Callable[[Item], Out], items: Sequence[Item], threads: int | None, progress: Progress | None = None
) -> list[Out]:
    """Returns `job` of each item, in order. If several items fail, the error of the first is raised."""
    allowed = thread_count(threads)
    if _CONTROL.get(None) is not None:
        # This thread is a worker already, and its share of the threads is fixed.
        return [job(item) for item in items]
    workers = max(min(allowed, len(items)), 1)
    control = Control(allowed // workers)
    shares: dict[int, float] = {}
    wakes: queue.SimpleQueue[None] = queue.SimpleQueue()
    ended = count(1)

    def report(future: Future[Out]) -> None:
        # Waking the caller holds up the workers, so it sleeps until there is progress to show, an error or the end.
        if next(ended) == len(items) or progress or future.exception() is not None:
            wakes.put(None)

    def work(index: int) -> Out:
        _CONTROL.set(control)
        _REPORT_SHARE.set(partial(shares.__setitem__, index))
        try:
            control.poll()
            return job(items[index])
        finally:
            shares.pop(index, None)

    try:
        with ThreadPool(workers) as pool:
            futures = [pool.submit(work, index) for index in range(len(items))]
            for future in futures:
                future.add_done_callback(report)
            return _collect(futures, wakes, shares, progress)
    finally:
        control.stop()


def _collect(
    futures: list[Future[Out]], wakes: queue.SimpleQueue[None], shares: dict[int, float], progress: Progress | None
) -> list[Out]:
    results: list[Out] = []
    done, total = 0, len(futures)
    while (done if progress else len(results)) < total:
        is_woken = True
        try:
            wakes.get(timeout=POLL_SECONDS)
        except queue.Empty:
            is_woken = False
        while len(results) < total and futures[len(results)].done():
            results.append(futures[len(results)].result())
        if progress and is_woken:
            progress(done := done + 1, total)
        # Only the package's own bar takes fractions. A user's function is promised whole numbers.
        elif shares and (show_fraction := getattr(progress, "show_fraction", None)):
            show_fraction(done + sum(shares.copy().values()), total)
    return results


def on_worker(job: Callable[[], Out], threads: int | None = 1) -> Out:
    """Runs one job on a worker thread, so that the calling thread can answer Ctrl-C."""
    return job() if _CONTROL.get(None) else parallel_map(lambda _: job(), [0], threads)[0]
