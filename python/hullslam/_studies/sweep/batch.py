"""A batch of variants, which holds all that a worker needs and needs no disk."""

import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib import metadata
from typing import Any, NamedTuple, TypeVar

from hullslam._analysis.layout import PanelLayout
from hullslam._analysis.modal_cache import ModalCache
from hullslam._analysis.run import Run
from hullslam._backend.threads import Control, worker_control
from hullslam._case.case import Case
from hullslam._case.edits import Change, Editor
from hullslam._io.fork import fork_safe_if_possible
from hullslam._util.errors import InputError

Out = TypeVar("Out")
Row = tuple[Any, ...]
"""The variant's number, the columns of `checks`, then `warnings`, `status` and `error`."""
Done = tuple[list[Row], int]
"""The rows of a batch's first variants, and how many variants those are."""

_SECONDS = 0.25
_MAX_AHEAD = 32
# A batch in another process must travel there and solve its structure anew, so it lasts some times as long as that.
_OVERHEAD_RATIO, _MAX_SECONDS = 10, 30.0
_TRIP_SECONDS, _BYTES_PER_SECOND = 0.05, 1e8


@cache
def release() -> str | None:
    with suppress(metadata.PackageNotFoundError):
        return metadata.version("hullslam")
    return None


def is_built_in(value: object) -> bool:
    return type(value).__module__.startswith("hullslam.")


def failed(number: int, error: BaseException) -> Row:
    message = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
    text = message.encode(errors="replace").decode()
    # `passed` is False, since `all` would skip a null.
    return number, None, None, None, None, None, False, None, None, None, "", "error", text


class WorkerState:
    """The threads of each batch, and a stop flag that reaches those in this process."""

    def __init__(self, threads: int, is_remote: bool = False) -> None:
        self.threads, self.is_remote, self.control = threads, is_remote, Control(threads)

    def __reduce__(self) -> tuple[Any, ...]:
        return WorkerState, (self.threads, True)


class Variant(NamedTuple):
    number: int
    case: Case
    changes: list[Change]
    """The changes that the worker makes to `case`."""
    panel_layout: PanelLayout
    modal_cache: ModalCache
    """It holds the structures of `panel_layout`, which live while a variant that needs them is still to run."""


# Not a dataclass, which Dask would take apart in search of tasks.
class Batch:
    """Variants that go to one worker together. `weight` is the size of their tables in bytes."""

    def __init__(self, variants: list[Variant], worker: WorkerState, weight: int) -> None:
        self.variants, self.worker, self.weight = variants, worker, weight
        self.release = release()


def _attempt(number: int, step: Callable[..., Out], *arguments: Any) -> Out | list[Row]:
    try:
        return step(*arguments)
    except KeyboardInterrupt:
        raise
    # A panic in the core, or a plugin's `sys.exit`, is no `Exception`.
    except BaseException as error:
        return [failed(number, error)]


def _set_up(variant: Variant) -> Run:
    case = Editor().edited(variant.case, variant.changes) if variant.changes else variant.case
    return Run(case, variant.panel_layout, variant.modal_cache)


def _rows(number: int, run: Run, worker: WorkerState) -> list[Row]:
    if worker.threads > 1 and len(run.panel_layout.placed_panels) > 1:
        outcomes = run.outcomes(worker.threads, lambda *_: worker.control.poll())
    else:
        with worker_control(worker.control):
            outcomes = run.outcomes(1)
    rows = []
    for outcome in outcomes:
        codes = ", ".join(dict.fromkeys(code for _, code, _ in run.warnings_of(outcome)))
        rows += [(number, *verdict, codes, "ok", None) for verdict in outcome.verdicts]
    return rows


def _run(batch: Batch) -> Done:
    """Runs at least one variant, and more until the batch has lasted long enough."""
    worker, began = batch.worker, time.perf_counter()
    trip = _TRIP_SECONDS + batch.weight / _BYTES_PER_SECOND
    rows: list[Row] = []
    ready: deque[Run | list[Row]] = deque()
    solved, solving, slowest = None, 0.0, 0.0
    for count, variant in enumerate(batch.variants):
        worker.control.poll()
        spent, same = time.perf_counter() - began, variant.modal_cache is solved
        enough = min(_OVERHEAD_RATIO * (trip + same * solving), _MAX_SECONDS) if worker.is_remote else _SECONDS
        # Variants that are set up already are worth a little longer.
        if count and spent > enough * (2 if ready else 1):
            return rows, count
        if not ready:
            # The core empties the processor's caches, so quick variants are set up faster several in a row.
            ahead = min(int(count * min(enough - spent, _SECONDS) / (spent + 1e-9)) + 1, _MAX_AHEAD)
            ready += (_attempt(coming.number, _set_up, coming) for coming in batch.variants[count : count + ahead])
        start, run = time.perf_counter(), ready.popleft()
        rows += _attempt(variant.number, _rows, variant.number, run, worker) if isinstance(run, Run) else run
        # What a structure's slowest variant took beyond this one is put down to solving it.
        seconds = time.perf_counter() - start
        solved, slowest = variant.modal_cache, max(seconds, same * slowest)
        solving = slowest - same * seconds
    return rows, len(batch.variants)


@fork_safe_if_possible
def _run_with_plugins(batch: Batch) -> Done:
    return _run(batch)


def check_release(sender: str | None) -> None:
    """Refuses work that another release of hullslam has sent."""
    if sender != release():
        raise InputError(f"a worker has hullslam {release()} and this machine {sender}; install the same on all")


def run_batch(batch: Batch) -> Done:
    check_release(batch.release)
    criteria = (criterion for variant in batch.variants for criterion in variant.case.criterion)
    # A plugin's criterion may query the polars frames that it is given.
    return _run(batch) if all(map(is_built_in, criteria)) else _run_with_plugins(batch)
