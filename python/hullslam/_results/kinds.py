"""Descriptions of the kinds of load and criterion. They are saved, so that a report needs no plugin."""

import inspect
from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any

from pydantic import BaseModel, PydanticUserError

from hullslam._plugin_api.criterion import Criterion
from hullslam._plugin_api.load import Load


class Kind(BaseModel, defer_build=True, frozen=True):
    """What a report must know about a kind of load or criterion. Older saved results lack the optional fields."""

    about: str
    """The first paragraph of the class's docstring."""
    package: str
    unit: str
    """The SI unit of a criterion's value and limit."""
    key_units: dict[str, str]
    """The SI unit of each case key that has one."""
    title: str = ""
    method: str = ""
    details: dict[str, tuple[str, str]] = {}
    """The words and the SI unit for each key of a check's details."""
    allows_yield: bool = False


def _units_in(schema: Any) -> Iterator[str]:
    if isinstance(schema, dict) and isinstance(schema.get("unit"), str):
        yield schema["unit"]
    elif isinstance(schema, dict | list):
        for part in schema.values() if isinstance(schema, dict) else schema:
            yield from _units_in(part)


def _declared(cls: type[Load] | type[Criterion]) -> dict[str, Any]:
    """Returns the report wording of a class.

    A subclass with a kind of its own is another check, so it does not inherit its parent's title or clause.
    """
    owner = next(base for base in cls.__mro__ if "kind" in vars(base) or base is object)
    own = cls.__mro__[: cls.__mro__.index(owner) + 1]
    texts = {
        field: str(next((vars(base)[name] for base in own if name in vars(base)), ""))
        for field, name in (("title", "report_title"), ("method", "report_method"))
    }
    try:
        labels = getattr(cls, "report_details", {}).items()
        details = {str(key): (str(words), str(unit)) for key, (words, unit) in labels}
    except (AttributeError, TypeError, ValueError):
        # A plugin's mistake in its labels must not cost the user a result. The details keep their own names.
        details = {}
    return texts | {"details": details, "allows_yield": getattr(cls, "allows_yield", False) is True}


@cache
def describe_kind(cls: type[Load] | type[Criterion]) -> Kind:
    try:
        fields = cls.model_json_schema().get("properties", {})
    except PydanticUserError:
        # A plugin's keys may have no JSON schema. They are then shown without a unit.
        fields = {}
    return Kind(
        about=" ".join(inspect.cleandoc(cls.__doc__ or "").partition("\n\n")[0].split()),
        package=cls.__module__.partition(".")[0],
        unit=cls.unit if issubclass(cls, Criterion) else "",
        key_units={key: unit for key, schema in fields.items() if (unit := next(_units_in(schema), None))},
        **_declared(cls),
    )


def describe_kinds(items: Iterable[Load | Criterion]) -> dict[str, Kind]:
    """Returns the description of each kind among a case's loads or criteria."""
    return {item.kind: describe_kind(type(item)) for item in items}
