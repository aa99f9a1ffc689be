"""The tutorial, followed word for word."""

import re
from pathlib import Path

import pytest
from click.testing import CliRunner

from hullslam._cli import main

PAGE = (Path(__file__).parents[2] / "docs" / "tutorial.md").read_text(encoding="utf-8")
NUMBER = re.compile(r"\d+\.\d+")


def is_like(quoted, printed):
    """The words are the same, and the figures agree to 2 %, since their last digits depend on the processor."""
    words = [NUMBER.sub("#", line).split() for line in (quoted, printed)]
    figures = [list(map(float, NUMBER.findall(line))) for line in (quoted, printed)]
    return words[0] == words[1] and figures[0] == pytest.approx(figures[1], rel=0.02)


@pytest.mark.slow
def test_the_tutorial_prints_what_it_shows(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    case = ""
    for language, block in re.findall(r"```(\w+)\n(.*?)```", PAGE, re.DOTALL):
        if language == "toml" and block.startswith("thickness"):
            for line in block.splitlines():
                case = re.sub(rf"(?m)^{line.split()[0]} = .*", line, case, count=1)
        elif language == "toml":
            case += "\n" + block
        elif language == "console":
            Path("bottom.toml").write_text(case, encoding="utf-8")
            command, *quoted = block.splitlines()
            printed = CliRunner().invoke(main, command.split()[2:]).output.splitlines()
            assert [line for line in quoted if not any(is_like(line, each) for each in printed)] == [], printed
        else:
            exec(block, {})
    assert capsys.readouterr().out.startswith("True 0.9") and Path("results/report.html").exists()
