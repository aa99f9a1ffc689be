"""A whole run with `permanent_set` for the whole panel, against CalculiX's solids and against the panel's size."""

import time

import pytest

from calculix import needs_ccx
from hullslam._backend.plastic import PanelProblem
from whole_panels import REFERENCES, checked, panel_case, solve_with_solids


def processor_time(job):
    def once():
        start = time.process_time()
        job()
        return time.process_time() - start

    return min(once() for _ in range(3))


@needs_ccx
@pytest.mark.parametrize("name", list(REFERENCES)[:6])
def test_the_whole_panel_against_calculix(benchmark, figure, name, tmp_path):
    case = REFERENCES[name][0]
    left, peak, seconds = solve_with_solids(case, tmp_path)
    found = benchmark.pedantic(checked, [case], rounds=1)
    figure("CalculiX, s", seconds)
    assert figure("times as fast", seconds / processor_time(lambda: checked(case))) >= 100
    assert 1e3 * found["value"] == pytest.approx(left, rel=0.1)
    assert 1e3 * found["peak"] == pytest.approx(peak, rel=0.06)


def test_a_local_dent_costs_no_more_than_in_proportion_to_the_fields(benchmark, figure, monkeypatch):
    solves, dent = [], PanelProblem.dent
    monkeypatch.setattr(PanelProblem, "dent", lambda *arguments: solves.append(arguments) or dent(*arguments))
    for bays, fields in ((3, 5), (7, 21)):
        x, y = 1.2 * bays, 0.35 * fields
        load = {"kind": "static", "pressure": 9e5, "region": {"x": [x - 0.6, x + 0.5], "y": [y - 0.6, y + 0.5]}}
        frames = {"count": bays - 1, "profile": "T 1200x30 + 400x40"}
        checked(panel_case((2 * x, 2 * y), 14, (fields - 1, "T 160x8 + 70x11"), 355, load, frames=frames))
    benchmark.pedantic(dent, solves[1], rounds=1)
    small, large = (processor_time(lambda arguments=arguments: dent(*arguments)) for arguments in solves)
    assert figure("time of 147 fields over that of 15", large / small) <= 147 / 15
