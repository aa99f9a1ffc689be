"""A deck on disk, and a command that solves it without harm to the files around it."""

import os
import re
import shlex
import subprocess
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from hullslam._io.atomic import replace_file

FIRST_LINE = "** A CalculiX deck written by hullslam export"

# CalculiX 2.20 and 2.23 replace or delete the files whose names are the job's name with these endings.
_OUTPUTS = (".dat", ".frd", ".sta", ".cvg", ".12d", ".eig", ".cel", ".fcv", "_WarnNodeMissMultiStage.nam")
_OUR_RESULTS = re.compile(rb"for set PROBES and time")
_RESULTS_HEAD = 2**20
"""The bytes of results that are searched for our probes. The tables of the modes may come before them."""
_MAX_NAME, _MAX_PATH = 60, 95
"""In bytes. CalculiX holds 132 characters of a file's path, and adds up to 27 to the job's."""


@dataclass(frozen=True)
class Job:
    """The deck that CalculiX is to read. It is the user's own, unless that name would do harm."""

    deck: Path
    reason: str
    """Why the job is a copy under another name. It is empty if the job is the user's own deck."""

    @property
    def command(self) -> str:
        quote = (lambda text: subprocess.list2cmdline([text])) if os.name == "nt" else shlex.quote
        job = self.deck.with_suffix("")
        # CalculiX cuts the whole path at its first space, so such a folder is entered first.
        if " " in str(job) or len(os.fsencode(job)) > _MAX_PATH or str(job).startswith("-"):
            return f"cd {quote(str(job.parent.absolute()))} && ccx -i {quote(job.name)}"
        return f"ccx -i {quote(str(job))}"


def _head(path: Path, size: int) -> bytes:
    """Returns the first bytes of a regular file, or none if there is no such file to read."""
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return file.read(size)
    return b""


def _is_a_deck(path: Path) -> bool:
    return _head(path, len(FIRST_LINE)) == FIRST_LINE.encode()


def _file_at_risk(deck: Path) -> Path | None:
    """Returns a file that solving the deck would destroy, unless it is a result of an earlier deck of that name."""
    outputs = [deck.with_name(deck.stem + ending) for ending in _OUTPUTS]
    if _is_a_deck(deck) and _OUR_RESULTS.search(_head(outputs[0], _RESULTS_HEAD)):
        # A finished job leaves the first six files only.
        outputs = [path for path in outputs if path.is_symlink() or path in outputs[6:]]
    return next((path for path in outputs if os.path.lexists(path)), None)


def _job_for(deck: Path) -> Job:
    name = re.sub(r"^-|[^\w.+-]", "_", deck.stem).encode()[:_MAX_NAME].decode(errors="ignore")
    if at_risk := _file_at_risk(deck):
        reason = f"CalculiX would overwrite {at_risk}"
    elif name != deck.stem:
        reason = "CalculiX needs a short name without spaces or signs"
    else:
        return Job(deck, "")
    copies = (deck.with_name(f"{name}-ccx{k if k > 1 else ''}.inp") for k in count(1))
    free = (copy for copy in copies if (_is_a_deck(copy) or not os.path.lexists(copy)) and not _file_at_risk(copy))
    return Job(next(free), reason)


def write_deck(path: Path, text: str) -> Job:
    """Writes a deck whole or not at all, and over nothing but an earlier deck. Returns the job that solves it."""
    job = _job_for(path)
    for place in dict.fromkeys((path, job.deck)):
        replace_file(place, lambda draft: draft.write_bytes(text.encode("ascii")), _is_a_deck)
    return job
