"""The case format as JSON Schema, with every kind that plugins offer."""

import ast
import inspect
import textwrap
from functools import cache
from itertools import pairwise
from typing import Any

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue, models_json_schema

from hullslam._case.case import Case
from hullslam._plugin_api.registry import BASES, Registry
from hullslam._util.keys import Keys

_BOUNDS = {"gt": "exclusiveMinimum", "ge": "minimum", "lt": "exclusiveMaximum", "le": "maximum"}


@cache
def _docstrings(cls: type) -> dict[str, str]:
    """The text under each key in a class's source. Pydantic can read it too, but would at every import."""
    try:
        (tree,) = ast.parse(textwrap.dedent(inspect.getsource(cls))).body
    except (OSError, TypeError, SyntaxError, ValueError):
        return {}
    found = {}
    for pair in pairwise(getattr(tree, "body", ())):
        match pair:
            case ast.AnnAssign(target=ast.Name(id=name)), ast.Expr(value=ast.Constant(value=str(text))):
                found[name] = inspect.cleandoc(text)
    return found


class _ForEditors(GenerateJsonSchema):
    def model_schema(self, schema: Any) -> JsonSchemaValue:
        table, cls = super().model_schema(schema), schema["cls"]
        for name, field in cls.model_fields.items():
            owner = next(base for base in cls.__mro__ if name in inspect.get_annotations(base))
            key = table.get("properties", {}).get(field.alias or name)
            if key is not None and (text := _docstrings(owner).get(name)):
                key.setdefault("description", text)
        return table

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def handle_invalid_for_json_schema(self, schema: Any, error_info: str) -> JsonSchemaValue:
        return {}

    def emit_warning(self, kind: Any, detail: str) -> None:
        """A default that JSON cannot hold is left out."""


def _standard(schema: Any) -> Any:
    """Pydantic leaves a bound that follows a validator under its own name, which no editor knows."""
    if isinstance(schema, list):
        return [_standard(part) for part in schema]
    if not isinstance(schema, dict):
        return schema
    names = _BOUNDS if schema.get("type") in ("number", "integer") else {}
    return {names.get(key, key): _standard(part) for key, part in schema.items()}


def keys_schema(cls: type[Keys]) -> JsonSchemaValue:
    return cls.model_json_schema(schema_generator=_ForEditors)


def unit_of(schema: JsonSchemaValue) -> str | None:
    """The SI unit of a key, or of the items of a list."""
    parts = [*schema.get("anyOf", ()), *schema.get("prefixItems", ()), schema.get("items")]
    units = {unit_of(part) for part in parts if isinstance(part, dict)} - {None}
    return schema.get("unit") or (units.pop() if len(units) == 1 else None)


def _describable(cls: type[Keys]) -> bool:
    try:
        return bool(keys_schema(cls))
    except Exception:
        return False


def case_schema(registry: Registry) -> JsonSchemaValue:
    kinds = [
        (role, kind, cls)
        for (role, kind), claim in sorted(registry.claims.items())
        for cls in claim
        if len(claim) == 1 and _describable(cls)
    ]
    models: list[type[Keys]] = [Case, *(cls for _, _, cls in kinds)]
    refs, whole = models_json_schema([(cls, "validation") for cls in models], schema_generator=_ForEditors)
    tables = _standard(whole["$defs"])
    names = {cls: refs[cls, "validation"]["$ref"].rpartition("/")[2] for cls in models}
    case = tables.pop(names[Case])
    for _, kind, cls in kinds:
        table = tables[names[cls]]
        table["properties"] = {"kind": {"const": kind}, **table["properties"]}
    for role in BASES:
        # With if and then, an editor reports the faults of the chosen kind alone.
        own = [(kind, cls) for its_role, kind, cls in kinds if its_role == role]
        case["properties"][role]["items"] = {
            "type": "object",
            "required": ["kind"],
            "properties": {"kind": {"enum": [kind for kind, _ in own], "description": f"Which {role} this is."}},
            "allOf": [
                {"if": {"properties": {"kind": {"const": kind}}, "required": ["kind"]}, "then": refs[cls, "validation"]}
                for kind, cls in own
            ],
        }
    # A seaway sets the velocity of a load, so the key is required only where the case has none.
    moving = []
    for role, kind, cls in kinds:
        if role == "load" and "velocity" in (required := tables[names[cls]].get("required", [])):
            required.remove("velocity")
            moving.append(kind)
    with_velocity = {
        "if": {"properties": {"kind": {"enum": moving}}, "required": ["kind"]},
        "then": {"required": ["velocity"]},
    }
    case |= {"if": {"required": ["seaway"]}, "else": {"properties": {"load": {"items": with_velocity}}}}
    # Editors show a description, and no keyword of ours.
    for key in (key for table in (case, *tables.values()) for key in table.get("properties", {}).values()):
        if unit := unit_of(key):
            key["description"] = f"{key.get('description', '')} In {unit}, or text with a unit.".lstrip()
    case["properties"]["$schema"] = {"type": "string", "description": "Where an editor finds this schema."}
    return {"$schema": _ForEditors.schema_dialect, **case, "title": "hullslam case", "$defs": tables}
