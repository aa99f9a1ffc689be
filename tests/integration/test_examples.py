"""Every example runs, by the commands that its own comments give."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

import hullslam
from hullslam._cli import main

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture(autouse=True)
def in_a_copy(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(EXAMPLES, tmp_path / "examples"))


def printed(command):
    done = CliRunner().invoke(main, shlex.split(command), catch_exceptions=False)
    assert done.exit_code == 0, done.output
    return done.stdout


def commands(name):
    return re.findall(r"^#   hullslam (.*)", Path(name).read_text(), re.MULTILINE)


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", sorted({path.name for path in EXAMPLES.glob("*.toml")} - {"ship.toml", "ship-gauges.toml"})
)
def test_a_case_passes_with_no_warning_that_it_does_not_explain(name):
    output = "".join(map(printed, commands(name)))
    assert "PASS" in output
    assert ("warning" in output) == ("warns" in Path(name).read_text())


@pytest.mark.slow
def test_the_ship_prints_its_worst_stress_with_place_time_and_parts():
    (command,) = commands("ship-gauges.toml")
    output, result = printed(command), hullslam.load(command.split()[-1])
    spot = result.envelope.row(result.envelope["von_mises"].arg_max(), named=True)
    assert f"Worst stress: {spot['von_mises'] / 1e6:.1f} MPa von Mises in {spot['panel']}" in output
    assert f"x = {spot['x']:z.3f} m, y = {spot['y']:z.3f} m, t = {1e3 * spot['time']:.4g} ms" in output
    for part in ("primary", "secondary_x", "tertiary_x"):
        assert abs(spot[part]) > 1e7
        assert re.search(rf"{part.removesuffix('_x')} \(.*\) +{spot[part] / 1e6:.1f} ", output)
    assert "synthetic" in output and result.warnings.is_empty()
    assert len(result.girder) and result.checks["panel"].n_unique() > 2


@pytest.mark.slow
@pytest.mark.parametrize("name", sorted(path.name for path in EXAMPLES.glob("*.py")))
def test_a_script_runs_and_prints(name):
    done = subprocess.run([sys.executable, name], capture_output=True, encoding="utf-8")
    assert done.returncode == 0 and done.stdout, done.stderr
