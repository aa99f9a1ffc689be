"""Python's share of a sweep, its growth with the variants, and 100,000 slams."""

import multiprocessing
import sys
import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal

import hullslam
from cases import CROSSED, PLATE, TEE, case, pulse
from hullslam import _core
from hullslam._backend.stability import Stability
from hullslam._loads.applied import separable
from sweeping import assert_each_once, memory_beyond_results, peaks, solve_with

SMALL = {**CROSSED, "wet": True}
FULL = SMALL | {"length": 7.2, "breadth": 5.6, "longitudinals": {"count": 7, "profile": TEE}}
FULL["frames"] = {"count": 2, "profile": "T 600x12 + 200x18"}
PANELS = {"24 fields": FULL, "6 fields": SMALL, "bare": {**PLATE, "wet": True}}
SLAMS = 100_000


def slams(count):
    """No two have the same duration, so none is a multiple of another."""
    random = np.random.default_rng(7)
    peak, duration = 5e4 * random.weibull(1.5, count), random.uniform(0.003, 0.03, count)
    return pl.DataFrame({"load.0.peak": peak, "load.0.duration": duration})


def assert_as_runs(table, variants, panel):
    assert table["variant"].to_list() == list(range(variants.height)) and set(table["status"]) == {"ok"}
    assert_frame_equal(table.select(variants.columns), variants)
    for number in (0, variants.height // 2, variants.height - 1, table["value"].arg_max()):
        peak, duration = variants.row(number)
        wanted = hullslam.run(case(panel, pulse(duration, peak))).checks["value"][0]
        assert table["value"][number] == pytest.approx(wanted, rel=1e-9)


class CoreTimer:
    """Adds up the processor time of the functions that it wraps."""

    seconds = 0.0

    def timed(self, function):
        def call(*arguments, **keys):
            start = time.thread_time()
            found = function(*arguments, **keys)
            self.seconds += time.thread_time() - start
            return found

        return call


@pytest.mark.parametrize("name", PANELS)
def test_pythons_share_of_a_sweep_over_loads(benchmark, figure, name):
    base, variants = case(PANELS[name], pulse()), slams(1000)
    hullslam.sweep(base, variants.head(2))
    with pytest.MonkeyPatch.context() as patch:
        core, designs = CoreTimer(), []
        solve_with(patch, core.timed(lambda design, control: designs.append(design) or _core.Panel(design, control)))
        patch.setattr(_core, "respond", core.timed(_core.respond))
        patch.setattr(separable, "Signal", core.timed(_core.Signal))
        for analysis in ("buckling", "collapse"):
            patch.setattr(Stability, analysis, core.timed(getattr(Stability, analysis)))
        start = time.process_time()
        table = benchmark.pedantic(hullslam.sweep, (base, variants), {"threads": 1})
        seconds = time.process_time() - start
    assert_as_runs(table, variants, PANELS[name])
    assert len(designs) == 1
    figure("ms a slam", 1e3 * seconds / variants.height)
    share = figure("Python's share", 1 - core.seconds / seconds)
    # Python's time for a slam hardly depends on the panel, so its share rises as the panel shrinks.
    assert share < (0.3 if name == "bare" else 0.2)
    if share > 0.2:
        pytest.xfail(f"Python's share is {100 * share:.0f} %, and the target is 20 %")


def test_ten_times_the_variants_in_time(race, figure):
    def sweep(count):
        return lambda: hullslam.sweep(case(PLATE, pulse()), peaks(count), threads=1)

    # Ten short sweeps, since the best of a few single ones would only have been lucky.
    (many, table), (ten_of_few, tables) = race(sweep(5000), lambda: [sweep(500)() for _ in range(10)], rounds=3)
    assert_each_once(table, 5000)
    assert_each_once(tables[0], 500)
    assert figure("time, 5,000 over 500 variants", 10 * many / ten_of_few) <= 11


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_ten_times_the_variants_in_memory(benchmark, figure, tmp_path):
    def measured(count):
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
            return process.submit(memory_beyond_results, count, tmp_path / str(count)).result()

    few, many = measured(2000), benchmark.pedantic(measured, [20_000])
    figure("MB beyond the results, 20,000 variants", many / 1e6)
    assert figure("memory, 20,000 over 2,000 variants", many / few) <= 2


def test_a_hundred_thousand_slams(benchmark, figure, tmp_path):
    panel, variants = SMALL, slams(SLAMS)
    table = benchmark.pedantic(hullslam.sweep, (case(panel, pulse()), variants), {"output": tmp_path})
    assert_as_runs(table, variants, panel)
    assert_frame_equal(pl.read_parquet(tmp_path / "*.parquet").sort("variant"), table)
    figure("seconds, on every core", benchmark.stats["min"])
    figure("slams a second", SLAMS / benchmark.stats["min"])
