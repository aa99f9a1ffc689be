"""Each panel's least thickness, and the greatest slam and entry speed that it bears as it is."""

import threading
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import polars as pl

from hullslam._analysis.layout import PanelLayout, PlacedPanel
from hullslam._analysis.modal_cache import ModalCache
from hullslam._analysis.run import Run
from hullslam._backend.progress import reporting
from hullslam._backend.threads import Progress, parallel_map
from hullslam._case.case import CaseLike, read_case
from hullslam._case.seaway.load_velocity import has_velocity
from hullslam._structure.panel import Panel
from hullslam._studies.sizing.load_limit import greatest_scale, greatest_velocity
from hullslam._studies.sizing.thickness import ThicknessSearch
from hullslam._studies.sizing.trials import Trial, Trials

SCHEMA = pl.Schema(
    {
        "panel": pl.String(),
        "thickness": pl.Float64(),
        "load_scale": pl.Float64(),
        "criterion": pl.String(),
        "warnings": pl.String(),
        "note": pl.String(),
        "velocity": pl.Float64(),
    }
)

_FACES = {"flange": "A stiffener's flange", "web": "A stiffener's web", "inner_bottom": "The inner bottom"}
_MODES = {"web": "Buckling of a web", "tripping": "Tripping of a stiffener", "panel": "Buckling of the stiffeners"}


@dataclass(frozen=True)
class Sized:
    """One panel's row of the table, and whether the panel passes as it is."""

    panel: Panel
    passes_now: bool
    thickness: float | None
    load_scale: float | None
    criterion: str | None
    warnings: str
    note: str
    velocity: float | None


@dataclass(frozen=True)
class Sizing:
    panels: list[Sized]
    has_velocity: bool
    """Whether any load of the case has an entry speed."""

    def table(self) -> pl.DataFrame:
        rows = [
            (p.panel.name, p.thickness, p.load_scale, p.criterion, p.warnings, p.note, p.velocity) for p in self.panels
        ]
        table = pl.DataFrame(rows, schema=SCHEMA, orient="row")
        return table if self.has_velocity else table.drop("velocity")


def _cautions(placed: PlacedPanel, governing: Trial) -> Iterator[str]:
    panel, geometry = placed.panel, placed.geometry
    if part := _FACES.get(governing.detail("face")) or _MODES.get(governing.detail("mode")):
        yield f"{part} governs, so strengthen that rather than the plating"
    elif (governing.detail("stiffener_set") or 0) > (governing.detail("sets") or [0])[-1] / 2:
        yield "Most of the dent is the stiffeners' own, so strengthen them rather than the plating"
    if len(geometry.strakes) > 1:
        yield "The thickness is that of the thinnest strake, and all strakes change by the same amount"
    if panel.edges.frequency is not None:
        yield "The edges keep the compliance that was fitted at the present thickness"
    if panel.rigidities:
        yield "The rigidities stay as given at every thickness"
    if (panel.rigidities or geometry.inner_bottom) and len(geometry.fields) == 1:
        yield "With no longitudinals or frames, the plating's bending between its supports is not in the stresses"


def _sized(run: Run, trials: Trials, index: int, member: int) -> Sized:
    placed = trials.placed_panels[member]
    search = ThicknessSearch(placed.panel, placed.geometry, lambda thickness: trials.at_thickness(thickness)[member])
    least = search.least(trials.are_dynamic)
    criterion, notes, scale, velocity = least.governing.criterion, list(least.notes), None, None
    if trials.are_coupled:
        notes.append("The pressure depends on the panel's motion and cannot be scaled, so read the entry speed")
    else:
        scale = greatest_scale(lambda factor: trials.at_scale(factor)[member], criterion)
    if trials.velocity:
        velocity = greatest_velocity(lambda factor: trials.at_velocity(factor)[member], trials.velocity, criterion)
    limits = [limit for limit in (scale, velocity) if limit]
    notes += [*(note for limit in limits for note in limit.notes), *_cautions(placed, least.governing)]
    if run.loading.design and index in run.loading.at_design_velocity:
        message = run.loading.design.messages[index]
        notes.append(message[:1].upper() + message[1:])
    codes = {code for trial in (least.found, *(limit.found for limit in limits)) for code in trial.codes}
    return Sized(
        placed.panel,
        trials.as_given[member].passed,
        least.thickness,
        scale.value if scale else None,
        criterion,
        ", ".join(sorted(codes | {code for name, code, _ in run.warnings if name in (None, placed.name)})),
        " ".join(f"{sentence}." for sentence in notes),
        velocity.value if velocity else None,
    )


def size_panels(
    case: CaseLike, threads: int | None, progress: Progress | bool | None, plugins: Iterable[Any] = ()
) -> Sizing:
    case = read_case(case, plugins)
    run = Run(case, PanelLayout(case), ModalCache())
    run.run_girder(threads)
    groups = run.identical_panels()
    # Panels of one design share the structures of their trials, which are dropped after the last of them.
    waiting = Counter(run.panel_layout.placed_panels[indices[0]].design for indices in groups)
    kept = {design: {design} for design, count in waiting.items() if count > 1}
    lock = threading.Lock()

    def size_group(indices: list[int]) -> list[Sized]:
        design = run.panel_layout.placed_panels[indices[0]].design
        trials = Trials(run, indices, kept.get(design))
        rows = [_sized(run, trials, index, member) for member, index in enumerate(indices)]
        with lock:
            waiting[design] -= 1
            for finished in () if waiting[design] else kept.get(design, [design]):
                run.modal_cache.forget(finished)
        return rows

    with reporting(progress, "Panels") as report:
        found = parallel_map(size_group, groups, threads, report)
    by_index = {index: row for some in zip(groups, found, strict=True) for index, row in zip(*some, strict=True)}
    return Sizing([by_index[index] for index in sorted(by_index)], any(map(has_velocity, case.load)))


def size(
    case: CaseLike, *, threads: int | None = None, progress: Progress | bool | None = None, plugins: Iterable[Any] = ()
) -> pl.DataFrame:
    """Finds each panel's least thickness, and the greatest slam that it bears at its present thickness.

    Args:
        case: The path of a TOML or JSON file, a dict or a `Case`.
        threads: The number of threads. Default: the cores that the process may use.
        progress: True for a bar on standard error, or a function of the work done and its total.
        plugins: Classes of loads and criteria, or modules with hooks, beyond the installed ones.

    Returns:
        A table with a row for each panel, and these columns.

        - `panel`: Its name.
        - `thickness`: The least that passes every criterion, as built and in metres. It is a multiple of half a
            millimetre, and null if none passes. With strakes, it is that of the thinnest.
        - `load_scale`: The greatest factor on the slam that passes. It is 0 if none passes, infinite if none fails,
            and null if the water is coupled to the panel. Static loads are scaled only if there is no other.
        - `criterion`: The one that fails half a millimetre thinner, or that no thickness satisfies.
        - `warnings`: The codes of the warnings at that thickness, at that scale and at that speed.
        - `note`: Whatever else must be known, in words.
        - `velocity`: The greatest entry speed that passes, in m/s. The column is there only if a load has the key
            `velocity`, and is null for a panel that no such load reaches.

    Example:
        ```python
        case = {
            "panel": [{"length": 2.4, "breadth": 0.8, "thickness": "14 mm"}],
            "load": [{"kind": "half_sine", "peak": "200 kPa", "duration": "20 ms"}],
        }
        print(hullslam.size(case)["thickness"])
        ```
    """
    return size_panels(case, threads, progress, plugins).table()
