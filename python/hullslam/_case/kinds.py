"""Loads and criteria in a case: the key `kind` picks the class."""

import sys
from collections.abc import Mapping
from functools import lru_cache
from typing import Annotated, Any

from pydantic import PlainSerializer, PlainValidator, ValidationError, ValidationInfo

from hullslam import _criteria
from hullslam._case.seaway.load_velocity import keys_not_given, load_in_seaway, validate_in_seaway
from hullslam._loads import kinds as load_kinds
from hullslam._plugin_api.criterion import Criterion
from hullslam._plugin_api.load import Load
from hullslam._plugin_api.registry import BASES, Registry, Role, check_class, plugin_name
from hullslam._util.errors import InputError


@lru_cache(maxsize=1)
def _registry_for(_import_path: tuple[str, ...]) -> Registry:
    registry = Registry()
    for built_in in (load_kinds, _criteria):
        registry.add(built_in, "hullslam")
    registry.add_installed()
    return registry


def installed() -> Registry:
    """The built-in and installed plugins. Do not change it: use `extended`."""
    return _registry_for(tuple(sys.path))


def _of_its_kind(role: Role) -> PlainValidator:
    def validate(value: Any, info: ValidationInfo) -> Any:
        # A seaway that has a mistake is missing from the data. Its loads should not be reported as wrong too.
        in_seaway = role == "load" and (info.data or {}).get("seaway", True) is not None
        if isinstance(value, BASES[role]):
            check_class(type(value), role)
            return load_in_seaway(value, info.context) if in_seaway and isinstance(value, Load) else value
        if not isinstance(value, Mapping):
            raise InputError(f"should be a table of keys with a kind, not {value!r:.60}")
        registry = (info.context or {}).get("registry") or installed()
        cls = registry.find(role, value.get("kind"))
        keys = {key: item for key, item in value.items() if key != "kind"}
        try:
            if in_seaway:
                return validate_in_seaway(cls, keys, info.context)
            return cls.model_validate(keys, context=info.context)
        except (ValidationError, MemoryError):
            raise
        except Exception as error:
            raise InputError(f"{plugin_name(cls)} failed on its keys: {type(error).__name__}: {error}") from error

    return PlainValidator(validate, json_schema_input_type=dict[str, Any])


def _with_kind(item: Load | Criterion) -> dict[str, Any]:
    return {"kind": item.kind, **item.model_dump(exclude=set(keys_not_given(item)) if isinstance(item, Load) else None)}


_WITH_KIND = PlainSerializer(_with_kind)
AnyLoad = Annotated[Load, _of_its_kind("load"), _WITH_KIND]
AnyCriterion = Annotated[Criterion, _of_its_kind("criterion"), _WITH_KIND]
