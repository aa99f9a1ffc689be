"""The files that the page may read: those that the served case names, and uploads."""

import os
import re
from collections.abc import AsyncIterator, Iterator
from copy import deepcopy
from pathlib import Path
from typing import Any

from hullslam import InputError

MAX_UPLOAD_BYTES = 100_000_000
MAX_TOTAL_BYTES = 1_000_000_000
Keys = dict[str, Any]
_Slot = tuple[Any, Any, tuple[str | int, ...]]
"""A table or list, a key or index in it, and the path of that key in the case."""

_FILE_KEYS = {("panel",), ("girder", "stations"), ("girder", "moments")}
_FILE_KEYS |= {("seaway", key) for key in ("motions", "stations", "seas")}
_TEXT_KEYS = {"kind", "panels", "name", "decimal", "sheet", "time", "pressure", "x", "y"}
"""These keys of a load or a criterion name no file. Any other text may, since a plugin can read what it likes."""


class RefusedFile(InputError):
    """A key names a file that the page may not read."""

    def __init__(self, message: str, path: tuple[str | int, ...] = ()) -> None:
        super().__init__(message)
        self._key = path

    @property
    def path(self) -> tuple[str | int, ...]:
        return self._key


def _texts(node: Any, path: tuple[str | int, ...] = ()) -> Iterator[_Slot]:
    items = node.items() if isinstance(node, dict) else enumerate(node) if isinstance(node, list) else ()
    for key, value in items:
        if isinstance(value, str):
            yield node, key, (*path, key)
        else:
            yield from _texts(value, (*path, key))


def _is_file_key(path: tuple[str | int, ...], text: str) -> bool:
    if path == ("seaway", "seas") and text == "north_atlantic":
        return False
    return path in _FILE_KEYS or (path[0] == "load" and path[2:] == ("file",))


def _may_name_a_file(path: tuple[str | int, ...]) -> bool:
    is_text = next(step for step in reversed(path) if isinstance(step, str)) in _TEXT_KEYS
    return path[0] in ("load", "criterion") and not is_text


def _existing(folder: Path, text: str) -> Path | None:
    places = (
        folder / os.path.expanduser(name) for name in (text, text.replace("\\", "/")) if name and "\0" not in name
    )
    return next((place for place in places if os.path.lexists(place)), None)


class CaseFiles:
    def __init__(self, case: Keys, folder: Path, scratch: Path) -> None:
        self._scratch, self._uploaded_bytes = scratch, 0
        self.uploads: dict[str, Path] = {}
        self._own = {
            table[key]: _existing(folder, table[key]) or folder / table[key]
            for table, key, path in _texts(case)
            if _is_file_key(path, table[key]) or (_may_name_a_file(path) and _existing(folder, table[key]))
        }

    def path_of(self, name: str, key: tuple[str | int, ...] = ()) -> Path:
        """The place of an upload or of one of the case's own files."""
        found = self.uploads.get(name) or self._own.get(name)
        # A case that was downloaded from this page has its own files' full paths.
        found = found or next((own for own in self._own.values() if str(own) == name), None)
        if found is None:
            place = f"{'.'.join(map(str, key))}: " if key else ""
            remedy = "upload it under Files, or start the page with a case that names it"
            raise RefusedFile(f"{place}the page may not read {name[:80]!r}; {remedy}", key)
        return found

    def resolved(self, case: Keys, keep_uploads: bool = False) -> Keys:
        """A copy of the case with the full path of each file. It refuses a file that the page may not read."""
        case = deepcopy(case)
        for table, key, path in _texts(case):
            text = table[key]
            is_known = text in self.uploads or text in self._own
            if _is_file_key(path, text) or (_may_name_a_file(path) and (is_known or _existing(Path.cwd(), text))):
                table[key] = text if keep_uploads and text in self.uploads else str(self.path_of(text, path))
        return case

    def without_paths(self, message: str) -> str:
        """A message in which each upload has the name that the user knows."""
        for name, place in self.uploads.items():
            message = message.replace(str(place), name)
        return message

    async def upload(self, given: str, chunks: AsyncIterator[bytes]) -> str:
        """Stores an upload, whole or not at all, and returns the name by which a case refers to it."""
        name = re.sub(r'[\x00-\x1f\x7f<>:"|?*~]', "_", re.split(r"[/\\]", given)[-1]).strip(". ")[-60:] or "record"
        if name.lower().endswith((".pvd", ".series")):
            raise InputError(f"{name} lists other files; start the page with a case that names it")
        # Each upload has a new folder, so that a run which is reading an earlier one is not disturbed.
        folder = self._scratch / os.urandom(8).hex()
        folder.mkdir()
        size, place = 0, folder / name
        try:
            with place.open("wb") as file:
                async for chunk in chunks:
                    size += len(chunk)
                    if size > MAX_UPLOAD_BYTES or self._uploaded_bytes + size > MAX_TOTAL_BYTES:
                        limits = f"{MAX_UPLOAD_BYTES // 10**6} MB a file and {MAX_TOTAL_BYTES // 10**6:,} MB in all"
                        raise InputError(f"{name} is over the page's limit of {limits}; name it in a case file instead")
                    file.write(chunk)
        except BaseException:
            place.unlink(missing_ok=True)
            raise
        self._uploaded_bytes += size
        self.uploads[name] = place
        return name
