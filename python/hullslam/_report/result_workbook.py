"""The workbook of a run."""

from pathlib import Path

from hullslam._report.heading import result_heading
from hullslam._report.ranking import Ranking
from hullslam._report.result_tables import workbook_summary, workbook_tables
from hullslam._report.workbook import write_sheets, write_workbook
from hullslam._util.paths import Place


def write_result_sheets(ranking: Ranking, path: Path) -> None:
    """Writes the workbook into a folder that is being saved."""
    write_sheets(result_heading(ranking), workbook_summary(ranking), workbook_tables(ranking), path)


def write_result_workbook(ranking: Ranking, place: Place) -> Path:
    """Writes the workbook as a file of its own, which replaces only an unedited workbook of hullslam's."""
    return write_workbook(place, result_heading(ranking), workbook_summary(ranking), workbook_tables(ranking))
