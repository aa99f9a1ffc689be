"""OpenFOAM's raw files of surfaces: two lines of comments, and then x, y, z and the values of each face or point."""

import io
import re
from functools import partial

import numpy as np

from hullslam._io.records.surfaces.surface import Surface

SIGNATURE = re.compile(rb"#[ \t]*(\S+)[ \t]+(?:FACE|POINT)_DATA[ \t]+(\d+)")


def read_raw(data: bytes) -> list[Surface]:
    """The surface in a file. A damaged file raises `ValueError`."""
    header = SIGNATURE.match(data)
    comments = [line.lstrip(b"#").split() for line in data[:2000].split(b"\n") if line.startswith(b"#")]
    names = [name.decode(errors="replace") for name in comments[-1]] if comments else []
    if names[:3] != ["x", "y", "z"]:
        if not header:
            raise ValueError("it has no line '# x y z p'")
        names = ["x", "y", "z", header[1].decode(errors="replace")]
    if not re.search(rb"(?m)^[ \t]*[-+.0-9]", data):
        raise ValueError("it has no rows")
    rows = np.loadtxt(io.BytesIO(data), ndmin=2, encoding="latin-1")
    if rows.shape[1] != len(names) or (header and len(rows) != int(header[2])):
        raise ValueError(f"its {len(rows)} rows of {rows.shape[1]} numbers do not match its header")
    return [Surface(rows[:, :3], {name: partial(np.asarray, rows[:, i]) for i, name in enumerate(names) if i > 2})]
