"""Each panel's least thickness, and the greatest slam that it bears as it is."""

import math
import threading
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import polars as pl

from hullslam._analysis.layout import PanelLayout
from hullslam._analysis.modal_cache import ModalCache
from hullslam._analysis.run import Run
from hullslam._backend.progress import reporting
from hullslam._backend.threads import Progress, parallel_map
from hullslam._case.case import CaseLike, read_case
from hullslam._structure.panel import Panel
from hullslam._studies.sizing.search import Ladder, boundary
from hullslam._studies.sizing.trials import Trial, Trials
from hullslam._util import limits

SCHEMA = pl.Schema(
    {
        "panel": pl.String(),
        "thickness": pl.Float64(),
        "load_scale": pl.Float64(),
        "criterion": pl.String(),
        "warnings": pl.String(),
        "note": pl.String(),
    }
)

_STEPS_A_METRE = 2000
# Thicknesses just above the answer that are checked too.
_ABOVE = 2
# Below half the answer, two utilisations in a row above this end the search for a thinner one.
_HOPELESS = 4.0
# Scales are powers of this ratio, from the reciprocal of the greatest to the greatest.
_SCALE_RATIO = 1.0005
_SCALES = round(math.log(limits.SIZED_SCALE, _SCALE_RATIO))


@dataclass(frozen=True)
class Sized:
    """One panel's row, and how it stands now."""

    panel: Panel
    passes_now: bool
    thickness: float | None
    load_scale: float
    criterion: str | None
    warnings: str
    note: str


def _millimetres(step: int) -> str:
    return f"{1e3 * step / _STEPS_A_METRE:g} mm"


def _failing(trial: Trial) -> str:
    if trial.error:
        return f"the panel cannot be run ({trial.error})"
    return f"{trial.criterion} fails ({trial.failure or f'utilisation {trial.utilisation:.3g}'})"


def _thicknesses(panel: Panel) -> Ladder:
    """Those that a case would accept for the panel, in half millimetres."""
    most = min(panel.field_size) / 3
    if panel.inner_bottom:
        most = min(most, 2 * panel.inner_bottom.height - panel.inner_bottom.thickness)
    most = min(most + panel.corrosion, max(limits.SIZED_THICKNESS, panel.thickness))
    first = math.ceil((panel.corrosion + 1e-4) * _STEPS_A_METRE)
    steps = range(first, max(first, math.floor(most * _STEPS_A_METRE)) + 1)
    # A plate's bending stress falls as its thickness squared.
    return Ladder(steps, lambda step: 2 * math.log(step / _STEPS_A_METRE - panel.corrosion), 2 * math.log(1.5))


