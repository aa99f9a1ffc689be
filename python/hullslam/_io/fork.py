"""All that deals with `fork`.

The threads of polars do not survive `fork`, and it cannot start others, so in a forked child a call that needs them
never returns. Such a child hands those calls to a fresh interpreter, which ends when the child does. Locks that a
thread of the parent held would stay locked in the child, so each process keeps its own.
"""

import functools
import io
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, Generic, ParamSpec, TypeVar

import polars as pl

from hullslam._util.errors import InputError

Arguments = ParamSpec("Arguments")
Out = TypeVar("Out")

_START = "import sys; sys.path[:] = sys.argv[1:]; from hullslam._io.fork import serve; serve()"
# Linux's PF_FORKNOEXEC, in the ninth field of a process's status.
_FORKED_FLAG = 0x40
_TRIAL_SECONDS = 3.0


def _started_by_fork() -> bool:
    try:
        return bool(int(Path("/proc/self/stat").read_bytes().rpartition(b")")[2].split()[6]) & _FORKED_FLAG)
    except (OSError, ValueError, IndexError):
        return False


# The parent may have used polars without ever importing this module.
_UNFORKED = None if _started_by_fork() else os.getpid()


class PerProcess(Generic[Out]):
    """A value, such as a lock, that a forked child makes anew."""

    def __init__(self, make: Callable[[], Out]) -> None:
        self._make = make
        self._values: dict[int, Out] = {}

    def get(self) -> Out:
        process = os.getpid()
        return self._values[process] if process in self._values else self._values.setdefault(process, self._make())


class _Pickler(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        """Keeps the attributes that were set on a frame, which its own pickle drops."""
        if type(value) is pl.DataFrame and (marks := {k: v for k, v in vars(value).items() if k != "_df"}):
            return _marked, (value.clone(), marks)
        return NotImplemented


def _marked(frame: pl.DataFrame, marks: dict[str, Any]) -> pl.DataFrame:
    vars(frame).update(marks)
    return frame


class _Interpreter:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._process: subprocess.Popen[bytes] | None = None

    def ask(self, request: bytes) -> tuple[Any, BaseException | None]:
        with self._lock:
            try:
                process = self._process = self._process or subprocess.Popen(
                    [sys.executable, "-c", _START, *map(str, sys.path)],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    start_new_session=True,
                )
                assert process.stdin and process.stdout
                pickle.dump(request, process.stdin)
                process.stdin.flush()
                answer: tuple[Any, BaseException | None] = pickle.load(process.stdout)
                return answer
            except BaseException as error:
                if self._process:
                    self._process.kill()
                    self._process.wait()
                    self._process = None
                if isinstance(error, OSError | EOFError | pickle.UnpicklingError):
                    fault = f"a forked process reads and writes tables through {sys.executable}, which failed"
                    raise InputError(f'{fault} ({error}); start processes with "spawn"') from error
                raise


_INTERPRETER = PerProcess(_Interpreter)


def forked() -> bool:
    return os.getpid() != _UNFORKED


def _call_unforked(function: Callable[Arguments, Out], /, *args: Arguments.args, **keys: Arguments.kwargs) -> Out:
    _Pickler(request := io.BytesIO(), pickle.HIGHEST_PROTOCOL).dump((os.getcwd(), function, args, keys))
    found: Out
    found, error = _INTERPRETER.get().ask(request.getvalue())
    if error is not None:
        raise error
    return found


def fork_safe(function: Callable[Arguments, Out]) -> Callable[Arguments, Out]:
    """Decorates a module-level function that needs the threads of polars. Its arguments and result must pickle."""

    @functools.wraps(function)
    def call(*args: Arguments.args, **keys: Arguments.kwargs) -> Out:
        return _call_unforked(call, *args, **keys) if forked() else function(*args, **keys)

    return call


def fork_safe_if_possible(function: Callable[Arguments, Out]) -> Callable[Arguments, Out]:
    """As `fork_safe`, but the call stays in this process if another interpreter cannot rebuild its arguments.

    That is so for a class from a script or a notebook.
    """

    @functools.wraps(function)
    def call(*args: Arguments.args, **keys: Arguments.kwargs) -> Out:
        if forked():
            with suppress(AttributeError, ImportError, TypeError, pickle.PicklingError):
                return _call_unforked(call, *args, **keys)
        return function(*args, **keys)

    return call


def refuse_if_polars_hangs() -> None:
    """Raises an `InputError` in place of hanging, before work such as drawing that no other interpreter can do."""
    if forked():
        trial = threading.Thread(target=lambda: pl.DataFrame({"x": [2, 1]}).sort("x"), daemon=True)
        trial.start()
        trial.join(_TRIAL_SECONDS)
        if trial.is_alive():
            raise InputError('polars cannot work in this forked process; plot in its parent, or start it with "spawn"')


def serve() -> None:
    """The main loop of the fresh interpreter: it answers pickled calls on standard input."""
    answers, sys.stdout = sys.stdout.buffer, sys.stderr
    while True:
        try:
            request = pickle.load(sys.stdin.buffer)
        except (EOFError, pickle.UnpicklingError):
            return
        answer: tuple[Any, Exception | None]
        try:
            folder, call, args, keys = pickle.loads(request)
            os.chdir(folder)
            answer = call(*args, **keys), None
        except Exception as error:
            answer = None, error
        try:
            pickle.dump(answer, answers, pickle.HIGHEST_PROTOCOL)
            answers.flush()
        except BrokenPipeError:
            os._exit(0)
