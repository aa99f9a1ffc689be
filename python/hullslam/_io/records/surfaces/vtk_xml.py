"""VTK's XML files of surfaces, .vtp and .vtu. meshio, which writes our results, does not read the first kind."""

import base64
import lzma
import re
import zlib
from functools import partial
from xml.etree import ElementTree

import numpy as np

from hullslam._io.records.surfaces.surface import VOLUME_CELLS, Surface, first_number
from hullslam._util import limits
from hullslam._util.arrays import Array

Element = ElementTree.Element


def parse_xml(data: bytes) -> Element:
    if b"<!ENTITY" in data:
        raise ValueError("it declares XML entities, which VTK never writes")
    return ElementTree.fromstring(data)


def _from_base64(text: bytes) -> bytes:
    """VTK encodes a header and its data apart, so padding may stand in the middle."""
    return b"".join(base64.b64decode(part) for part in re.findall(rb"[^=]+=*", b"".join(text.split())))


class _Arrays:
    """Decodes the arrays of one file, which may be text, base64 or raw bytes, and may be compressed."""

    def __init__(self, data: bytes) -> None:
        start = data.find(b"<AppendedData")
        self.root = parse_xml(data if start < 0 else data[:start] + b"</VTKFile>")
        self._data, self._appended = data, data.find(b"_", data.find(b">", start)) + 1
        self._is_raw = b"raw" in data[start : self._appended]
        self._order = ">" if self.root.get("byte_order") == "BigEndian" else "<"
        self._header = self._dtype(self.root.get("header_type", "UInt32"))
        offsets = {int(array.get("offset", 0)) for array in self.root.iter("DataArray")}
        self._ends = sorted({*offsets, data.rfind(b"</AppendedData") - self._appended})

    def _dtype(self, name: str) -> np.dtype[np.generic]:
        if not re.fullmatch(r"U?Int(8|16|32|64)|Float(32|64)", name):
            raise ValueError(f"it has an array of type {name}")
        return np.dtype(name.lower()).newbyteorder(self._order)  # type: ignore[arg-type]

    def _unpacked(self, block: bytes) -> bytes:
        size, compressor = self._header.itemsize, self.root.get("compressor", "")
        count = int(np.frombuffer(block, self._header, 1)[0])
        if not compressor:
            return block[size : size + count]
        if "ZLib" not in compressor and "LZMA" not in compressor:
            raise ValueError(f"it is compressed by {compressor}, and only ZLib and LZMA are read")
        if (count + 3) * size > len(block):
            raise ValueError("an array is cut short")
        _, full, _, *sizes = np.frombuffer(block, self._header, count + 3).tolist()
        if count and not 0 < count * full <= limits.TABLE_BYTES:
            raise ValueError("an array is above the limit of size")
        parts, start = [], (count + 3) * size
        for packed in sizes:
            unpacker = zlib.decompressobj() if "ZLib" in compressor else lzma.LZMADecompressor()
            parts.append(unpacker.decompress(block[start : start + packed], full))
            start += packed
        return b"".join(parts)

    def read(self, array: Element | None) -> Array:
        if array is None:
            raise ValueError("an array is missing")
        dtype, text = self._dtype(array.get("type", "")), (array.text or "").encode()
        if array.get("format", "ascii") == "ascii":
            return np.array(text.split(), dtype=np.float64)
        if array.get("format") == "appended":
            start = int(array.get("offset", 0))
            end = next((end for end in self._ends if end > start), start)
            text = self._data[self._appended + start : self._appended + end]
        is_raw = array.get("format") == "appended" and self._is_raw
        return np.frombuffer(self._unpacked(text if is_raw else _from_base64(text)), dtype)


def _piece(arrays: _Arrays, piece: Element) -> Surface:
    surface = Surface(arrays.read(piece.find("Points/DataArray")).astype(np.float64).reshape(-1, 3))
    for section, fields in (("PointData", surface.point_fields), ("CellData", surface.cell_fields)):
        for array in piece.findall(f"{section}/DataArray"):
            if array.get("NumberOfComponents", "1") == "1" and array.get("type") != "String":
                fields[array.get("Name", "")] = partial(arrays.read, array)
    for kind in ("Verts", "Lines", "Polys", "Strips", "Cells") if surface.cell_fields else ():
        if int(piece.get(f"NumberOf{kind}", 0)):
            indices, ends = (piece.find(f"{kind}/DataArray[@Name='{name}']") for name in ("connectivity", "offsets"))
            surface.cells.append((arrays.read(indices).astype(np.intp), arrays.read(ends).astype(np.intp)))
    if (types := piece.find("Cells/DataArray[@Name='types']")) is not None:
        surface.is_volume = bool(np.isin(arrays.read(types), VOLUME_CELLS).any())
    return surface


def read_xml(data: bytes) -> list[Surface]:
    """The pieces in a file. A damaged file raises the error of whichever decoder finds the damage."""
    arrays = _Arrays(data)
    if (kind := arrays.root.get("type")) not in ("PolyData", "UnstructuredGrid"):
        raise ValueError(f"it holds {kind}, and only PolyData and UnstructuredGrid are read")
    pieces = [_piece(arrays, piece) for piece in arrays.root.iter("Piece") if int(piece.get("NumberOfPoints", 0))]
    for array in arrays.root.findall("*/FieldData/DataArray"):
        if array.get("Name", "").lower() in ("timevalue", "time") and pieces:
            pieces[0].time = first_number(arrays.read(array))
    return pieces
