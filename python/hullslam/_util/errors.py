"""The one exception that users meet, and the wording that its messages share."""

import re
from collections.abc import Iterable, Sequence
from difflib import get_close_matches

_TABLES = "panel|load|probe|criterion|material|water|analysis|girder|seaway|optimise"
_LEADING_KEY = re.compile(rf"(?:{_TABLES})(?:\.\w+)*(?=[:, ])")


class InputError(ValueError):
    """Input that hullslam cannot use. The message names the file, key or row, and the remedy.

    Attributes:
        path: The key that the first mistake is about, such as `("panel", 0, "thickness")`. It is empty if the
            mistake is about no key of the case.
        mistakes: An `InputError` for each mistake that was found, with its own `path`.

    Example:
        ```python
        try:
            hullslam.run({"panel": [{"length": 2.4}], "load": []})
        except hullslam.InputError as error:
            for mistake in error.mistakes:
                print(mistake.path, mistake)
        ```
    """

    __module__ = "hullslam"
    _path: tuple[str | int, ...] | None = None
    """Set by `at`."""
    _mistakes: tuple["InputError", ...] = ()

    @property
    def path(self) -> tuple[str | int, ...]:
        if self._mistakes:
            return self._mistakes[0].path
        if self._path is not None:
            return self._path
        # A mistake that is found after the case has been read begins with its key.
        key = _LEADING_KEY.match(str(self))
        return tuple(int(step) if step.isdecimal() else step for step in key[0].split(".")) if key else ()

    @property
    def mistakes(self) -> tuple["InputError", ...]:
        return self._mistakes or (self,)


def at(path: Sequence[str | int], message: str) -> InputError:
    """An error about the key at `path`. In a validator, the path counts from the table that is being checked."""
    error = InputError(message)
    error._path = tuple(path)
    return error


def together(mistakes: Sequence[InputError], message: str) -> InputError:
    """One error that stands for several mistakes."""
    error = InputError(message)
    error._mistakes = tuple(mistakes)
    return error


def suggest(word: str, known: Iterable[str]) -> str:
    """The nearest of the `known` words as a question, or else all of them."""
    names = sorted(known)
    near = get_close_matches(word.lower(), [name.lower() for name in names], n=1)
    if near:
        return f"did you mean {next(name for name in names if name.lower() == near[0])!r}?"
    return f"use one of {', '.join(names)}"
