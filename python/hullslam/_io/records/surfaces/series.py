"""Which files make a series of surfaces, and their times: from a .pvd or .series file, or from a folder."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hullslam._io.records.decoding import read_bytes
from hullslam._io.records.reading_keys import Reading
from hullslam._io.records.surfaces import openfoam_raw
from hullslam._io.records.surfaces.instant import LISTS_OF_PIECES, choose_field, piece_files, surface_errors
from hullslam._io.records.surfaces.vtk_xml import parse_xml
from hullslam._util import limits
from hullslam._util.errors import InputError

_SUFFIXES = (".vtk", ".vtp", ".vtu", ".raw", *LISTS_OF_PIECES)
_NUMBER = r"-?\d+(?:\.\d+)?(?:e[-+]?\d+)?"
_REMEDY = "give a series: a .pvd file, or a folder with a file for each instant"


@dataclass(frozen=True)
class Series:
    label: str
    numbers: tuple[float, ...]
    """The time of each instant, in ascending order and in the files' own unit, or else the number in its name."""
    files: tuple[tuple[Path, ...], ...]
    """The files of each instant."""
    is_timed: bool
    """Whether `numbers` are certainly times."""
    field: str | int | None
    """The field to read, if it is known."""


def refuse_one_instant(label: str, data: bytes) -> None:
    """Refuses the file of a surface where a record is expected."""
    head = data[:1000]
    if head.startswith(b"# vtk") or b"<VTKFile" in head or openfoam_raw.SIGNATURE.match(head):
        raise InputError(f"{label} is a surface at one instant, so it has no time; {_REMEDY}")


def _listed(path: Path) -> list[tuple[float, Path]]:
    data = read_bytes(path, limits.CASE_BYTES)
    with surface_errors(path):
        if path.suffix.lower() == ".series":
            entries = [(entry["time"], entry["name"]) for entry in json.loads(data)["files"]]
        else:
            entries = [(node.get("timestep", 0), node.attrib["file"]) for node in parse_xml(data).iter("DataSet")]
        return [(float(time), path.parent / str(name).replace("\\", "/")) for time, name in entries]


def _entries(folder: Path) -> list[Path]:
    try:
        return sorted(entry for entry in folder.iterdir() if not entry.name.startswith("."))
    except OSError as error:
        raise InputError(f"{folder} cannot be opened ({error.strerror}); check its permissions") from None


def _in_folder(folder: Path) -> Iterator[tuple[str, str, Path]]:
    """The name without its number, the number, and the path of each file of a surface."""
    for entry in _entries(folder):
        if re.fullmatch(_NUMBER, entry.name) and entry.is_dir():
            yield from ((file.stem, entry.name, file) for file in _entries(entry) if file.suffix.lower() in _SUFFIXES)
        elif entry.suffix.lower() in _SUFFIXES:
            # A hyphen after a word joins it to the number, and is no minus sign.
            match = re.fullmatch(rf"(.*?)((?<![^\W_]){_NUMBER}|{_NUMBER[2:]})(\D*)", entry.stem)
            yield (match[1] + match[3]).strip("_-. ") if match else entry.stem, match[2] if match else "0", entry


def _field_of(file: Path) -> str | None:
    """The one field of a file that OpenFOAM names after it, as in p_hull.raw or p_rgh_hull.vtk."""
    match = re.match(r"(p_rgh|[^_]+)_", file.stem)
    return match[1] if match else None


def _choose(folder: Path, files: dict[str, Path], keys: Reading) -> tuple[str, str | int | None]:
    """Of several series in one folder, each given by its name and a file, the one to read and its field."""
    names, wanted = list(files), keys.pressure_column
    fields = {name: _field_of(file) for name, file in files.items()}
    known = sorted({field for field in fields.values() if field})
    if len(known) > 1 and ({"p", "p_rgh", wanted} & set(known)) and None not in fields.values():
        wanted = choose_field(str(folder), known, wanted)
        names = [name for name in names if fields[name] == wanted]
    surfaces = {
        name.removeprefix(f"{fields[name]}_") if fields[name] in ("p", "p_rgh", wanted) else name: name
        for name in names
    }
    chosen = [name for surface, name in surfaces.items() if keys.sheet in (None, surface, name)]
    if len(chosen) != 1:
        raise InputError(f"{folder} holds the surfaces {', '.join(map(repr, surfaces))}; set 'sheet' to one of them")
    return chosen[0], wanted


def _series(path: Path, entries: list[tuple[float, Path]], is_timed: bool, field: str | int | None) -> Series:
    instants: dict[float, list[Path]] = {}
    for number, file in sorted(entries):
        if not abs(number) < 1e15:
            raise InputError(f"{path}: the time of {file.name} is {number}; correct it")
        instants.setdefault(number, []).append(file)
    if len(instants) < 2:
        raise InputError(f"{path} holds a surface at one instant only, so it has no time; {_REMEDY}")
    return Series(str(path), tuple(instants), tuple(map(tuple, instants.values())), is_timed, field)


def find_series(path: Any, keys: Reading) -> Series | None:
    """The series that a path names, or None if it names none."""
    if not isinstance(path, Path):
        return None
    if path.suffix.lower() in (".pvd", ".series") and not path.is_dir():
        return _series(path, _listed(path), True, keys.pressure_column)
    if not path.is_dir():
        return None
    if len(lists := [file for file in _entries(path) if file.suffix.lower() in (".pvd", ".series")]) == 1:
        return find_series(lists[0], keys)
    if not (found := list(_in_folder(path))):
        return None
    name, field = _choose(path, {name: file for name, _, file in found}, keys)
    own = [(number, file) for other, number, file in found if other == name]
    is_timed = any(file.parent != path or not number.isdecimal() for number, file in own)
    return _series(path, [(float(number), file) for number, file in own], is_timed, field)


def all_files(path: Path) -> list[Path]:
    """Every file that a series at this path may read, for a digest of its content. Other paths give none."""
    if path.is_dir():
        files = [file for _, _, file in _in_folder(path)]
        lists = [file for file in _entries(path) if file.suffix.lower() in (".pvd", ".series") and file.is_file()]
        files += [file for listing in lists for file in (listing, *all_files(listing))]
    else:
        files = [file for _, file in _listed(path)] if path.suffix.lower() in (".pvd", ".series") else []
    return [piece for file in files for piece in piece_files(file)]
