"""Stations and imported moments, from lists, frames and files."""

import pickle

import numpy as np
import polars as pl
import pytest
import xlsxwriter

from hullslam import InputError
from hullslam._structure.girder import Girder
from hullslam._util.keys import input_errors

STATIONS = {
    "x": [-2, 75, 150],
    "mass": [0, 150_000, 18_000],
    "added_mass": [20_800, 170_000, 0],
    "inertia": [12.5, 60, 2.5],
    "shear_area": [0.25, 0.5, 0.125],
    "neutral_axis": [5.5, 5.5, 6],
    "breadth": [8, 23, 0],
}
FILE = (
    "Feeder, ballast\n\nFrame;X;Mass [t/m];Added mass;Inertia;shear_area_cm2;Neutral-Axis (mm);BREADTH;Remark\n"
    ";m;;t/m;m⁴;;;m;\nAP;-2;0;20,8;12,5;2500;5500;8;\nMid;75;150;170;60;5000;5500;23;full\n"
    "Peak tank;150;18;0;2,5;1250;6000;0;\n"
)
MOMENTS = {"time": [1, 0, 0, 1], "x": [0, 0, 9, 9], "moment": ["2 kNm", 1, 3, 4]}


def from_text(folder, text):
    (folder / "stations.csv").write_text(text, encoding="utf-16")
    with input_errors():
        return Girder.model_validate({"stations": "stations.csv"}, context={"folder": folder})


def test_every_source_gives_the_same_girder(tmp_path):
    girder = Girder(stations=STATIONS)
    assert {name: values.tolist() for name, values in girder.columns.items()} == STATIONS
    assert girder.imported is None
    assert girder == from_text(tmp_path, FILE) == Girder(stations=pl.DataFrame(STATIONS, strict=False))
    assert girder == Girder(stations=STATIONS | {"neutral_axis": ["5,5 m", "5500 mm", 6]})
    assert girder == pickle.loads(pickle.dumps(girder)) == Girder(**girder.model_dump())


def test_imported_moments_are_set_out_by_time_and_x():
    girder = Girder(stations={name: STATIONS[name] for name in ("x", "inertia", "neutral_axis")}, moments=MOMENTS)
    for part, expected in zip(girder.imported, ([0, 1], [0, 9], [[1, 3], [2000, 4]]), strict=True):
        np.testing.assert_array_equal(part, expected)
    assert girder == Girder(**girder.model_dump())


def test_one_workbook_may_hold_both_tables(tmp_path):
    moments = MOMENTS | {"moment": [2, 1, 3, 4]}
    with xlsxwriter.Workbook(path := tmp_path / "ship.xlsx") as book:
        for table in (moments, STATIONS):
            pl.DataFrame(table, strict=False).write_excel(book)
    assert Girder(stations=path, moments=path) == Girder(stations=STATIONS, moments=moments)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"x": [0, 75, 75]}, "stations: row 3: x is 75 m, out of order"),
        ({"x": [0, 75e3, 150e3]}, "row 2: .*state its unit"),
        ({name: values[:1] for name, values in STATIONS.items()}, "fewer than two"),
        ({"mass": [1, -1, 1]}, "row 2: mass is -1"),
        ({"mass": [0, 0, 0]}, "zero at every station"),
        ({"mass": [1, float("nan"), 1]}, "mass, row 2: nan"),
        ({"mass": [1, "1 kN", 1]}, "mass, row 2: 'kN'"),
        ({"mass": [1, 1]}, "differ in length"),
        ({"mass": 1}, "should be a list"),
        ({"inertia": [1, 1, 0]}, "row 3: inertia is 0"),
        ({"inertai": [1, 1, 1]}, "did you mean 'inertia'"),
        ({"breadth": None}, "no column 'breadth'"),
        ({"added_mass": None, "draught": [8, 8, 8]}, "'added_mass'.*both 'draught' and 'area'"),
        ({"draught": [8, 8, 8], "area": [9, 1800, 9]}, "row 2: area is 1800"),
        ({"x": list(range(10_001))}, "limit of 10,000"),
    ],
)
def test_bad_lists_are_refused(change, cause):
    with pytest.raises(InputError, match=cause):
        Girder(stations={name: values for name, values in (STATIONS | change).items() if values is not None})


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("Remark", "Static momnet", "did you mean 'static_moment'"),
        ("Remark", "mass", "both give mass"),
        ("Mass [t/m]", "Mass [t]", "no unit of mass per length"),
        ("Mid;75", "Mid;175", "line 7: x is 150"),
        (";60;", ";;", "line 6: .*'Inertia' is empty"),
        (";6000;0;\n", ";60", "line 7 .*cut short"),
    ],
)
def test_bad_files_are_refused(tmp_path, old, new, cause):
    with pytest.raises(InputError, match=cause):
        from_text(tmp_path, FILE.replace(old, new))


@pytest.mark.parametrize(
    ("change", "cause"),
    [({"x": [0, 0, 9, 8]}, "time 0 s has no value at x = 8 m"), ({"x": [0, 0, 9, 0]}, "row 4: a second value")],
)
def test_moments_need_one_value_at_each_time_and_x(change, cause):
    with pytest.raises(InputError, match=cause):
        Girder(stations=STATIONS, moments=MOMENTS | change)
