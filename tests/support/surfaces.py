"""Writers of surfaces in the forms of CFD programs. `points` has the shape (along, across, 3)."""

import base64
import zlib

import numpy as np


def grid(x, y, z=0.0):
    """A surface whose section, of `y` and `z`, is the same at every x."""
    return np.stack(np.broadcast_arrays(np.asarray(x)[:, None], y, z), axis=-1).astype(float)


def quads(points):
    index = np.arange(points[..., 0].size).reshape(points.shape[:2])
    return np.stack([index[:-1, :-1], index[1:, :-1], index[1:, 1:], index[:-1, 1:]], axis=-1).reshape(-1, 4)


def centres(points):
    return points.reshape(-1, 3)[quads(points)].mean(axis=1)


def raw(places, values, name="p"):
    rows = "".join(f"{x:.9g} {y:.9g} {z:.9g} {p:.9g}\n" for (x, y, z), p in zip(places.tolist(), values, strict=True))
    return f"# {name}  FACE_DATA {len(values)}\n# x y z  {name}\n{rows}".encode()


def legacy(points, values, binary=False, time=None):
    """`values` are those of the faces."""

    def array(numbers, kind):
        numbers = np.ravel(numbers).astype(kind)
        return (numbers.tobytes() if binary else " ".join(map(str, numbers)).encode()) + b"\n"

    faces = quads(points)
    count = len(faces)
    parts = [f"# vtk DataFile Version 2.0\nhull\n{'BINARY' if binary else 'ASCII'}\nDATASET POLYDATA\n"]
    parts += [] if time is None else ["FIELD FieldData 1\nTimeValue 1 1 double\n", array([time], ">f8")]
    parts += [f"POINTS {points[..., 0].size} double\n", array(points, ">f8")]
    parts += [f"POLYGONS {count} {5 * count}\n", array(np.c_[np.full(count, 4), faces], ">i4")]
    parts += [f"CELL_DATA {count}\nVECTORS U float\n", array(np.zeros((count, 3)), ">f4")]
    parts += ["SCALARS p double\nLOOKUP_TABLE default\n", array(values, ">f8")]
    return b"".join(part.encode() if isinstance(part, str) else part for part in parts)


def vtp(points, values, appended=False):
    """`values` are those of the faces. Appended arrays are raw and compressed; others are in base64."""
    blocks = []

    def array(name, numbers, kind, components=1):
        data = np.ravel(numbers).astype(kind.lower()).tobytes()
        tag = f'<DataArray type="{kind}" Name="{name}" NumberOfComponents="{components}"'
        if not appended:
            return (
                f'{tag} format="binary">{base64.b64encode(np.uint32(len(data)).tobytes() + data).decode()}</DataArray>'
            )
        offset, packed = sum(map(len, blocks)), zlib.compress(data, 1)
        blocks.append(np.array([1, len(data), len(data), len(packed)], "u4").tobytes() + packed)
        return f'{tag} format="appended" offset="{offset}"/>'

    faces = quads(points)
    compressor = 'compressor="vtkZLibDataCompressor"' if appended else ""
    text = (
        f'<VTKFile type="PolyData" byte_order="LittleEndian" {compressor}><PolyData>'
        f'<Piece NumberOfPoints="{points[..., 0].size}" NumberOfPolys="{len(faces)}">'
        f"<Points>{array('Points', points, 'Float64', 3)}</Points><Polys>{array('connectivity', faces, 'Int32')}"
        f"{array('offsets', 4 * np.arange(1, len(faces) + 1), 'Int32')}</Polys>"
        f"<CellData>{array('p', values, 'Float64')}</CellData></Piece></PolyData>"
    ).encode()
    tail = b'<AppendedData encoding="raw">\n_' + b"".join(blocks) + b"\n</AppendedData>" if appended else b""
    return text + tail + b"</VTKFile>"


def write_pvd(folder, instants, suffix=".vtp"):
    """`instants` gives pairs of a time and a file's content."""
    entries = []
    for k, (time, data) in enumerate(instants):
        (folder / f"hull_{k}{suffix}").write_bytes(data)
        entries.append(f'<DataSet timestep="{time}" file="hull_{k}{suffix}"/>')
    (path := folder / "hull.pvd").write_text(
        f'<VTKFile type="Collection"><Collection>{"".join(entries)}</Collection></VTKFile>'
    )
    return path


def write_time_folders(folder, instants, name="p_hull.raw"):
    for time, data in instants:
        (folder / f"{time:g}").mkdir(exist_ok=True)
        (folder / f"{time:g}" / name).write_bytes(data)
    return folder
