"""Strip theory against NumPy, and a whole scatter diagram against the structural runs."""

import math
import time

import numpy as np
import pytest

import hullslam
import numpy_strip_theory
from hullslam._backend.seaway import strip_theory
from hullslam._studies.seaway.trials import Trials
from seaway_cases import KNOT, S175, case, hull, plate

SPEEDS = [knots * KNOT for knots in range(0, 21, 5)]
HEADINGS = [math.radians(angle) for angle in range(0, 181, 10)]


def test_the_motions_of_the_s175_against_numpy(race, figure):
    course = hull(S175, 42), SPEEDS, HEADINGS, np.geomspace(0.1, math.pi, 36).tolist()
    (own, found), (rival, expected) = race(
        lambda: strip_theory(*course), lambda: numpy_strip_theory.motions(*course, np.geomspace(0.05, 6, 40)), rounds=2
    )
    assert np.abs(found.heave - expected[0])[:, 9:, :28].max() < 0.05
    assert figure("times as fast as NumPy", rival / own) > 50


@pytest.mark.parametrize("headings", [HEADINGS[-1:], HEADINGS], ids=["head seas", "19 headings"])
def test_the_north_atlantic_for_100_panels_against_their_structural_runs(benchmark, figure, monkeypatch, headings):
    panels = [plate(120 + 0.5 * k, thickness=0.014 + 1e-4 * k) for k in range(100)]
    keys = case(panels, speeds=SPEEDS, headings=headings, seas="north_atlantic", duration="25 years")
    seconds, attempt = [], Trials._attempt

    def timed(*arguments):
        start = time.process_time()
        found = attempt(*arguments)
        seconds.append(time.process_time() - start)
        return found

    monkeypatch.setattr(Trials, "_attempt", timed)
    hullslam.seaway(case())
    seconds.clear()
    start = time.process_time()
    benchmark.pedantic(lambda: hullslam.seaway(keys, threads=1), rounds=1)
    rest = time.process_time() - start - sum(seconds)
    assert figure("structural runs for each panel", len(seconds) / len(panels)) <= 10
    assert figure("time of all else over that of the runs", rest / sum(seconds)) < 1
