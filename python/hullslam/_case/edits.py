"""A case with some keys set anew, as if they had been written in its file. Only what changed is checked again."""

from collections.abc import Iterable, Mapping
from typing import Any

from hullslam._case.case import Case
from hullslam._case.dotted import Steps, dotted, field_names
from hullslam._case.seaway.load_velocity import is_in_seaway, validate_in_seaway
from hullslam._case.surface_loads import over_panels
from hullslam._loads.kinds.table import READING_KEYS, Table
from hullslam._plugin_api.criterion import Criterion
from hullslam._plugin_api.load import Load
from hullslam._util.errors import InputError
from hullslam._util.keys import Keys, input_errors

Change = tuple[Steps, Any]


def given_keys(keys: Keys) -> dict[str, Any]:
    """The keys that were given. Defaults are left out, since some follow from other keys."""
    fields = type(keys).model_fields
    return {fields[name].alias or name: getattr(keys, name) for name in keys.model_fields_set}


class Editor:
    """`context` is that of validation. It is needed only to change a kind, a file or a whole load."""

    def __init__(self, context: dict[str, Any] | None = None) -> None:
        self._context = context
        self._tables: dict[Steps, tuple[list[Any], Table]] = {}
        """For each table load, the last that was read from a file and what it was made from."""

    def edited(self, case: Case, changes: Iterable[Change]) -> Case:
        changes = list(changes)
        parts = self._parts(case, changes, ())
        if all(len(steps) > 2 and steps[0] in ("load", "criterion") for steps, _ in changes):
            # No rule of the whole case looks into these.
            if "load" in parts:
                parts["load"] = over_panels(parts["load"], case.panel)
            return case.model_copy(update={str(key): tuple(items) for key, items in parts.items()})
        with input_errors():
            return Case.model_validate(given_keys(case) | parts, context=self._context)

    def _parts(self, node: Any, changes: list[Change], above: Steps) -> dict[Any, Any]:
        """The new value of each key or item of `node` that the changes reach."""
        parts: dict[Any, Any] = {}
        below: dict[Any, list[Change]] = {}
        for steps, value in changes:
            if len(steps) == len(above) + 1:
                parts[steps[-1]] = value
            else:
                below.setdefault(steps[len(above)], []).append((steps, value))
        if isinstance(node, list | tuple):
            for step in (*parts, *below):
                if not (isinstance(step, int) and step < len(node)):
                    raise InputError(f"{dotted((*above, step))}: there is no such entry in this variant")
        for step, deeper in below.items():
            parts[step] = self._changed(parts[step] if step in parts else _part(node, step), deeper, (*above, step))
        return parts

    def _changed(self, node: Any, changes: list[Change], place: Steps) -> Any:
        if not isinstance(node, Keys | Mapping | list | tuple | None):
            raise InputError(f"{dotted(place)}: {node!r:.40} has no keys to vary; give a table of keys")
        parts = self._parts(node, changes, place)
        if isinstance(node, list | tuple):
            return [parts.get(index, item) for index, item in enumerate(node)]
        if not isinstance(node, Load | Criterion):
            # Its owner checks it.
            return (given_keys(node) if isinstance(node, Keys) else dict(node or {})) | parts
        try:
            return self._of_its_kind(node, parts, changes, place)
        except InputError as error:
            first = str(error).partition(":")[0].partition(".")[0]
            named = first in parts or first in field_names(type(node))
            raise InputError(f"{dotted(place)}{'.' if named else ': '}{error}") from None

    def _of_its_kind(self, node: Load | Criterion, parts: dict[str, Any], changes: list[Change], place: Steps) -> Any:
        cls, kind, own = type(node), parts.pop("kind", node.kind), given_keys(node)
        if kind != node.kind:
            assert self._context is not None
            cls = self._context["registry"].find(place[0], kind)
            own = {key: value for key, value in own.items() if key in field_names(cls)}
        elif isinstance(node, Table):
            return self._table(node, parts, changes, place)
        with input_errors():
            if isinstance(node, Load) and is_in_seaway(node) and issubclass(cls, Load):
                return validate_in_seaway(cls, own | parts, self._context)
            return cls.model_validate(own | parts, context=self._context)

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
    return node[step] if isinstance(node, list | tuple) else (node or {}).get(step)
