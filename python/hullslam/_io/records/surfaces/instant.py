"""The places and pressures of one instant, from files in any of the formats of surfaces."""

import lzma
import re
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from xml.etree.ElementTree import ParseError

import numpy as np

from hullslam._io.records.decoding import read_bytes
from hullslam._io.records.headings import Column
from hullslam._io.records.raw_table import MARKER
from hullslam._io.records.surfaces.openfoam_raw import read_raw
from hullslam._io.records.surfaces.surface import Surface
from hullslam._io.records.surfaces.vtk_legacy import read_legacy
from hullslam._io.records.surfaces.vtk_xml import parse_xml, read_xml
from hullslam._util import limits
from hullslam._util.arrays import Array
from hullslam._util.errors import InputError

LISTS_OF_PIECES = (".vtm", ".pvtp", ".pvtu")


@dataclass(frozen=True)
class Instant:
    places: Array
    """The x, y and z of each value."""
    values: Array
    """They are NaN where the file marks a value as missing."""
    field: str
    fields: list[str]
    """The names of all the scalars in the files."""
    time: float | None
    """The time that the files state."""


@contextmanager
def surface_errors(path: Path) -> Iterator[None]:
    """Turns what the decoders raise for a damaged file into an `InputError`."""
    try:
        with np.errstate(all="ignore"):
            yield
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, OverflowError, ParseError, zlib.error, lzma.LZMAError) as error:
        cause = str(error).partition("\n")[0][:160]
        raise InputError(f"{path} cannot be read as a surface ({cause}); export it again") from None


def piece_files(path: Path) -> list[Path]:
    """The files that a list of pieces names. Any other file stands for itself."""
    if path.suffix.lower() not in LISTS_OF_PIECES:
        return [path]
    with surface_errors(path):
        nodes = parse_xml(read_bytes(path, limits.CASE_BYTES)).iter()
        return [path.parent / name for node in nodes if (name := node.get("file") or node.get("Source"))]


def _surfaces(path: Path) -> list[Surface]:
    data = read_bytes(path, limits.TABLE_BYTES)
    read = read_legacy if data.startswith(b"# vtk") else read_xml if b"<VTKFile" in data[:1000] else read_raw
    surfaces = read(data)
    if any(surface.is_volume for surface in surfaces):
        raise InputError(f"{path} holds a volume mesh; export the surface of the hull alone")
    return [surface for surface in surfaces if len(surface.points)]


def choose_field(label: str, names: Sequence[str], wanted: str | int | None) -> str:
    """The field that the key `pressure` names, or else the one that is the pressure."""
    if isinstance(wanted, str):
        found = [name for name in names if name == wanted]
        found = found or [name for name in names if wanted.casefold() in (name.casefold(), Column(name).stem)]
        wanted = int(wanted) if not found and re.fullmatch(r"[0-9]{1,9}", wanted) else wanted
    if isinstance(wanted, int):
        found = list(names[wanted : wanted + 1])
    elif wanted is None:
        found = [name for name in names if Column(name).stem in ("p", "pressure", "static pressure")]
        found = found or [name for name in names if Column(name).is_pressure] or list(names)
    if len(found) != 1:
        fault = "no one field is clearly the pressure" if wanted is None else f"there is no field {wanted!r}"
        raise InputError(f"{label}: {fault}; set 'pressure' to one of its scalars ({', '.join(names[:24]) or 'none'})")
    return found[0]


def read_instant(files: Sequence[Path], wanted: str | int | None) -> Instant:
    places, values, time = [], [], None
    fields: list[str] = []
    for path in (piece for file in files for piece in piece_files(file)):
        with surface_errors(path):
            for surface in _surfaces(path):
                fields = fields or surface.names
                wanted = choose_field(str(path), surface.names, wanted)
                own_places, own = surface.sampled(wanted)
                own = np.where(np.abs(own) < MARKER, own, np.nan).astype(np.float64)
                if mask := surface.point_fields.get("vtkValidPointMask"):
                    own = own if wanted in surface.cell_fields else np.where(mask() == 0, np.nan, own)
                if not (np.abs(own_places) < 1e9).all():
                    raise ValueError("a coordinate is not a finite number")
                places.append(own_places)
                values.append(own)
                time = surface.time if time is None else time
    if not sum(map(len, places)):
        raise InputError(f"{files[0]} holds no points; export the surface of the hull at every instant")
    return Instant(np.concatenate(places), np.concatenate(values), str(wanted), fields, time)
