"""A new slam on a prepared structure, against a whole run."""

import pytest
from polars.testing import assert_frame_equal

import hullslam
from cases import CROSSED, TEE, case, pulse

BOTTOM = {
    "length": 7.2,
    "breadth": 5.6,
    "thickness": 0.014,
    "longitudinals": {"count": 7, "profile": TEE},
    "frames": {"count": 2, "profile": "T 600x12 + 200x18"},
}


@pytest.mark.parametrize("panel", [BOTTOM, CROSSED | {"wet": True}], ids=["7.2 x 5.6 m", "3.0 x 2.1 m"])
def test_a_new_pulse_on_a_wet_cross_stiffened_panel(race, figure, panel):
    model, slam = hullslam.prepare(case(panel, pulse(0.05)), threads=1), pulse(0.02, 3e5)
    (prepared, again), (whole, afresh) = race(
        lambda: model.run(slam, threads=1), lambda: hullslam.run(case(panel, slam), threads=1)
    )
    assert_frame_equal(again.envelope, afresh.envelope, check_exact=True)
    figure("ms", 1e3 * prepared)
    figure("ms of a whole run", 1e3 * whole)
    # A whole run is mostly the response, since the structure's solve is quick. On a small panel, it is nearly all.
    assert figure("times as fast", whole / prepared) >= 2 or panel is not BOTTOM


def test_saving_against_the_run(race, figure, tmp_path):
    """Saving repeats the worst panel's response a few times, and solves no modes."""
    model = hullslam.prepare(case(BOTTOM, pulse(0.02)), threads=1)
    (both, folder), (alone, result) = race(
        lambda: model.run(threads=1).save(tmp_path, report=False, threads=1), lambda: model.run(threads=1)
    )
    assert_frame_equal(hullslam.load(folder).checks, result.checks)
    assert figure("saving, in runs", both / alone - 1) <= 10
