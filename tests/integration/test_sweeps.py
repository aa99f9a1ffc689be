"""A sweep gives what separate runs of the rewritten case give."""

import itertools
import json

import numpy as np
import pandas as pd
import polars as pl
import pytest
import xlsxwriter
from click.testing import CliRunner
from polars.testing import assert_frame_equal

import hullslam
from cases import PLATE, STIFFENED, case, pulse, uniform_girder
from hullslam._cli import main
from hullslam._studies.sweep import batch
from sweeping import BASE, Fickle, assert_each_once, peaks, solved_designs, with_keys, write_record

REGION = {"x": [0, 10], "y": [-4, 4]}
SHIP = case(PLATE, pulse(0.02, region=REGION), girder={"stations": uniform_girder()})
TWO = case([PLATE, {**PLATE, "name": "q", "origin": [0, 1, 0], "repeat": [2, 1]}], pulse())


def assert_as_runs(base, lists, **keys):
    table = hullslam.sweep(base, lists, **keys)
    variants = [dict(zip(lists, values, strict=True)) for values in itertools.product(*lists.values())]
    results = [hullslam.run(with_keys(base, changes), threads=1) for changes in variants]
    wanted = pl.concat(result.checks.with_columns(variant=pl.lit(k, pl.Int64)) for k, result in enumerate(results))
    assert table["error"].drop_nulls().to_list() == []
    assert_frame_equal(table.select(wanted.columns), wanted, check_exact=True)
    assert len({tuple(result.checks["utilisation"]) for result in results}) == len(results), "a key had no effect"
    codes = {code for codes in table["warnings"] for code in codes.split(", ") if code}
    assert codes == {code for result in results for code in result.warnings["code"]}
    return table


@pytest.mark.parametrize(
    ("base", "lists"),
    [
        (BASE, {"load.0.peak": [1e5, "3 bar"], "panel.0.thickness": ["10 mm", 0.014], "load.0.duration": [2e-3, 9e-3]}),
        (BASE | {"material": {"grade": "AH32"}}, {"material.grade": ["A", "AH36"], "material.density": [7e3, 8e3]}),
        (BASE, {"panel.0.edges": ["simple", 0.1, {"aft": "simple"}], "panel.0.wet": [True, False]}),
        (BASE, {"analysis.model": ["coupled", "dtmb1706"], "analysis.log_decrement": [0.1, 0.5]}),
        (BASE, {"load.0.kind": ["half_sine", "rectangular"], "load.0.region.x": [[0, 0.4], [0, "1600 mm"]]}),
        (BASE, {"load.0": [pulse(), {"kind": "ramp", "peak": 1, "rise": 1e-3}], "load.0.peak": [2e4, 3e4]}),
        (BASE, {"criterion": [[{"kind": "von_mises"}], [{"kind": "deflection", "limit": 1}, {"kind": "von_mises"}]]}),
        (case(PLATE, pulse(), criterion=[{"kind": "von_mises"}]), {"criterion.0.factor": [0.5, 1]}),
        (case(STIFFENED, pulse()), {"panel.0.longitudinals.count": [1, 2]}),
        (BASE, {"panel.0.primary_stress": ["-50 MPa", "-2000 MPa"]}),
        (TWO, {"panel.1.thickness": [0.01, 0.02], "load.0.panels": [["q"], ["p", "q[1,1]"]]}),
        (SHIP, {"girder.damping": [0.02, 0.3], "load.0.peak": [1e5, 2e5]}),
    ],
    ids=lambda value: "+".join(value) if "panel" not in value else "",
)
def test_each_variant_is_a_run_of_the_rewritten_case(base, lists):
    assert_as_runs(base, lists, threads=2)


class Touchy(hullslam.Criterion):
    """It raises on a deflection over 5 mm."""

    kind = "touchy"

    def check(self, response):
        deflection = response.worst("w_max")["w_max"]
        return hullslam.Check(deflection if deflection < 5e-3 else float("nan"), 1.0)


def test_variants_that_run_in_step_keep_their_own_rows_warnings_and_errors(monkeypatch):
    monkeypatch.setattr(batch, "_IN_STEP_SECONDS", 1e3)
    base = case(PLATE, pulse(), criterion=[{"kind": "von_mises"}, Touchy()])
    # Among these are a fault in a key, in placing the load and in a criterion, and rows that set different keys.
    changes = [{}, {"peak": 500.0}, {"duration": -1.0}, {"start": 0.01}, {"panels": ["q"]}, {"peak": 9e5}]
    changes += [{"speed_x": 50.0}, {"region": {"x": [0.1, 0.15]}}, {"duration": 2e-3, "peak": 2e5}]
    variants = [{f"load.0.{key}": value for key, value in some.items()} for some in changes * 2]
    table = hullslam.sweep(base, variants, threads=1)
    for number, variant in enumerate(variants):
        rows = table.filter(variant=number)
        try:
            wanted = hullslam.run(with_keys(base, variant))
        except hullslam.InputError as error:
            assert rows["error"].to_list() == [str(error)]
            continue
        assert_frame_equal(rows.select(wanted.checks.columns), wanted.checks, check_exact=True)
        assert set(rows["warnings"][0].split(", ")) == {*wanted.warnings["code"], "blank_cell"}
    assert table["error"].count() == 6


