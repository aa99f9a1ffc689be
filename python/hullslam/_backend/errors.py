"""The errors that the core raises."""

from hullslam._core import Buckled as Buckled
from hullslam._core import Refused as Refused
from hullslam._util.errors import InputError


class errors_at:
    """Turns a refusal by the core into an `InputError` that names its place in the case.

    It is a class because a generator is several times as slow, and each slam enters it.
    """

    def __init__(self, place: str) -> None:
        self._place = place

    def __enter__(self) -> None:
        pass

    def __exit__(self, _type: object, error: BaseException | None, _traceback: object) -> None:
        if isinstance(error, Refused):
            raise InputError(f"{self._place}: {error}") from None
