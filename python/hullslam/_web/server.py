"""Starts the page on the loopback address."""

import io
import mimetypes
import secrets
import socket
import tempfile
import threading
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NoReturn

import uvicorn
from matplotlib.figure import Figure

import hullslam
from hullslam._web import commands
from hullslam._web.case_files import Keys
from hullslam._web.case_text import EXAMPLE
from hullslam._web.guard import Guard
from hullslam._web.jobs import Jobs
from hullslam._web.routes import Routes
from hullslam._web.session import Session


def _listening(port: int) -> socket.socket:
    try:
        listener = socket.create_server(("127.0.0.1", port))
    except OSError as error:
        raise hullslam.InputError(f"--port: port {port} cannot be used ({error.strerror}); give another") from None
    # Without this, the body of an answer waits 40 ms behind its headers.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _import_everything() -> None:
    """A job may be interrupted at any line, and an interrupted import can leave a library unusable."""
    for name in hullslam.__all__:
        getattr(hullslam, name)
    plate = {"length": 1, "breadth": 1, "thickness": 0.01}
    sheet = Figure()
    hullslam.run({"panel": [plate], "load": [{"kind": "static", "pressure": 1e4}]}).plot.section(ax=sheet.add_subplot())
    sheet.savefig(io.BytesIO(), format="png")


def serve(
    case: Keys | None, folder: Path, port: int, plugins: Sequence[Any], announce: Callable[[str], None]
) -> NoReturn:
    """Serves the page until Ctrl-C. `announce` is given its address. Call it on the main thread."""
    listener, token, jobs = _listening(port), secrets.token_urlsafe(24), Jobs()
    port = listener.getsockname()[1]
    # Windows may have another type in its registry, with which browsers refuse a module.
    mimetypes.add_type("text/javascript", ".js")
    with listener, tempfile.TemporaryDirectory(prefix="hullslam-", ignore_cleanup_errors=True) as scratch:
        session = Session(EXAMPLE if case is None else case, folder, Path(scratch), plugins)
        application = Guard(Routes(session, jobs, commands.schema(plugins)).application(token), port, token)
        _import_everything()
        config = uvicorn.Config(application, log_level="error", lifespan="off", ws="none", proxy_headers=False)
        threading.Thread(target=uvicorn.Server(config).run, args=([listener],), daemon=True).start()
        announce(f"http://127.0.0.1:{port}/{token}/")
        jobs.run_forever()
