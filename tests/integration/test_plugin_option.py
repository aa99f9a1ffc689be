"""`--plugin` loads a plugin file that is not installed."""

import json
import sys

import pytest
from click.testing import CliRunner

from cases import PLATE, case
from hullslam._cli import main

CLASSES = """
import numpy as np
import hullslam

print("loading")


class Ramp(hullslam.Load):
    kind = "yard_ramp"
    peak: hullslam.units.Pressure

    def history(self, t):
        return self.peak * np.interp(t, [0, 0.01, 0.02], [0, 1, 0])

    def corners(self):
        return 0, 0.01, 0.02


class Half(hullslam.Criterion):
    kind = "yard_half"

    def check(self, response):
        return hullslam.Check(0.5, 1)
"""
HOOKS = """
@hullslam.hookimpl
def hullslam_load_models():
    return [Ramp]


@hullslam.hookimpl
def hullslam_criteria():
    return [Half]
"""


@pytest.fixture
def command(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    keys = case(PLATE, {"kind": "yard_ramp", "peak": "50 kPa"}, criterion=[{"kind": "yard_half"}])
    (tmp_path / "case.json").write_text(json.dumps(keys))

    def run(source, *arguments, name="yard.py"):
        if source is not None:
            (tmp_path / name).write_text(source)
        return CliRunner().invoke(main, [*arguments, "--plugin", name], catch_exceptions=False)

    return run


@pytest.mark.parametrize("source", [CLASSES, CLASSES + HOOKS], ids=["classes", "hooks"])
def test_run_uses_the_file_and_keeps_its_printing_out_of_the_json(command, source, tmp_path):
    found = command(source, "run", "case.json", "--json")
    assert found.exit_code == 0 and json.loads(found.stdout)["checks"][0]["value"] == 0.5
    assert {path.name for path in tmp_path.iterdir()} == {"case.json", "yard.py"}


def test_a_sweep_varies_the_keys_of_the_file(command):
    found = command(CLASSES, "sweep", "case.json", "load.0.peak=10kPa,20kPa", "--json")
    assert [row["load.0.peak"] for row in json.loads(found.stdout)] == [1e4, 2e4]


def test_a_file_hides_no_module_of_its_name(command):
    assert command(CLASSES, "run", "case.json", name="json.py").exit_code == 0
    assert sys.modules["json"] is json


@pytest.mark.parametrize(
    ("source", "words"),
    [
        (None, "cannot be read"),
        ("x = 1\n1 / 0\n", "at line 2 (ZeroDivisionError"),
        ("def f(:\n", "SyntaxError"),
        ("raise SystemExit(0)", "SystemExit"),
        ("x = 1\n", "defines no plugin"),
        (CLASSES.replace("def check", "def chek"), "checks nothing"),
    ],
)
def test_a_faulty_file_is_bad_input_and_is_named(command, source, words):
    found = command(source, "run", "case.json")
    assert found.exit_code == 2 and "--plugin yard.py" in found.stderr and words in found.stderr
