"""A new speed of entry on a prepared panel, against a whole run."""

from polars.testing import assert_frame_equal

import hullslam
from cases import case
from entries import STIFFENED, wedge


def test_a_new_speed_on_a_stiffened_panel(race, figure):
    def slam(velocity):
        probes = [(1.2, 0.35), (1.2, 0.7), (1.2, 0.7, "flange")]
        return case(STIFFENED, wedge(8, velocity, theory="wagner"), probes, damping=0, duration=0.08)

    model, faster = hullslam.prepare(slam(4.0), threads=1), slam(4.4)
    (prepared, again), (whole, afresh) = race(
        lambda: model.run(faster["load"], threads=1), lambda: hullslam.run(faster, threads=1)
    )
    assert_frame_equal(again.envelope, afresh.envelope, check_exact=True)
    figure("ms", 1e3 * prepared)
    figure("ms of a whole run", 1e3 * whole)
    assert figure("times as fast", whole / prepared) >= 3
