"""What `hullslam.seaway` returns, and the folder in which it is saved."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from hullslam._case.case import Case
from hullslam._io.atomic import Writer, marked, write_markup
from hullslam._io.fork import fork_safe
from hullslam._report.seaway.plots import SeawayPlots
from hullslam._results import folder as disk
from hullslam._results.csv import write_csv
from hullslam._results.seaway import UNITS, SeawayFacts, SeawaySource, SeawayTables
from hullslam._util.errors import InputError
from hullslam._util.paths import Place

REPORT, _CASE, _WORKBOOK = "report.html", "case.json", "results.xlsx"


def check_place(folder: Place, *, csv: bool, xlsx: bool, report: bool) -> None:
    """Refuses a folder before the work of filling it."""
    names = [f"{name}.{suffix}" for name in UNITS for suffix in ("parquet", "csv")[: 1 + csv]]
    disk.check_folder(folder, [_CASE, *names, *[_WORKBOOK] * xlsx, *[REPORT] * report])


@dataclass(frozen=True, eq=False, repr=False)
class SeawayResult(SeawayTables):
    """The result of `hullslam.seaway`: polars tables with fixed columns, in SI, so angles are in radians.

    Attributes:
        motions: Heave and pitch per metre of wave amplitude at `reference_x`, by speed, heading and frequency.
        slams: For each panel, speed, heading and sea: the relative motion and velocity (rms), the rate of slams,
            and the design velocity for one storm.
        risk: For each panel, criterion and speed: the critical velocity, the expected number of slams beyond it,
            their probability, and the design velocity for the whole duration.
        safe_speeds: For each wave height and heading: the highest safe speed, and the panel that governs it.
        warnings: As in a `Result`.

    Example:
        ```python
        result = hullslam.seaway("ship.toml")
        print(result.safe_speeds)
        result.save("ship-seaway")
        ```
    """

    @property
    def case(self) -> Case:
        """The case that was studied. For a loaded result, this needs the case's plugins."""
        return self._source.case

    @property
    def passed(self) -> bool:
        """Whether every probability is within `risk` at every listed speed, and no warning casts doubt on them."""
        return self._source.facts.passed

    @property
    def reference_x(self) -> float:
        """The x to which `motions` refers."""
        return self._source.facts.reference_x

    @property
    def plot(self) -> SeawayPlots:
        """The report's figures, each as a function that returns matplotlib axes."""
        return SeawayPlots(self)

    @fork_safe
    def save(self, folder: Place, *, csv: bool = False, xlsx: bool = False, report: bool = True) -> Path:
        """Writes the tables and the resolved case to a folder, which `hullslam.load` reads.

        Args:
            folder: A folder that is new, empty, or holds an earlier result.
            csv: Adds each table as CSV.
            xlsx: Adds a workbook in engineering units.
            report: Adds report.html.

        Returns:
            The folder.
        """
        check_place(folder, csv=csv, xlsx=xlsx, report=report)
        keys, records = self._source.resolved
        frames = {f"{name}.parquet": getattr(self, name) for name in UNITS} | records
        files: dict[str, Writer] = {name: partial(disk.write_table, table) for name, table in frames.items()}
        files[_CASE] = partial(disk.write_json, keys)
        for name, units in UNITS.items() if csv else ():
            headings = {column: f"{column} ({unit})" for column, unit in units.items() if unit}
            files[f"{name}.csv"] = partial(write_csv, getattr(self, name).rename(headings), None)
        if xlsx:
            from hullslam._report.seaway.tables import workbook_parts
            from hullslam._report.workbook import write_sheets

            files[_WORKBOOK] = partial(write_sheets, *workbook_parts(self))
        if report:
            from hullslam._report.seaway.page import write_report

            files[REPORT] = marked(partial(write_report, self))
        return disk.write_folder(folder, files, self._source.facts.model_dump() | {"case": keys})

    @fork_safe
    def report(self, path: Place) -> Path:
        """Writes the report as one HTML file. It replaces no file that hullslam did not write."""
        from hullslam._report.seaway.page import write_report

        return write_markup(path, partial(write_report, self))

    @fork_safe
    def to_xlsx(self, path: Place) -> Path:
        """Writes the tables as a workbook in engineering units. It replaces no file that hullslam did not write."""
        from hullslam._report.seaway.tables import workbook_parts
        from hullslam._report.workbook import write_workbook

        return write_workbook(path, *workbook_parts(self))

    @fork_safe
    def __repr__(self) -> str:
        from hullslam._report.seaway.summary import as_text

        return as_text(self)

    @fork_safe
    def _repr_html_(self) -> str:
        from hullslam._report.seaway.page import notebook_summary

        return notebook_summary(self)


def load_seaway(folder: Path, manifest: Mapping[str, Any]) -> SeawayResult:
    try:
        facts = SeawayFacts.model_validate(manifest)
        if not (isinstance(keys := manifest.get("case"), dict) and isinstance(keys.get("seaway"), dict)):
            raise InputError(f"{folder / disk.MANIFEST} is damaged at 'case'; restore it, or run the study again")
    except ValidationError as error:
        fault = f"{folder / disk.MANIFEST} is damaged at {error.errors()[0]['loc'][0]!r}"
        raise InputError(f"{fault}; restore it, or run the study again") from None
    read = partial(disk.read_table, folder, manifest)
    records = {name: read(name) for name in manifest["files"] if name.startswith("input-")}
    return SeawayResult(SeawaySource(facts, (keys, records)), **{name: read(f"{name}.parquet") for name in UNITS})
