"""docs/guide/plugins.md, followed as written. Only pip is stood in for, so that no network is needed."""

import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import hullslam
from installing import install

PAGE = (Path(__file__).parents[2] / "docs" / "guide" / "plugins.md").read_text(encoding="utf-8")
BLOCKS = re.findall(r"(?:^`([\w.]+)` [^\n]*:\n\n)?```(\w+)\n(.*?)```", PAGE, re.DOTALL | re.MULTILINE)


@pytest.mark.slow
def test_from_an_empty_folder(tmp_path):
    for name, _, text in BLOCKS:
        if name:
            (tmp_path / name).write_text(text, encoding="utf-8")
    project = tomllib.loads((tmp_path / "pyproject.toml").read_text())["project"]
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    environment = os.environ | {"PATH": path, "PYTHONPATH": str(tmp_path), "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    printed = {}
    for line in "".join(text for _, language, text in BLOCKS if language == "sh").splitlines():
        if line.startswith("pip install"):
            install(tmp_path, project["name"], *project["entry-points"]["hullslam"].values())
            continue
        done = subprocess.run(line, shell=True, cwd=tmp_path, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        printed[line] = done.stdout
    assert "air_cushion (hullslam-yard)" in printed["hullslam plugins"]
    assert "span_ratio" in printed["hullslam run case.toml"]
    assert "2 passed" in printed["pytest"]
    assert "air_cushion" in (tmp_path / "hullslam.schema.json").read_text()


def test_without_packaging(capsys):
    (script,) = (text for name, language, text in BLOCKS if language == "python" and not name)
    names = {"__name__": "notebook"}
    exec(script, names)
    assert names["by_name"].warnings.is_empty()
    assert "von_mises" in capsys.readouterr().out


def test_the_page_names_all_that_a_criterion_sees_and_every_unit():
    members = [name for name in vars(hullslam.PanelResponse) if not name.startswith("_")]
    assert [name for name in (*members, *hullslam.units.__all__) if not re.search(rf"`{name}[`(]", PAGE)] == []
