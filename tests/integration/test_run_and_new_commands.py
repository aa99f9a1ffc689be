"""`hullslam run` and `hullslam new`: what they print, what they write, and their exit statuses."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

import hullslam
from cases import PLATE, case, pulse
from hullslam._cli import main

EXAMPLES = Path(__file__).parents[2] / "examples"
PASSING = case(load=pulse(0.02, 5e4), title="Плита")


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def invoke(*arguments):
    return CliRunner().invoke(main, arguments, catch_exceptions=False)


def run(keys, *options):
    Path("case.json").write_text(keys if isinstance(keys, str) else json.dumps(keys))
    return invoke("run", "case.json", "--threads", "1", *options)


@pytest.mark.slow
def test_a_failed_check_exits_1_and_is_still_saved():
    done = run(case(load=pulse(0.02, 3e5)), "-o", "out", "--csv", "--vtu")
    assert done.exit_code == 1 and "FAIL: 1 of 1 check failed" in done.stdout and "past_yield (p)" in done.stdout
    assert {"report.html", "checks.csv", "envelope.vtu", "case.json"} <= set(os.listdir("out"))
    assert not hullslam.load("out").passed


def test_json_is_all_that_is_printed_and_is_in_si():
    done = run(PASSING, "--json")
    printed, result = json.loads(done.stdout), hullslam.run(PASSING, threads=1)
    assert done.exit_code == 0 and printed["passed"] and printed["title"] == "Плита"
    assert printed["worst_stress"]["von_mises"] == printed["checks"][0]["value"] == result.checks["value"][0]
    assert (printed["checks"][0]["unit"], printed["checks"][0]["details"]["face"]) == ("Pa", "outer")


@pytest.mark.parametrize(
    ("keys", "options", "words"),
    [
        ("{", (), "case.json"),
        (case({**PLATE, "thickness": 14}), (), "panel.0.thickness: 14 m is outside"),
        (case({**PLATE, "thicknes": 0.01}), (), "did you mean 'thickness'"),
        (case(load={"kind": "table", "file": "gone.csv"}), (), "gone.csv"),
        (case(probes=[(9, 9)]), ("-o", "out"), "off every panel"),
        (PASSING, ("--csv",), "add -o FOLDER"),
        (PASSING, ("-o", "."), "did not write, such as 'case.json'"),
        (PASSING, ("-o", "case.json"), "is a file"),
        (PASSING, ("-o", "case.json/out"), "cannot be written"),
        (PASSING, ("-o", ""), "is no path"),
    ],
)
def test_bad_input_exits_2_with_a_line_and_writes_nothing(keys, options, words):
    done = run(keys, *options)
    assert (done.exit_code, done.stdout, os.listdir()) == (2, "", ["case.json"])
    assert words in done.stderr and len(done.stderr.splitlines()) == 1


def test_a_missing_case_exits_2():
    done = invoke("run", "nothing.toml")
    assert done.exit_code == 2 and "nothing.toml" in done.stderr and len(done.stderr.splitlines()) == 1


def test_a_terminal_without_the_titles_letters_still_gets_the_summary():
    Path("case.json").write_text(json.dumps(PASSING))
    done = CliRunner(charset="cp1252").invoke(main, ["run", "case.json"], catch_exceptions=False)
    assert done.exit_code == 0 and done.stdout.startswith("\\u041f") and "PASS" in done.stdout


@pytest.mark.parametrize("arguments", [("new", "Плита.toml"), ("inspect", "Плита.csv")])
def test_such_a_terminal_gets_the_names_of_files(arguments):
    Path("Плита.csv").write_text("time (s),p (kPa)\n0,0\n1,5\n2,0\n")
    done = CliRunner(charset="cp1252").invoke(main, arguments, catch_exceptions=False)
    assert done.exit_code == 0 and "\\u041f" in done.stdout


def test_an_error_holds_nothing_that_a_terminal_would_obey():
    assert "\\x1b]0;gone" in invoke("run", "\x1b]0;gone").stderr


def in_a_process(*arguments, **streams):
    return subprocess.run([sys.executable, "-m", "hullslam", *arguments], stderr=subprocess.PIPE, text=True, **streams)


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX pipes")
def test_a_closed_pipe_changes_neither_the_verdict_nor_what_is_saved():
    Path("case.json").write_text(json.dumps(PASSING))
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb") as pipe:
        done = in_a_process("run", "case.json", "-o", "out", "--threads", "1", stdout=pipe)
    assert (done.returncode, done.stderr) == (0, "") and hullslam.load("out").passed


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_output_to_a_full_disk_exits_2():
    with open("/dev/full", "wb") as full:
        done = in_a_process("new", stdout=full)
    assert done.returncode == 2 and "cannot be written" in done.stderr and len(done.stderr.splitlines()) == 1


def test_a_tilde_is_the_home_folder_in_every_path(tmp_path, monkeypatch):
    (home := tmp_path / "home").mkdir()
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(home))
    (home / "p.csv").write_text("time (ms),p (kPa)\n0,0\n5,50\n10,0\n")
    (home / "case.json").write_text(json.dumps(case(load={"kind": "table", "file": "p.csv"})))
    (home / "slams.csv").write_text("load.0.file\np.csv\n~/p.csv\n")
    assert invoke("sweep", "~/case.json", "--table", "~/slams.csv", "-o", "~/out").exit_code == 0
    assert (home / "out" / "sweep.json").exists()


@pytest.mark.parametrize("call", [hullslam.run, hullslam.prepare, hullslam.size])
@pytest.mark.parametrize("source", [None, 5, ""])
def test_what_is_no_case_is_bad_input(call, source):
    with pytest.raises(hullslam.InputError, match="path"):
        call(source)


def test_the_starter_passes_without_warnings():
    assert "hullslam run case.toml" in invoke("new").stdout
    done = invoke("run", "case.toml", "--threads", "1")
    assert done.exit_code == 0 and "warning" not in done.stdout


def test_the_demo_is_the_ship_of_the_examples():
    assert invoke("new", "--demo", "demo").exit_code == 0
    written = {path.name: path.read_bytes() for path in Path("demo").iterdir() if not path.is_symlink()}
    assert written == {path.name: path.read_bytes() for path in EXAMPLES.glob("ship*.*")}


@pytest.mark.parametrize(
    ("arguments", "mine"), [((), "case.toml"), (("a.toml",), "a.toml"), (("--demo",), "ship-pressure.csv")]
)
def test_new_overwrites_nothing(arguments, mine):
    Path(mine).write_text("mine")
    done = invoke("new", *arguments)
    assert done.exit_code == 2 and "exists already" in done.stderr
    assert os.listdir() == [mine] and Path(mine).read_text() == "mine"
