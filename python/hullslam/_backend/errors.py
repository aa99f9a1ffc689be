"""The errors that the core raises."""

from collections.abc import Iterator
from contextlib import contextmanager

from hullslam._core import Buckled as Buckled
from hullslam._core import Refused as Refused
from hullslam._util.errors import InputError


@contextmanager
def errors_at(place: str) -> Iterator[None]:
    """Turns a refusal by the core into an `InputError` that names its place in the case."""
    try:
        yield
    except Refused as error:
        raise InputError(f"{place}: {error}") from None
