"""`hullslam.seaway`: critical velocities, safe speeds, executors, saved results and the command."""

import json
import math
import multiprocessing
import pickle
import zipfile
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from typing import Annotated

import numpy as np
import polars as pl
import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.figure import Figure
from pydantic import Field, model_validator

import hullslam
from hullslam._cli import main
from hullslam._studies.seaway.critical_velocity import MAX_RUNS, Trial, search
from hullslam.units import Speed, Time
from seaway_cases import KNOT, case, plate, shipx_text

IMPACT = {"kind": "impact", "coefficient": 10, "duration": 0.02}
TABLES = ("motions", "slams", "risk", "safe_speeds", "warnings")
VOYAGE = {
    "panel": [plate(140, name="aft", thickness=0.012), plate(160, name="<b>bow</b>", thickness=0.022)],
    "speeds": ["20 kn", "0 kn", "10 kn"],
    "headings": ["180 deg", "135 deg", "0 deg"],
    "seas": [{"height": height, "period": period} for height in (2, 5, 6, 9) for period in (7, 9)],
}


class Slap(hullslam.Load):
    """A load whose class derives a key from its velocity, which it bounds."""

    kind = "slap"
    velocity: Annotated[Speed, Field(ge=0.5, le=30)]
    duration: Time

    @model_validator(mode="before")
    @classmethod
    def _shorter_when_faster(cls, keys):
        return {"duration": 0.2 / keys["velocity"]} | keys

    def corners(self):
        return 0, self.duration

    def history(self, t):
        return np.where(t < self.duration, 4000 * self.velocity**2 * np.sin(np.pi * t / self.duration), 0)


class Counted(hullslam.Criterion):
    kind = "counted"
    limit: float = 3e8

    def check(self, response):
        CHECKED.append(response.panel.name)
        return hullslam.Check(response.worst()["von_mises"], self.limit)


CHECKED = []


@pytest.fixture(scope="module")
def voyage():
    return hullslam.seaway(case(**VOYAGE), threads=1)


def searched(utilisation):
    tried = []

    def attempt(velocity):
        tried.append(velocity)
        return Trial((value := utilisation(velocity)) <= 1, value)

    found = search(attempt)
    assert len(tried) <= MAX_RUNS
    return found.velocity, [code for code, _ in found.notes]


@pytest.mark.slow
@settings(max_examples=200, derandomize=True, deadline=None)
@given(st.floats(1, 40), st.floats(1, 3), st.floats(0, 0.7))
def test_the_search_finds_a_smooth_limit_closely_and_from_below(critical, power, steady):
    found, notes = searched(lambda velocity: steady + (1 - steady) * (velocity / critical) ** power)
    assert 0.995 * critical < found <= critical and not notes


@pytest.mark.parametrize("critical", [2.3, 5, 9, 14, 33])
def test_the_search_stays_on_the_safe_side_of_a_dent_or_a_collapse(critical):
    found, notes = searched(lambda velocity: max(0, 4 * (velocity / critical) ** 2 - 3))
    assert 0.98 * critical < found <= critical and not notes
    found, notes = searched(lambda velocity: 0.0 if velocity <= critical else math.inf)
    assert 0.9 * critical < found <= critical and (found > 0.98 * critical or notes == ["critical_velocity_bound"])


def test_the_search_sees_a_failure_below_a_velocity_that_passes():
    found, notes = searched(lambda velocity: (velocity / 12) ** 2 + 2 * (7.8 < velocity < 9))
    assert found <= 7.8 and "utilisation_not_rising" in notes
    assert searched(lambda _: 0.5) == (math.inf, [])
    assert searched(lambda _: 1.5) == (0, ["fails_without_slam"])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("load", "criterion"),
    [
        ([IMPACT, {"kind": "static", "pressure": 1e5}], {"kind": "von_mises"}),
        ([IMPACT | {"velocity": 2}], {"kind": "deflection", "limit": "3 mm"}),
        ([IMPACT], {"kind": "permanent_set"}),
        ([{"kind": "slap"}], {"kind": "von_mises"}),
    ],
)
def test_a_check_passes_at_its_critical_velocity_and_fails_above(load, criterion):
    keys = case(load=load, criterion=[criterion])
    critical = hullslam.seaway(keys, plugins=[Slap]).risk["critical_velocity"].item()
    for factor, passes in ((1, True), (1.02, False)):
        loads = [load[0] | {"velocity": factor * critical}, *load[1:]]
        assert hullslam.run(keys | {"load": loads}, plugins=[Slap]).passed == passes


