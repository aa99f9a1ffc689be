"""The lightest designs of every panel of a case."""

from collections.abc import Iterable
from concurrent.futures import Executor
from functools import partial
from itertools import islice
from typing import Any

import polars as pl

from hullslam._analysis.layout import PanelLayout
from hullslam._analysis.modal_cache import ModalCache
from hullslam._analysis.run import Run
from hullslam._backend.progress import reporting
from hullslam._backend.threads import Progress, thread_count
from hullslam._case.case import Case, CaseLike, read_case
from hullslam._studies.executors import executor_map
from hullslam._studies.optimise.panel_search import Optimum, PanelSearch
from hullslam._studies.optimise.table import optimum_table
from hullslam._studies.optimise.trial import run_trial
from hullslam._studies.sweep.batch import is_built_in
from hullslam._studies.sweep.dispatch import as_executor, worker_count
from hullslam._util.errors import at
from hullslam._util.paths import Place

_GUESSED_WORKERS = 4
_STEPS_PER_PANEL = 1000
"""Progress is counted in these shares of a panel, since the number of runs is not known beforehand."""


def _groups(run: Run, has_plugins: bool) -> list[list[int]]:
    """Groups of panels that share one search. A plugin may treat equal panels differently, and so may a new size."""
    choices = run.case.optimise
    resized = choices and any(members and members.spacing for members in (choices.longitudinals, choices.frames))
    if has_plugins or resized:
        return [[index] for index in range(len(run.panel_layout.placed_panels))]
    by_entry: dict[tuple[int, int], list[int]] = {}
    for group in run.identical_panels():
        for index in group:
            by_entry.setdefault((group[0], run.panel_layout.placed_panels[index].entry), []).append(index)
    return list(by_entry.values())


def find_optima(case: Case, executor: Any, threads: int | None, progress: Progress | bool | None) -> dict[str, Optimum]:
    """Each panel's optimum, by its name and in the case's order."""
    if (choices := case.optimise) is None:
        example = 'thickness = { from = "10 mm", to = "25 mm", step = "0.5 mm" }'
        raise at(("optimise",), f"optimise: the case has no scantlings to choose from; add [optimise] with {example}")
    executor, cores = as_executor(executor), thread_count(threads)
    workers = cores if executor is None else worker_count(executor) or _GUESSED_WORKERS
    run = Run(case, PanelLayout(case), ModalCache())
    run.run_girder(threads)
    has_plugins = not all(map(is_built_in, case.criterion))
    groups = _groups(run, has_plugins)
    waiting, job = iter(groups), partial(run_trial, whipping=run.whipping)
    active: dict[PanelSearch, list[int]] = {}
    found: dict[int, Optimum] = {}
    finished = shown = 0
    with reporting(progress, "Designs") as report:
        while finished < len(groups):
            active |= {PanelSearch(run, group[0], choices): group for group in islice(waiting, workers - len(active))}
            tasks = []
            for search in list(active):
                cases = search.next_cases(workers // len(active))
                tasks += [(search, *task) for task in cases]
                if not cases:
                    found |= dict.fromkeys(active.pop(search), search.optimum())
                    finished += 1
            trials = executor_map(job, [each for _, _, each in tasks], executor, threads, None, has_plugins)
            for (search, design, _), trial in zip(tasks, trials, strict=True):
                search.record(design, trial)
            if report:
                done = int(_STEPS_PER_PANEL * (finished + sum(search.settled_share() for search in active)))
                report(shown := max(shown, done), _STEPS_PER_PANEL * len(groups))
    return {placed.name: found[index] for index, placed in enumerate(run.panel_layout.placed_panels)}


def write_files(case: Case, optima: dict[str, Optimum], report: Place | None, xlsx: Place | None) -> None:
    if report is not None or xlsx is not None:
        # It imports matplotlib, which takes long.
        from hullslam._studies.optimise import documents

        if report is not None:
            documents.write_report(report, case, optima)
        if xlsx is not None:
            documents.write_xlsx(xlsx, case, optima)


def optimise(
    case: CaseLike,
    executor: Executor | None = None,
    *,
    threads: int | None = None,
    progress: Progress | bool | None = None,
    plugins: Iterable[Any] = (),
    report: Place | None = None,
    xlsx: Place | None = None,
) -> pl.DataFrame:
    """Finds the lightest few designs of each panel that pass every criterion of the case.

    The case's `[optimise]` table gives the scantlings to choose from. Every design in the result has passed a full run.

    Args:
        case: The path of a case file, a dict or a `Case`.
        executor: Any `concurrent.futures.Executor`, or a Dask client. Default: threads on this machine.
        threads: Default: the cores that the process may use. With an executor, those of each task; default 1.
        progress: True for a bar on standard error, or a function of the work done and its total.
        plugins: Classes of loads and criteria, or modules with hooks, beyond the installed ones.
        report: The path of an HTML report to write.
        xlsx: The path of a workbook to write.

    Returns:
        A row for each design, in SI, by panel and `rank`. A panel that no design satisfies has one row, with no rank.

    Example:
        ```python
        choices = {"thickness": ["12 mm", "14 mm"], "longitudinals": {"count": [2, 3], "profile": "HP"}}
        best = hullslam.optimise(case | {"optimise": choices}).row(0, named=True)
        ```
    """
    case = read_case(case, plugins)
    optima = find_optima(case, executor, threads, progress)
    write_files(case, optima, report, xlsx)
    return optimum_table(optima)
