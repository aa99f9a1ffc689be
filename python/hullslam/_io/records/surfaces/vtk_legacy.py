"""VTK's legacy files of surfaces, .vtk, in text or binary. meshio does not read their usual kind, POLYDATA."""

import re
from functools import partial

import numpy as np

from hullslam._io.records.grid import Index
from hullslam._io.records.surfaces.surface import VOLUME_CELLS, Surface, first_number
from hullslam._util.arrays import Array

_TYPES = {
    "float": "f4",
    "double": "f8",
    "char": "i1",
    "unsigned_char": "u1",
    "signed_char": "i1",
    "short": "i2",
    "unsigned_short": "u2",
    "int": "i4",
    "unsigned_int": "u4",
    "long": "i8",
    "unsigned_long": "u8",
    "vtkidtype": "i4",
    "vtktypeint32": "i4",
    "vtktypeint64": "i8",
    "vtktypeuint64": "u8",
}
_CELLS = ("VERTICES", "LINES", "POLYGONS", "TRIANGLE_STRIPS", "CELLS")
_COMPONENTS = {"VECTORS": 3, "NORMALS": 3, "TENSORS": 9, "GLOBAL_IDS": 1, "PEDIGREE_IDS": 1}
_LINE, _METADATA_END = re.compile(rb"\s*([^\n]*)\n?"), re.compile(rb"\n\r?\n|\Z")
_WORD_LINE = re.compile(rb"\n[ \t]*(?!(?i:nan|inf)\b)[A-Za-z_]")


class _Stream:
    def __init__(self, data: bytes) -> None:
        _, self.title, encoding = data[:1000].split(b"\n", 3)[:3]
        self._data, self._is_binary = data, encoding.strip().upper() == b"BINARY"
        self._at = data.index(encoding, data.index(b"\n") + len(self.title)) + len(encoding)

    def words(self) -> list[str]:
        """The words of the next line that has any. The list is empty at the end of the file."""
        while True:
            line = _LINE.match(self._data, self._at)
            assert line
            self._at, words = line.end(), line[1].decode(errors="replace").split()
            if words != ["METADATA"]:
                return words
            end = _METADATA_END.search(self._data, self._at - 1)
            self._at = end.end() if end else len(self._data)

    def is_next(self, word: bytes) -> bool:
        return self._data[self._at : self._at + 40].lstrip().startswith(word)

    def numbers(self, count: int, kind: str) -> Array:
        if not 0 <= count <= len(self._data) - self._at:
            raise ValueError("an array is cut short")
        if kind.lower() not in _TYPES:
            raise ValueError(f"it has an array of type {kind}")
        if self._is_binary:
            values = np.frombuffer(self._data, f">{_TYPES[kind.lower()]}", count, self._at)
            self._at += values.nbytes
            return values
        word = _WORD_LINE.search(self._data, self._at - 1)
        end = word.start() + 1 if word else len(self._data)
        cells = self._data[self._at : end].split(None, count)
        self._at = end - len(cells.pop()) if len(cells) > count else end
        if len(cells) < count:
            raise ValueError("an array is cut short")
        return np.array(cells, dtype=np.float64)


def _cells(stream: _Stream, count: int, size: int) -> tuple[Index, Index]:
    if stream.is_next(b"OFFSETS"):
        ends = stream.numbers(count, stream.words()[1])[1:]
        return stream.numbers(size, stream.words()[1]).astype(np.intp), ends.astype(np.intp)
    # Before version 5, each cell's indices follow their count.
    listed = stream.numbers(size, "int").astype(np.intp)
    if count and size % count == 0 and (listed[:: size // count] == size // count - 1).all():
        starts = np.arange(0, size, size // count)
    else:
        numbers, places = listed.tolist(), [0]
        for _ in range(min(count, size) - 1):
            places.append(places[-1] + max(numbers[places[-1]], 0) + 1)
        starts = np.array(places[:count], dtype=np.intp)
    return np.delete(listed, starts), np.cumsum(listed[starts])


def _arrays(stream: _Stream, words: list[str], count: int) -> dict[str, Array]:
    """The scalars in a section of attributes, for `count` points or cells."""
    key = words[0].upper()
    found: dict[str, Array] = {}
    if key == "FIELD":
        for _ in range(int(words[2])):
            name, components, tuples, kind = stream.words()
            values = stream.numbers(int(components) * int(tuples), kind)
            found |= {name: values} if components == "1" else {}
    elif key == "SCALARS":
        if stream.is_next(b"LOOKUP_TABLE"):
            stream.words()
        components = "".join(words[3:]) or "1"
        values = stream.numbers(count * int(components), words[2])
        found |= {words[1]: values} if components == "1" else {}
    elif key in _COMPONENTS or key == "TEXTURE_COORDINATES":
        stream.numbers(count * (_COMPONENTS.get(key) or int(words[2])), words[-1])
    else:
        raise ValueError(f"it has a section {words[0][:40]!r}, which is not read")
    return {name.replace("%20", " "): values for name, values in found.items()}


def read_legacy(data: bytes) -> list[Surface]:
    """The surface in a file. A damaged file raises `ValueError` or `IndexError`."""
    stream, surface = _Stream(data), Surface(np.empty((0, 3)))
    if (kind := stream.words()[-1].upper()) not in ("POLYDATA", "UNSTRUCTURED_GRID"):
        raise ValueError(f"it holds {kind[:40]}, and only POLYDATA and UNSTRUCTURED_GRID are read")
    fields, count = None, 0
    while words := stream.words():
        if (key := words[0].upper()) == "POINTS":
            surface.points = stream.numbers(3 * int(words[1]), words[2]).astype(np.float64).reshape(-1, 3)
        elif key in _CELLS:
            surface.cells.append(_cells(stream, int(words[1]), int(words[2])))
        elif key == "CELL_TYPES":
            surface.is_volume = bool(np.isin(stream.numbers(int(words[1]), "int"), VOLUME_CELLS).any())
        elif key in ("POINT_DATA", "CELL_DATA"):
            fields, count = surface.point_fields if key == "POINT_DATA" else surface.cell_fields, int(words[1])
        else:
            for name, values in _arrays(stream, words, count).items():
                if fields is not None:
                    fields[name] = partial(np.asarray, values)
                elif name.lower() in ("timevalue", "time"):
                    surface.time = first_number(values)
    return [surface]
