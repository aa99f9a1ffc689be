"""The example ship, from the sea to the safe speed, by the commands of `make demo`."""

import re
import tomllib
from pathlib import Path

import pytest
from click.testing import CliRunner

import hullslam
from hullslam._cli import main

SHIP = str(Path(__file__).parents[2] / "examples" / "ship.toml")


@pytest.mark.slow
def test_the_ship_passes_at_its_design_velocities_and_must_slow_down_in_a_storm():
    done = CliRunner().invoke(main, ["run", SHIP], catch_exceptions=False)
    assert done.exit_code == 0 and "design velocity" in " ".join(done.stdout.split())
    study = hullslam.seaway(SHIP)
    assert study.passed
    head_seas = study.safe_speeds.sort("heading", "height")["speed"].tail(7).to_list()
    assert head_seas == sorted(head_seas, reverse=True) and head_seas[-1] < head_seas[0]


def test_the_case_in_the_guide_runs_with_no_warning():
    page = (Path(__file__).parents[2] / "docs" / "guide" / "seaway.md").read_text(encoding="utf-8")
    study = hullslam.seaway(tomllib.loads(re.search(r"```toml\n(.*?)```", page, re.DOTALL)[1]))
    assert study.warnings.is_empty() and study.safe_speeds["speed"].n_unique() > 1
