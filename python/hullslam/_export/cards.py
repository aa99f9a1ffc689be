"""The syntax of a deck. CalculiX reads at most 20 characters of a number and 132 of a line."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence
from typing import Literal


def row(*items: str | float) -> str:
    return ",".join(item if isinstance(item, str) else f"{item:.12g}" for item in items)


def rows(items: Sequence[float], per_row: int = 6) -> Iterator[str]:
    return (row(*items[start : start + per_row]) for start in range(0, len(items), per_row))


def comment(text: str) -> list[str]:
    """Writes any text as comment lines of printable ASCII, so that none of it can become a card."""
    plain = text.encode("unicode_escape").decode()
    return textwrap.wrap(plain, 118, initial_indent="** ", subsequent_indent="**   ", break_on_hyphens=False)


def numbered_set(kind: Literal["NSET", "ELSET"], name: str, numbers: Iterable[int]) -> list[str]:
    return [f"*{kind},{kind}={name}", *rows(sorted(set(numbers)), 12)]
