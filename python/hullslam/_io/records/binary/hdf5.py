"""HDF5 files, read by h5py. MAT files of version 7.3 and netCDF-4 files are HDF5 too."""

import io
from contextlib import suppress
from pathlib import Path
from typing import Any

from hullslam._io.records.binary.channels import Channel, array_channels, scalar

_MAX_TEXT = 200


def _attributes(node: Any) -> dict[str, Any]:
    found = {}
    for key in node.attrs:
        # h5py cannot read attributes of some types, and none of those is a unit or a rate.
        with suppress(OSError, TypeError):
            found[key] = scalar(node.attrs[key])
    return found


def channels(path: Path, data: bytes) -> list[Channel]:
    """The numeric datasets. A dataset with one value counts as an attribute of its group."""
    import h5py

    file, nodes = h5py.File(io.BytesIO(data)), {}
    file.visititems(lambda name, node: None if name.startswith("#") else nodes.update({name: node}))
    shared = {name: _attributes(node) for name, node in {"": file, **nodes}.items() if isinstance(node, h5py.Group)}
    arrays = []
    for name, node in nodes.items():
        # The values of an external or virtual dataset lie in other files, which the user did not name.
        if not isinstance(node, h5py.Dataset) or node.shape is None or node.external or node.is_virtual:
            continue
        group, _, key = name.rpartition("/")
        attributes = _attributes(node)
        if attributes.get("MATLAB_class") == "char":
            shared[group][key] = "".join(map(chr, node[()].ravel())) if node.size < _MAX_TEXT else ""
        elif node.size == 1:
            shared[group][key] = scalar(node[()])
        elif "not a netCDF variable" not in str(attributes.get("NAME")):
            arrays.append((group, key, node, attributes))
    found = []
    for group, key, node, attributes in arrays:
        parts = group.split("/")
        for depth in range(len(parts), -1, -1):
            attributes |= {k: v for k, v in shared["/".join(parts[:depth])].items() if k not in attributes}
        found += array_channels(group, key, node, attributes)
    return found