def test_spare_threads_go_to_the_panels():
    assert_as_runs(TWO, {"load.0.peak": [3e5]}, threads=2)


@pytest.mark.slow
def test_table_loads_are_read_again_where_a_key_needs_it(tmp_path):
    files = [str(write_record(tmp_path / f"{peak}.csv", peak)) for peak in (100, 120)]
    base = case(PLATE, {"kind": "table", "file": files[0], "pressure": "a"})
    assert_as_runs(base, {"load.0.scale": [1, 3], "load.0.file": files})
    assert_as_runs(base, {"load.0.window": [[0, 0.006], [0.006, 0.012]], "load.0.pressure": ["a", "b"]})


def test_columns_hold_the_keys_in_si():
    lists = {"panel.0.thickness": ["12 mm"], "load.0.peak (kPa)": [50, 60], "material.grade": ["AH36"]}
    table = hullslam.sweep(BASE, lists | {"panel.0.frames.count": range(1), "panel.0.wet": [False]})
    assert table.columns[6:] == [*hullslam.run(BASE).checks.columns, "warnings", "status", "error"]
    assert table.row(1)[:6] == (1, 0.012, 6e4, "AH36", 0, False)
    assert table.row(1)[-2:] == ("ok", None)


def test_a_failed_variant_is_a_row():
    lists = {"panel.0.thickness": [-1, 0.012], "load.0.peak": ["1 mm", 1e5], "criterion.0.fault": ["raise", "exit", ""]}
    table = hullslam.sweep(BASE | {"criterion": [{"kind": "fickle"}]}, lists, plugins=[Fickle])
    causes = ["panel.0.thickness"] * 6 + ["load.0.peak"] * 3 + ["ZeroDivisionError: no good", "SystemExit"]
    assert all(cause in error for cause, error in zip(causes, table["error"], strict=False))
    assert table["status"].to_list() == ["error"] * 11 + ["ok"]
    assert table.head(11)["value"].null_count() == 11 and not table.head(11)["passed"].any()


def test_each_structure_is_solved_once_in_whatever_order_its_variants_come(monkeypatch):
    designs = solved_designs(monkeypatch)
    rows = {"load.0.peak": np.arange(1.0, 41), "panel.0.thickness": [0.01, 0.014] * 20}
    table = hullslam.sweep(TWO, pl.DataFrame(rows | {"material.grade": ["A"] * 20 + ["AH36"] * 20}), threads=2)
    assert table.height == 120 and len(designs) == len(set(designs)) == 3


def test_progress_rises_to_the_total_and_nothing_is_printed(capfd):
    calls = []
    assert_each_once(hullslam.sweep(BASE, peaks(30), progress=lambda *call: calls.append(call), threads=2), 30)
    assert calls == sorted(set(calls)) and (calls[0], calls[-1]) == ((0, 30), (30, 30))
    assert capfd.readouterr() == ("", "")


ROWS = {"panel.0.thickness": [0.0125, 0.014], "load.0.peak": [1250e3, 80e3], "panel.0.wet": [True, False]}
HEADINGS = ["panel.0.thickness (mm)", "load.0.peak", "panel.0.wet"]


def workbook(path, first=12.5):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([HEADINGS, [None, 1250e3, True], [14, "80 kPa", False]]):
            sheet.write_row(number, 0, row)
        sheet.write_formula(1, 0, "=25/2", None, first)
    return path


def test_every_form_of_table_gives_the_same_rows(tmp_path):
    (tmp_path / "a.csv").write_text(f"# Slams\n{','.join(HEADINGS)}\n12.5,1250 kPa,true\n\n14,8e4,false\n")
    (tmp_path / "b.csv").write_text(f"sep=;\n{';'.join(HEADINGS)}\n12,5;1.250,0 kPa;TRUE\n14;0,8 bar;FALSE", "utf-16")
    pl.DataFrame(ROWS).write_parquet(tmp_path / "c.parquet")
    workbook(tmp_path / "d.xlsx")
    wanted = hullslam.sweep(BASE, pl.DataFrame(ROWS))
    assert wanted.select(*ROWS).to_dict(as_series=False) == ROWS and wanted["error"].null_count() == 2
    for source in (pd.DataFrame(ROWS), pl.DataFrame(ROWS).to_dicts(), *tmp_path.iterdir()):
        assert_frame_equal(hullslam.sweep(BASE, source), wanted)


