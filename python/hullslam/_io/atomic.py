"""Files and folders that are written whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from polars.exceptions import PolarsError

from hullslam._util.errors import InputError
from hullslam._util.paths import Place, as_path

Writer = Callable[[Path], object]
SCRATCH = ".hullslam-"
"""How the name of all unfinished work begins."""
_MARK = b"\n<!-- Written by hullslam -->\n"


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turns the system's refusals into an `InputError`."""
    try:
        yield
    except (OSError, PolarsError) as error:
        cause = getattr(error, "strerror", None) or str(error).partition("\n")[0]
        raise InputError(f"{path} cannot be written ({cause}); choose another place") from None


@contextmanager
def scratch(near: Path) -> Iterator[Path]:
    """A temporary folder in `near` or its nearest existing parent, from which files can be renamed into place."""
    home = next(folder for folder in (near, *near.parents) if folder.exists())
    # Not mkdtemp, whose folder only its owner may read.
    folder = home / f"{SCRATCH}{secrets.token_hex(6)}"
    folder.mkdir()
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def _is_marked(path: Path) -> bool:
    with path.open("rb") as file:
        file.seek(max(0, path.stat().st_size - len(_MARK)))
        return file.read() == _MARK


def marked(write: Writer) -> Writer:
    """Ends an HTML or XML file with the comment by which `write_markup` knows it."""

    def write_and_mark(path: Path) -> None:
        write(path)
        with path.open("ab") as file:
            file.write(_MARK)

    return write_and_mark


def check_replaceable(path: Path, is_ours: Callable[[Path], bool]) -> Path:
    """Refuses an existing file, unless it is empty or `is_ours` knows it. Returns the path with its links resolved."""
    with writing(path):
        target = Path(os.path.realpath(path))
        if target.exists() and not target.is_file():
            raise InputError(f"{path} is not a file; give the name of the file to write")
        if target.exists() and target.stat().st_size and not is_ours(target):
            raise InputError(f"{path} exists and hullslam did not write it; remove it or choose another name")
        with scratch(target.parent):
            return target


def replace_file(path: Path, write: Writer, is_ours: Callable[[Path], bool]) -> None:
    """Writes a file whole or not at all, in a place that `check_replaceable` accepts."""
    target = check_replaceable(path, is_ours)
    with writing(path), scratch(target.parent) as folder:
        write(folder / "new")
        target.parent.mkdir(parents=True, exist_ok=True)
        os.replace(folder / "new", target)


def check_markup(place: Place) -> None:
    """Raises the error that `write_markup` would raise for this place, before the work of filling the file."""
    check_replaceable(as_path(place), _is_marked)


def write_markup(place: Place, write: Writer) -> Path:
    """Writes HTML or XML, over nothing but a file that was written in this way."""
    replace_file(path := as_path(place), marked(write), _is_marked)
    return path


def create_files(contents: Mapping[Path, bytes]) -> None:
    """Creates all of these files or none of them, and never replaces a file."""
    if taken := next((path for path in contents if os.path.lexists(path)), None):
        raise InputError(f"{taken} exists already; remove it or give another path")
    created = []
    try:
        for path, data in contents.items():
            with writing(path):
                path.parent.mkdir(parents=True, exist_ok=True)
                with path.open("xb") as file:
                    created.append(path)
                    file.write(data)
    except BaseException:
        for path in created:
            path.unlink()
        raise


def exchange(folder: Path, staged: Path, new: Sequence[str], old: Callable[[], Sequence[str]]) -> None:
    """Moves the `old` files out of a folder and the `new` ones in, in order. A failure undoes every move.

    The folder itself stays, since it may be a mount point, a shell's working folder, or hold other files.
    """
    aside = folder / f"{SCRATCH}previous"
    try:
        aside.mkdir()
    except FileExistsError:
        raise InputError(
            f"{folder} is being saved to by another run; if none is running, remove {aside}, "
            "which holds what an interrupted one had set aside"
        ) from None
    begun: list[tuple[Path, Path]] = []
    try:
        outward = [(folder / name, aside / name) for name in old()]
        for move in (*outward, *((staged / name, folder / name) for name in new)):
            begun.append(move)
            os.replace(*move)
    except BaseException:
        for source, target in reversed(begun):
            if not os.path.lexists(source):
                with suppress(FileNotFoundError):
                    os.replace(target, source)
        aside.rmdir()
        raise
    shutil.rmtree(aside, ignore_errors=True)
