"""A progress bar on standard error, which appears only once the work has proved long."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from hullslam._backend.threads import Progress
from hullslam._util.errors import InputError

_PATIENCE = 0.5


@contextmanager
def reporting(progress: Progress | bool | None, label: str) -> Iterator[Progress | None]:
    """The caller's own function, or for True one that moves a bar."""
    if progress is not True:
        if progress and not callable(progress):
            raise InputError("progress: give True, or a function of the work done and its total")
        yield progress or None
        return
    from rich import progress as bars
    from rich.console import Console

    console = Console(stderr=True)
    columns = *bars.Progress.get_default_columns(), bars.MofNCompleteColumn(), bars.TimeElapsedColumn()
    bar = bars.Progress(
        *columns, console=console, transient=True, disable=not (console.is_terminal or console.is_jupyter)
    )
    task, timer = bar.add_task(label, total=None), threading.Timer(_PATIENCE, bar.start)
    timer.start()
    try:
        yield lambda done, total: bar.update(task, completed=done, total=total)
    finally:
        timer.cancel()
        timer.join()
        if bar.live.is_started:
            bar.stop()
