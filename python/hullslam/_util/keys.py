"""The base of every table of keys, and validation faults put in the user's words."""

from collections.abc import Generator, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, TypeVar

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    SerializerFunctionWrapHandler,
    ValidationError,
    ValidationInfo,
    model_serializer,
    model_validator,
)
from pydantic_core import ErrorDetails, InitErrorDetails

from hullslam._util.errors import InputError, at, suggest, together
from hullslam._util.quantities import parse, si_unit

_MAX_LISTED = 50
# The plain type comes first, since it is far quicker to test for.
_MAPPINGS = (dict, Mapping)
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


def _follows_from_items(fault: ErrorDetails) -> bool:
    """A list whose items failed is reported as too short as well."""
    return fault["type"] == "too_short" and bool(fault["input"])


def _inner_path(fault: ErrorDetails) -> tuple[str | int, ...]:
    """The key, below the fault's own location, that a validator named."""
    return getattr(fault.get("ctx", {}).get("error"), "_path", None) or ()


def _mistake(fault: ErrorDetails) -> InputError:
    message = f"{'.'.join(map(str, fault['loc']))}: {_sentence(fault)}".removeprefix(": ")
    return at((*fault["loc"], *_inner_path(fault)), message)


def input_error(error: ValidationError, place: str = "") -> InputError:
    """Pydantic's report as an `InputError` that names each key by its dotted path."""
    faults = error.errors()
    faults = [fault for fault in faults if not _follows_from_items(fault)] or faults
    mistakes = [_mistake(fault) for fault in faults]
    if len(mistakes) == 1:
        return together(mistakes, f"{place}{mistakes[0]}")
    lines = [f"{place}there are {len(mistakes):,} mistakes:", *map(str, mistakes[:_MAX_LISTED])]
    more = [f"and {len(mistakes) - _MAX_LISTED:,} more"] if len(mistakes) > _MAX_LISTED else []
    return together(mistakes, "\n  ".join(lines + more))


@contextmanager
def input_errors(place: str = "") -> Iterator[None]:
    """Raises `input_error` in place of pydantic's report."""
    try:
        yield
    except ValidationError as error:
        raise input_error(error, place) from None


def _line_error(error: InputError, location: tuple[str | int, ...] = ()) -> InitErrorDetails:
    return {"type": "value_error", "loc": location, "input": None, "ctx": {"error": error}}


def refuse_all(mistakes: Sequence[InputError]) -> None:
    """Raises every one of the mistakes from within a validator, if there are any."""
    if mistakes:
        raise ValidationError.from_exception_data("case", [_line_error(error) for error in mistakes])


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
    def _refuse_unknown_keys(cls, data: Any, info: ValidationInfo) -> Any:
        known = _known_keys(cls)
        if not isinstance(data, _MAPPINGS) or known.issuperset(data):
            return data
        hints = {key: suggest(str(key), known) for key in data if key not in known}
        errors = [_line_error(at((str(key),), f"unknown key {key!r}; {hint}")) for key, hint in hints.items()]
        try:
            cls.model_validate({key: data[key] for key in data if key in known}, context=info.context)
        except ValidationError as others:
            # A rule of the whole table, or a missing key, may fail only because a key was misspelt.
            for fault in others.errors():
                is_meant = fault["loc"] and any(hint.endswith(f"{fault['loc'][0]!r}?") for hint in hints.values())
                if fault["loc"] and not is_meant and not _follows_from_items(fault):
                    errors.append(_line_error(at(_inner_path(fault), _sentence(fault)), fault["loc"]))
        raise ValidationError.from_exception_data(cls.__name__, errors)


AnyKeys = TypeVar("AnyKeys", bound=Keys)
_set, _MODEL_COPY, _COPY = object.__setattr__, BaseModel.model_copy, BaseModel.__copy__


def replaced(keys: AnyKeys, values: Mapping[str, Any]) -> AnyKeys:
    """It gives the same as `keys.model_copy(update=values)` in half the time, for the copies that each slam needs."""
    cls = type(keys)
    if cls.model_copy is not _MODEL_COPY or cls.__copy__ is not _COPY:
        # A plugin may have its own way of copying.
        return keys.model_copy(update=values)
    copy, private, extra = object.__new__(cls), keys.__pydantic_private__, keys.__pydantic_extra__
    _set(copy, "__dict__", {**keys.__dict__, **values})
    _set(copy, "__pydantic_fields_set__", keys.__pydantic_fields_set__.union(values))
    _set(copy, "__pydantic_private__", None if private is None else private.copy())
    _set(copy, "__pydantic_extra__", None if extra is None else extra.copy())
    return copy


class SparseKeys(Keys):
    """A table that stores some of its keys only if they were given.

    These are keys that follow from others, and keys that are newer than a stored sweep, whose identity they would
    otherwise change.
    """

    _stored_if_given: ClassVar[frozenset[str]] = frozenset()

    def _is_stored(self, key: str) -> bool:
        return key not in self._stored_if_given or key in self.model_fields_set

    def __iter__(self) -> Generator[tuple[str, Any], None, None]:
        return (item for item in super().__iter__() if self._is_stored(item[0]))

    @model_serializer(mode="wrap")
    def _stored(self, handler: SerializerFunctionWrapHandler):  # type: ignore[no-untyped-def]
        return {key: value for key, value in handler(self).items() if self._is_stored(key)}
