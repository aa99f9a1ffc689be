"""What the commands print with."""

import os
import sys

import click

from hullslam._util.errors import InputError


def show(text: str) -> None:
    """Neither a terminal that lacks a name's script nor a reader that leaves early, as `head` does, stops a command."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    try:
        click.echo(text.encode(encoding, "backslashreplace").decode(encoding))
    except OSError as error:
        # What is still buffered would fail again at exit.
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            raise InputError(f"the output cannot be written ({error.strerror}); send it to another place") from None
