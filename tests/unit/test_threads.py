"""The caller of the thread pool gets every result, the first error and each step of the progress."""

import threading

import pytest

from hullslam._backend import threads
from hullslam._backend.threads import parallel_map


@pytest.fixture(autouse=True)
def no_polling(monkeypatch):
    """A caller that is not woken then waits for a minute, instead of noticing by itself."""
    monkeypatch.setattr(threads, "POLL_SECONDS", 60)


@pytest.mark.parametrize("count", [0, 1, 50])
def test_results_come_in_order_with_or_without_progress(count):
    steps = []
    for progress in (None, lambda *step: steps.append(step)):
        assert parallel_map(str, range(count), 3, progress) == [str(item) for item in range(count)]
    assert steps == [(done, count) for done in range(1, count + 1)]


def test_an_error_is_raised_while_later_items_still_run():
    released, finished = threading.Event(), threading.Event()

    def job(item):
        if item == 0:
            raise ZeroDivisionError
        released.wait(30)
        finished.set()

    with pytest.raises(ZeroDivisionError):
        parallel_map(job, range(2), 2)
    assert not finished.is_set()
    released.set()
