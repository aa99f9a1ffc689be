"""The hull grid against NumPy, against the machine's peak, and on two threads."""

import timeit

import numpy as np
import pytest
from polars.testing import assert_frame_equal
from threadpoolctl import threadpool_limits

import hullslam
from cases import STIFFENED, case, pulse
from numpy_hull import FUNCTIONS, GRID, hull_case, hull_peaks, peaks_by_panel

PLATES = 24


@pytest.fixture(autouse=True)
def _one_blas_thread():
    with threadpool_limits(1):
        yield


def test_the_hull_grid_against_numpy(race, figure):
    hull = hull_case(PLATES)
    (ours, result), (theirs, peaks) = race(lambda: hullslam.run(hull, threads=1), lambda: hull_peaks(PLATES))
    assert peaks_by_panel(result) == pytest.approx(peaks, rel=2e-3)
    figure("ms a plate", 1e3 * ours / PLATES)
    figure("ms a plate in NumPy", 1e3 * theirs / PLATES)
    ratio = figure("times as fast", theirs / ours)
    assert ratio >= 15
    if ratio < 30:
        pytest.xfail(f"{ratio:.0f} times as fast, and the target is 30")


class _Samples(hullslam.Criterion):
    """A criterion's history has the samples that the envelope sums."""

    kind = "samples"

    def check(self, response):
        return hullslam.Check(len(response.history(*response.panel.origin[:2])), 1)


def test_the_summation_against_the_machines_peak(race, figure):
    """Its time is what the grid adds to a long run. A large single-precision matrix product stands for the peak."""

    def ringing(grid):
        hull = hull_case(4, steps=50_000)
        return hull | {"analysis": hull["analysis"] | {"grid": grid, "damping": 0.001}}

    (whole, fine), (rest, coarse) = race(
        lambda: hullslam.run(ringing(GRID), threads=1), lambda: hullslam.run(ringing([2, 3]), threads=1)
    )
    shared = fine.envelope.join(coarse.envelope, ["panel", "x", "y", "face"])
    assert len(shared) > 16 and shared["von_mises"].to_numpy() == pytest.approx(
        shared["von_mises_right"], rel=1e-5, abs=1
    )
    samples = hullslam.run(ringing([2, 3]) | {"criterion": [_Samples()]}).checks["value"].sum()
    matrix = np.ones((2000, 2000), np.float32)
    peak = 2 * len(matrix) ** 3 / min(timeit.repeat(lambda: matrix @ matrix, number=1, repeat=5))
    # Three orders of derivative along y, then four sums along x. Stresses and the search for peaks are not counted.
    operations = 2 * samples * GRID[1] * FUNCTIONS * (3 * FUNCTIONS + 4 * GRID[0])
    figure("GFLOP/s of the matrix product", peak / 1e9)
    figure("share of that in the summation", operations / (whole - rest) / peak)


def _stiffened_hull(count):
    panels = [
        STIFFENED | {"name": f"p{k}", "origin": [2 * k, 0, 0], "thickness": 0.012 + 2e-5 * k, "wet": True}
        for k in range(count)
    ]
    return case(panels, pulse(0.02))


@pytest.mark.parametrize("hull", [hull_case(4 * PLATES), _stiffened_hull(4 * PLATES)], ids=["plates", "stiffened"])
def test_two_threads(race, figure, hull):
    (two, shared), (one, alone) = race(lambda: hullslam.run(hull, threads=2), lambda: hullslam.run(hull, threads=1))
    for table in ("modes", "envelope", "checks", "warnings"):
        assert_frame_equal(getattr(shared, table), getattr(alone, table), check_exact=True)
    assert figure("times as fast as one", one / two) >= 1.7
