"""The state of the page: the case as it was last edited, and its result."""

import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import hullslam
from hullslam._web import views
from hullslam._web.case_files import CaseFiles, Keys
from hullslam._web.case_text import for_json
from hullslam._web.jobs import Progress


class Session:
    """Its methods that calculate are called on the main thread only."""

    def __init__(self, case: Keys, folder: Path, scratch: Path, plugins: Sequence[Any]) -> None:
        self.case: Keys = for_json(case)
        self.edit_number = 0.0
        """The browser's count of the edit that `case` holds. Requests may arrive out of order."""
        self.files, self.plugins, self._scratch = CaseFiles(self.case, folder, scratch), plugins, scratch
        self._solved: tuple[Keys, hullslam.Result] | None = None

    def result(self, case: Keys, progress: Progress | None = None) -> hullslam.Result:
        keys = self.files.resolved(case)
        if self._solved is None or self._solved[0] != keys:
            self._solved = keys, hullslam.run(keys, plugins=self.plugins, progress=progress)
        return self._solved[1]

    def summary(self, case: Keys, panel: str | None, progress: Progress) -> Keys:
        # A file of the case may have been saved again since the last run.
        self._solved = None
        return views.summary(self.result(case, progress), panel)

    def document(self, case: Keys, name: str, progress: Progress) -> bytes:
        """The report or the workbook."""
        result = self.result(case, progress)
        with tempfile.TemporaryDirectory(dir=self._scratch) as folder:
            return (result.report if name.endswith(".html") else result.to_xlsx)(Path(folder, name)).read_bytes()
