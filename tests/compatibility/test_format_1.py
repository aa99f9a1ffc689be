"""Every release opens the case file and the saved folder of format 1. Never write these fixtures again."""

from pathlib import Path

import pytest

import hullslam

FIXTURES = Path(__file__).parents[1] / "fixtures" / "format-1"
ROWS = {"modes": 120, "histories": 21, "envelope": 164, "girder": 63, "checks": 6, "warnings": 1}


@pytest.fixture(scope="module")
def saved():
    return hullslam.load(FIXTURES / "result")


def test_the_folder_opens_with_its_figures(saved):
    assert {name: len(getattr(saved, name)) for name in ROWS} == ROWS
    assert saved.passed and saved.checks["value"][0] == pytest.approx(146.41e6, rel=1e-5)


@pytest.mark.slow
def test_the_folder_still_gives_a_report_and_a_mesh(saved, tmp_path):
    folder = saved.save(tmp_path, csv=True, vtu=True)
    assert "<b>146.4 MPa</b> von Mises in grillage" in (folder / "report.html").read_text("utf-8")
    assert (folder / "envelope.vtu").stat().st_size


@pytest.mark.parametrize("path", ["case.toml", "result/case.json", None])
def test_the_case_still_means_the_same(path, saved):
    result = hullslam.run(FIXTURES / path if path else saved.case, threads=1)
    for name in ROWS:
        assert getattr(result, name).schema == getattr(saved, name).schema
    assert result.checks.select("panel", "criterion", "limit").equals(
        saved.checks.select("panel", "criterion", "limit")
    )
    # The solver may improve by a few per cent; a key that is read otherwise would change more.
    assert result.checks["value"].to_list() == pytest.approx(saved.checks["value"].to_list(), rel=0.05)
