"""A check that authors run on their own load or criterion."""

import json as _json
import typing as _typing
from collections import abc as _abc

import hullslam as _hullslam
from hullslam._case import catalogue as _catalogue
from hullslam._plugin_api import registry as _registry

__all__ = ["check_plugin"]

_Keys = _abc.Mapping[str, _typing.Any]

_BARE: _Keys = {"length": 1.6, "breadth": 0.7, "thickness": 0.014}
_STIFFENED: _Keys = {
    **_BARE,
    "origin": [50, -3, 0],
    "breadth": 1.4,
    "longitudinals": {"count": 1, "profile": "FB 160x12"},
}
_PULSE = {"kind": "half_sine", "peak": 1e5, "duration": 0.01}
_ODD_LOADS = {
    "a steady pressure alone": {"kind": "static", "pressure": 1e5},
    "suction": {**_PULSE, "peak": -1e5},
    "no pressure": {**_PULSE, "peak": 0},
}
_SAMPLING_CODES = {"brief_load", "load_beyond_corners", "load_misses_panels", "load_not_found", "unresolved_load"}


def _require(holds: bool, complaint: str) -> None:
    if not holds:
        raise AssertionError(complaint)


def _run_twice(case: _Keys, role: str) -> "_hullslam.Result":
    """The second run is from the keys as a saved case holds them."""
    first, item = _hullslam.run(case, threads=1), case[role][0]
    try:
        again = type(item).model_validate(_json.loads(item.model_dump_json()))
    except ValueError as error:
        raise AssertionError(f"its keys cannot be saved as JSON and read back: {error}") from error
    second = _hullslam.run({**case, role: [again]}, threads=1)
    _require(
        first.envelope.equals(second.envelope) and first.checks.equals(second.checks),
        "a second run from the same keys gives another answer; keep no state between calls",
    )
    return first


def _check_load(load: "_hullslam.Load", panel: _Keys | None) -> None:
    corner = [span[0] if span else 0 for span in (load.region.x, load.region.y)]
    panel = panel or {**_BARE, "origin": [*corner, 0], "name": load.panels[0] if load.panels else None}
    result = _run_twice({"panel": [panel], "load": [load]}, "load")
    for warning in result.warnings.iter_rows(named=True):
        _require(warning["code"] not in _SAMPLING_CODES, warning["message"])


def _check_criterion(criterion: "_hullslam.Criterion", panel: _Keys) -> None:
    case = {"panel": [panel], "load": [_PULSE], "criterion": [criterion]}
    result = _run_twice(case, "criterion")
    tried, row = result.case.panel[0], result.checks.row(0, named=True)
    for axis, low, size in zip("xy", tried.origin, (tried.length, tried.breadth), strict=False):
        at = low if row[axis] is None else row[axis]
        _require(
            low - 1e-6 <= at <= low + size + 1e-6, f"its {axis} of {at:g} m is off the panel; use ship coordinates"
        )
    for name, load in _ODD_LOADS.items():
        try:
            _hullslam.run({**case, "load": [load]}, threads=1)
        except _hullslam.InputError as error:
            # A criterion may refuse a load, with an InputError of its own.
            _require(isinstance(error.__cause__, _hullslam.InputError), f"under {name}: {error}")


def check_plugin(cls: type, keys: _Keys | None = None, *, panel: _Keys | None = None) -> None:
    """Runs a `Load` or `Criterion` class with these keys, and raises `AssertionError` with its first fault.

    Args:
        cls: The class to check.
        keys: Its keys, as a case would give them.
        panel: The keys of a panel to try it on, if a plate of 1.6 by 0.7 m does not suit it.

    Example:
        ```python
        check_plugin(AirCushion, {"amplitude": "120 kPa", "frequency": "25 Hz"})
        ```
    """
    registry = _registry.Registry()
    try:
        _require(isinstance(cls, type), f"{cls!r:.40} is no class; give the class, and then its keys as a dict")
        registry.add(cls)
        for fault in _catalogue.catalogue(registry)["faults"]:
            raise AssertionError(fault["message"])
        item = cls(**{key: value for key, value in (keys or {}).items() if key != "kind"})
        if isinstance(item, _hullslam.Load):
            _check_load(item, panel)
        else:
            for each in [panel] if panel else [_BARE, _STIFFENED]:
                _check_criterion(item, each)
    except (_hullslam.InputError, AssertionError) as error:
        raise AssertionError(f"{getattr(cls, '__name__', 'plugin')}: {error}") from error
