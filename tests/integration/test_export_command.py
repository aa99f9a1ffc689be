"""The `ccx` command that `hullslam export` prints solves the deck, and harms no file of the user's."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest
from click.testing import CliRunner

import calculix
from cases import PLATE, case
from hullslam._cli import main

RECORD = "time (ms),pressure (kPa)\n0,0\n1,100\n2,0\n"


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def command(name, *options, keys=None):
    Path(name).write_text(json.dumps(keys or case(PLATE | {"length": 0.7})))
    done = CliRunner().invoke(main, ["export", name, "--mesh", "coarse", "--modes", "1", *options])
    assert done.exit_code == 0, done.output
    return done.stdout.rpartition("Run it with: ")[2].strip()


def test_a_name_that_is_safe_is_the_jobs_name():
    assert command("drop.json") == "ccx -i drop"
    assert sorted(os.listdir()) == ["drop.inp", "drop.json"]


@pytest.mark.parametrize("ending", [".dat", ".frd", ".sta", ".cvg", ".12d", ".eig", ".cel", ".fcv"])
def test_a_file_that_calculix_would_replace_gives_the_job_another_name(ending):
    Path(f"drop{ending}").write_text(RECORD)
    assert command("drop.json") == "ccx -i drop-ccx"
    assert Path("drop-ccx.inp").read_bytes() == Path("drop.inp").read_bytes()


def test_the_other_name_is_free_too():
    for name in ("drop.dat", "drop-ccx.dat", "drop-ccx2.inp"):
        Path(name).write_text(RECORD)
    assert command("drop.json") == "ccx -i drop-ccx3"
    assert Path("drop-ccx2.inp").read_text() == RECORD


def test_results_without_a_deck_of_ours_are_the_users():
    Path("drop.dat").write_text("     E I G E N V A L U E   O U T P U T\n")
    assert command("drop.json") == command("drop.json") == "ccx -i drop-ccx"


@calculix.needs_ccx
@pytest.mark.slow
@pytest.mark.parametrize("program", calculix.PROGRAMS)
@pytest.mark.parametrize(
    ("name", "options", "results"),
    [
        ("drop.json", [], "drop-ccx.dat"),
        ("drop test 2.json", [], "drop_test_2-ccx.dat"),
        ("drop.json", ["-o", "drop tests/it's 船.inp"], "drop tests/it_s_船-ccx.dat"),
        ("drop.json", ["-o", f"{'x' * 140}/{'y' * 140}.inp"], f"{'x' * 140}/{'y' * 60}-ccx.dat"),
    ],
    ids=["record", "spaces", "folder", "long"],
)
def test_the_command_solves_the_deck_and_keeps_the_record(tmp_path, program, name, options, results):
    Path("drop.dat").write_text(RECORD)
    Path("bin").mkdir()
    Path("bin/ccx").symlink_to(shutil.which(program))
    environment = os.environ | {"PATH": f"{tmp_path / 'bin'}{os.pathsep}{os.environ['PATH']}", "OMP_NUM_THREADS": "1"}
    first = command(name, *options)
    subprocess.run(first, shell=True, check=True, capture_output=True, env=environment)
    assert "E I G E N V A L U E" in Path(results).read_text()
    assert Path("drop.dat").read_text() == RECORD
    # The results of an earlier deck may be replaced, so the job keeps its name.
    assert command(name, *options) == first
