"""Every release opens and resumes a sweep's folder from the first release. Never write this fixture again."""

import shutil
from pathlib import Path

import polars as pl
import pytest
from polars.testing import assert_frame_equal

import hullslam

FIXTURE = Path(__file__).parents[1] / "fixtures" / "sweep-format-1"


def resumed(folder):
    with pytest.warns(UserWarning, match="earlier release"):
        return hullslam.sweep(folder / "case.json", folder / "slams.csv", output=folder / "out", threads=1)


def test_its_rows_are_kept_with_a_warning(tmp_path):
    folder = shutil.copytree(FIXTURE, tmp_path / "sweep")
    stored = pl.read_parquet(FIXTURE / "out" / "*.parquet").sort("variant")
    assert_frame_equal(resumed(folder), stored)


def test_missing_rows_are_run_again(tmp_path):
    folder = shutil.copytree(FIXTURE, tmp_path / "sweep")
    stored = pl.read_parquet(FIXTURE / "out" / "*.parquet").sort("variant")
    min((folder / "out").glob("*.parquet")).unlink()
    found = resumed(folder)
    assert found.schema == stored.schema and found["variant"].equals(stored["variant"])
    assert found["value"].to_list() == pytest.approx(stored["value"].to_list(), rel=0.05, abs=1e-6)
