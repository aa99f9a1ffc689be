"""A criterion and the details of its checks in words, from the description of its kind."""

import json
import re
from collections.abc import Collection, Mapping
from typing import Any

from hullslam._report.wording import capitalised, in_words, spaced
from hullslam._results.kinds import Kind

_UNIT_BY_LAST_WORD = {"time": "s", "stress": "Pa", "pressure": "Pa", "thickness": "m", "deflection": "m"}
"""Details are in SI, so these names tell the unit of a detail whose criterion does not state it."""
# Text in quotes, an entry of a list such as load.0, and a key or a kind such as analysis.time_step.
_CODE = re.compile(
    r"""("[^"]*"|(?<!\w)'[^']*')|\b(load|panel|probe|criterion)\.(\d+)\b(\.[a-z][a-z_.\d]*[a-z\d])?"""
    r"""|(?<![\w./\\-])((?:(?:analysis|water|material|girder|seaway)\.)[a-z_.]*[a-z]|[a-z]+(?:_[a-z]+)+)(?![\w/-]|\.\w)"""
)


def without_code_names(message: str, names: Collection[str] = ()) -> str:
    """Rewrites the keys and kinds in a message as words. Lists count from 1, and the users' `names` stay."""

    def in_place(match: re.Match[str]) -> str:
        if match[1] or match[0] in names:
            return match[0]
        if match[2]:
            key = re.sub(r"(?<=\.)\d+", lambda index: str(int(index[0]) + 1), match[4] or "")
            return f"{match[2]} {int(match[3]) + 1}" + (f", {spaced(key.replace('.', ' '))}," if key else "")
        return spaced(match[0].replace(".", " "))

    text = _CODE.sub(in_place, message).replace("`", "").replace(",:", ":")
    return text if text.partition(" ")[0] in names else capitalised(text)


def title_of(name: str, kind: Kind | None) -> str:
    """Returns the name of a kind of load or criterion in words."""
    return (kind and kind.title) or capitalised(spaced(name))


def method_of(kind: Kind) -> str:
    """Returns a check's method or rule clause."""
    return kind.method or without_code_names(kind.about)


def failure_of(details: Mapping[str, Any], value: float | None) -> str:
    """Returns the reason why a check has no valid answer, or an empty string if it has one."""
    return str(details.get("failure") or ("no value was found" if value is None else ""))


def _detail(key: str, value: Any, kind: Kind) -> str:
    unit_by_name = kind.key_units.get(key) or _UNIT_BY_LAST_WORD.get(key.rpartition("_")[2], "")
    words, unit = kind.details.get(key, (spaced(key), unit_by_name))
    if not words or key == "failure" or value is None or (key == "time" and not value):
        return ""
    text = spaced(value) if isinstance(value, str) and key in kind.details else in_words(value, unit, digits=4)
    has_unknown_unit = not (key in kind.details or unit or isinstance(value, str | bool))
    return f"{capitalised(words)}: {text}" + " (SI)" * has_unknown_unit


def details_in_words(details: Mapping[str, Any], kind: Kind) -> str:
    """Writes a check's details in engineering units, as far as its criterion states their units."""
    return "; ".join(filter(None, (_detail(key, value, kind) for key, value in details.items())))


def remarks(details: str | None, value: float | None, kind: Kind) -> str:
    """Writes the `details` column of a check, with the reason for a failure first."""
    parsed = json.loads(details or "{}")
    return "; ".join(filter(None, (without_code_names(failure_of(parsed, value)), details_in_words(parsed, kind))))
