"""Loads whose velocity the seaway sets.

In a case with a seaway, a load may leave its `velocity` out. It is then validated with a placeholder, which is marked
by its type so that it is never run or stored.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from hullslam._plugin_api.load import Load
from hullslam._plugin_api.registry import plugin_name
from hullslam._util.errors import InputError
from hullslam._util.keys import input_errors

_KEY = "velocity"
# A plugin may bound its velocity, so several placeholders are tried.
_PLACEHOLDERS = (5.0, 1.0, 20.0, 0.1)


class _Velocity(float):
    """The velocity of a load in a case with a seaway, with what is needed to validate the load at another."""

    is_left_out: bool
    derived: frozenset[str]
    """The keys that the load's own validators filled in. They may depend on the velocity."""
    folder: Path | None


def has_velocity(load: Load | type[Load]) -> bool:
    return _KEY in (load if isinstance(load, type) else type(load)).model_fields


def _mark_of(load: Load) -> _Velocity | None:
    velocity = vars(load).get(_KEY)
    return velocity if isinstance(velocity, _Velocity) else None


def is_in_seaway(load: Load) -> bool:
    """Whether the load has a velocity and was read as part of a case with a seaway."""
    return _mark_of(load) is not None


def is_left_out(load: Load) -> bool:
    """Whether the load's velocity is a placeholder."""
    return (mark := _mark_of(load)) is not None and mark.is_left_out


def keys_not_given(load: Load) -> frozenset[str]:
    """Returns the keys that hold a placeholder, or that may follow from one."""
    return mark.derived | {_KEY} if (mark := _mark_of(load)) is not None and mark.is_left_out else frozenset()


def _marked(load: Load, left_out: bool, derived: frozenset[str], context: Any) -> Load:
    value = getattr(load, _KEY)
    if not (left_out or isinstance(value, int | float)):
        return load
    velocity = _Velocity(value if isinstance(value, int | float) else _PLACEHOLDERS[0])
    velocity.is_left_out, velocity.derived, velocity.folder = left_out, derived, (context or {}).get("folder")
    marked = load.model_copy(update={_KEY: velocity})
    marked.model_fields_set.difference_update(keys_not_given(marked))
    return marked


def load_in_seaway(load: Load, context: Any) -> Load:
    """Takes an instance into a case with a seaway. A velocity that was left at its default counts as left out."""
    if not has_velocity(load) or is_in_seaway(load):
        return load
    return _marked(load, _KEY not in load.model_fields_set or getattr(load, _KEY) is None, frozenset(), context)


def validate_in_seaway(cls: type[Load], keys: Mapping[str, Any], context: Any) -> Load:
    """Validates the keys of a load in a case with a seaway."""
    if not has_velocity(cls):
        return cls.model_validate(keys, context=context)
    left_out, errors = keys.get(_KEY) is None, []
    for velocity in _PLACEHOLDERS if left_out else [keys[_KEY]]:
        try:
            load = cls.model_validate({**keys, _KEY: velocity}, context=context)
        except ValidationError as error:
            errors.append(error)
            continue
        derived = (name for name in load.model_fields_set if (cls.model_fields[name].alias or name) not in keys)
        return _marked(load, left_out, frozenset(derived) - {_KEY}, context)
    raise min(errors, key=ValidationError.error_count)


def at_velocity(load: Load, velocity: float, place: str) -> Load:
    """Returns the load as if the case had given this velocity. All that its class derives from it is derived anew."""
    cls, mark = type(load), _mark_of(load)
    given = load.model_fields_set - (frozenset() if mark is None else mark.derived)
    keys = {cls.model_fields[name].alias or name: getattr(load, name) for name in given}
    place = f"{place}, at the velocity of {velocity:.4g} m/s that the seaway sets: "
    try:
        with input_errors(place):
            context = {"folder": None if mark is None else mark.folder}
            return cls.model_validate(keys | {_KEY: velocity}, context=context)
    except (InputError, MemoryError):
        raise
    except Exception as error:
        raise InputError(f"{place}{plugin_name(cls)} failed on its keys: {type(error).__name__}: {error}") from error