class _ThicknessSearch:
    def __init__(self, panel: Panel, attempt: Callable[[float], Trial]) -> None:
        self._panel, self._attempt, self._ladder = panel, attempt, _thicknesses(panel)
        self._tried: dict[int, Trial] = {}

    def _at(self, step: int) -> Trial:
        self._tried[step] = self._attempt(step / _STEPS_A_METRE)
        return self._tried[step]

    def _mildest(self) -> int:
        """Downhill from the best so far. A stiffener's stress can have a least value that the search stepped over."""
        while True:
            best = min(self._tried, key=lambda step: (not self._tried[step].passed, self._tried[step].utilisation))
            below = max((step for step in self._tried if step < best), default=self._ladder.rungs.start)
            above = min((step for step in self._tried if step > best), default=best)
            untried = [step for step in ((below + best) // 2, (best + above) // 2) if step not in self._tried]
            if self._tried[best].passed or not untried:
                return best
            for step in untried:
                self._at(step)

    def _thinnest_from(self, least: int) -> int:
        """A slam can tune in to one thickness and spare a thinner one, so each is tried until there is no hope."""
        hopeless, corrosion = 0, self._panel.corrosion * _STEPS_A_METRE
        for step in reversed(range(self._ladder.rungs.start, least)):
            if hopeless >= 2 and step - corrosion < (least - corrosion) / 2:
                break
            trial = self._at(step)
            least, hopeless = step if trial.passed else least, hopeless + 1 if trial.utilisation > _HOPELESS else 0
        return least

    def least(self, is_dynamic: bool) -> tuple[float | None, Trial, Trial, list[str]]:
        """The thickness, the trial there, the trial that governs, and notes."""
        steps = self._ladder.rungs
        start = min(max(round(self._panel.thickness * _STEPS_A_METRE), steps[0]), steps[-1])
        if (least := boundary(self._at, self._ladder, start)) is None:
            if not (best := self._at(mildest := self._mildest())).passed:
                note = f"No thickness up to {_millimetres(steps[-1])} passes: at best, at {_millimetres(mildest)}, "
                return None, best, best, [note + _failing(best)]
            least = boundary(self._at, self._ladder, mildest) or mildest
        if is_dynamic:
            least = self._thinnest_from(least)
        for step in range(least + 1, min(least + 1 + _ABOVE, steps.stop)):
            self._at(step)
        thinner = self._at(least - 1) if least - 1 in steps else None
        notes = []
        if thinner is None:
            notes.append("The thinnest plating that can be given passes, so these criteria do not size it")
        elif thinner.error:
            notes.append(f"At {_millimetres(least - 1)} {_failing(thinner)}")
        if failing := [step for step, trial in self._tried.items() if step > least and not trial.passed]:
            notes.append(
                f"Thicker is not always safer: at {_millimetres(max(failing))} {_failing(self._at(max(failing)))}"
            )
        governing = thinner if thinner and not thinner.error else self._at(least)
        return least / _STEPS_A_METRE, self._at(least), governing, notes


def _greatest_scale(attempt: Callable[[float], Trial], criterion: str | None) -> tuple[float, list[str]]:
    def at(rung: int) -> Trial:
        return attempt(_SCALE_RATIO**-rung)

    ladder = Ladder(range(-_SCALES, _SCALES + 1), lambda rung: rung * math.log(_SCALE_RATIO), math.log(3))
    rung = boundary(at, ladder, 0) if at(0).passed or at(_SCALES).passed else None
    if rung is None:
        return 0.0, [f"No scale passes: however small the slam, {_failing(at(_SCALES))}"]
    if rung == -_SCALES:
        return math.inf, ["No scale on the slam makes a check fail"]
    beyond = at(rung - 1)
    if beyond.error or not math.isfinite(beyond.utilisation):
        return _SCALE_RATIO**-rung, [f"Just above the load scale {_failing(beyond)}"]
    return _SCALE_RATIO**-rung, [] if beyond.criterion == criterion else [
        f"The load scale is set by {beyond.criterion}"
    ]


def _cautions(panel: Panel, governing: Trial) -> Iterator[str]:
    if governing.face in ("flange", "inner_bottom"):
        part = "A stiffener's flange" if governing.face == "flange" else "The inner bottom"
        yield f"{part} governs, so strengthen that rather than the plating"
    if panel.edges.frequency is not None:
        yield "The edges keep the compliance that was fitted at the present thickness"
    if panel.rigidities:
        yield "The rigidities stay as given at every thickness"
    if (panel.rigidities or panel.inner_bottom) and not (panel.longitudinals.count or panel.frames.count):
        yield "With no longitudinals or frames, the plating's bending between its supports is not in the stresses"


def _sized(run: Run, trials: Trials, member: int) -> Sized:
    placed_panel, now = trials.placed_panels[member], trials()[member]
    search = _ThicknessSearch(placed_panel.panel, lambda thickness: trials(thickness)[member])
    thickness, found, governing, notes = search.least(trials.are_dynamic)
    scale, more = _greatest_scale(
        lambda scale: trials(scale=scale if trials.feel_the_slam else 1.0)[member], governing.criterion
    )
    at_scale = trials(scale=scale)[member] if 0 < scale < math.inf else now
    codes = {*found.codes, *at_scale.codes, *(code for _, code, _ in run.warnings)}
    note = " ".join(f"{sentence}." for sentence in (*notes, *more, *_cautions(placed_panel.panel, governing)))
    return Sized(placed_panel.panel, now.passed, thickness, scale, governing.criterion, ", ".join(sorted(codes)), note)


def sized_panels(
    case: CaseLike, threads: int | None, progress: Progress | bool | None, plugins: Iterable[Any] = ()
) -> list[Sized]:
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
        rows = [_sized(run, trials, member) for member in range(len(indices))]
        with lock:
            waiting[design] -= 1
            for finished in () if waiting[design] else kept.get(design, [design]):
                run.modal_cache.forget(finished)
        return rows

    with reporting(progress, "Panels") as report:
        found = parallel_map(size_group, groups, threads, report)
    by_site = {index: row for some in zip(groups, found, strict=True) for index, row in zip(*some, strict=True)}
    return [by_site[index] for index in sorted(by_site)]


def as_table(panels: list[Sized]) -> pl.DataFrame:
    rows = [(p.panel.name, p.thickness, p.load_scale, p.criterion, p.warnings, p.note) for p in panels]
    return pl.DataFrame(rows, schema=SCHEMA, orient="row")


def size(
    case: CaseLike, *, threads: int | None = None, progress: Progress | bool | None = None, plugins: Iterable[Any] = ()
) -> pl.DataFrame:
    """A row for each panel of a case. The arguments are those of `run`.

    Columns:
        panel: Its name.
        thickness: The least that passes every criterion: as built, in metres, a multiple of half a millimetre.
            Null if none does.
        load_scale: The greatest factor on the slam that the panel bears at its present thickness; 0 if none
            passes, and infinite if it never fails. Static loads are scaled only if there is no other.
        criterion: The one that fails half a millimetre thinner, or that no thickness satisfies.
        warnings: The codes of the warnings at that thickness and at that scale.
        note: In words, whatever else must be known.
    """
    return as_table(sized_panels(case, threads, progress, plugins))
