"""The keys of [seaway], tables of motions, ShipX files and scatter diagrams."""

import math
import re

import numpy as np
import pandas as pd
import polars as pl
import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

import hullslam
from hullslam import InputError
from hullslam._case.case import read_case
from hullslam._case.seaway import north_atlantic
from seaway_cases import S175, case, motion_columns, plate, shipx_text, table_case

CELLS = [(1.5, 6.5, 1200.5), (1.5, 8.5, 30.0), (2.5, 8.5, 4.25)]


def seas_of(source, **keys):
    return [(sea.height, sea.period, sea.share) for sea in read_case(case(seas=source, **keys)).seaway.seas]


def codes(keys):
    return hullslam.seaway(keys).warnings["code"].to_list()


@pytest.mark.parametrize(
    "text",
    [
        "Hs,6.5,8.5\n1.5,1200.5,30\n2.5,0,4.25\n",
        "\ufeff,6.5,8.5\r\n1.5,1200.5,30\r\n2.5,,4.25\r\n",
        "Hs\\Tz;6,5;8,5\n1,5;1.200,5;30\n2,5;;4,25\n",
        '"Hs","6,5","8,5"\n"1,5","1200,5",30\n"2,5",-,"4,25"\n',
        'Area 8,,,\n,Tz (s),,\nHs (m),6.5,8.5,Sum\n1.5,"1,200.5",30,1230.5\n2.5,,4.25,4.25\nSum,1200.5,34.25,1234.75\n',
        "\t\t6-7\t8-9\t\nHs\t1-2\t1200.5\t30\t1230.5\n\t2-3\t\t4.25\t4.25\n\t\t1200.5\t34.25\t\n",
        "# 2020\n  6.5 8.5\n1.5 1200.5 30\n2.5 0 4.25\n",
        "0,6.5,8.5\n1.5,1.2005e3,30\n2.5,0,4.25\n\nSource: a hindcast\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_scatter_diagram_is_read_as_spreadsheets_save_it(tmp_path, text, encoding):
    (tmp_path / "sea.csv").write_bytes((text if encoding == "utf-8" else text.lstrip("\ufeff")).encode(encoding))
    assert seas_of(tmp_path / "sea.csv") == CELLS


def test_a_scatter_diagram_is_read_from_a_workbook_and_from_frames(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "sea.xlsx") as book:
        book.add_worksheet("Notes").write(0, 0, "A hindcast")
        sheet = book.add_worksheet("Sea")
        for row, cells in enumerate([["Winter"], ["Hs / Tz", 6.5, 8.5], [1.5, 1200.5, 30], [2.5, None, 4.25]]):
            sheet.write_row(row + 1, 1, cells)
    assert seas_of(tmp_path / "sea.xlsx") == CELLS
    assert seas_of(pl.DataFrame({"Hs": [1.5, 2.5], "6.5": [1200.5, None], "8.5": [30, 4.25]}, strict=False)) == CELLS
    assert seas_of(pd.DataFrame([[1200.5, 30], [None, 4.25]], [1.5, 2.5], [6.5, 8.5])) == CELLS


@pytest.mark.parametrize("header", ["height (m),period (s),share", "Hs,Tz,count"])
def test_seas_are_read_from_a_file_with_one_in_each_row(tmp_path, header):
    (tmp_path / "sea.csv").write_text(header + "\n" + "\n".join(",".join(map(str, cell)) for cell in CELLS))
    assert seas_of(tmp_path / "sea.csv") == CELLS


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Hs,6.5,8.5\n1.5,12,-3\n", "line 2: '-3' is not a count"),
        ("Hs,6.5,8.5\n1.5,12,#REF!\n", "line 2: '#REF!' is not a count"),
        ("Hs,6.5,8.5\n1.5,12,3\n>14,1,1\n", "line 3: '>14' is not a wave height"),
        ("Hs,6.5,8.5,>13\n1.5,12,3,1\n", "'>13' is not a period"),
        ("Hs,6.5,8.5\n1.5,0,0\n", "no count above zero"),
        ("Hs,6.5,8.5\n1.5,1,2\n1.5,1,2\n", "height twice"),
        ("Hs\\Tp,6.5,8.5\n1.5,1,2\n", 'period_kind = "peak"'),
        ("T,1.5,2.5\n6.5,1,2\n8.5,1,2\n", "heights in metres down"),
        ("nothing here\n", "no scatter diagram"),
    ],
)
def test_a_faulty_scatter_diagram_is_refused(tmp_path, text, words):
    (tmp_path / "sea.csv").write_text(text)
    with pytest.raises(InputError, match=re.escape(words)):
        seas_of(tmp_path / "sea.csv")


