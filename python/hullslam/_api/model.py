"""The two ways to run a case: at once, or on a structure that is solved beforehand."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from hullslam._analysis.figure_data import FigureData
from hullslam._analysis.layout import PanelLayout
from hullslam._analysis.modal_cache import ModalCache
from hullslam._analysis.run import Run
from hullslam._analysis.tables import result_tables
from hullslam._api.result import Result
from hullslam._backend.progress import reporting
from hullslam._backend.threads import Progress
from hullslam._case.case import Case, CaseLike, folder_of, read_case, with_loads
from hullslam._plugin_api.load import Load
from hullslam._report.result_source import LiveSource

LoadLike = Load | Mapping[str, Any]


def _result(run: Run, threads: int | None, progress: Progress | bool | None) -> Result:
    with reporting(progress, "Panels") as report:
        tables, attachments = result_tables(run, threads, report)
    return Result(LiveSource(run.case, FigureData(run.case, run), attachments), **tables)


def run(
    case: CaseLike, *, threads: int | None = None, progress: Progress | bool | None = None, plugins: Iterable[Any] = ()
) -> Result:
    """Finds the response of a case's panels to its loads, and checks it against its criteria.

    Args:
        case: The path of a TOML or JSON file, a dict or a `Case`.
        threads: The most threads to solve on. Default: the cores that the process may use.
        progress: True for a bar on standard error, or a function of the work done and its total.
        plugins: Classes of loads and criteria, or modules with hooks, beyond the installed ones.

    Returns:
        The checks, the warnings and the tables of the response.

    Raises:
        InputError: The case is not valid. The message names the key and the remedy.

    Example:
        ```python
        result = hullslam.run("case.toml")
        print(result.passed, result.checks["utilisation"].max())
        ```
    """
    case = read_case(case, plugins)
    return _result(Run(case, PanelLayout(case), ModalCache(), once=True), threads, progress)


class Model:
    """A structure that is solved once, for any number of slams. `prepare` makes one."""

    def __init__(self, case: Case, plugins: tuple[Any, ...], folder: Path | None) -> None:
        self.case = case
        self._plugins, self._folder = plugins, folder
        self._layout, self._modal_cache = PanelLayout(case), ModalCache()

    def run(
        self,
        loads: LoadLike | Iterable[LoadLike] | None = None,
        *,
        threads: int | None = None,
        progress: Progress | bool | None = None,
    ) -> Result:
        """Runs the case with other loads, and reuses the structure's modes.

        Args:
            loads: One load or several, as dicts or instances. They replace the case's loads. Default: those.
            threads: As in `hullslam.run`.
            progress: As in `hullslam.run`.

        Returns:
            The same result as `hullslam.run` gives for the case with these loads.
        """
        case = self.case if loads is None else with_loads(self.case, loads, self._plugins, self._folder)
        return _result(Run(case, self._layout, self._modal_cache), threads, progress)


def prepare(
    case: CaseLike, *, threads: int | None = None, progress: Progress | bool | None = None, plugins: Iterable[Any] = ()
) -> Model:
    """Solves a case's structure once, so that each further slam costs only its response.

    Args:
        case: As in `hullslam.run`, but a dict may leave out its loads.
        threads: As in `hullslam.run`.
        progress: As in `hullslam.run`.
        plugins: As in `hullslam.run`.

    Returns:
        A model whose `run` takes any loads. Several threads may share it.

    Example:
        ```python
        model = hullslam.prepare("case.toml")
        result = model.run({"kind": "half_sine", "peak": "300 kPa", "duration": "20 ms"})
        ```
    """
    plugins = tuple(plugins) if isinstance(plugins, Iterable) else plugins
    if isinstance(case, Mapping) and not case.get("load"):
        case = {**case, "load": [{"kind": "static", "pressure": 0}]}
    model = Model(read_case(case, plugins), plugins, folder_of(case))
    with reporting(progress, "Panels") as report:
        Run(model.case, model._layout, model._modal_cache).prepare(threads, report)
    return model
