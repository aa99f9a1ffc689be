"""A progress bar on standard error, which appears only once the work has proved long."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from hullslam._backend.threads import Progress
from hullslam._util.errors import InputError

_DELAY_SECONDS = 0.5


@dataclass(frozen=True)
class _Bar:
    show_fraction: Callable[[float, int], None]
    """`parallel_map` calls this while an item is partly done."""

    def __call__(self, done: int, total: int) -> None:
        self.show_fraction(done, total)


@contextmanager
def reporting(progress: Progress | bool | None, label: str) -> Iterator[Progress | None]:
    """Yields the caller's own progress function, or for True one that moves a bar."""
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
    task, timer = bar.add_task(label, total=None), threading.Timer(_DELAY_SECONDS, bar.start)
    timer.start()
    try:
        yield _Bar(lambda done, total: bar.update(task, completed=done, total=total))
    finally:
        timer.cancel()
        timer.join()
        if bar.live.is_started:
            bar.stop()
