"""A hash that identifies a sweep, from its case, its variants and the data in their files."""

import hashlib
import os
import pickle
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl
from pydantic import BaseModel

from hullslam._case.case import Case
from hullslam._io.records.named_columns import Columns
from hullslam._io.records.sources import located
from hullslam._io.records.surfaces.series import all_files
from hullslam._loads.kinds.table import READING_KEYS, Table
from hullslam._studies.sweep.batch import is_built_in
from hullslam._studies.sweep.variants import Blank, Variants

_NEVER_FILES = ("title", "name", "panels")
# The first release hashed the pickle of an empty cell, which names the module that held its class then.
_BLANK = (
    b"\x80\x05\x95.\x00\x00\x00\x00\x00\x00\x00\x8c\x1ahullslam._studies.variants"
    b"\x94\x8c\x05Blank\x94\x93\x94K\x00\x85\x94R\x94."
)


class _Digest:
    def __init__(self, context: dict[str, Any]) -> None:
        self.hash, self._context = hashlib.sha256(), context

    def _put(self, *words: Any) -> None:
        self.hash.update(ascii(words).encode())

    def _file(self, name: Any) -> None:
        with suppress(OSError, ValueError):
            named = Path(located(name, self._context))
            for path in filter(Path.is_file, (named, *all_files(named))):
                with path.open("rb") as file:
                    self.hash.update(hashlib.file_digest(file, "sha256").digest())

    def source(self, table: Table) -> None:
        """Adds the whole of a table's file, of which the record holds only the part that the case reads."""
        source = table._samples.source
        self._file(source) if isinstance(source, str | os.PathLike) else self.add(source)

    def add(self, value: Any, files: bool = False) -> None:
        """With `files`, text that names a file stands for its content too."""
        if isinstance(value, str | os.PathLike):
            self._put(str(value))
            if files:
                self._file(value)
        elif isinstance(value, int | float | None):
            self._put(value)
        elif isinstance(value, np.ndarray) and value.dtype.kind != "O":
            self._put(value.dtype.str, value.shape)
            self.hash.update(np.ascontiguousarray(value).tobytes())
        elif isinstance(value, list | tuple | np.ndarray):
            self._put(list, len(value))
            for item in value:
                self.add(item, files)
        elif isinstance(value, Mapping):
            self._put(dict, len(value))
            for key in sorted(value, key=str):
                self._put(key)
                self.add(value[key], files and key not in _NEVER_FILES)
        else:
            self._object(value)

    def _object(self, value: Any) -> None:
        self._put(type(value).__qualname__, getattr(value, "kind", None) if isinstance(value, BaseModel) else None)
        if isinstance(value, Table):
            record = value._samples.record
            self.add([dict(value) | {"file": None}, record.time, record.pressure, record.points])
        elif isinstance(value, BaseModel):
            # Only a plugin can still have a file to read.
            self.add(dict(value), not is_built_in(value))
        elif value is Blank.BLANK:
            self.hash.update(_BLANK)
        elif isinstance(value, Columns):
            self.add(value.values)
        elif isinstance(value, pl.DataFrame):
            self.add([[cells.name, cells.to_numpy()] for cells in value])
        elif hasattr(value, "iloc"):
            self.add([list(map(str, getattr(value, "columns", ()))), value.index.to_numpy(), value.to_numpy()])
        elif isinstance(value, set | frozenset):
            self._put(sorted(map(repr, value)))
        else:
            try:
                self.hash.update(pickle.dumps(value, 5))
            except Exception:
                self._put(value)


def fingerprint(case: Case, variants: Variants, context: dict[str, Any]) -> str:
    digest = _Digest(context)
    digest.add(case)
    for axis in variants.axes:
        steps = axis.steps
        digest.add([axis.key, axis.codes])
        digest.add(axis.levels, files=not axis.slot.quantity and steps[-1] not in _NEVER_FILES)
        if steps[0] == "load" and len(steps) > 2 and steps[2] in READING_KEYS - {"file"}:
            for load in case.load[int(steps[1]) :][:1]:
                if isinstance(load, Table):
                    digest.source(load)
    return digest.hash.hexdigest()
