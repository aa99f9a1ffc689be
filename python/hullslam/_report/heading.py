"""The title block that heads every report and workbook."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass
from importlib.metadata import version as installed_version
from typing import Any

from hullslam._report.ranking import Ranking


@dataclass(frozen=True)
class Heading:
    subject: str
    """The kind of calculation, as in "Slam response"."""
    title: str
    project: str
    author: str
    revision: str
    date: str
    version: str
    """The version of hullslam that computed the results."""

    @property
    def fields(self) -> dict[str, str]:
        """The cells of the title block, by their labels. An empty one is left for the author to fill in."""
        typed = {"Project": self.project, "Author": self.author, "Revision": self.revision, "Date": self.date}
        return typed | {"Program": f"hullslam {self.version}"}


def heading(subject: str, keys: Mapping[str, Any], version: str | None = None, date: str | None = None) -> Heading:
    """Reads the title block from a case's keys `title` and `report`.

    `version` and `date` are those of the run. They default to the installed version and to today.
    """
    typed = keys.get("report") or {}
    return Heading(
        subject=subject,
        title=keys.get("title") or subject,
        project=typed.get("project", ""),
        author=typed.get("author", ""),
        revision=typed.get("revision", ""),
        date=typed.get("date") or (datetime.date.today().isoformat() if date is None else date),
        version=version or installed_version("hullslam"),
    )


def result_heading(ranking: Ranking) -> Heading:
    return heading("Slam response", ranking.keys, ranking.facts.hullslam, ranking.facts.date or "")
