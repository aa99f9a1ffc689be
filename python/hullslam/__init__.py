"""What a slam does to a ship's bottom: stress over time, yield, permanent set and plate thickness."""

import typing as _typing

if _typing.TYPE_CHECKING:
    from hullslam import formulas as formulas
    from hullslam import testing as testing
    from hullslam import units as units
    from hullslam._api.model import Model as Model
    from hullslam._api.model import prepare as prepare
    from hullslam._api.model import run as run
    from hullslam._api.result import Result as Result
    from hullslam._api.result import load as load
    from hullslam._case.case import Case as Case
    from hullslam._io.records.pressure import read_pressure as read_pressure
    from hullslam._plugin_api.criterion import Check as Check
    from hullslam._plugin_api.criterion import Criterion as Criterion
    from hullslam._plugin_api.criterion import PanelResponse as PanelResponse
    from hullslam._plugin_api.hooks import hookimpl as hookimpl
    from hullslam._plugin_api.load import Load as Load
    from hullslam._studies.optimise.study import optimise as optimise
    from hullslam._studies.seaway.study import seaway as seaway
    from hullslam._studies.sizing.size import size as size
    from hullslam._studies.sweep.study import sweep as sweep
    from hullslam._util.errors import InputError as InputError

# Each name is imported at first use, which keeps `hullslam --help` quick.
_HOMES = {
    "Case": "_case.case",
    "Check": "_plugin_api.criterion",
    "Criterion": "_plugin_api.criterion",
    "InputError": "_util.errors",
    "Load": "_plugin_api.load",
    "Model": "_api.model",
    "PanelResponse": "_plugin_api.criterion",
    "Result": "_api.result",
    "formulas": None,
    "hookimpl": "_plugin_api.hooks",
    "load": "_api.result",
    "optimise": "_studies.optimise.study",
    "prepare": "_api.model",
    "read_pressure": "_io.records.pressure",
    "run": "_api.model",
    "seaway": "_studies.seaway.study",
    "size": "_studies.sizing.size",
    "sweep": "_studies.sweep.study",
    "testing": None,
    "units": None,
}
__all__ = list(_HOMES)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


if not _typing.TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        from importlib import import_module

        if name == "__version__":
            return import_module("importlib.metadata").version(__name__)
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        home = _HOMES[name]
        return getattr(import_module(f"{__name__}.{home}"), name) if home else import_module(f"{__name__}.{name}")
