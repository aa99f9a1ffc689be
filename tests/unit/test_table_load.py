"""The table load gives its samples, and can be copied, stored and sent without its file."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest
from pydantic import BaseModel

from hullslam import InputError
from hullslam._loads.kinds.table import Table


def table(time, pressure, **keys):
    return Table(file={"time (s)": time, "p (Pa)": pressure}, **keys)


def codes(load):
    return [code for code, _ in load.warnings()]


def test_jumps_and_ends_have_the_right_value_on_each_side():
    load = table([-0.1, 0.3, 0.3, 0.7], [5, 9, 2, 4])
    corners = load.corners()
    assert corners.tolist() == [-0.1, 0.3, 0.7]
    assert load.history(corners).tolist() == [5, 2, 4]
    assert load.history(np.nextafter(corners, -1)) == pytest.approx([0, 9, 4])
    assert load.history(np.nextafter(corners, 1)) == pytest.approx([5, 2, 0])
    assert load.separable
    assert load.piecewise_linear
    assert codes(load) == ["table_jump", "table_jump"]


def test_a_window_starts_at_zero_and_is_cut_between_samples():
    record = ([100, 101, 101, 103, 104], [0, 0, 8, 0, 0])
    assert codes(table(*record)) == ["late_start"]
    load = table(*record, window=[101, 102], scale=10)
    assert load.corners().tolist() == [0, 1]
    assert load.history(np.array([-0.1, 0, 1, 1.1])).tolist() == [0, 80, 40, 0]
    assert table(*record, window=[99, 200]).corners().tolist() == [1, 2, 4, 5]
    with pytest.raises(InputError, match="from 100 to 104 s"):
        table(*record, window=[0, 100])


@pytest.fixture
def from_file(tmp_path):
    (path := tmp_path / "p.csv").write_text("time,a (kPa),b (kPa)\n0,0,0\n1,2,3\n2,0,0\n")
    return Table.model_validate({"file": "p.csv", "pressure": "a"}, context={"folder": tmp_path}), path


def test_the_readers_warnings_stay_with_the_load(from_file, recwarn):
    assert codes(from_file[0]) == ["time_unit"]
    assert not recwarn


def test_the_file_is_read_again_only_for_other_reading_keys(from_file):
    load, path = from_file
    assert load._restated(pressure="b").history(1.0) == 3000
    path.unlink()
    copy = pickle.loads(pickle.dumps(load))
    assert copy == load
    assert hash(copy) == hash(load)
    changed = copy._restated(scale=2, pressure="a", start="5 ms")._restated(window=[0.5, 2])
    assert (changed.history(0.5), changed.start) == (4000, 0.005)
    assert changed != load
    with pytest.raises(InputError, match="scale"):
        load._restated(scale="big")

    class Holder(BaseModel):
        load: Table

    assert Holder(load=load).load is load


def test_a_load_does_not_change_with_its_frame():
    frame = pd.DataFrame({"t (s)": [0.0, 1.0], "p (Pa)": [0.0, 2.0]})
    load = Table(file=frame)
    frame.iloc[1] = 7.0
    assert load.history(1.0) == 2
    assert load == table([0, 1], [0, 2]) != table([0, 1], [0, 3])


WIDE = {"t (ms)": [0, 1, 2, 2, 5], "a (bar)": [1, 3, 1, 1, 1], "b (bar)": [1, 1, 3, 2, 1]}
LONG = {"t (s)": [0, 0, 1, 1, 2, 2], "x (mm)": [0, 300] * 3, "y (m)": [2] * 6, "p (psi)": [0, 0, 3, 1, 0, 4]}


@pytest.mark.parametrize(
    "keys",
    [
        {"file": WIDE, "pressure": "b", "baseline": "initial", "scale": 0.3, "window": ["0.3 ms", 1], "speed_x": 9},
        {"file": WIDE, "gauges": [{"column": "b", "x": "3 ft"}, {"column": 1}], "region": {"x": [0, 1]}},
        {"file": LONG},
    ],
)
def test_the_stored_form_and_the_json_form_make_the_same_load(keys):
    load = Table(**keys)
    stored, frame = load._stored()
    x, y, t = np.random.default_rng(0).random((3, 200)) * [[1], [1], [load.corners()[-1]]]
    for copy in (Table(file=frame, **json.loads(json.dumps(stored))), Table(**json.loads(load.model_dump_json()))):
        assert copy == load
        np.testing.assert_array_equal(copy.pressure(x, y, t), load.pressure(x, y, t))


def test_the_schema_names_the_keys_as_users_write_them():
    assert {"file", "pressure", "gauges", "window", "baseline"} <= Table.model_json_schema()["properties"].keys()


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"file": 3}, "no table"),
        ({"file": WIDE, "pressure_units": "Pa"}, "did you mean 'pressure_unit'"),
        ({"file": WIDE, "gauges": [{"column": 1}, {"column": 2}]}, "both at"),
        ({"file": WIDE, "gauges": [{"column": 1}], "pressure": 1}, "leave out 'pressure'"),
        ({"file": WIDE, "gauges": [{"column": 1}, {"column": "c", "x": 1}]}, "'c' for 'gauges.1.column'"),
        ({"file": {name: values[:-1] for name, values in LONG.items()}}, "time 2 s has no value at x = 0.3 m"),
        ({"file": LONG | {"x (mm)": [0, 300, 0, 0, 0, 300]}}, "row 4: a second value"),
    ],
)
def test_refusals_name_the_cause(keys, cause):
    with pytest.raises(InputError, match=cause):
        Table(**keys)
