"""Every kind of load and criterion with its keys, and the plugins that cannot be used."""

import inspect
from collections.abc import Collection
from typing import Any

from hullslam._case.schema import keys_schema, unit_of
from hullslam._plugin_api.load import Load
from hullslam._plugin_api.registry import Registry, clash, plugin_name
from hullslam._util.keys import Keys


def _keys(cls: type[Keys], without: Collection[str] = ()) -> list[dict[str, Any]]:
    schema = keys_schema(cls)
    return [
        {
            "name": name,
            "unit": unit_of(key),
            "required": name in schema.get("required", ()),
            "default": key.get("default"),
            "description": " ".join(key.get("description", "").split()),
        }
        for name, key in schema["properties"].items()
        if name not in without
    ]


def catalogue(registry: Registry) -> dict[str, list[dict[str, Any]]]:
    """The kinds and the faults, as data that JSON can hold."""
    kinds: dict[str, list[dict[str, Any]]] = {"load": [], "criterion": []}
    faults = [{"package": package, "message": f"failed to load: {why}"} for package, why in registry.broken.items()]
    for (role, kind), claim in sorted(registry.claims.items()):
        if len(claim) > 1:
            faults.append({"package": [*claim.values()][-1], "message": clash(kind, claim)})
        for cls, package in claim.items():
            try:
                keys = _keys(cls, Load.model_fields if role == "load" else ())
            except Exception as error:
                why = f"{type(error).__name__}: {str(error).splitlines()[0]}"
                faults.append({"package": package, "message": f"{plugin_name(cls)} has faulty keys ({why})"})
                continue
            summary = " ".join(inspect.cleandoc(cls.__doc__ or "").partition("\n\n")[0].split())
            kinds[role].append({"kind": kind, "package": package, "description": summary, "keys": keys})
    return {"loads": kinds["load"], "common_load_keys": _keys(Load), "criteria": kinds["criterion"], "faults": faults}
