"""Results that a thread has already computed. Identical panels share a thread, and the thread ends with the run."""

import threading
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

Answer = TypeVar("Answer")

# A whole panel's dent holds its shape, which can take some megabytes, so few of those are kept.
_MAX_ANSWERS = {False: 4096, True: 8}
_thread = threading.local()


def cached(key: Hashable, solve: Callable[[], Answer], is_large: bool = False) -> Answer:
    """Returns `solve()`. `key` must fix the result to the last digit, so that none depends on the number of threads."""
    answers: dict[Hashable, Any] = vars(_thread).setdefault(f"answers {is_large}", {})
    if key not in answers:
        if len(answers) >= _MAX_ANSWERS[is_large]:
            del answers[next(iter(answers))]
        answers[key] = solve()
    found: Answer = answers[key]
    return found