@pytest.mark.slow
@settings(max_examples=25, derandomize=True, deadline=None)
@given(
    st.lists(st.lists(st.sampled_from(["", "0", "1.5", "7", "9,5", "x", "Hs", "1e999", "2-3"]), max_size=4), max_size=4)
)
def test_any_small_grid_is_read_or_refused(tmp_path_factory, rows):
    (path := tmp_path_factory.getbasetemp() / "grid.csv").write_text("\n".join(map(";".join, rows)))
    try:
        assert all(height > 0 and period > 0 and 0 <= share < math.inf for height, period, share in seas_of(path))
    except InputError as error:
        assert "seaway.seas" in str(error)


def test_the_north_atlantic_sums_to_its_total_and_has_energy_periods():
    keys = read_case(case(seas="north_atlantic")).seaway
    assert sum(sea.share for sea in keys.seas) == pytest.approx(100_000, abs=0.01)
    assert keys.kind_of_period == "energy" and keys.model_dump()["seas"] == "north_atlantic"
    copy = [dict(zip(("height", "period", "share"), cell, strict=True)) for cell in north_atlantic.CELLS]
    assert read_case(case(seas=copy, period_kind="mean")).seaway.kind_of_period == "energy"
    assert codes(case(seas=copy)) == ["period_kind"]
    assert "Recommendation 34, revision 2" in " ".join(repr(hullslam.seaway(case(seas="north_atlantic"))).split())


def test_a_table_in_other_units_and_a_shipx_file_give_the_same_motions(tmp_path):
    given = {name: np.array(values) for name, values in motion_columns().items()}
    columns = {"Speed (kn)": given["speed"] * 3600 / 1852, "Heading [deg]": np.degrees(given["heading"])}
    columns |= {"period (s)": 1 / given["frequency"], "heave (m/m)": given["heave"], "roll (deg/m)": given["heave"]}
    columns |= {f"{name} (deg{'/m' * (name == 'pitch')})": np.degrees(given[name]) for name in list(given)[4:]}
    pl.DataFrame(columns).reverse().write_csv(tmp_path / "rao.csv")
    (tmp_path / "s175.RE1").write_text(shipx_text().replace("E-", "D-"))
    from_table, from_shipx = (
        hullslam.seaway(keys) for keys in (table_case(tmp_path / "rao.csv"), case(motions=tmp_path / "s175.RE1"))
    )
    assert from_table.warnings.is_empty() and from_shipx.warnings.is_empty()
    np.testing.assert_allclose(from_table.motions.to_numpy(), from_shipx.motions.to_numpy(), atol=1e-7)


@pytest.mark.parametrize("source", ["strip theory", "table", "shipx"])
def test_in_the_longest_wave_the_ship_follows_the_surface(tmp_path, source):
    (tmp_path / "s175.re1").write_text(shipx_text())
    keys = {"strip theory": case(), "table": table_case(), "shipx": case(motions=tmp_path / "s175.re1")}[source]
    row = hullslam.seaway(keys).motions.row(0, named=True)
    slope = (math.tau * row["frequency"]) ** 2 / 9.80665
    # In head seas the bow is highest a quarter of a period before the crest passes, and a pitch is positive bow down.
    assert (row["heave"], row["pitch"] / slope) == pytest.approx((1, 1), rel=0.05)
    assert (row["heave_phase"], row["pitch_phase"]) == pytest.approx((0, -math.pi / 2), abs=0.05)


@pytest.mark.parametrize(
    ("heave", "pitch"), [(-1, 1), (1, -1), (1j, 1j), (1, 180 / math.pi), (1, 1j), (100, 1), (1, math.pi / 180)]
)
def test_a_table_with_another_convention_gets_a_warning_and_cannot_pass(heave, pitch):
    result = hullslam.seaway(table_case(motion_columns(heave, pitch), seas=[{"height": 1e-3, "period": 9}]))
    assert "long_wave_limit" in result.warnings["code"] and not result.passed


def test_motions_that_the_study_gave_are_read_back_about_any_point():
    keys = {"speeds": [0, 8], "headings": ["20 deg", "200 deg"], "spreading": 2}
    solved = hullslam.seaway(case(reference_x=80, **keys))
    read = hullslam.seaway(case(motions=solved.motions, reference_x=80, **keys))
    assert read.warnings.is_empty()
    np.testing.assert_allclose(read.slams["velocity"], solved.slams["velocity"], rtol=1e-3)


def test_speeds_and_headings_between_those_of_a_table_are_interpolated():
    table = hullslam.seaway(case(speeds=[4, 6], headings=["150 deg", "160 deg"], reference_x=85)).motions
    keys = {"speeds": [5], "headings": ["-155 deg"]}
    read = hullslam.seaway(case(motions=table, reference_x=85, **keys))
    assert read.slams["motion"].item() == pytest.approx(hullslam.seaway(case(**keys)).slams["motion"].item(), rel=0.02)
    wide = hullslam.seaway(case(headings=["90 deg", "180 deg"], reference_x=85)).motions
    assert codes(case(motions=wide, reference_x=85, headings=["150 deg"])) == ["motions_interpolated"]


