"""Every release opens a folder with webs, a panel as built, a dent and a water entry. Never write it again."""

from pathlib import Path

import pytest

import hullslam

FIXTURE = Path(__file__).parents[1] / "fixtures" / "format-1-as-built"
ROWS = {"modes": 60, "histories": 0, "envelope": 78, "girder": 0, "checks": 9, "warnings": 2}


@pytest.fixture(scope="module")
def saved():
    return hullslam.load(FIXTURE / "result")


def test_the_folder_opens_whole(saved):
    assert {name: len(getattr(saved, name)) for name in ROWS} == ROWS and "web" in saved.envelope["face"]
    attached = {name: len(table) for name, table in saved._origin.attachments.items()}
    assert attached == {"dent_shape": 1073, "dent_curve": 9, "water_entry": 122}


@pytest.mark.slow
def test_the_folder_still_gives_every_document(saved, tmp_path):
    folder = saved.save(tmp_path, vtu=True, xlsx=True, threads=1)
    assert "Hull 12" in (folder / "report.html").read_text("utf-8")
    assert all((folder / name).stat().st_size for name in ("envelope.vtu", "dent.vtu", "results.xlsx"))


@pytest.mark.slow
@pytest.mark.parametrize("path", ["case.toml", "result/case.json"])
def test_the_case_still_means_the_same(path, saved):
    checks = hullslam.run(FIXTURE / path, threads=1).checks
    assert checks.select("panel", "criterion", "limit").equals(saved.checks.select("panel", "criterion", "limit"))
    # The solver may improve by a few per cent; a key that is read otherwise would change more.
    assert checks["value"].to_list() == pytest.approx(saved.checks["value"].to_list(), rel=0.05)
