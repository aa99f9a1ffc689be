"""What a run returns, and how it is read back."""

from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import polars as pl

from hullslam._api import archive
from hullslam._api.seaway_result import load_seaway
from hullslam._case.case import Case
from hullslam._io.atomic import write_markup
from hullslam._io.fork import fork_safe
from hullslam._report.plots import Plots
from hullslam._report.ranking import Ranking
from hullslam._report.result_source import ResultSource
from hullslam._results.folder import read_manifest
from hullslam._results.schemas import SCHEMAS
from hullslam._results.seaway import STUDY as SEAWAY
from hullslam._util.paths import Place, as_path


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The tables of one run. They have fixed columns, in SI and ship coordinates, and no rows where nothing applies.

    Attributes:
        checks: A row for each panel and criterion, with its value, limit and verdict.
        warnings: Doubtful input, and uses of a theory outside its range.
        envelope: The greatest stress and deflection over time, at each point and face.
        histories: The pressure, deflection and stress over time at each probe.
        girder: The hull girder's motion, shear force and bending moment over time.
        modes: The natural frequencies and damping ratios.
    """

    _origin: ResultSource
    modes: pl.DataFrame
    histories: pl.DataFrame
    envelope: pl.DataFrame
    girder: pl.DataFrame
    checks: pl.DataFrame
    warnings: pl.DataFrame

    @property
    def case(self) -> Case:
        """The case that was run. For a loaded result, only this attribute needs the case's plugins."""
        return self._origin.case

    @property
    def passed(self) -> bool:
        """Whether every check passes."""
        return bool(self.checks["passed"].all())

    @property
    def plot(self) -> Plots:
        """The report's figures, each as a function that returns matplotlib axes."""
        return Plots(self._findings)

    @fork_safe
    def save(
        self,
        folder: Place,
        *,
        csv: bool = False,
        vtu: bool = False,
        xlsx: bool = False,
        report: bool = True,
        threads: int | None = None,
    ) -> Path:
        """Writes the tables and the resolved case to a folder, which later releases will open too.

        Args:
            folder: A folder that is new, is empty, or holds an earlier result.
            csv: Also write each table as CSV, in SI.
            vtu: Also write the envelope for ParaView, and the dented shape if a criterion found one.
            xlsx: Also write a workbook, in engineering units.
            report: Also write report.html.
            threads: The most threads on which to find the histories at the worst panels' hot spots.

        Returns:
            The folder's path.

        Example:
            ```python
            hullslam.run("case.toml").save("results", xlsx=True)
            ```
        """
        return archive.save(self._findings, folder, archive.optional_files(csv, vtu, report, xlsx), threads)

    @fork_safe
    def report(self, path: Place) -> Path:
        """Writes the report as one HTML file.

        Args:
            path: The file to write. No file is replaced, except one that hullslam wrote.

        Returns:
            The file's path.
        """
        from hullslam._report.page import write_report

        return write_markup(path, partial(write_report, self._findings))

    @fork_safe
    def to_vtu(self, path: Place) -> Path:
        """Writes the envelope as a mesh for ParaView.

        Args:
            path: The file to write. No file is replaced, except one that hullslam wrote.

        Returns:
            The file's path.
        """
        from hullslam._export.vtu import write_vtu

        return write_markup(path, partial(write_vtu, self._findings.panel_envelopes))

    @fork_safe
    def to_xlsx(self, path: Place) -> Path:
        """Writes an Excel workbook, sorted with the worst panel first, in millimetres and megapascals.

        Args:
            path: A name that ends in .xlsx. No file is replaced, except an unedited workbook that hullslam wrote.

        Returns:
            The workbook's path.
        """
        from hullslam._report.result_workbook import write_result_workbook

        return write_result_workbook(self._findings, path)

    @cached_property
    def _findings(self) -> Ranking:
        return Ranking(self._origin, {name: getattr(self, name) for name in SCHEMAS})

    def __getstate__(self) -> dict[str, Any]:
        # The findings hold slices of the envelope, which would be pickled as copies.
        return {name: value for name, value in vars(self).items() if name != "_findings"}

    @fork_safe
    def __repr__(self) -> str:
        from hullslam._report.summary import as_text

        return as_text(self._findings)

    @fork_safe
    def _repr_html_(self) -> str:
        from hullslam._report.templating import notebook_summary

        return notebook_summary(self._findings)


# With `Any` for the seaway's result, a type checker still accepts code that expects a `Result`.
@fork_safe
def load(folder: Place) -> Result | Any:
    """Reads a saved result. It needs no plugin, and runs no code from the folder.

    Args:
        folder: A folder that `save`, `hullslam run -o` or `hullslam seaway -o` wrote.

    Returns:
        A `Result`, or the result of `hullslam.seaway` if the folder holds that.

    Example:
        ```python
        checks = hullslam.load("results").checks
        ```
    """
    if (manifest := read_manifest(as_path(folder))).get("study") == SEAWAY:
        return load_seaway(as_path(folder), manifest)
    saved, tables = archive.load(folder)
    return Result(saved, **tables)
