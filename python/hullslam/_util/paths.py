"""Paths as users give them."""

import os
from pathlib import Path

from hullslam._util.errors import InputError

Place = str | os.PathLike[str]


def as_path(place: Place) -> Path:
    if not isinstance(place, str | os.PathLike) or not os.fspath(place) or "\0" in os.fsdecode(place):
        raise InputError(f"{place!r:.60} is no path; give the name of a file or folder")
    return Path(os.path.expanduser(os.fsdecode(place)))
