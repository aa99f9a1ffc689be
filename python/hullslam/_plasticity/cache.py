"""Results that a thread has already computed. Identical panels share a thread, and the thread ends with the run."""

import threading
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

Answer = TypeVar("Answer")

_thread = threading.local()


def cached(key: Hashable, solve: Callable[[], Answer], most: int = 4096) -> Answer:
    """Returns `solve()`. `key` must fix the result to the last digit, so that none depends on the number of threads.

    A thread keeps `most` results of each kind. A dent holds its shape, so fewer of those are kept.
    """
    answers: dict[Hashable, Any] = vars(_thread).setdefault(f"answers {most}", {})
    if key not in answers:
        if len(answers) >= most:
            del answers[next(iter(answers))]
        answers[key] = solve()
    found: Answer = answers[key]
    return found
