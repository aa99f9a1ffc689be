"""The checks of many variants of one case."""

import os
import time
import warnings
from collections.abc import Iterable, Iterator
from concurrent.futures import Executor
from contextlib import ExitStack, closing
from typing import Any

import numpy as np
import polars as pl

from hullslam._backend.progress import reporting
from hullslam._backend.threads import Progress, thread_count
from hullslam._case.case import Case, CaseLike, folder_of, read_case, validation_context
from hullslam._case.dotted import Slot, Steps, slot_of
from hullslam._io.atomic import check_markup
from hullslam._report.sweep.findings import SweepFindings
from hullslam._results.kinds import Kind, describe_kind, describe_kinds
from hullslam._studies.sweep import blank_cells
from hullslam._studies.sweep.batch import Row
from hullslam._studies.sweep.crossing import read_all_variants
from hullslam._studies.sweep.dispatch import Dispatch, as_executor
from hullslam._studies.sweep.fingerprint import fingerprint
from hullslam._studies.sweep.folder import Folder
from hullslam._studies.sweep.plan import Plan
from hullslam._studies.sweep.table import Layout, in_variant_order
from hullslam._studies.sweep.unit_messages import flagged_variants, unit_messages
from hullslam._studies.sweep.variants import Variants
from hullslam._util import limits
from hullslam._util.errors import InputError
from hullslam._util.paths import Place, as_path
from hullslam._util.quantities import si_unit

_PART_ROWS = 4096
# A part is written after a hundredth of the time so far, within these seconds.
_PART_WAIT = (0.5, 60.0)
_UNKNOWN_KIND = Kind.model_construct(about="", package="", unit="", key_units={})
_EARLIER_VERDICTS = (
    "{folder} was begun by an earlier release, which passed some structures that buckle, collapse or yield in a web; "
    "its rows are kept as they are, so sweep into a new folder before you rely on a pass"
)


class Study:
    """A case whose keys can be varied."""

    def __init__(self, case: CaseLike, plugins: Iterable[Any] = ()) -> None:
        plugins = tuple(plugins) if isinstance(plugins, Iterator) else plugins
        self.case: Case = read_case(case, plugins)
        self.context = validation_context(plugins, folder_of(case))

    def slots(self, keys: list[Steps]) -> list[Slot]:
        return [slot_of(self.case, steps, keys, self.context["registry"]) for steps in keys]

    def _variants(self, source: Any) -> Variants:
        variants = read_all_variants(source, self.slots)
        panels = sum(panel.repeat[0] * panel.repeat[1] for panel in self.case.panel)
        if (rows := variants.count * panels * len(self.case.criterion)) > limits.RESULT_ROWS:
            fault = f"{variants.count:,} variants give {rows:,} rows, over the limit of {limits.RESULT_ROWS:,}"
            raise InputError(f"{fault}; split the sweep")
        return variants

    def sweep(
        self, source: Any, executor: Any, threads: int | None, progress: Progress | bool | None, output: Any
    ) -> SweepFindings:
        thread_count(threads)
        executor, variants = as_executor(executor), self._variants(source)
        folder = None if output is None else Folder(as_path(output))
        store, done = _Store(Layout(variants), folder), np.zeros(variants.count, bool)
        with ExitStack() as stack:
            report = stack.enter_context(reporting(progress, "Variants")) or (lambda *_: None)
            if folder:
                mark = fingerprint(self.case, variants, self.context)
                stack.enter_context(folder.claimed(mark, [axis.key for axis in variants.axes], variants.count))
                for part in folder.parts(store.layout.schema, done):
                    store.keep(part)
            report(count := int(done.sum()), variants.count)
            plan = Plan(self.case, variants, self.context)
            # What has arrived is kept even after Ctrl-C.
            stack.callback(store.flush)
            dispatch = Dispatch(plan.remaining(done), variants.count - count, executor, threads)
            for rows in stack.enter_context(closing(dispatch.rows())):
                store.add(rows)
                if rows:
                    report(count := count + len({row[0] for row in rows}), variants.count)
        table = in_variant_order(store.parts)
        notes = [_EARLIER_VERDICTS.format(folder=folder.path)] if folder and folder.has_earlier_verdicts else []
        return SweepFindings(
            table,
            self._key_units(variants, table),
            self._kinds(store.criteria),
            self.case.model_dump(include={"title", "report"}),
            {blank_cells.CODE: store.layout.blank_cells.message} | unit_messages(plan, store.suspicious),
            notes,
        )

    def _key_units(self, variants: Variants, table: pl.DataFrame) -> dict[str, str]:
        quantities = ((axis.slot.item() or axis.slot).quantity for axis in variants.axes)
        return {key: si_unit(name) if name else "" for key, name in zip(table.columns[1:], quantities, strict=False)}

    def _kinds(self, names: set[str]) -> dict[str, Kind]:
        """Describes these kinds of criterion. A variant may bring an instance of a class that is not registered."""
        claims, kinds = self.context["registry"].claims, describe_kinds(self.case.criterion)
        for name in sorted(names - kinds.keys()):
            kinds[name] = next(map(describe_kind, claims.get(("criterion", name), ())), _UNKNOWN_KIND)
        return kinds


