"""What the page takes from the command line's JSON output: the schema, and how a pressure file is read."""

import json
import subprocess
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import hullslam
from hullslam._web.case_files import Keys
from hullslam._web.views import curve

_READING_KEYS = ("time", "pressure", "time_unit", "pressure_unit", "sample_rate", "baseline", "sheet")


def _json_of(*arguments: str) -> Keys:
    # -P keeps a module in the working folder from being imported in place of a library.
    done = subprocess.run([sys.executable, "-P", "-m", "hullslam", *arguments], capture_output=True, check=False)
    try:
        found: Keys = json.loads(done.stdout)
    except ValueError:
        raise hullslam.InputError(done.stderr.decode(errors="replace").strip().removeprefix("Error: ")[-500:]) from None
    return found


def schema(plugins: Sequence[Any]) -> Keys:
    """The JSON Schema of a case, with the kinds of the installed plugins and of those that were loaded from files."""
    modules = (sys.modules[plugin.__module__] if isinstance(plugin, type) else plugin for plugin in plugins)
    return _json_of("plugins", "--schema", *dict.fromkeys(f"--plugin={module.__file__}" for module in modules))


def inspection(file: Path, given: Keys) -> Keys:
    """The file's columns and figures with its curve, or its columns and why it is refused."""
    keys = {key: given[key] for key in _READING_KEYS if given.get(key) not in (None, "")}
    if any("\0" in str(value) for value in keys.values()):
        raise hullslam.InputError("a column or a unit has a null character; type it again")
    facts = _json_of(
        "inspect", "--json", *(f"--{key.replace('_', '-')}={value}" for key, value in keys.items()), str(file)
    )
    if "error" not in facts and "points" not in facts:
        with warnings.catch_warnings(action="ignore"):
            record = hullslam.read_pressure(file, **keys)
        facts["curve"] = curve(record["time"].to_numpy(), pressure=record["pressure"].to_numpy() / 1e3)
    return facts
