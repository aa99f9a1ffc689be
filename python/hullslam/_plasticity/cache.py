"""Answers that a thread has already found. Like panels share a thread, and it ends with the run."""

import threading
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

Answer = TypeVar("Answer")

_MAX_ANSWERS = 4096
_thread = threading.local()


def cached(key: Hashable, solve: Callable[[], Answer]) -> Answer:
    """`key` must fix the answer to the last digit, so that no result depends on the number of threads."""
    answers: dict[Hashable, Any] = vars(_thread).setdefault("answers", {})
    if key not in answers:
        if len(answers) >= _MAX_ANSWERS:
            del answers[next(iter(answers))]
        answers[key] = solve()
    found: Answer = answers[key]
    return found
