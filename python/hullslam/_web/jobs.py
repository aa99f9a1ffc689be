"""The page's calculations, run one at a time on the main thread.

hullslam stops its work when the calling thread is interrupted, and only the main thread can be. So the web server has a
thread of its own, and cancels a job with a signal.
"""

import _thread
import queue
import signal
import threading
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass, field
from types import FrameType
from typing import Any, NoReturn

Progress = Callable[[int, int], None]
_SIGNAL = getattr(signal, "SIGUSR1", signal.SIGTERM)


class Stopped(Exception):
    """The job was cancelled by a newer change or by the stop button."""


class _Interrupt(KeyboardInterrupt):
    """It passes through hullslam as Ctrl-C does."""


@dataclass(eq=False)
class _Job:
    work: Callable[[Progress], Any]
    future: Future[Any] = field(default_factory=Future)
    share: float | None = None
    is_cancelled: bool = False


class Jobs:
    def __init__(self) -> None:
        self._waiting: queue.SimpleQueue[_Job] = queue.SimpleQueue()
        self._unfinished: set[_Job] = set()
        self._running: _Job | None = None

    def submit(self, work: Callable[[Progress], Any]) -> Future[Any]:
        """Queues a function, which is given a function to report its progress to."""
        job = _Job(work)
        self._unfinished.add(job)
        self._waiting.put(job)
        return job.future

    def share_done(self) -> float | None:
        """How much of the running job is done, if that is known."""
        running = self._running
        return running.share if running else None

    def cancel_all(self) -> None:
        for job in self._unfinished.copy():
            job.is_cancelled = True
        if self._running is None:
            return
        if hasattr(signal, "pthread_kill"):
            signal.pthread_kill(threading.main_thread().ident or 0, _SIGNAL)
        else:
            _thread.interrupt_main(_SIGNAL)

    def _on_signal(self, _number: int, _frame: FrameType | None) -> None:
        # The signal may arrive after its job has ended. A job is interrupted once, so that it can clean up.
        if (job := self._running) and job.is_cancelled:
            self._running = None
            raise _Interrupt

    def _do(self, job: _Job) -> Any:
        def report(done: int, total: int) -> None:
            job.share = done / total if total > 1 else None

        try:
            try:
                self._running = job
                if job.is_cancelled:
                    raise _Interrupt
                return job.work(report)
            finally:
                self._running = None
        except _Interrupt:
            raise Stopped from None

    def run_forever(self) -> NoReturn:
        """Runs the jobs until Ctrl-C. Call it on the main thread."""
        signal.signal(_SIGNAL, self._on_signal)
        while True:
            try:
                # Windows delivers Ctrl-C only between waits.
                job = self._waiting.get(timeout=0.2)
            except queue.Empty:
                continue
            try:
                if job.future.set_running_or_notify_cancel():
                    job.future.set_result(self._do(job))
            except Exception as error:
                job.future.set_exception(error)
            finally:
                self._unfinished.discard(job)
