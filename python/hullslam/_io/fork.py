"""Reading and writing tables in a forked process.

polars' threads do not survive `fork` and it cannot start others, so in a forked child a call that needs them
never returns. Such a child hands those calls to a fresh interpreter, which ends when the child does.
"""

import functools
import io
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

import polars as pl

from hullslam._util.errors import InputError

Arguments = ParamSpec("Arguments")
Out = TypeVar("Out")

_START = "import sys; sys.path[:] = sys.argv[1:]; from hullslam._io.fork import serve; serve()"
# Linux's PF_FORKNOEXEC, in the ninth field of a process's status.
_FORKED_FLAG = 0x40


def _born_of_fork() -> bool:
    try:
        return bool(int(Path("/proc/self/stat").read_bytes().rpartition(b")")[2].split()[6]) & _FORKED_FLAG)
    except (OSError, ValueError, IndexError):
        return False


# The parent may have used polars without ever importing this module.
_UNFORKED = None if _born_of_fork() else os.getpid()


class _Pickler(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        """Keeps the marks on a frame, which its own pickle drops."""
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


_INTERPRETERS: dict[int, _Interpreter] = {}


def forked() -> bool:
    return os.getpid() != _UNFORKED


def fork_safe(function: Callable[Arguments, Out]) -> Callable[Arguments, Out]:
    """For a module's function that needs polars' threads. Its arguments and result must pickle."""

    @functools.wraps(function)
    def call(*args: Arguments.args, **keys: Arguments.kwargs) -> Out:
        if not forked():
            return function(*args, **keys)
        _Pickler(request := io.BytesIO(), pickle.HIGHEST_PROTOCOL).dump((os.getcwd(), call, args, keys))
        found: Out
        found, error = _INTERPRETERS.setdefault(os.getpid(), _Interpreter()).ask(request.getvalue())
        if error is not None:
            raise error
        return found

    return call


def serve() -> None:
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