def test_a_bound_on_a_plugins_velocity_is_taken_as_critical_and_said():
    result = hullslam.seaway(case([plate(thickness=0.09)], [{"kind": "slap"}]), plugins=[Slap])
    assert 25 < result.risk["critical_velocity"].item() <= 30
    assert "critical_velocity_bound" in result.warnings["code"]


def test_a_panel_takes_at_most_ten_runs_for_each_criterion():
    CHECKED.clear()
    panels = [plate(150, name="thin", thickness=0.012), plate(name="thick", thickness=0.03)]
    hullslam.seaway(case(panels, criterion=[Counted()], seas="north_atlantic", speeds=[0, 5, 10]))
    assert 2 <= CHECKED.count("thin") <= 10 and 2 <= CHECKED.count("thick") <= 10


def test_a_panel_that_fails_without_a_slam_is_certain_to_fail_in_the_calmest_sea():
    result = hullslam.seaway(
        case(load=[IMPACT, {"kind": "static", "pressure": 2e6}], seas=[{"height": 1, "period": 9}])
    )
    assert result.risk.select("critical_velocity", "probability").row(0) == (0, 1)
    assert result.safe_speeds["speed"].to_list() == [None] and not result.passed


def test_a_panel_that_the_slam_misses_is_named():
    result = hullslam.seaway(case([plate(name="hit"), plate(150, name="missed")], [IMPACT | {"panels": ["hit"]}]))
    assert result.risk.filter(panel="missed").select("critical_velocity", "probability").row(0) == (math.inf, 0)
    assert ("missed", "no_slam_load") in result.warnings.select("panel", "code").rows()
    assert "never fails" in repr(result)


def test_a_panel_above_the_water_slams_as_one_as_far_below_it():
    slams = hullslam.seaway(case([plate(origin=[150, 0, 14.5]), plate(origin=[150, 0, 4.5])])).slams
    assert slams["rate"][0] == slams["rate"][1] > 0


def test_the_safe_speed_is_the_last_before_a_storm_exceeds_the_risk(voyage):
    critical = voyage.risk.select("panel", "critical_velocity").unique()
    beyond = pl.col("rate") * (-((pl.col("critical_velocity") / pl.col("velocity")) ** 2) / 2).exp()
    storms = voyage.slams.join(critical, on="panel").with_columns(chance=1 - (-10_800 * beyond).exp())
    for height, heading, speed, panel in voyage.safe_speeds.iter_rows():
        rows = storms.filter(height=height, heading=heading)
        unsafe = rows.filter(pl.col("chance") > 0.01).sort("speed", "chance", descending=[False, True])
        safe = [listed for listed in rows["speed"] if unsafe.is_empty() or listed < unsafe["speed"][0]]
        assert speed == max(safe, default=None)
        assert unsafe.is_empty() or panel in unsafe.filter(speed=unsafe["speed"][0])["panel"]
    assert set(voyage.safe_speeds["speed"]) >= {None, 20 * KNOT} and voyage.safe_speeds["speed"].n_unique() > 2
    assert voyage.warnings.is_empty()


def same(one, other):
    return all(getattr(one, name).equals(getattr(other, name)) for name in TABLES)


