"""A case with its defaults filled in, its numbers in SI and its records beside it, so that it runs anywhere."""

import os
from collections.abc import Mapping
from typing import Any

import polars as pl

from hullslam._case.case import Case, read_case
from hullslam._case.seaway.load_velocity import keys_not_given
from hullslam._loads.kinds.table import Table
from hullslam._plugin_api.criterion import Criterion
from hullslam._plugin_api.load import Load

Records = dict[str, pl.DataFrame]
"""Long input tables, by the names of their files."""


def _plain(value: Any) -> Any:
    """A plugin's key may hold what JSON cannot."""
    return value.tolist() if hasattr(value, "tolist") else repr(value)


def _with_kind(item: Load | Criterion) -> dict[str, Any]:
    keys = item.model_dump(mode="json", round_trip=True, fallback=_plain)
    given = {type(item).model_fields[name].alias or name for name in item.model_fields_set}
    for key in keys_not_given(item) if isinstance(item, Load) else ():
        keys.pop(key, None)
    return {"kind": item.kind} | {key: value for key, value in keys.items() if value is not None or key in given}


def resolve(case: Case) -> tuple[dict[str, Any], Records]:
    apart: Any = {"load": True, "criterion": True, "girder": {"moments"}}
    keys, records = case.model_dump(mode="json", exclude=apart, exclude_none=True, warnings=False), {}
    if case.analysis.log_decrement is None:
        keys["analysis"]["damping"] = case.analysis.damping_ratio
    if case.girder and case.girder.moments is not None:
        keys["girder"]["moments"] = name = "input-moments.parquet"
        headers = {"time": "time (s)", "x": "x (m)", "moment": "moment (Nm)"}
        records[name] = pl.DataFrame(case.girder.moments.values).rename(headers)
    if "motions" in keys.get("seaway", ()):
        records[name := "input-motions.parquet"] = pl.DataFrame(keys["seaway"]["motions"])
        keys["seaway"]["motions"] = name
    keys["load"] = []
    for index, load in enumerate(case.load):
        if isinstance(load, Table):
            name = f"input-load-{index}.parquet"
            own, records[name] = load._stored()
            keys["load"].append({"kind": load.kind, "file": name, **own})
        else:
            keys["load"].append(_with_kind(load))
    keys["criterion"] = [_with_kind(criterion) for criterion in case.criterion]
    return keys, records


def record_sources(case: Case) -> dict[str, str]:
    """The name of the file from which each of `resolve`'s records was read."""
    return {
        f"input-load-{index}.parquet": os.path.basename(load.file)
        for index, load in enumerate(case.load)
        if isinstance(load, Table) and isinstance(load.file, str | os.PathLike)
    }


def restore_structure(keys: Mapping[str, Any], records: Records) -> Case:
    """The panels and the girder of a resolved case, under no load. This needs no plugin."""
    structure = {key: keys[key] for key in ("material", "water", "analysis", "panel", "girder") if key in keys}
    return restore(structure | {"load": [{"kind": "static", "pressure": 0}]}, records)


def restore(keys: Mapping[str, Any], records: Records) -> Case:
    """This is the inverse of `resolve`. It needs the case's plugins."""

    def attached(table: Mapping[str, Any], key: str) -> dict[str, Any]:
        name = table.get(key)
        return {**table, key: records[name]} if isinstance(name, str) and name in records else dict(table)

    girder = {"girder": attached(keys["girder"], "moments")} if "girder" in keys else {}
    seaway = {"seaway": attached(keys["seaway"], "motions")} if keys.get("seaway") else {}
    return read_case({**keys, **girder, **seaway, "load": [attached(load, "file") for load in keys["load"]]})
