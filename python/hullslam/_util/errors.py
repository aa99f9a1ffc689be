"""The one exception that users meet, and the wording that its messages share."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Input that hullslam cannot use. The message names the file, key or row, and the remedy."""

    __module__ = "hullslam"


def suggest(word: str, known: Iterable[str]) -> str:
    """The nearest of the `known` words as a question, or else all of them."""
    names = sorted(known)
    near = get_close_matches(word.lower(), [name.lower() for name in names], n=1)
    if near:
        return f"did you mean {next(name for name in names if name.lower() == near[0])!r}?"
    return f"use one of {', '.join(names)}"
