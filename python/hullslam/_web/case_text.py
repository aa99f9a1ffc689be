"""A case as the text of a file, and as data that a browser can hold."""

import codecs
import json
import math
import tomllib
from collections.abc import Iterable
from typing import Any

import tomli_w

from hullslam import InputError
from hullslam._web.case_files import Keys

EXAMPLE: Keys = {
    "title": "Forward bottom",
    "material": {"grade": "AH36"},
    "panel": [
        {
            "name": "bottom",
            "length": "2.4 m",
            "breadth": "2.8 m",
            "thickness": "15 mm",
            "longitudinals": {"count": 3, "profile": "T 250x10 + 100x15"},
        }
    ],
    "load": [{"kind": "half_sine", "peak": "150 kPa", "duration": "30 ms"}],
    "criterion": [{"kind": "von_mises"}, {"kind": "buckling"}],
    "optimise": {
        "thickness": {"from": "8 mm", "to": "20 mm", "step": "0.5 mm"},
        "longitudinals": {"count": [2, 3, 4], "profile": "HP"},
    },
}


def for_json(value: Any) -> Any:
    """The same data with dates and numbers that are not finite as text, since JSON has neither."""
    if isinstance(value, dict):
        return {key: for_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [for_json(item) for item in value]
    is_plain = isinstance(value, str | int | None) or (isinstance(value, float) and math.isfinite(value))
    return value if is_plain else str(value)


def parse_case(data: bytes) -> Keys:
    try:
        text = data.decode("utf-16" if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig")
    except UnicodeDecodeError:
        text = data.decode("cp1252", "replace")
    try:
        keys: Keys = for_json(json.loads(text) if text.lstrip().startswith("{") else tomllib.loads(text))
    except (ValueError, RecursionError) as error:
        raise InputError(f"the file is not a case in TOML or JSON ({error}); correct it, and open it again") from None
    return keys


def _without_nulls(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _without_nulls(item) for key, item in value.items() if item is not None}
    return [_without_nulls(item) for item in value] if isinstance(value, list) else value


def as_toml(case: Keys, uploads: Iterable[str]) -> bytes:
    """The text of a case file. A comment names each upload that the case uses."""
    try:
        text = tomli_w.dumps(_without_nulls(case))
    except TypeError:
        raise InputError("a list in the case has an empty entry, which TOML cannot hold; remove it") from None
    notes = [f"# Keep {name} in the same folder as this file.\n" for name in uploads if f'"{name}"' in text]
    return "".join([*notes, text]).encode(errors="replace")
