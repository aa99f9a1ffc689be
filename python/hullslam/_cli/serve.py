"""`hullslam serve`."""

import sys
from pathlib import Path
from typing import Any

import click

from hullslam._cli.plugin_files import plugin_option
from hullslam._util.errors import InputError


@click.command(short_help="Open a page on which the panel responds as you change it.")
@click.argument("case", required=False)
@click.option("--port", type=click.IntRange(0, 65535), default=0, metavar="N", help="Default: any free port.")
@click.option("--no-browser", is_flag=True, help="Only print the address.")
@plugin_option
def serve(case: str | None, port: int, no_browser: bool, plugins: tuple[Any, ...]) -> None:
    """Serve a page for CASE, or for an example, on this computer only. The first line printed is its address."""
    import signal
    import threading
    import webbrowser

    from hullslam._case.files import read_keys
    from hullslam._util.paths import as_path

    try:
        from hullslam._web import server
    except ModuleNotFoundError as error:
        remedy = "install them with: python -m pip install starlette uvicorn tomli-w"
        raise InputError(
            f"the page needs the packages of the extra hullslam[web], and {error.name} is missing; {remedy}"
        ) from None

    def announce(address: str) -> None:
        click.echo(address)
        click.echo("Open this address in a browser. Press Ctrl-C to stop.", err=True)
        if not no_browser:
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    # An orderly exit removes the uploads.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    keys, folder = (None, Path.cwd()) if case is None else (read_keys(as_path(case)), as_path(case).absolute().parent)
    server.serve(None if keys is None else dict(keys), folder, port, plugins, announce)
