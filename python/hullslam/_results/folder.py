"""The saved folder, format 1: tables, other files, and a manifest that says which of them hullslam wrote."""

import hashlib
import json
import os
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

import polars as pl

from hullslam._io.atomic import SCRATCH, Writer, exchange, scratch, writing
from hullslam._util.errors import InputError
from hullslam._util.paths import Place, as_path

FORMAT = 1
MANIFEST = "hullslam.json"
_LITTER = (SCRATCH, ".DS_Store", "Thumbs.db", "desktop.ini", ".gitkeep", ".gitignore")


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def read_manifest(folder: Path) -> dict[str, Any]:
    path = folder / MANIFEST
    if not os.path.isfile(path):
        fault = f"has no {MANIFEST}" if os.path.isdir(folder) else "is not a folder"
        raise InputError(f"{folder} {fault}; give a folder that `hullslam run -o` or `result.save` wrote")
    try:
        manifest = json.loads(path.read_bytes())
        version = manifest["format"]
        if isinstance(version, int) and version > FORMAT:
            raise InputError(f"{folder} is in format {version} and this release reads {FORMAT}; upgrade hullslam")
        plain = all(name == Path(name).name and name.strip(".") for name, _ in manifest["files"].items())
        if version != FORMAT or not plain:
            raise ValueError
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"{path} cannot be read ({error.strerror}); check its permissions") from None
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise InputError(f"{path} is damaged or not hullslam's; save the result again, to a new folder") from None
    return dict(manifest)


def read_table(folder: Path, manifest: Mapping[str, Any], name: str) -> pl.DataFrame:
    path = folder / name
    try:
        if path.is_file() and _digest(path) == manifest["files"].get(name):
            with path.open("rb") as file:
                return pl.read_parquet(file)
    except (OSError, pl.exceptions.PolarsError) as error:
        raise InputError(f"{path} cannot be read ({error}); run the case again") from None
    fault = "has changed since it was saved" if path.exists() else "is missing"
    raise InputError(f"{path} {fault}; restore it, or run the case again")


def _ours(folder: Path, coming: Collection[str]) -> list[str]:
    """The files of an earlier result, its manifest first. Refuses a folder in which saving would harm others."""
    if not folder.exists():
        return []
    if not folder.is_dir():
        raise InputError(f"{folder} is a file; give a folder to save to")
    present = sorted(name for name in os.listdir(folder) if not name.startswith(_LITTER))
    if present and MANIFEST not in present:
        raise InputError(
            f"{folder} holds files that hullslam did not write, such as {present[0]!r}; give a new or empty folder"
        )
    listed = [MANIFEST, *read_manifest(folder)["files"]] if present else []
    ours = [name for name in dict.fromkeys(listed) if (folder / name).is_file()]
    for name in coming:
        if name not in ours and os.path.lexists(folder / name):
            raise InputError(f"{folder / name} was not saved with this folder; move it, or save to another folder")
    return ours


def check_folder(place: Place, names: Collection[str]) -> None:
    """Raises what saving these files would, and leaves nothing behind."""
    folder = as_path(place)
    with writing(folder):
        _ours(folder, names)
        with scratch(Path(os.path.realpath(folder))):
            pass


def write_folder(place: Place, files: Mapping[str, Writer], facts: Mapping[str, Any]) -> Path:
    folder = as_path(place)
    with writing(folder):
        target = Path(os.path.realpath(folder))
        with scratch(target) as staged:
            for name, write in files.items():
                write(staged / name)
            manifest = {"format": FORMAT, **facts, "files": {name: _digest(staged / name) for name in files}}
            write_json(manifest, staged / MANIFEST)
            if target.exists():
                # The manifest leaves first and arrives last, so no reader takes half a folder for a whole one.
                exchange(target, staged, [*files, MANIFEST], lambda: _ours(folder, files))
            else:
                target.parent.mkdir(parents=True, exist_ok=True)
                staged.rename(target)
    return folder


def write_json(keys: Mapping[str, Any], path: Path) -> None:
    path.write_bytes(json.dumps(keys, indent=1).encode() + b"\n")


def write_table(table: pl.DataFrame, path: Path) -> None:
    with path.open("wb") as file:
        table.write_parquet(file)
