"""The load `impact` is a triangular pulse whose peak follows from the speed."""

import pytest
from polars.testing import assert_frame_equal

import hullslam

PLATE = {
    "panel": [{"length": 1.2, "breadth": 0.6, "thickness": 0.014}],
    "probe": [{"x": 0.6, "y": 0.3}],
    "water": {"density": 1000},
}


@pytest.mark.parametrize("rise", [{}, {"rise": 0.002}])
def test_it_equals_the_triangular_pulse_of_the_same_peak(rise):
    impact = {"kind": "impact", "velocity": "4 m/s", "coefficient": 10, "duration": 0.02, **rise}
    triangular = {"kind": "triangular", "peak": 10 * 1000 * 4**2 / 2, "duration": 0.02, **rise}
    first, second = (hullslam.run({**PLATE, "load": [load]}).histories for load in (impact, triangular))
    assert_frame_equal(first, second)


@pytest.mark.parametrize(("key", "value"), [("rise", 0.03), ("velocity", -1), ("coefficient", 0)])
def test_a_bad_key_is_named(key, value):
    load = {"kind": "impact", "velocity": 4, "coefficient": 10, "duration": 0.02, key: value}
    with pytest.raises(hullslam.InputError, match=key):
        hullslam.run({**PLATE, "load": [load]})
