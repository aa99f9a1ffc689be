"""The base of every table of keys, and validation faults put in the user's words."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from typing import TYPE_CHECKING, Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError, model_validator
from pydantic_core import ErrorDetails

from hullslam._util.errors import InputError, suggest
from hullslam._util.quantities import parse, si_unit

_MAX_FAULTS = 3
_BOUNDS = {"gt": "greater than", "ge": "at least", "lt": "less than", "le": "at most"}


class InSI:
    def __init__(self, name: str) -> None:
        self.name = name

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> Any:
        return BeforeValidator(lambda value: parse(value, self.name)).__get_pydantic_core_schema__(source, handler)

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> Any:
        return {"anyOf": [handler(schema), {"type": "string"}], "unit": si_unit(self.name)}


def quantity(name: str) -> Any:
    """Annotation of a float that may be given as text with a unit."""
    return InSI(name)


def _no_flag(value: Any) -> Any:
    if isinstance(value, bool):
        raise InputError("give a number, not true or false")
    return value


Number = Annotated[float, BeforeValidator(_no_flag)]
Count = Annotated[int, BeforeValidator(_no_flag)]


def _sentence(fault: ErrorDetails) -> str:
    context = fault.get("ctx", {})
    if fault["type"] == "missing":
        return "missing; add it" if fault["loc"] and isinstance(fault["loc"][-1], str) else "the list is too short"
    if isinstance(context.get("error"), ValueError):
        return str(context["error"])
    given = repr(fault["input"])
    given = given if len(given) <= 60 else given[:57] + "..."
    for key, words in _BOUNDS.items():
        if key in context:
            return f"must be {words} {context[key]:g}, not {given}"
    if fault["type"] in ("model_type", "dict_type"):
        return f"should be a table of keys, not {given}"
    text = fault["msg"].removeprefix("Input ").removeprefix("Tuple ").replace("valid tuple", "list")
    return f"{text.replace(' after validation', '')} (given {given})"


@contextmanager
def input_errors(place: str = "") -> Iterator[None]:
    """Turns pydantic's report into an `InputError` that names each key by its dotted path."""
    try:
        yield
    except ValidationError as error:
        faults = error.errors()
        # A list whose items failed is reported as too short as well.
        faults = [f for f in faults if f["type"] != "too_short" or not f["input"]] or faults
        lines = [f"{'.'.join(map(str, f['loc']))}: {_sentence(f)}".removeprefix(": ") for f in faults[:_MAX_FAULTS]]
        more = f" (and {len(faults) - _MAX_FAULTS} more)" if len(faults) > _MAX_FAULTS else ""
        raise InputError(place + ". ".join(lines) + more) from None


if TYPE_CHECKING:
    from pydantic._internal._model_construction import ModelMetaclass as _Checked
else:

    class _Checked(type(BaseModel)):
        """Only a direct call comes this way, so tables within tables keep their paths."""

        def __call__(cls, /, *args, **keys):
            with input_errors():
                return super().__call__(*args, **keys)


@cache
def _known_keys(cls: type[BaseModel]) -> frozenset[str]:
    return frozenset(field.alias or name for name, field in cls.model_fields.items())


class Keys(BaseModel, metaclass=_Checked):
    """An immutable table of keys that refuses unknown ones."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        defer_build=True,
        serialize_by_alias=True,
    )

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, data: Any) -> Any:
        if isinstance(data, Mapping):
            for key in data:
                if key not in _known_keys(cls):
                    raise InputError(f"unknown key {key!r}; {suggest(str(key), _known_keys(cls))}")
        return data
