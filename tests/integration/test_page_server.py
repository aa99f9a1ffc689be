"""The server of the page: its guards, its limits and its answers to bad requests."""

import asyncio
import json
import socket
import sys
import tomllib
from urllib.parse import urlsplit

import pytest
from click.testing import CliRunner

import hullslam
from cases import case
from hullslam._cli import main
from hullslam._web import case_files, routes
from serving import ask, served

pytestmark = pytest.mark.slow
RECORD = b"time (ms),pressure (kPa)\n0,0\n2,40\n9,0\n"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("served")
    for name in ("own.csv", "other.csv"):
        (folder / name).write_bytes(RECORD)
    (folder / "case.json").write_text(json.dumps(case(load={"kind": "table", "file": "own.csv"})))
    return folder


@pytest.fixture(scope="module")
def address(folder):
    with served("case.json", folder=folder) as address:
        yield address


def run(address, keys):
    return ask(address, "api/run", {"case": keys, "edit": 1})


def test_the_address_is_on_the_loopback_and_has_a_token(address):
    parts = urlsplit(address)
    assert parts.hostname == "127.0.0.1" and len(parts.path) > 30
    # Another loopback address of this machine would answer if the server listened on all of them.
    with pytest.raises(OSError):
        socket.create_connection(("127.0.0.2", parts.port), timeout=2).close()


@pytest.mark.parametrize("path", ["", "main.js", "api/state", "wrong/api/state"])
def test_nothing_is_served_without_the_token(address, path):
    assert ask(address, path, token=False)[0] == 403


@pytest.mark.parametrize(
    "headers",
    [{"Host": "ships.example"}, {"Host": "127.0.0.1:1"}, {"Origin": "http://ships.example"}, {"Origin": "null"}],
)
def test_a_foreign_host_or_origin_is_refused(address, headers):
    assert ask(address, "api/state", headers=headers)[0] == 403
    assert ask(address, "api/state", headers={"Origin": address.rsplit("/", 2)[0]})[0] == 200


def test_only_the_pages_own_static_files_are_served(address):
    assert [ask(address, path)[0] for path in ("main.js", "../routes.py", "%2e%2e/routes.py")] == [200, 404, 404]


def test_the_cases_own_file_is_read_and_no_other(address, folder):
    assert run(address, case(load={"kind": "table", "file": "own.csv"}))[1]["passed"]
    for name in ("other.csv", str(folder / "other.csv"), "./own.csv/../other.csv", "missing.csv"):
        for keys, path in (
            (case(load={"kind": "table", "file": name}), ["load", 0, "file"]),
            (case() | {"panel": name}, ["panel"]),
            (case(girder={"stations": name}), ["girder", "stations"]),
            (case(seaway={"motions": name}), ["seaway", "motions"]),
        ):
            status, answer = run(address, keys)
            assert status == 422 and answer["mistakes"][0]["path"] == path
            assert "may not read" in answer["mistakes"][0]["message"]
        assert ask(address, "api/inspect", {"file": name})[0] == 422
    plugins_key = run(address, case(load={"kind": "of_a_plugin", "source": "other.csv"}))[1]
    assert "may not read" in plugins_key["mistakes"][0]["message"]


def test_an_upload_stays_in_the_pages_folder_and_may_not_list_other_files(address, folder):
    assert ask(address, "api/upload?name=../up.csv", RECORD)[1] == {"name": "up.csv"}
    assert run(address, case(load={"kind": "table", "file": "up.csv"}))[1]["passed"]
    assert not list(folder.parent.rglob("up.csv"))
    assert ask(address, "api/upload?name=series.pvd", b"<VTKFile/>")[0] == 422
    text = ask(address, "api/download/case.toml", {"case": case(load={"kind": "table", "file": "up.csv"})})[1].decode()
    assert text.startswith("# Keep up.csv") and tomllib.loads(text)["load"][0]["file"] == "up.csv"


def test_an_upload_over_the_limit_is_refused_and_leaves_nothing(tmp_path, monkeypatch):
    async def chunks():
        for _ in range(5):
            yield b"0" * 400

    monkeypatch.setattr(case_files, "MAX_UPLOAD_BYTES", 1000)
    files = case_files.CaseFiles({}, tmp_path, tmp_path)
    with pytest.raises(hullslam.InputError, match="over the page's limit"):
        asyncio.run(files.upload("big.csv", chunks()))
    assert not files.uploads and not list(tmp_path.rglob("*.csv"))


@pytest.mark.parametrize(
    "body", [b"", b"[1]", b'{"case": 1}', b"\xff\xfe{", b" " * (routes.MAX_CASE_BYTES + 1)], ids=len
)
def test_a_malformed_request_gets_a_message(address, body):
    status, answer = ask(address, "api/run", body)
    assert status == 422 and "hullslam failed" not in answer["mistakes"][0]["message"]


def test_a_port_that_is_taken_is_a_clear_error():
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(hullslam.InputError, match="give another"):
        from hullslam._web.server import _listening

        _listening(taken.getsockname()[1])


def test_without_the_extra_the_error_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "uvicorn", None)
    monkeypatch.delitem(sys.modules, "hullslam._web.server", raising=False)
    monkeypatch.delattr("hullslam._web.server", raising=False)
    done = CliRunner().invoke(main, ["serve"])
    assert done.exit_code == 2 and "pip install starlette" in done.stderr
