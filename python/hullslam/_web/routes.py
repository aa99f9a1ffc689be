"""The addresses of the page, below its token."""

import asyncio
import json
import logging
from collections.abc import Awaitable, Callable
from pathlib import Path
from typing import Any

from starlette.applications import Starlette
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles

from hullslam import InputError
from hullslam._web import commands, views
from hullslam._web.case_files import Keys
from hullslam._web.case_text import as_toml, for_json, parse_case
from hullslam._web.jobs import Jobs, Progress, Stopped
from hullslam._web.session import Session
from hullslam._web.studies import STUDIES

MAX_CASE_BYTES = 20_000_000
Handler = Callable[[Request], Awaitable[Keys | bytes]]


async def _body(request: Request) -> bytes:
    data = bytearray()
    async for chunk in request.stream():
        data += chunk
        if len(data) > MAX_CASE_BYTES:
            raise InputError(f"the case is over the page's limit of {MAX_CASE_BYTES // 10**6} MB; use the command line")
    return bytes(data)


async def _asked(request: Request, **types: Any) -> Keys:
    """The request's JSON object, which must have keys of these types."""
    try:
        asked = json.loads(await _body(request))
    except (json.JSONDecodeError, UnicodeDecodeError, RecursionError):
        asked = None
    if not isinstance(asked, dict) or not all(isinstance(asked.get(key), kind) for key, kind in types.items()):
        raise InputError(f"the request needs {', '.join(types)} in JSON; reload the page")
    return asked


def _one_of(request: Request, *names: str) -> str:
    if (name := str(request.path_params["name"])) not in names:
        raise InputError(f"there is no {name[:40]!r}; use one of {', '.join(names)}")
    return name


class Routes:
    """Each calculation carries its own case, so that an answer is always about what the page that asked is showing."""

    def __init__(self, session: Session, jobs: Jobs, schema: Keys) -> None:
        self._session, self._jobs, self._schema = session, jobs, schema

    async def _calculated(self, work: Callable[[Progress], Any]) -> Any:
        return await asyncio.wrap_future(self._jobs.submit(work))

    async def state(self, _: Request) -> Keys:
        session = self._session
        return {
            "case": session.case,
            "edit": session.edit_number,
            "schema": self._schema,
            "uploads": list(session.files.uploads),
        }

    async def run(self, request: Request) -> Any:
        asked, session = await _asked(request, case=dict, edit=int | float, panel=str | None), self._session
        if asked["edit"] < session.edit_number:
            raise Stopped
        session.case, session.edit_number = asked["case"], asked["edit"]
        self._jobs.cancel_all()
        return await self._calculated(lambda progress: session.summary(asked["case"], asked.get("panel"), progress))

    async def frames(self, request: Request) -> Any:
        asked, session = await _asked(request, case=dict, panel=str, face=str), self._session
        case, keys = asked["case"], session.files.resolved(asked["case"])
        return await self._calculated(
            lambda _: views.frames(keys, session.plugins, session.result(case), asked["panel"], asked["face"])
        )

    async def history(self, request: Request) -> Any:
        asked, session = await _asked(request, case=dict, probe=dict), self._session
        keys = session.files.resolved(asked["case"])
        return await self._calculated(lambda _: views.history(keys, session.plugins, asked["probe"]))

    async def figure(self, request: Request) -> Any:
        asked, name = await _asked(request, case=dict, panel=str), _one_of(request, "section", "dent")
        return await self._calculated(lambda _: views.figure(self._session.result(asked["case"]), asked["panel"], name))

    async def study(self, request: Request) -> Any:
        asked, study = await _asked(request, case=dict), STUDIES[_one_of(request, *STUDIES)]
        keys = self._session.files.resolved(asked["case"])
        return {"tables": await self._calculated(lambda progress: study(keys, self._session.plugins, progress))}

    async def download(self, request: Request) -> Any:
        asked, files = await _asked(request, case=dict), self._session.files
        if (name := _one_of(request, "case.toml", "report.html", "results.xlsx")) == "case.toml":
            return as_toml(files.resolved(asked["case"], keep_uploads=True), files.uploads)
        return await self._calculated(lambda progress: self._session.document(asked["case"], name, progress))

    async def open(self, request: Request) -> Keys:
        return {"case": parse_case(await _body(request))}

    async def upload(self, request: Request) -> Keys:
        return {"name": await self._session.files.upload(request.query_params.get("name", ""), request.stream())}

    async def inspect(self, request: Request) -> Any:
        asked = await _asked(request, file=str)
        file = self._session.files.path_of(asked["file"])
        facts = await self._calculated(lambda _: commands.inspection(file, asked))
        return facts | {"file": asked["file"], "error": self._session.files.without_paths(facts.get("error", ""))}

    async def progress(self, _: Request) -> Keys:
        return {"share": self._jobs.share_done()}

    async def stop(self, _: Request) -> Keys:
        self._jobs.cancel_all()
        return {}

    def _route(self, path: str, handler: Handler, method: str = "POST") -> Route:
        async def endpoint(request: Request) -> Response:
            try:
                answer = await handler(request)
            except (Stopped, ClientDisconnect):
                answer = {"stopped": True}
            except InputError as error:
                shown = self._session.files.without_paths
                answer = {"mistakes": [{"path": each.path, "message": shown(str(each))} for each in error.mistakes]}
            except Exception as error:
                logging.getLogger(__name__).exception("The page's request %s failed", path)
                answer = {"mistakes": [{"path": [], "message": f"hullslam failed: {type(error).__name__}: {error}"}]}
            if isinstance(answer, bytes):
                return Response(answer, media_type="application/octet-stream")
            try:
                text = json.dumps(answer, allow_nan=False)
            except ValueError:
                text = json.dumps(for_json(answer))
            return Response(text, 422 if "mistakes" in answer else 200, media_type=JSONResponse.media_type)

        return Route(f"/api/{path}", endpoint, methods=[method])

    def application(self, token: str) -> Starlette:
        routes = [
            *(self._route(name, getattr(self, name), "GET") for name in ("state", "progress")),
            *(
                self._route(name, getattr(self, name))
                for name in ("run", "frames", "history", "open", "upload", "inspect", "stop")
            ),
            *(self._route(name + "/{name}", getattr(self, name)) for name in ("figure", "study", "download")),
            Mount("/", StaticFiles(directory=Path(__file__).with_name("static"), html=True)),
        ]
        return Starlette(routes=[Mount(f"/{token}", routes=routes)])
