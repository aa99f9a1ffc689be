"""A criterion and the details of its checks in words, from the description of its kind."""

import json
from collections.abc import Mapping
from typing import Any

from hullslam._report.wording import capitalised, in_words, spaced
from hullslam._results.kinds import Kind


def title_of(name: str, kind: Kind | None) -> str:
    """Returns the name of a kind of load or criterion in words."""
    return (kind and kind.title) or capitalised(spaced(name))


def method_of(kind: Kind) -> str:
    """Returns a check's method or rule clause."""
    return kind.method or kind.about.replace("`", "")


def failure_of(details: Mapping[str, Any], value: float | None) -> str:
    """Returns the reason why a check has no valid answer, or an empty string if it has one."""
    return str(details.get("failure") or ("no value was found" if value is None else ""))


def _detail(key: str, value: Any, kind: Kind) -> str:
    words, unit = kind.details.get(key, (capitalised(spaced(key)), ""))
    if not words or key == "failure" or value is None or (key == "time" and not value):
        return ""
    text = spaced(value) if isinstance(value, str) and key in kind.details else in_words(value, unit, digits=4)
    return f"{words}: {text}"


def details_in_words(details: Mapping[str, Any], kind: Kind) -> str:
    """Writes a check's details in engineering units, as far as its criterion states their units."""
    return "; ".join(filter(None, (_detail(key, value, kind) for key, value in details.items())))


def remarks(details: str | None, value: float | None, kind: Kind) -> str:
    """Writes the `details` column of a check, with the reason for a failure first."""
    parsed = json.loads(details or "{}")
    return "; ".join(filter(None, (capitalised(failure_of(parsed, value)), details_in_words(parsed, kind))))