def check_documents(report: Place | None, xlsx: Place | None) -> None:
    """Refuses a file that could not be written, before the sweep begins."""
    if report is not None:
        check_markup(report)
    if xlsx is not None:
        from hullslam._report.workbook import check_workbook

        check_workbook(xlsx)


def write_documents(findings: SweepFindings, report: Place | None, xlsx: Place | None) -> None:
    if report is not None or xlsx is not None:
        from hullslam._report.sweep import documents

        if report is not None:
            documents.write_sweep_report(findings, report)
        if xlsx is not None:
            documents.write_sweep_workbook(findings, xlsx)


class _Store:
    def __init__(self, layout: Layout, folder: Folder | None) -> None:
        self.layout, self._folder = layout, folder
        self.parts: list[pl.DataFrame] = []
        self.criteria: set[str] = set()
        """The kinds of criterion in the rows so far."""
        self.suspicious: set[int] = set()
        """Some of the variants that have a warning about a unit."""
        self._rows: list[Row] = []
        self._began = self._due = time.monotonic()

    def keep(self, part: pl.DataFrame) -> None:
        self.parts.append(part)
        self.criteria.update(filter(None, part["criterion"].to_list()))
        self.suspicious |= flagged_variants(part)

    def add(self, rows: list[Row]) -> None:
        self._rows += rows
        if len(self._rows) >= _PART_ROWS or (self._folder and time.monotonic() > self._due):
            self.flush()

    def flush(self) -> None:
        rows, self._rows = self._rows, []
        if rows:
            self.keep(self.layout.table(rows))
            if self._folder:
                self._folder.add(self.parts[-1])
            now = time.monotonic()
            self._due = now + min(max((now - self._began) / 100, _PART_WAIT[0]), _PART_WAIT[1])


def sweep(
    case: CaseLike,
    variants: Any,
    executor: Executor | None = None,
    *,
    threads: int | None = None,
    progress: Progress | bool | None = None,
    plugins: Iterable[Any] = (),
    output: str | os.PathLike[str] | None = None,
    report: str | os.PathLike[str] | None = None,
    xlsx: str | os.PathLike[str] | None = None,
) -> pl.DataFrame:
    """Runs many variants of a case, and returns the checks of all of them.

    Args:
        case: The path of a case file, a dict or a `Case`.
        variants: Lists to combine, as in `{"panel.0.thickness": ["12 mm", "14 mm"]}`; or a table with a row
            for each variant: a polars or pandas frame, a list of dicts, or a text, xlsx or Parquet file.
            A list of such tables gives every row of one with every row of the others.
        executor: Any `concurrent.futures.Executor`, or a Dask client. Default: threads on this machine.
        threads: Default: the cores that the process may use. With an executor, those of each task; default 1.
        progress: True for a bar on standard error, or a function of the variants done and their total.
        plugins: Classes of loads and criteria, or modules with hooks, beyond the installed ones.
        output: A folder to which the rows stream as Parquet, and from which the same sweep resumes.
        report: An HTML file to write, with the worst slam for each panel.
        xlsx: An Excel workbook to write, with every check in engineering units, the worst first.

    Returns:
        A row for each variant, panel and criterion, in the variants' order. The columns are `variant`, each varied
        key (in SI), those of `checks`, `warnings` (their codes), `status` and `error`. A variant that cannot be run
        is one row, with the status "error".

    Example:
        ```python
        table = hullslam.sweep("case.toml", {"load.0.peak": ["200 kPa", "300 kPa"]}, report="sweep.html")
        ```
    """
    check_documents(report, xlsx)
    findings = Study(case, plugins).sweep(variants, executor, threads, progress, output)
    for note in findings.notes:
        warnings.warn(note, stacklevel=2)
    write_documents(findings, report, xlsx)
    return findings.table
