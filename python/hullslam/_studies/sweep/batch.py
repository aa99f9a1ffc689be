"""A batch of variants, which holds all that a worker needs and needs no disk."""

import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from importlib import metadata
from itertools import chain, groupby
from operator import attrgetter
from typing import Any, NamedTuple

from hullslam._analysis.layout import PanelLayout
from hullslam._analysis.modal_cache import ModalCache
from hullslam._analysis.run import Run
from hullslam._backend.threads import Control, worker_control
from hullslam._case.case import Case
from hullslam._case.edits import Change, Editor
from hullslam._io.fork import fork_safe_if_possible
from hullslam._util.errors import InputError

Row = tuple[Any, ...]
"""The variant's number, the columns of `checks`, then `warnings`, `status` and `error`."""
Done = tuple[list[Row], int]
"""The rows of a batch's first variants, and how many variants those are."""

_SECONDS = 0.25
# At most so many variants run in step, within these seconds. More would keep the garbage collector busy.
_MAX_IN_STEP, _IN_STEP_SECONDS = 32, 0.1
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


Stage = Callable[[Variant, Any], Any]
"""One part of a variant's work. It takes the variant and what the stage before it returned."""


# Not a dataclass, which Dask would take apart in search of tasks.
class Batch:
    """Variants that go to one worker together. `weight` is the size of their tables in bytes."""

    def __init__(self, variants: list[Variant], worker: WorkerState, weight: int) -> None:
        self.variants, self.worker, self.weight = variants, worker, weight
        self.release = release()


def _edited(variant: Variant, _: None) -> Case:
    return Editor().edited(variant.case, variant.changes) if variant.changes else variant.case


def _set_up(variant: Variant, case: Case) -> Run:
    return Run(case, variant.panel_layout, variant.modal_cache)


def _rows(worker: WorkerState | None, variant: Variant, run: Run) -> list[Row]:
    """`worker` is given if the panels share its threads."""
    outcomes = run.outcomes(worker.threads, lambda *_: worker.control.poll()) if worker else run.outcomes(1)
    rows = []
    for outcome in outcomes:
        warnings = run.warnings_of(outcome)
        codes = ", ".join(dict.fromkeys([code for _, code, _ in warnings])) if warnings else ""
        for verdict in outcome.verdicts:
            rows.append((variant.number, *verdict, codes, "ok", None))
    return rows


def _advance(stage: Stage, variants: list[Variant], states: list[Any], control: Control) -> None:
    """Takes each variant's state through a stage. Rows are final. If the stage is slow, the last states are dropped."""
    control.poll()
    deadline = time.perf_counter() + _SECONDS
    for index, state in enumerate(states):
        if type(state) is list:
            continue
        try:
            states[index] = stage(variants[index], state)
        except KeyboardInterrupt:
            raise
        # A panic in the core, or a plugin's `sys.exit`, is no `Exception`.
        except BaseException as error:
            states[index] = [failed(variants[index].number, error)]
        if time.perf_counter() > deadline:
            del states[index + 1 :]


def _in_step(variants: list[Variant], worker: WorkerState) -> list[list[Row]]:
    """The rows of the first of these variants, which have one layout, and of the others unless they prove slow.

    The core empties the processor's caches, so Python is far quicker if it does each stage for several in a row.
    """
    states: list[Any] = [None] * len(variants)
    for stage in (_edited, _set_up):
        _advance(stage, variants, states, worker.control)
    if worker.threads > 1 and len(variants[0].panel_layout.placed_panels) > 1:
        _advance(partial(_rows, worker), variants, states, worker.control)
    else:
        with worker_control(worker.control):
            _advance(partial(_rows, None), variants, states, worker.control)
    return states


def _run(batch: Batch) -> Done:
    """Runs at least one variant, and more until the batch has lasted long enough."""
    worker, began = batch.worker, time.perf_counter()
    trip = _TRIP_SECONDS + batch.weight / _BYTES_PER_SECOND
    rows: list[Row] = []
    count, solved, solving, slowest, seconds = 0, None, 0.0, 0.0, 0.0
    while count < len(batch.variants):
        first, start = batch.variants[count], time.perf_counter()
        same = first.modal_cache is solved
        enough = min(_OVERHEAD_RATIO * (trip + same * solving), _MAX_SECONDS) if worker.is_remote else _SECONDS
        if count and start - began > enough:
            break
        size = min(int(same * _IN_STEP_SECONDS / (seconds + 1e-9)) + 1, _MAX_IN_STEP)
        _, coming = next(groupby(batch.variants[count : count + size], attrgetter("panel_layout")))
        found = _in_step(list(coming), worker)
        rows += chain.from_iterable(found)
        count += len(found)
        # What a structure's slowest variant took beyond these is put down to solving it.
        seconds = (time.perf_counter() - start) / len(found)
        solved, slowest = first.modal_cache, max(seconds, same * slowest)
        solving = slowest - same * seconds
    return rows, count


@fork_safe_if_possible
def _run_with_plugins(batch: Batch) -> Done:
    return _run(batch)


def check_release(sender: str | None) -> None:
    """Refuses work that another release of hullslam has sent."""
    if sender != release():
        raise InputError(f"a worker has hullslam {release()} and this machine {sender}; install the same on all")


def run_batch(batch: Batch) -> Done:
    check_release(batch.release)
    cases = {id(variant.case): variant.case for variant in batch.variants}
    criteria = (criterion for case in cases.values() for criterion in case.criterion)
    # A plugin's criterion may query the polars frames that it is given.
    return _run(batch) if all(map(is_built_in, criteria)) else _run_with_plugins(batch)