def part(columns, rows):
    return {name: values[rows] for name, values in columns.items()}


def without(columns, name):
    return {key: values for key, values in columns.items() if key != name}


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (case(headings=[180]), '"180 deg"'),
        (case(speeds=[]), "seaway.speeds"),
        (case(speeds=[-1]), "seaway.speeds.0"),
        (case(risk=1), "seaway.risk"),
        (case(seas={"height": 7, "period": 9}), "square brackets"),
        (case(seas=[]), "0 sea states"),
        (case(seas="north atlantic"), "did you mean 'north_atlantic'"),
        (case(seas="north_atlantic", period_kind="peak"), "leave period_kind out"),
        (case(seas=[{"height": 7, "period": 9, "share": 0}]), "every share is zero"),
        (case(seas=[{"height": 7, "period": 9, "share": 1}, {"height": 6, "period": 9}]), "all of them"),
        (case(stations=None), "the ship has no hull"),
        (case(stations=without(S175, "area")), "no column 'area'"),
        (case(stations=S175 | {"area": [0] * 21}), "no volume"),
        (case(gyradius=100), "a quarter of the length"),
        (case(panel=[plate(-60)]), "the hull runs from 0 to 175 m"),
        (case(load=[{"kind": "static", "pressure": 1e4}]), "no load has a velocity"),
        (without(case(load=[{"kind": "static", "pressure": 1e4}]), "seaway"), "seaway: missing"),
        (without(case(), "seaway"), "load.0.velocity: missing"),
        (table_case(reference_x=None), "needs reference_x"),
        (table_case(speeds=["20 kn"]), "outside the motions' speeds"),
        (table_case(spreading=2), "outside the motions' headings"),
        (table_case(without(motion_columns(), "pitch_phase")), "no column 'pitch_phase'"),
        (table_case(without(motion_columns(), "frequency")), "no column 'frequency'"),
        (table_case(motion_columns() | {"heading": [180] * 32}), '"heading (deg)"'),
        (table_case(motion_columns() | {"frequency": [0.1] * 32}), "repeats a frequency"),
        (table_case(part(motion_columns(), slice(1))), "fewer than two frequencies"),
        (table_case(part(motion_columns(), slice(8))), "outside the frequencies of the motions"),
        (
            case(
                panel=[plate(repeat=[1, 100])],
                speeds=list(range(100)),
                headings=np.arange(40) / 20,
                seas="north_atlantic",
            ),
            "over the limit",
        ),
    ],
)
def test_a_faulty_seaway_is_refused(keys, words):
    with pytest.raises(InputError, match=re.escape(words)):
        hullslam.seaway(keys)


def test_a_mistake_in_the_seaway_is_not_blamed_on_the_load_too():
    with pytest.raises(InputError) as caught:
        read_case(case(risk=2))
    assert [mistake.path for mistake in caught.value.mistakes] == [("seaway", "risk")]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda text: text[: len(text) // 2].rpartition("\n")[0], "cut short"),
        (lambda text: text.replace("0.00\n", "NaN\n", 1), "line 12"),
        (lambda text: text.replace("\n5 ", "\n7 "), "lacks the pitch"),
        (lambda text: "", "does not begin as"),
    ],
)
def test_a_damaged_shipx_file_is_refused(tmp_path, change, words):
    (tmp_path / "s175.re1").write_text(change(shipx_text()))
    with pytest.raises(InputError, match=words):
        read_case(case(motions=tmp_path / "s175.re1"))


@pytest.mark.parametrize(
    ("keys", "code"),
    [
        (table_case(part(motion_columns(), slice(22))), "sea_outside_motions"),
        (table_case(part(motion_columns(), slice(12, None))), "motions_unchecked"),
        (table_case(seas=[{"height": 7, "period": 80}]), "sea_outside_motions"),
        (case(seas=[{"height": 0.5, "period": 2}]), "sea_cut_short"),
        (case(seas=[{"height": 12, "period": 6}]), "steep_sea"),
        (case(speeds=[22]), "strip_theory_range"),
        (case(speeds=[19], headings=[0]), "low_encounter_frequency"),
        (case(duration=25), "suspicious_unit"),
        (case(draught=12), "draught_mismatch"),
        (case(draught=-3), "above_water"),
        (case(panel=[plate(origin=[100, 9, 0])], headings=["120 deg"]), "roll_left_out"),
    ],
)
def test_input_outside_the_theory_gets_a_warning_and_finite_figures(keys, code):
    result = hullslam.seaway(keys)
    assert code in result.warnings["code"]
    assert all(np.isfinite(table.select(pl.col(pl.Float64)).to_numpy()).all() for table in (result.slams, result.risk))
