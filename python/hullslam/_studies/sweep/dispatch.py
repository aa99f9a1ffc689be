"""One batch for each worker of an executor, or of this machine's threads.

A batch is an even share of the variants that are left. Its worker stops after a while and hands the rest back,
so that rows keep coming and uneven work is shared out again, with no need to know what a variant costs.
"""

import queue
import time
from collections import deque
from collections.abc import Generator, Iterator
from concurrent.futures import Future
from contextlib import nullcontext, suppress
from typing import Any

from hullslam._backend.threads import POLL_SECONDS, ThreadPool, thread_count
from hullslam._loads.kinds.table import Table
from hullslam._studies.sweep.batch import Batch, Done, Row, Variant, WorkerState, failed, run_batch
from hullslam._util.errors import InputError

_MAX_VARIANTS, _MAX_LAYOUTS, _MAX_BYTES = 1024, 32, 32_000_000
# An executor that does not tell its size gets this many batches at once, of at least so many variants of a structure.
_GUESSED_WORKERS, _GUESSED_LEAST = 32, 16


def as_executor(executor: Any) -> Any:
    if isinstance(executor, type) or not (executor is None or callable(getattr(executor, "submit", None))):
        raise InputError(f"executor: {executor!r:.40} is not an executor; give an Executor or a Dask client")
    return executor.get_executor(pure=False) if hasattr(executor, "get_executor") else executor


def worker_count(executor: Any) -> int | None:
    """`Executor` has no way to ask, so this looks where Dask, the standard library, loky and mpi4py keep it."""
    if nthreads := getattr(getattr(executor, "_client", None), "nthreads", None):
        return max(int(sum(nthreads().values())), 1)
    count = getattr(executor, "_max_workers", None) or getattr(executor, "num_workers", None)
    return count if isinstance(count, int) else None


def _table_bytes(variant: Variant) -> dict[int, int]:
    records = (load._samples.record for load in variant.case.load if isinstance(load, Table))
    return {id(record): record.time.nbytes + record.pressure.nbytes for record in records}


class Dispatch:
    def __init__(self, todo: Iterator[Variant | Row], count: int, executor: Any, threads: int | None) -> None:
        self._todo, self._left = todo, count
        if executor is None:
            executor = ThreadPool(workers := max(min(cores := thread_count(threads), count), 1))
            threads = cores // workers
        self._executor, self._worker = executor, WorkerState(threads or 1)
        self._workers, self._asked = worker_count(executor), time.monotonic()
        self._handed_back: deque[Variant] = deque()
        self._suspects: deque[Batch] = deque()
        self._running: dict[Future[Done], Batch] = {}
        self._ended: queue.SimpleQueue[Future[Done]] = queue.SimpleQueue()

    def _idle(self) -> int:
        # A cluster grows and shrinks.
        if time.monotonic() > self._asked + 2:
            self._workers, self._asked = worker_count(self._executor), time.monotonic()
        return (self._workers or _GUESSED_WORKERS) - len(self._running)

    def _next(self, refused: list[Row]) -> Batch:
        share, least = -(-self._left // max(self._idle(), 1)), 1 if self._workers else _GUESSED_LEAST
        variants: list[Variant] = []
        tables: dict[int, int] = {}
        layouts, last = 0, None
        for _ in range(min(self._left, _MAX_VARIANTS)):
            item = self._handed_back.popleft() if self._handed_back else next(self._todo)
            if not isinstance(item, Variant):
                refused.append(item)
            elif last and item.case is last.case and len(variants) < max(share, least):
                # It has the structure and the tables of the last one.
                variants.append(item)
            else:
                new = _table_bytes(item)
                layouts += last is None or item.panel_layout is not last.panel_layout
                if last and (
                    len(variants) >= max(share, least if item.modal_cache is last.modal_cache else 1)
                    or layouts > _MAX_LAYOUTS
                    or (new.keys() - tables.keys() and sum(tables.values()) > _MAX_BYTES)
                ):
                    self._handed_back.appendleft(item)
                    break
                tables |= new
                variants.append(last := item)
            self._left -= 1
        return Batch(variants, self._worker, sum(tables.values()))

    def _rows(self, future: Future[Done]) -> list[Row]:
        batch = self._running.pop(future)
        variants = batch.variants
        try:
            rows, count = future.result()
        except Exception as error:
            if type(error).__name__ != "KilledWorker":
                error.add_note("The executor failed, not a variant. A sweep with an output folder resumes from here.")
                raise
            # Dask has given up a task whose workers kept dying. Halving it finds the variant that is to blame.
            if not (half := len(variants) // 2):
                return [failed(variants[0].number, error)]
            self._suspects += (Batch(part, self._worker, batch.weight) for part in (variants[:half], variants[half:]))
            return []
        self._handed_back.extendleft(reversed(variants[count:]))
        self._left += len(variants) - count
        return rows

    def _has_room(self) -> bool:
        return bool(self._left or self._suspects) and self._idle() > 0

    def _send(self) -> list[Row]:
        """Returns the rows of the variants that were refused on the way."""
        refused: list[Row] = []
        batch = self._suspects.popleft() if self._suspects else self._next(refused)
        if batch.variants:
            future = self._executor.submit(run_batch, batch)
            self._running[future] = batch
            future.add_done_callback(self._ended.put)
        return refused

    def rows(self) -> Generator[list[Row], None, None]:
        """Yields whole variants' rows as they come, or an empty list after a wait. Closing it stops the work."""
        with self._executor if isinstance(self._executor, ThreadPool) else nullcontext():
            try:
                while self._left or self._suspects or self._running:
                    rows: list[Row] = []
                    with suppress(queue.Empty):
                        rows = self._rows(self._ended.get(block=not self._has_room(), timeout=POLL_SECONDS))
                    # The next batch is sent first, so that the worker is busy while the rows are stored.
                    yield rows + self._send() if self._has_room() else rows
            finally:
                self._worker.control.stop()
                for future in self._running:
                    future.cancel()
