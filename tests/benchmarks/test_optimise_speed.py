"""The optimiser against running every design, and on the grid of a static optimiser."""

import time

import pytest

import hullslam
from design_spaces import lightest_by_running, seeded_space
from hullslam._case.case import read_case
from hullslam._studies.optimise.study import find_optima

ANYSTRUCTURE_SECONDS = 47
"""The CPU time in which ANYstructure 6.4.1 searches this grid by static formulas, on the same kind of machine."""


def millimetres(start, end, step):
    return {"from": f"{start} mm", "to": f"{end} mm", "step": f"{step} mm"}


GRID = {
    "material": "AH36",
    "panel": [
        {"length": 3, "breadth": 2.8, "thickness": 0.015, "longitudinals": {"count": 3, "profile": "T 300x10 + 100x14"}}
    ],
    "load": [{"kind": "half_sine", "peak": "400 kPa", "duration": "30 ms"}],
    "optimise": {
        "thickness": millimetres(10, 20, 1),
        "longitudinals": {
            "spacing": millimetres(600, 800, 50),
            "profile": {
                "kind": "T",
                "web_height": millimetres(200, 360, 20),
                "web_thickness": millimetres(8, 16, 1),
                "flange_width": millimetres(80, 160, 20),
                "flange_thickness": millimetres(10, 20, 2),
            },
        },
    },
}


def timed(job):
    start = time.process_time()
    return job(), time.process_time() - start


@pytest.mark.parametrize("seed", range(200, 204))
def test_optimise_against_every_design(benchmark, figure, seed):
    space = seeded_space(seed, ("von_mises", "buckling"), profiles=12, thicknesses=10)
    expected, running = timed(lambda: lightest_by_running(space, exhaustive=True))
    found, searching = benchmark.pedantic(timed, [lambda: hullslam.optimise(space, threads=1)], rounds=1)
    assert found["mass_per_area"].drop_nulls().to_list() == pytest.approx([design[0] for design in expected])
    assert figure("times as fast as running all 360", running / searching) >= 10


@pytest.mark.parametrize(
    "criteria",
    [("von_mises", "buckling"), ("von_mises", "buckling", "permanent_set")],
    ids="+".join,
)
def test_optimise_133650_designs(benchmark, figure, criteria):
    case = read_case(GRID | {"criterion": [{"kind": kind} for kind in criteria]})
    optima, seconds = benchmark.pedantic(timed, [lambda: find_optima(case, None, 1, None)], rounds=1)
    (optimum,) = optima.values()
    best = optimum.winners[0]
    figure("s", seconds)
    figure("runs", optimum.runs)
    assert optimum.designs == 133_650 and best.trial.passed
    assert "permanent_set" in criteria or seconds < ANYSTRUCTURE_SECONDS
