"""Crossed tables, warnings about a sweep's input, and the worst slam for each panel."""

import json

import polars as pl
import pytest
from click.testing import CliRunner
from polars.testing import assert_frame_equal

import hullslam
from cases import PLATE, case, pulse
from hullslam._cli import main
from sweeping import BASE, peaks, solved_designs

PANELS = "title,panel.0.thickness (mm)\nthin,9\nthick,20\n"
SLAMS = "title,load.0.peak (kPa),load.0.duration (ms)\nbow sea,60,20\nhead sea,120,20\nswell,30,50\n"
HULL = case([PLATE, {**PLATE, "name": "=q<b>", "thickness": 0.008, "origin": [0, 1, 0]}], pulse())


@pytest.fixture
def cli(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in {"panels.csv": PANELS, "slams.csv": SLAMS, "case.json": json.dumps(BASE)}.items():
        (tmp_path / name).write_text(text)

    def run(*arguments, columns=80):
        return CliRunner(env={"COLUMNS": str(columns)}).invoke(main, ["sweep", "case.json", *arguments])

    return run


def worst_slams(outcome):
    return outcome.stdout.partition("The worst slam for each panel:\n")[2].partition("\n\n")[0].splitlines()[1:]


def sheets(path):
    return pl.read_excel(path, sheet_id=0)


def test_tables_are_crossed_with_the_last_changing_fastest(cli):
    rows = json.loads(cli("--table", "panels.csv", "--table", "slams.csv", "--json").stdout)
    wanted = [
        {"panel.0.thickness": thickness, "load.0.peak": peak, "load.0.duration": duration}
        for thickness in (0.009, 0.02)
        for peak, duration in ((6e4, 0.02), (1.2e5, 0.02), (3e4, 0.05))
    ]
    assert [row["value"] for row in rows] == pytest.approx(hullslam.sweep(BASE, wanted)["value"].to_list())
    assert [row["title"] for row in rows[2:4]] == ["thin / swell", "thick / bow sea"]


def test_tables_cross_with_lists_and_may_depend_on_each_other():
    rises, kinds = (
        pl.DataFrame({"load.0.rise": [1e-3, 2e-3]}),
        {"load.0.kind": ["triangular"], "load.0.peak": [1e4, 2e4]},
    )
    lists = {"load.0.rise": [1e-3, 2e-3], **kinds}
    assert_frame_equal(hullslam.sweep(BASE, [rises, kinds]), hullslam.sweep(BASE, lists))


def test_a_key_in_two_tables_is_refused(cli):
    outcome = cli("--table", "slams.csv", "load.0.peak=1kPa")
    assert outcome.exit_code == 2 and "load.0.peak is varied twice" in outcome.stderr


def test_an_error_names_the_row_of_its_own_table(cli, tmp_path):
    (tmp_path / "panels.csv").write_text(PANELS.replace("20", "-2"))
    errors = hullslam.sweep(BASE, ["panels.csv", "slams.csv"])["error"]
    assert errors.null_count() == 3 and errors[5].endswith("(row 3, column 'panel.0.thickness (mm)')")


def test_an_empty_cell_gets_a_warning_and_an_empty_title_does_not(cli, tmp_path):
    (tmp_path / "slams.csv").write_text("title,load.0.peak (kPa),load.0.start\n,50,0\nb,,0\n")
    assert hullslam.sweep(BASE, "slams.csv")["warnings"].to_list() == ["", "past_yield, blank_cell"]
    assert "empty cell under load.0.peak (first in variant 1)" in cli("--table", "slams.csv", columns=200).stdout


def test_a_figure_in_the_wrong_unit_is_flagged_in_its_rows_and_named_in_the_summary(cli):
    table = hullslam.sweep(BASE, {"load.0.peak": [5e4, 200]})
    assert table["warnings"].to_list() == ["", "suspicious_unit"]
    printed = cli("load.0.peak=50000,200", "analysis.damping=0.02,2", columns=900).stdout
    assert "in variant 2, load.0.peak is 200 Pa" in printed and "200 kPa" in printed and "if you meant 2 %" in printed


def test_a_panel_that_no_load_reaches_is_the_only_one_warned_of():
    missed = HULL | {"load": [pulse(peak=2e4, region={"y": [0, 0.7]})]}
    assert hullslam.run(missed).warnings.select("panel", "code").rows() == [("=q<b>", "unloaded_panel")]
    assert hullslam.sweep(missed, {"load.0.start": [0]})["warnings"].to_list() == ["", "unloaded_panel"]


def test_the_summary_ends_with_the_worst_slam_for_each_panel(cli):
    outcome = cli("--table", "panels.csv", "--table", "slams.csv", columns=120)
    thin, thick = worst_slams(outcome)
    assert "thin / head sea" in thin and thin.endswith("FAILS") and "thick / head sea" in thick and thick.endswith("ok")


@pytest.mark.parametrize("columns", [60, 80, 100])
def test_every_line_fits_the_terminal(cli, columns):
    lists = f"panel.0.name={'船' * 60}", "load.0.region.x=[0,1],[0,1.5]", "material.grade=A,x", "analysis.damping=2"
    outcome = cli("--table", "panels.csv", "--table", "slams.csv", *lists, columns=columns)
    assert max(len(line) + line.count("船") for line in outcome.stdout.splitlines()) <= columns
    assert len(worst_slams(outcome)) == 2


@pytest.mark.slow
def test_the_report_and_the_workbook_show_the_worst_first_in_engineering_units(tmp_path):
    lists = {"load.0.peak": [3e4, 9e4, "x"], "load.0.region": [{"x": [0, 1.6]}]}
    table = hullslam.sweep(HULL, lists, report=tmp_path / "sweep.html", xlsx=tmp_path / "sweep.xlsx")
    book, page = sheets(tmp_path / "sweep.xlsx"), (tmp_path / "sweep.html").read_text("utf-8")
    worst, checks = book["Worst slams"], book["All checks"]
    assert worst.select("Panel", "Peak (kPa)", "Unit").rows() == [("=q<b>", 90, "MPa"), ("p", 90, "MPa")]
    assert checks["Value"].to_list() == pytest.approx(sorted(table["value"].drop_nulls() / 1e6, reverse=True))
    assert book["Errors"].height == 1 and not any("{" in str(cell) for row in checks.rows() for cell in row)
    assert "=q&lt;b&gt;" in page and "<b><" not in page and "von_mises" not in page and "1 could not be run" in page


@pytest.mark.slow
def test_a_folder_gets_its_report_and_workbook_and_still_resumes(cli, tmp_path):
    for _ in range(2):
        assert cli("--table", "slams.csv", "-o", "out", "--xlsx").exit_code == 0
    assert sheets(tmp_path / "out/results.xlsx")["Worst slams"]["Title"].to_list() == ["head sea"]
    assert "head sea" in (tmp_path / "out/report.html").read_text("utf-8")


def test_a_sweep_in_which_nothing_ran_has_a_report_too(tmp_path):
    hullslam.sweep(BASE, {"load.0.peak": ["x"]}, report=tmp_path / "a.html", xlsx=tmp_path / "a.xlsx")
    assert "FAIL" in (tmp_path / "a.html").read_text("utf-8")
    assert pl.read_excel(tmp_path / "a.xlsx", sheet_name="Errors").height == 1


@pytest.mark.parametrize(("keyword", "name"), [("report", "mine.html"), ("xlsx", "mine.xlsx"), ("xlsx", "mine.txt")])
def test_a_users_file_is_refused_before_anything_is_solved(tmp_path, monkeypatch, keyword, name):
    designs = solved_designs(monkeypatch)
    (tmp_path / name).write_text("mine")
    with pytest.raises(hullslam.InputError, match=name):
        hullslam.sweep(BASE, peaks(2), **{keyword: tmp_path / name})
    assert not designs and (tmp_path / name).read_text() == "mine"
