"""A study's tasks on this machine's threads, or on the executor that the user gives."""

from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, wait
from typing import Any, Generic, TypeVar

from hullslam._backend.threads import POLL_SECONDS, Progress, parallel_map, worker_control
from hullslam._io.fork import fork_safe_if_possible
from hullslam._studies.sweep.batch import WorkerState, check_release, release
from hullslam._studies.sweep.dispatch import as_executor, worker_count

Item = TypeVar("Item")
Out = TypeVar("Out")

# Several batches for each worker even out the work, and each batch carries the job and its case once.
_BATCHES_PER_WORKER, _GUESSED_WORKERS = 4, 8


# It is not a dataclass, which Dask would take apart in search of tasks.
class _Batch(Generic[Item, Out]):
    def __init__(self, job: Callable[[Item], Out], items: Sequence[Item], state: WorkerState, has_plugins: bool):
        self.job, self.items, self.state, self.has_plugins, self.release = job, items, state, has_plugins, release()

    def run(self) -> list[Out]:
        with worker_control(self.state.control):
            return [self.job(item) for item in self.items]


@fork_safe_if_possible
def _run_with_plugins(batch: _Batch[Item, Out]) -> list[Out]:
    return batch.run()


def _run_batch(batch: _Batch[Item, Out]) -> list[Out]:
    check_release(batch.release)
    # A plugin's criterion may query the polars frames that it is given, which hangs in a forked process.
    return _run_with_plugins(batch) if batch.has_plugins else batch.run()


def executor_map(
    job: Callable[[Item], Out],
    items: Sequence[Item],
    executor: Any,
    threads: int | None,
    progress: Progress | None,
    has_plugins: bool,
) -> list[Out]:
    """Returns `job` of each item, in order. With an executor, both must pickle, and neighbours share a worker.

    `threads` is then the number of threads of each worker. `has_plugins` says that a criterion is a plugin's.
    """
    if (executor := as_executor(executor)) is None:
        return parallel_map(job, items, threads, progress)
    size = max(-(-len(items) // (_BATCHES_PER_WORKER * (worker_count(executor) or _GUESSED_WORKERS))), 1)
    state, futures, done = WorkerState(threads or 1), [], 0
    try:
        for start in range(0, len(items), size):
            futures.append(executor.submit(_run_batch, _Batch(job, items[start : start + size], state, has_plugins)))
        running = set(futures)
        while running:
            ended, running = wait(running, POLL_SECONDS, FIRST_COMPLETED)
            done += sum(len(future.result()) for future in ended)
            if progress and ended:
                progress(done, len(items))
        return [found for future in futures for found in future.result()]
    finally:
        state.control.stop()
        for future in futures:
            future.cancel()
