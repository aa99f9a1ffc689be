"""Universal files with data sets of type 58, in text or binary, read by pyuff."""

from pathlib import Path
from typing import Any

from hullslam._io.records.binary.channels import Channel, array_channels
from hullslam._util.errors import InputError

# The format's codes: a general function or a time response, over an unknown or general quantity or over time.
_FUNCTIONS, _ABSCISSAS = (0, 1), (0, 1, 17)


def _text(value: str) -> str:
    return "" if value.strip().upper() == "NONE" else value.strip()


def _channels(path: Path, number: int, record: dict[str, Any]) -> list[Channel]:
    name = _text(record["id1"]) or _text(record["rsp_ent_name"]) or f"set {number}"
    count = record["num_pts"]
    if len(record["data"]) < count:
        raise InputError(f"{path}: {name!r} has {len(record['data'])} of its {count} samples; save it again")
    # Each data set has times of its own, so each is a group.
    group, time_unit = f"set {number}", _text(record["abscissa_axis_units_lab"])
    return [
        *array_channels(group, "time", record["x"][:count], {"unit": time_unit}),
        *array_channels(group, name, record["data"][:count], {"unit": _text(record["ordinate_axis_units_lab"])}),
    ]


def channels(path: Path, data: bytes) -> list[Channel]:
    """The real functions of time. Spectra and all other data sets are left out."""
    from pyuff import UFF

    file, found = UFF(str(path)), []
    indices = [index for index, kind in enumerate(file.get_set_types()) if kind == 58]
    for number, index in enumerate(indices, 1):
        record = file.read_sets(index)
        is_history = record["func_type"] in _FUNCTIONS and record["abscissa_spec_data_type"] in _ABSCISSAS
        if is_history and record["data"].dtype.kind == "f":
            found += _channels(path, number, record)
    return found
