"""MAT files up to version 7, read by SciPy."""

import io
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from hullslam._io.records.binary.channels import Channel, array_channels, scalar
from hullslam._util import limits
from hullslam._util.errors import InputError


def _in_struct(group: str, members: Mapping[str, Any], inherited: Mapping[str, Any]) -> list[Channel]:
    """The arrays in a struct and in the structs within it. Its numbers and texts are their attributes."""
    members = {key: scalar(value) for key, value in members.items() if not key.startswith("__")}
    attributes = {key: value for key, value in members.items() if isinstance(value, str | int | float)}
    attributes |= {key: value for key, value in inherited.items() if key not in attributes}
    found = []
    for key, value in members.items():
        if isinstance(value, list) or (isinstance(value, np.ndarray) and value.dtype.kind == "O"):
            value = {f"{key} {k}": item for k, item in enumerate(value, 1)}
            found += _in_struct(group, value, attributes)
        elif isinstance(value, Mapping):
            found += _in_struct(f"{group}/{key}".lstrip("/"), value, attributes)
        elif isinstance(value, np.ndarray) and not value.dtype.names:
            found += array_channels(group, key, value, attributes)
    return found


def channels(path: Path, data: bytes) -> list[Channel]:
    from scipy.io import loadmat, whosmat

    if (count := sum(math.prod(shape) for _, shape, _ in whosmat(io.BytesIO(data)))) > limits.TABLE_BYTES // 8:
        raise InputError(f"{path} holds {count:,} numbers, which is above the limit; save the part that you need")
    return _in_struct("", loadmat(io.BytesIO(data), simplify_cells=True), {})
