"""A case with some keys set anew, as if they had been written in its file. Only what changed is checked again."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cache, lru_cache
from operator import itemgetter
from types import NoneType
from typing import Any, NamedTuple

from pydantic import ValidationError

from hullslam._case.case import Case
from hullslam._case.dotted import Steps, dotted, field_names
from hullslam._case.seaway.load_velocity import is_in_seaway, validate_in_seaway
from hullslam._case.surface_loads import over_panels
from hullslam._loads.kinds.table import READING_KEYS, Table
from hullslam._plugin_api.criterion import Criterion
from hullslam._plugin_api.load import Load
from hullslam._util.errors import InputError
from hullslam._util.keys import Keys, input_error, input_errors, replaced

Change = tuple[Steps, Any]

_LISTS, _TABLES, _KINDS = (tuple, list), (Keys, Mapping, NoneType), (Load, Criterion)


@cache
def _keys_by_field(cls: type[Keys]) -> dict[str, str]:
    return {name: key for key, name in field_names(cls).items()}


def given_keys(keys: Keys) -> dict[str, Any]:
    """The keys that were given. Defaults are left out, since some follow from other keys."""
    key_of = _keys_by_field(type(keys))
    return {key_of[name]: getattr(keys, name) for name in keys.model_fields_set}


class _Route(NamedTuple):
    """Where some changes go from one place in a case. A change is known by its position among all of them."""

    place: Steps
    changes: tuple[int, ...]
    """The changes that reach this place."""
    own: dict[Any, int]
    """The change that sets each key or item here."""
    below: dict[Any, "_Route"]
    is_within_kinds: bool
    """Whether every change is to a key within a load or a criterion."""


def _route_from(place: Steps, keys: dict[int, Steps]) -> _Route:
    own, deeper = {}, defaultdict[Any, dict[int, Steps]](dict)
    for position, steps in keys.items():
        if len(steps) == len(place) + 1:
            own[steps[-1]] = position
        else:
            deeper[steps[len(place)]][position] = steps
    below = {step: _route_from((*place, step), some) for step, some in deeper.items()}
    is_within_kinds = all(len(steps) > 2 and steps[0] in ("load", "criterion") for steps in keys.values())
    return _Route(place, tuple(keys), own, below, is_within_kinds)


@lru_cache(maxsize=256)
def _route(*keys: Steps) -> _Route:
    """The route of changes to these keys. The variants of a sweep share it, since no value affects it."""
    return _route_from((), dict(enumerate(keys)))


class Editor:
    """`context` is that of validation. It is needed only to change a kind, a file or a whole load."""

    def __init__(self, context: dict[str, Any] | None = None) -> None:
        self._context = context
        self._tables: dict[Steps, tuple[list[Any], Table]] = {}
        """For each table load, the last that was read from a file and what it was made from."""

    def edited(self, case: Case, changes: Sequence[Change]) -> Case:
        route = _route(*map(itemgetter(0), changes))
        parts = self._parts(case, changes, route)
        if route.is_within_kinds:
            # No rule of the whole case looks into these.
            if "load" in parts:
                parts["load"] = over_panels(parts["load"], case.panel)
            if "criterion" in parts:
                parts["criterion"] = tuple(parts["criterion"])
            return replaced(case, parts)
        with input_errors():
            return Case.model_validate(given_keys(case) | parts, context=self._context)

    def _parts(self, node: Any, changes: Sequence[Change], route: _Route) -> dict[Any, Any]:
        """The new value of each key of `node` that the changes reach."""
        parts = {}
        for step, position in route.own.items():
            parts[step] = changes[position][1]
        for step, deeper in route.below.items():
            parts[step] = self._changed(parts[step] if step in parts else _part(node, step), changes, deeper)
        return parts

    def _items(self, items: list[Any], changes: Sequence[Change], route: _Route) -> list[Any]:
        """Makes the changes to a list's items."""
        for step in (*route.own, *route.below):
            if not (isinstance(step, int) and step < len(items)):
                raise InputError(f"{dotted((*route.place, step))}: there is no such entry in this variant")
        for step, position in route.own.items():
            items[step] = changes[position][1]
        for step, deeper in route.below.items():
            items[step] = self._changed(items[step], changes, deeper)
        return items

    def _changed(self, node: Any, changes: Sequence[Change], route: _Route) -> Any:
        if isinstance(node, _LISTS):
            return self._items(list(node), changes, route)
        if not isinstance(node, _TABLES):
            raise InputError(f"{dotted(route.place)}: {node!r:.40} has no keys to vary; give a table of keys")
        parts = self._parts(node, changes, route)
        if not isinstance(node, _KINDS):
            # Its owner checks it.
            return (given_keys(node) if isinstance(node, Keys) else dict(node or {})) | parts
        try:
            return self._of_its_kind(node, parts, changes, route)
        except InputError as error:
            first = str(error).partition(":")[0].partition(".")[0]
            named = first in parts or first in field_names(type(node))
            raise InputError(f"{dotted(route.place)}{'.' if named else ': '}{error}") from None

    def _of_its_kind(
        self, node: Load | Criterion, parts: dict[str, Any], changes: Sequence[Change], route: _Route
    ) -> Any:
        cls, own = type(node), given_keys(node)
        if "kind" in parts and (kind := parts.pop("kind")) != node.kind:
            assert self._context is not None
            cls = self._context["registry"].find(route.place[0], kind)
            own = {key: value for key, value in own.items() if key in field_names(cls)}
        elif isinstance(node, Table):
            return self._table(node, parts, [changes[position] for position in route.changes], route.place)
        try:
            if isinstance(node, Load) and is_in_seaway(node) and issubclass(cls, Load):
                return validate_in_seaway(cls, own | parts, self._context)
            return cls.model_validate(own | parts, context=self._context)
        except ValidationError as error:
            # This is quicker than entering `input_errors` for each variant.
            raise input_error(error) from None

    def _table(self, table: Table, parts: dict[str, Any], changes: list[Change], place: Steps) -> Table:
        if READING_KEYS.isdisjoint(parts):
            return table._restated(**parts)
        made_from: list[Any] = [table]
        for steps, value in changes:
            made_from += [steps, value if steps[len(place)] in READING_KEYS else None]
        known, read = self._tables.get(place, ((), table))
        if len(known) == len(made_from) and all(a is b for a, b in zip(known, made_from, strict=True)):
            return read._restated(**{key: value for key, value in parts.items() if key not in READING_KEYS})
        if "file" in parts:
            with input_errors():
                read = table.model_validate(given_keys(table) | parts, context=self._context)
        else:
            read = table._restated(**parts)
        self._tables[place] = made_from, read
        return read


def _part(node: Any, step: Any) -> Any:
    if isinstance(node, Keys):
        return getattr(node, field_names(type(node)).get(step, ""), None)
    return (node or {}).get(step)