def test_an_empty_cell_keeps_the_key_and_a_spreadsheets_error_does_not(tmp_path):
    (path := tmp_path / "v.csv").write_text("load.0.peak,title\n,a\n#DIV/0!,b\n#N/A,c\n")
    table = hullslam.sweep(BASE, path)
    assert table["status"].to_list() == ["ok", "error", "error"]
    assert table["value"][0] == hullslam.run(BASE).checks["value"][0]
    with pytest.raises(hullslam.InputError, match="variant 0 has an empty cell or an error"):
        hullslam.sweep(BASE, workbook(tmp_path / "v.xlsx", "#DIV/0!"))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("load.0.peak (bar)\nkPa\n100\n", "two units"),
        ("load.0.peak,title\n1,5,a\n", "line 2: it has 3 cells"),
        ("load.0.peak;load.0.start\n1.250;0,5\n", "may mark thousands"),
        ("load.0.peak,speed\n1,a\n", "v.csv: speed: unknown key"),
        ("load.0.peak\n", "no variants"),
        ("PAR1 and no more", "cannot be read"),
    ],
)
def test_a_doubtful_file_is_refused(tmp_path, text, words):
    (tmp_path / "v.csv").write_text(text)
    with pytest.raises(hullslam.InputError, match=words):
        hullslam.sweep(BASE, tmp_path / "v.csv")


@pytest.mark.parametrize(
    ("variants", "keys", "words"),
    [
        ({"panel.0.thicknes": [1]}, {}, "did you mean 'thickness'"),
        ({"panel.thickness": [1]}, {}, "did you mean 'panel.0.thickness'"),
        ({"panel.p.thickness": [1]}, {}, "did you mean 'panel.0.thickness'"),
        ({"load.1.peak": [1]}, {}, "index up to 0"),
        ({"load.0.peak": "1 bar"}, {}, "put it in brackets"),
        ({"load.0.peak": []}, {}, "empty"),
        ({"load.0.peak": {1, 2}}, {}, "no order"),
        ({"load.0.peak": [1], "load.0.peak (kPa)": [1]}, {}, "twice"),
        ({"load.0.peak": range(10**12)}, {}, "limit"),
        (dict.fromkeys(["load.0.peak", "load.0.start", "load.0.duration"], range(1000)), {}, "limit"),
        ({}, {}, "no variants"),
        (5, {}, "will not do"),
        (peaks(2), {"executor": 4}, "executor"),
        (peaks(2), {"threads": 0}, "threads"),
        (peaks(2), {"output": ""}, "no path"),
    ],
)
def test_a_fault_of_the_whole_sweep_is_refused(variants, keys, words):
    with pytest.raises(hullslam.InputError, match=words):
        hullslam.sweep(BASE, variants, **keys)


@pytest.fixture
def cli(tmp_path):
    (tmp_path / "case.json").write_text(json.dumps(BASE))
    return lambda *arguments: CliRunner().invoke(main, ["sweep", str(tmp_path / "case.json"), *map(str, arguments)])


def test_the_command_shows_each_variants_worst_check(cli):
    outcome = cli("panel.0.thickness=8mm,20 mm,-1mm", "load.0.peak=100kPa")
    lines = outcome.stdout.splitlines()
    assert outcome.exit_code == 1 and lines[-1] == "3 variants: 1 passed, 1 failed, 1 could not be run"
    assert [(line.split()[1], line.split()[-1]) for line in lines[1:3]] == [("8", "FAILS"), ("20", "ok")]
    assert "Error in variant 2: panel.0.thickness" in outcome.stdout and "past_yield in 1 variant;" in outcome.stdout


def test_the_command_lists_the_worst_of_many(cli):
    outcome = cli("load.0.peak (kPa)=" + ",".join(map(str, range(1, 41))))
    assert outcome.exit_code == 0
    assert [line.split()[0] for line in outcome.stdout.splitlines()[2:32]] == [str(k) for k in range(39, 9, -1)]


def test_the_command_gives_json_and_csv(cli, tmp_path):
    lists = "load.0.region.x=[0,1],[0,1.5]", 'panel.0.name="=A1,2"'
    rows = json.loads(cli(*lists, "--json", "-o", tmp_path / "out", "--csv").stdout)
    table = hullslam.sweep(BASE, {"load.0.region.x": [[0, 1], [0, 1.5]], "panel.0.name": ["=A1,2"]})
    assert rows == [row | {"details": json.loads(row["details"])} for row in table.to_dicts()]
    sheet = pl.read_csv(tmp_path / "out/checks.csv")
    assert sheet.row(1)[:3] == (1, "[0.0, 1.5]", "'=A1,2") and sheet.columns[1] == "load.0.region.x (m)"
    assert sheet["utilisation (-)"].to_list() == [row["utilisation"] for row in rows]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([], "either"),
        (["load.0.peak"], "KEY=VALUES"),
        (["panel.0.thickness=12,5mm"], "12 has no unit"),
        (["analysis.damping=0,02"], "decimal mark"),
        (["load.0.peak=1,,2"], "empty"),
        (["--table", "absent.csv"], "absent.csv"),
        (["load.0.peak=1", "--csv"], "-o FOLDER"),
    ],
)
def test_the_command_refuses_bad_input(cli, arguments, words):
    outcome = cli(*arguments)
    assert outcome.exit_code == 2 and words in outcome.stderr