def dask_client():
    distributed = pytest.importorskip("distributed")
    return distributed.Client(
        processes=False, n_workers=1, threads_per_worker=2, protocol="tcp://", host="127.0.0.1", dashboard_address=None
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    "pool",
    [ThreadPoolExecutor, lambda: ProcessPoolExecutor(1, multiprocessing.get_context("spawn")), dask_client],
    ids=["threads", "processes", "dask"],
)
def test_an_executor_gives_the_same_tables_and_reports_progress(voyage, pool):
    calls = []
    with pool() as executor:
        assert same(hullslam.seaway(case(**VOYAGE), executor=executor, progress=lambda *a: calls.append(a)), voyage)
    assert calls[-1] == (2, 2)


def test_threads_give_the_same_tables_and_an_interrupt_stops_them(voyage):
    def interrupt(done, total):
        raise KeyboardInterrupt

    assert same(hullslam.seaway(case(**VOYAGE), threads=3), voyage)
    with pytest.raises(KeyboardInterrupt):
        hullslam.seaway(case(**VOYAGE), progress=interrupt)


@pytest.mark.slow
def test_a_result_is_saved_loaded_and_pickled_whole(voyage, tmp_path):
    folder = voyage.save(tmp_path / "out", csv=True, xlsx=True)
    for copy in (hullslam.load(folder), pickle.loads(pickle.dumps(voyage))):
        assert same(copy, voyage) and repr(copy) == repr(voyage) and copy.passed == voyage.passed
    assert same(hullslam.seaway(folder / "case.json"), voyage)
    page = (folder / "report.html").read_text("utf-8")
    assert page.count("<img") == 5 and "order of magnitude" in page
    for text in (page, voyage._repr_html_()):
        assert "<b>bow" not in text and "&lt;b&gt;bow" in text
    assert "Safe speeds" in zipfile.ZipFile(folder / "results.xlsx").read("xl/workbook.xml").decode()
    again = hullslam.seaway(case(**VOYAGE, motions=folder / "motions.csv", reference_x=voyage.reference_x))
    np.testing.assert_allclose(again.risk["expected"], voyage.risk["expected"], rtol=1e-6)


def test_a_saved_result_needs_neither_its_shipx_file_nor_its_plugin(tmp_path):
    (file := tmp_path / "s175.re1").write_text(shipx_text())
    result = hullslam.seaway(case(load=[{"kind": "slap"}], motions=file, shortest_period=None), plugins=[Slap])
    folder = result.save(tmp_path / "out", report=False)
    file.unlink()
    assert repr(hullslam.load(folder)) == repr(result)
    assert hullslam.seaway(folder / "case.json", plugins=[Slap]).risk.equals(result.risk)


@pytest.mark.slow
def test_the_figures_show_the_tables(voyage):
    def axes():
        return Figure().add_subplot()

    head_seas = voyage.safe_speeds.filter(heading=math.pi)["speed"].to_numpy() / KNOT
    drawn = voyage.plot.safe_speeds(ax=axes()).lines[0].get_ydata()
    np.testing.assert_allclose(np.where(drawn < 0, np.nan, drawn), head_seas)
    assert voyage.plot.polar(ax=axes()).name == "polar"
    assert len(voyage.plot.motions("pitch", heading="135 deg", ax=axes()).lines) == 3
    x, rate = voyage.plot.slam_rate(ax=axes()).lines[0].get_data()
    at_the_panel = 3600 * voyage.slams.filter(panel="aft", speed=0)["rate"].mean()
    assert np.interp(140, x, rate) == pytest.approx(at_the_panel)


@pytest.mark.parametrize(("height", "status"), [(3, 0), (8, 1)])
def test_the_command_prints_the_verdict_and_the_safe_speeds(tmp_path, height, status):
    (path := tmp_path / "case.json").write_text(json.dumps(case(seas=[{"height": height, "period": 9}])))
    text, data = (CliRunner().invoke(main, ["seaway", str(path), *flags]) for flags in ([], ["--json"]))
    assert text.exit_code == data.exit_code == status and text.stdout.startswith(("PASS", "FAIL")[status])
    assert "Safe speed (kn)" in text.stdout
    assert json.loads(data.stdout)["safe_speeds"][0]["speed"] == (None if status else pytest.approx(10 * KNOT))
    assert CliRunner().invoke(main, ["seaway", str(path), "--csv"]).exit_code == 2
