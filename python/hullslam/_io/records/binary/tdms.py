"""National Instruments' TDMS files, read by npTDMS."""

import io
from pathlib import Path
from typing import Any

from hullslam._io.records.binary.channels import Channel
from hullslam._util.errors import InputError


def _channel(file: Any, group: Any, channel: Any) -> Channel:
    attributes = dict(channel.properties)
    for owner in (group, file):
        attributes |= {key: value for key, value in owner.properties.items() if key not in attributes}
    # LabVIEW writes an interval of 1 for an array that has no times.
    if attributes.get("wf_increment") == 1 and "wf_xunit_string" not in attributes:
        del attributes["wf_increment"]
    return Channel(group.name, channel.name, len(channel), lambda count: channel.read_data(0, count), attributes)


def channels(path: Path, data: bytes) -> list[Channel]:
    """The numeric channels, with the file's own scaling applied."""
    from nptdms import TdmsFile

    file = TdmsFile.open(io.BytesIO(data))
    if file.file_status.incomplete_final_segment:
        raise InputError(f"{path} is a TDMS file that is cut short; copy it again, or repair it in LabVIEW")
    return [
        _channel(file, group, channel)
        for group in file.groups()
        for channel in group.channels()
        if len(channel) > 1 and channel.dtype.kind in "fiuM"
    ]
