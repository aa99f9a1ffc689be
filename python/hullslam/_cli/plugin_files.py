"""The option `--plugin`, which loads a plugin from a Python file that is not installed."""

import sys
from contextlib import redirect_stdout
from pathlib import Path
from types import ModuleType
from typing import Any

import click

from hullslam._util.errors import InputError


def _module_name(path: Path) -> str:
    """The file's own name, unless that would hide another module."""
    from importlib.util import find_spec

    name = "".join(letter if letter.isalnum() else "_" for letter in path.stem)
    while name in sys.modules or ((spec := find_spec(name)) and spec.origin != str(path)):
        name += "_"
    return name


def _imported(path: Path) -> ModuleType:
    """Runs the file as a module. It may import the modules beside it, as a script may."""
    import traceback

    for module in list(sys.modules.values()):
        # An earlier plugin file may have imported this one.
        if isinstance(module, ModuleType) and vars(module).get("__file__") == str(path):
            return module
    try:
        source = path.read_bytes()
    except OSError as error:
        raise InputError(f"it cannot be read ({error.strerror}); give the path of a Python file") from None
    module = ModuleType(_module_name(path))
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    sys.path.append(str(path.parent))
    try:
        # What the file prints must not spoil the output of --json.
        with redirect_stdout(sys.stderr):
            exec(compile(source, path, "exec", dont_inherit=True), vars(module))
    except (Exception, SystemExit) as error:
        del sys.modules[module.__name__]
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path)]
        place = f" at line {lines[-1]}" if lines else ""
        raise InputError(f"it failed to load{place} ({type(error).__name__}: {error}); correct the file") from None
    return module


def _plugins_in(module: ModuleType) -> list[Any]:
    """The module itself if it has hooks, or else the kinds of load and criterion that it defines."""
    from hullslam._plugin_api import hooks
    from hullslam._plugin_api.criterion import Criterion
    from hullslam._plugin_api.load import Load

    values = vars(module).values()
    if any(callable(value) and hasattr(value, f"{hooks.PROJECT}_impl") for value in values):
        return [module]
    classes = [value for value in values if isinstance(value, type) and issubclass(value, Load | Criterion)]
    if kinds := [cls for cls in classes if cls.__module__ == module.__name__ and "kind" in vars(cls)]:
        return kinds
    raise InputError('it defines no plugin; subclass hullslam.Load or hullslam.Criterion, and set kind = "name"')


def _load(_context: click.Context, _option: click.Parameter, files: tuple[str, ...]) -> tuple[Any, ...]:
    if not files:
        return ()
    from hullslam._plugin_api.registry import Registry
    from hullslam._util.paths import as_path

    plugins = []
    for file in files:
        try:
            for plugin in _plugins_in(_imported(as_path(file).resolve())):
                # A fault is reported here, under the name of its file.
                Registry().add(plugin)
                plugins.append(plugin)
        except Exception as error:
            raise InputError(f"--plugin {file}: {error}") from None
    return tuple(plugins)


plugin_option = click.option(
    "--plugin",
    "plugins",
    multiple=True,
    metavar="FILE",
    callback=_load,
    help="Run this Python file and use the loads and criteria in it. It may be given several times.",
)
"""Gives a command the argument `plugins`, which it passes on as `hullslam.run` takes it."""
