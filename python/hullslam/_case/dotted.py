"""What a dotted key such as `panel.0.thickness` names in a case."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from hullslam._case.case import Case
from hullslam._plugin_api.registry import BASES, Registry
from hullslam._structure.stiffeners import StiffenerGroups, Stiffeners
from hullslam._util.errors import InputError, suggest
from hullslam._util.keys import InSI, Keys

Steps = tuple[str | int, ...]


@dataclass(frozen=True)
class Slot:
    """What a key holds."""

    holds: Any
    """A class, a `tuple[...]`, or None where several will do."""
    quantity: str | None = None

    def item(self, index: int = 0) -> "Slot | None":
        """What an item holds, if this is a list."""
        if get_origin(self.holds) not in (tuple, list):
            return None
        items = get_args(self.holds)
        return _slot(items[index] if index < len(items) and ... not in items else items[0])


def _slot(annotation: Any, notes: Sequence[Any] = (), value: Any = None) -> Slot:
    origin, parts = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return _slot(parts[0], [*notes, *parts[1:]], value)
    if origin in (Union, UnionType) and StiffenerGroups in parts:
        return Slot(tuple[Stiffeners, ...] if isinstance(value, StiffenerGroups) else Stiffeners)
    if origin in (Union, UnionType):
        choices = [part for part in parts if part is not NoneType]
        return _slot(choices[0], notes) if len(choices) == 1 else Slot(None)
    if origin is Literal:
        return Slot(type(parts[0]))
    return Slot(annotation, next((note.name for note in notes if isinstance(note, InSI)), None))


def quantity_of(cls: type[Keys], name: str) -> str | None:
    """The physical quantity of a field or of its items, or None if it has none."""
    field = cls.model_fields[name]
    slot = _slot(field.annotation, field.metadata)
    return (slot.item() or slot).quantity


@cache
def field_names(cls: type[Keys]) -> dict[str, str]:
    """The field of each key."""
    return {field.alias or name: name for name, field in cls.model_fields.items()}


def steps_of(key: Any) -> Steps:
    if not isinstance(key, str) or not all(key.split(".")):
        raise InputError(f'{key!r} is no key; join its parts with dots, as in "panel.0.thickness"')
    return tuple(int(part) if part.isdecimal() and len(part) < 10 else part for part in key.split("."))


def dotted(steps: Steps) -> str:
    return ".".join(map(str, steps))


def _classes(slot: Slot, value: Any, open_kind: bool, registry: Registry) -> Iterator[type[Keys]]:
    if isinstance(value, Keys):
        yield type(value)
    if slot.holds in BASES.values():
        claims = registry.claims.items() if open_kind else ()
        yield from (cls for (role, _), classes in claims if BASES[role] is slot.holds for cls in classes)
    elif isinstance(slot.holds, type) and issubclass(slot.holds, Keys):
        yield slot.holds


def _refuse_index(steps: Steps, depth: int, items: Any) -> None:
    key, above, step = dotted(steps), dotted(steps[:depth]), steps[depth]
    if isinstance(step, str):
        names = [getattr(item, "name", None) for item in items or ()]
        index, rest = (names.index(step), depth + 1) if step in names else (0, depth + step.startswith(("-", "*")))
        meant = dotted((*steps[:depth], index, *steps[rest:]))
        raise InputError(f"{key}: {above} is a list, which is counted from 0; did you mean {meant!r}?")
    if not items:
        raise InputError(f"{key}: the case has no {above}; add it to the case, or vary {above} as a whole")
    raise InputError(f"{key}: {above} has {len(items)}, counted from 0; use an index up to {len(items) - 1}")


def slot_of(case: Case, steps: Steps, varied: Collection[Steps], registry: Registry) -> Slot:
    """Refuses a key that no variant could have. Below another `varied` key, any kind or index may appear."""
    slot, replaced = Slot(Case), False
    value: Any = case
    for depth, step in enumerate(steps):
        above = steps[:depth]
        replaced = replaced or above in varied
        if item := slot.item(step if isinstance(step, int) else 0):
            if isinstance(step, str) or not (replaced or step < len(value or ())):
                _refuse_index(steps, depth, value)
            slot, value = item, value[step] if int(step) < len(value or ()) else None
            continue
        classes = list(_classes(slot, value, replaced or (*above, "kind") in varied, registry))
        if not classes:
            raise InputError(f"{dotted(steps)}: {dotted(above)} has no keys of its own; vary it as a whole")
        if step == "kind" and slot.holds in BASES.values():
            slot, value = Slot(str), None
            continue
        owner = next((cls for cls in classes if step in field_names(cls)), None)
        if owner is None:
            hint = suggest(str(step), {key for cls in classes for key in field_names(cls)})
            raise InputError(f"{dotted(steps)}: unknown key {step!r}; {hint}")
        name = field_names(owner)[str(step)]
        field = owner.model_fields[name]
        value = getattr(value, name) if isinstance(value, owner) else None
        slot = _slot(field.annotation, field.metadata, value)
    return slot
