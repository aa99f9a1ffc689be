"""A whole run of each dry panel under a 20 ms pulse, against CalculiX's static and modal solution.

Both are charged their processor time, and CalculiX is spared the summing of its modes. The largest panel takes it
many minutes; `-k 2.6` picks a small one.

With 50 and 70 modes the smaller panels give their references' digits. The largest one's count is not on record, so it
is set low, at 5 for each plate field where the others have 12, which is in CalculiX's favour. The panels as built get
50 modes each.
"""

import time
from statistics import median

import pytest

import calculix
import hullslam
import references


def times_as_fast(benchmark, figure, pulse, shells):
    seconds = []

    def run():
        start = time.process_time()
        result = hullslam.run(pulse["case"], threads=1)
        seconds.append(time.process_time() - start)
        return result

    assert not references.misses(benchmark.pedantic(run, rounds=21), pulse["expect"])
    figure("processor s of CalculiX", shells.cpu_seconds)
    figure("processor ms", 1e3 * median(seconds))
    return figure("times as fast", shells.cpu_seconds / median(seconds))


@pytest.mark.parametrize(
    ("size", "elements", "modes"),
    [("2.6 x 2.6", 1320, 50), ("3.0 x 4.2", 2040, 70), ("7.2 x 5.6", 10200, 120)],
    ids=["2.6x2.6", "3.0x4.2", "7.2x5.6"],
)
@calculix.needs_ccx
def test_a_run_is_1000_times_as_fast_as_shells(benchmark, figure, tmp_path, size, elements, modes):
    static, pulse = (references.named(f"stiffened {size} m, {load}") for load in ("static", "20 ms pulse"))
    deck = calculix.deck_of(static["case"], modes=modes)
    assert (deck.shells, len(deck.steps)) == (elements, 2)
    shells = calculix.solve(deck, tmp_path)
    assert len(shells.modes) == modes
    # The references come from the same mesh, so the deck must give them all but exactly.
    assert not references.misses(shells, [want | {"rel": 0.002} for want in static["expect"]])
    ratio = times_as_fast(benchmark, figure, pulse, shells)
    assert ratio >= 500
    if ratio < 1000:
        pytest.xfail(f"{ratio:.0f} times as fast, and the target is 1,000")


@pytest.mark.parametrize(
    "name",
    ["mixed members, unevenly spaced", "curved plate", "curved stiffened panel"],
    ids=["uneven", "curved_plate", "curved_panel"],
)
@calculix.needs_ccx
def test_a_panel_as_built_is_400_times_as_fast_as_shells(benchmark, figure, tmp_path, name):
    static, pulse = (references.named(f"{name}, {load}") for load in ("static", "20 ms pulse"))
    deck = calculix.deck_of(static["case"], modes=50)
    figure("shells", deck.shells)
    assert times_as_fast(benchmark, figure, pulse, calculix.solve(deck, tmp_path)) >= 400
