"""A sweep's output folder: `sweep.json`, and Parquet parts that each hold whole variants."""

import errno
import io
import json
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from hullslam._io.fork import PerProcess, fork_safe
from hullslam._studies.sweep.batch import release
from hullslam._util.errors import InputError

FORMAT = 1
_VERDICTS = 2
"""This rises when a release corrects verdicts. The folders of the first release do not state it."""
_MANIFEST, _LOCK, _UNFINISHED = "sweep.json", ".sweep.lock", ".sweep.partial"
_ELSEWHERE = "give a new or empty folder"
_BUSY = "is in use by a running sweep; wait, or stop that one"
_IN_USE: PerProcess[dict[str, object]] = PerProcess(dict)


@fork_safe
def _as_parquet(table: pl.DataFrame) -> bytes:
    table.write_parquet(data := io.BytesIO())
    return data.getvalue()


@fork_safe
def _read_part(path: Path) -> pl.DataFrame | None:
    with suppress(pl.exceptions.PolarsError, pl.exceptions.PanicException):
        return pl.read_parquet(io.BytesIO(path.read_bytes())).rechunk()
    return None


class Folder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.has_earlier_verdicts = False
        """Whether the folder was begun by a release that passed some structures that this one fails."""

    @contextmanager
    def _faults(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            remedy = "check its name, its permissions and the room on the disk"
            raise InputError(f"{self.path} cannot be used as a folder ({error.strerror or error}); {remedy}") from None

    def _write(self, name: str, data: bytes) -> None:
        with self._faults():
            with (self.path / _UNFINISHED).open("wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            os.replace(self.path / _UNFINISHED, self.path / name)

    def _refuse_another(self, own: dict[str, Any]) -> None:
        if not (self.path / _MANIFEST).exists():
            if other := next((entry.name for entry in self.path.iterdir() if not entry.name.startswith(".")), None):
                raise InputError(f"{self.path} holds other files, such as {other!r}, and no sweep; {_ELSEWHERE}")
            return
        try:
            found = json.loads((self.path / _MANIFEST).read_bytes())
            version, release, fingerprint = found["format"], found.get("hullslam"), found.get("fingerprint")
        except (ValueError, TypeError, KeyError, RecursionError):
            raise InputError(f"{self.path / _MANIFEST} is damaged, or is not hullslam's; {_ELSEWHERE}") from None
        if version != FORMAT:
            raise InputError(f"{self.path} has format {version!r}, but this release writes {FORMAT}; {_ELSEWHERE}")
        self.has_earlier_verdicts = "verdicts" not in found
        if release != own["hullslam"] and not self.has_earlier_verdicts:
            raise InputError(f"{self.path} was begun by hullslam {release}; finish it with that, or {_ELSEWHERE}")
        if fingerprint != own["fingerprint"]:
            differ = "its case, its variants or the data in their files differ"
            raise InputError(f"{self.path} holds a different sweep ({differ}); {_ELSEWHERE}")

    def _lock(self, descriptor: int) -> None:
        """Takes a record lock, which ends with this process even if workers that it forked live on."""
        if sys.platform != "win32":
            import fcntl

            try:
                fcntl.lockf(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except OSError as error:
                # Some network disks have no locks.
                if error.errno in (errno.EACCES, errno.EAGAIN):
                    raise InputError(f"{self.path} {_BUSY}") from None

    @contextmanager
    def _one_thread_only(self) -> Iterator[None]:
        """A record lock does not keep out the other threads of its process."""
        in_use, place, claim = _IN_USE.get(), os.path.realpath(self.path), object()
        if in_use.setdefault(place, claim) is not claim:
            raise InputError(f"{self.path} {_BUSY}")
        try:
            yield
        finally:
            del in_use[place]

    @contextmanager
    def claimed(self, fingerprint: str, keys: list[str], count: int) -> Iterator[None]:
        own = {"format": FORMAT, "hullslam": release(), "fingerprint": fingerprint, "keys": keys, "variants": count}
        own["verdicts"] = _VERDICTS
        with self._one_thread_only(), ExitStack() as held:
            with self._faults():
                self.path.mkdir(parents=True, exist_ok=True)
                # Before the lock too, whose file must not be left in a folder of something else.
                self._refuse_another(own)
                self._lock(held.enter_context((self.path / _LOCK).open("ab")).fileno())
                self._refuse_another(own)
            if not (self.path / _MANIFEST).exists():
                self._write(_MANIFEST, json.dumps(own, indent=2).encode())
            yield

    def parts(self, schema: pl.Schema, done: NDArray[np.bool_]) -> Iterator[pl.DataFrame]:
        """Yields the parts that earlier runs left, and marks their variants in `done`."""
        for path in sorted(self.path.glob("part-*.parquet")):
            with self._faults():
                part = _read_part(path)
            if part is None or part.schema != schema or part["variant"].null_count():
                raise InputError(f"{path} is damaged; delete it, and its variants will be run again")
            numbers = part["variant"].to_numpy()
            if ((numbers < 0) | (numbers >= len(done))).any() or done[numbers].any():
                raise InputError(f"{path} holds variants that another part has, or that this sweep lacks; delete it")
            done[numbers] = True
            yield part

    def add(self, part: pl.DataFrame) -> None:
        self._write(f"part-{part['variant'][0]:08d}.parquet", _as_parquet(part))
