"""`hullslam.seaway`: the motions, then each check's critical velocity, then the risk over all seas."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Any

import numpy as np

from hullslam._analysis.layout import PanelLayout
from hullslam._analysis.load_assignment import Warning
from hullslam._analysis.run import Run
from hullslam._analysis.seaway.model import SeawayModel, panel_middles
from hullslam._analysis.seaway.validity import seaway_warnings
from hullslam._api.seaway_result import SeawayResult
from hullslam._backend import seaway as core
from hullslam._backend.progress import reporting
from hullslam._backend.threads import Progress, on_worker
from hullslam._case.case import Case, CaseLike, read_case
from hullslam._case.seaway.keys import Seaway
from hullslam._case.seaway.load_velocity import has_velocity
from hullslam._case.suspicious_units import unit_warnings
from hullslam._results.seaway import SeawaySource
from hullslam._results.tables import table_of_rows
from hullslam._studies.executors import executor_map
from hullslam._studies.seaway import tables
from hullslam._studies.seaway.critical_velocity import FIRST_VELOCITY, Critical
from hullslam._studies.seaway.facts import study_facts
from hullslam._studies.seaway.trials import Trials
from hullslam._studies.sweep.batch import is_built_in
from hullslam._studies.sweep.dispatch import as_executor
from hullslam._util import limits
from hullslam._util.errors import InputError


def _checked_keys(case: Case, panel_layout: PanelLayout) -> Seaway:
    if (keys := case.seaway) is None:
        raise InputError("seaway: missing; add a [seaway] with the draught, the speeds and the seas")
    if not any(map(has_velocity, case.load)):
        remedy = 'give a load that has one, such as kind = "impact" or "water_entry"'
        raise InputError(f"load: no load has a velocity for the seaway to set; {remedy}")
    rows = len(panel_layout.placed_panels) * len(keys.speeds) * len(keys.headings) * len(keys.seas)
    if rows > limits.RESULT_ROWS:
        fault = f"the table of slams would have {rows:,} rows, over the limit of {limits.RESULT_ROWS:,}"
        raise InputError(f"seaway: {fault}; give fewer speeds or headings, or split the panels among cases")
    return keys


def _critical_velocities(
    trials: Trials, run: Run, threads: int | None, executor: Any, progress: Progress | None, has_plugins: bool
) -> list[tuple[Critical, ...]]:
    groups = run.identical_panels()
    last = {run.panel_layout.placed_panels[group[0]].design: group for group in groups}
    tasks = [(group, last[run.panel_layout.placed_panels[group[0]].design] is group) for group in groups]
    found = executor_map(trials, tasks, executor, threads, progress, has_plugins)
    by_index = dict(zip(chain(*groups), chain(*found), strict=True))
    return [by_index[index] for index in sorted(by_index)]


def _structure_warnings(
    case: Case, run: Run, found: Sequence[Sequence[Critical]], is_slamming: Sequence[bool]
) -> Iterator[Warning]:
    """Yields each search's warnings, and those of its run at the critical velocity, once for each panel and code."""
    yield from run.warnings
    seen = {(panel, code) for panel, code, _ in run.warnings}
    for index, (placed, row) in enumerate(zip(run.panel_layout.placed_panels, found, strict=True)):
        if is_slamming[index] and not any(has_velocity(applied.load) for applied in run.loading.on_panel[index]):
            fault = "the panel slams, but no load with a velocity reaches it, so its risk is too low"
            yield placed.name, "no_slam_load", f"{fault}; widen the load's region or its list of panels"
        for criterion, critical in zip(case.criterion, row, strict=True):
            yield from ((placed.name, code, f"{criterion.kind}: {message}") for code, message in critical.notes)
            for panel, code, message in critical.warnings:
                # Yield at a velocity above that at which another check fails does not affect the verdict.
                is_moot = code == "past_yield" and critical.velocity > min(other.velocity for other in row)
                if (panel, code) not in seen and not is_moot:
                    seen.add((panel, code))
                    where = f"at {critical.velocity:.3g} m/s, the critical velocity for {criterion.kind}: "
                    yield panel, code, where * (0 < critical.velocity < np.inf) + message


def seaway(
    case: CaseLike,
    *,
    threads: int | None = None,
    progress: Progress | bool | None = None,
    executor: Any = None,
    plugins: Iterable[Any] = (),
) -> SeawayResult:
    """Finds how often each panel slams, the probability that a check fails, and the safe speeds.

    The seaway sets the `velocity` of every load that has such a key, whether or not the case gives one. A probability
    is very sensitive to the motions: an error of a tenth in them changes it several times over.

    Args:
        case: A case with a `[seaway]`: the path of a TOML or JSON file, a dict or a `Case`.
        threads: The number of threads. Default: every core, or one for each worker of an executor.
        progress: True for a bar on standard error, or a function of the distinct panels done and their total.
        executor: A `concurrent.futures.Executor` or a Dask client, on which the structural runs are made.
        plugins: Classes of loads and criteria, or modules with hooks, beyond the installed ones.

    Returns:
        The tables `motions`, `slams`, `risk`, `safe_speeds` and `warnings`, with methods to save and report them.

    Example:
        ```python
        result = hullslam.seaway("ship.toml")
        print(result.safe_speeds.filter(height=6.5))
        ```
    """
    case, executor = read_case(case, plugins), as_executor(executor)
    panel_layout = PanelLayout(case)
    keys = _checked_keys(case, panel_layout)

    def statistics() -> tuple[SeawayModel, list[Warning], core.Slams]:
        model = SeawayModel(keys, case.girder, panel_middles(panel_layout))
        return (
            model,
            seaway_warnings(model, case.water.density),
            core.slams(model.motions, model.exposure, model.points),
        )

    with reporting(progress, "Panels") as report:
        model, warnings, slams = on_worker(statistics, threads)
        trials = Trials(case, panel_layout)
        run, has_plugins = trials.run_at(FIRST_VELOCITY), not all(map(is_built_in, case.criterion))
        found = _critical_velocities(trials, run, threads, executor, report, has_plugins)

    def result() -> SeawayResult:
        is_slamming = [bool(slams.design_velocity[point].any()) for point in model.point_of_panel]
        # The structural runs have no seaway, so they do not check the units of its keys.
        units = (row for row in unit_warnings(case) if row[2].startswith("seaway."))
        rows = [*units, *warnings, *_structure_warnings(case, run, found, is_slamming)]
        critical = np.array([[each.velocity for each in row] for row in found])
        risk = tables.risk_table(model, slams, [criterion.kind for criterion in case.criterion], critical)
        reference_x = model.motions.reference_x if keys.reference_x is None else keys.reference_x
        return SeawayResult(
            SeawaySource(study_facts(case, model, risk, reference_x, {code for _, code, _ in rows}), case),
            motions=tables.motions_table(model, reference_x),
            slams=tables.slams_table(model, slams),
            risk=risk,
            safe_speeds=tables.safe_speeds_table(model, slams, critical),
            warnings=table_of_rows("warnings", rows),
        )

    return on_worker(result, threads)
