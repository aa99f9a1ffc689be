"""Each default, refined, moves the peaks by less than 1 %."""

import numpy as np
import polars as pl
import pytest

from cases import CROSSED, PLATE, STATIC, STIFFENED, peaks, pulse, rigidity, run, uniform_girder

WET = {"wet": True}
BOW = {"x": [80, 95], "y": [-3, 3]}
FLAT_BARS = {**STIFFENED, "breadth": 1.8, "longitudinals": {"count": 2, "profile": "FB 160x12"}}


def long_record():
    """Ten seconds at 1 kHz: noise, a swell, and a slam late in it."""
    t = np.arange(10_001) / 1000
    slam = 1e5 * np.interp(t, [7.2, 7.202, 7.21, 7.3], [0, 1, 0.3, 0])
    noise = 300 * np.random.default_rng(1).standard_normal(len(t))
    record = pl.DataFrame({"time (s)": t, "pressure (Pa)": (slam + noise + 2e4) * np.sin(np.pi * t / 10)})
    return {"kind": "table", "file": record}


def with_girder(panel, load):
    return {
        "panel": {**panel, "origin": [82, 0, 0]},
        "load": {**load, "region": BOW},
        "girder": {"stations": uniform_girder()},
    }


CASES = {
    "bare, 1 ms": {"panel": PLATE, "load": pulse(0.001)},
    "bare and simple, wet, 1 ms": {"panel": {**PLATE, **WET, "edges": "simple"}, "load": pulse(0.001)},
    "bare, travelling": {"panel": {**PLATE, **WET}, "load": pulse(0.004, speed_x=60)},
    "stiffened, 1 ms": {"panel": STIFFENED, "load": pulse(0.001)},
    "stiffened, wet, 1 ms": {"panel": {**STIFFENED, **WET}, "load": pulse(0.001)},
    "flat bars, 1 ms": {"panel": FLAT_BARS, "load": pulse(0.001)},
    "crossed, wet, 5 ms": {"panel": {**CROSSED, **WET}, "load": pulse(0.005)},
    "bare, 10 s record": {"panel": {**PLATE, **WET}, "load": long_record()},
    "girder, 1 ms": with_girder({**STIFFENED, **WET}, pulse(0.001)),
    "girder, 10 s record": with_girder({**PLATE, **WET}, long_record()),
}
# The validation page states this miss.
KNOWN_MISSES = {"stiffened, 1 ms": pytest.mark.xfail(reason="a higher degree lowers its peak by 1.2 %", strict=True)}


@pytest.mark.slow
@pytest.mark.parametrize("name", [pytest.param(name, marks=KNOWN_MISSES.get(name, ())) for name in CASES])
def test_the_defaults_converge_the_peaks(name):
    keys = CASES[name]
    x, y, _ = keys["panel"].get("origin", (0, 0, 0))
    default = run(**keys, probes=[(x + 0.8, y + 0.35)])
    times = default.histories["time"].to_numpy()
    peak_time = default.envelope.filter(pl.col("von_mises") > 0.9 * peaks(default)[1])["time"].max()
    refinements = {
        "resolution": {"resolution": 1.4},
        "time step": {"time_step": 5e-6 if peak_time < 1 else 5e-5, "duration": peak_time + 0.03},
        "duration": {"duration": 3 * times[-1]},
        "grid": {"grid": [97, 49]},
    }
    for what, refinement in refinements.items():
        assert peaks(default) == pytest.approx(peaks(run(**keys, **refinement)), rel=0.01), what


@pytest.mark.parametrize(("wet", "steady"), [([[1, 2]], 0), ([[0, 2]], -6e4)])
def test_the_default_duration_waits_for_the_water_to_switch_a_held_load(wet, steady):
    loads = [{"kind": "ramp", "peak": 1e5, "rise": 0.5}, {**STATIC, "pressure": steady}]
    default, longer = (peaks(run({**PLATE, "wet": wet}, loads, **keys)) for keys in ({}, {"duration": 4}))
    assert default == pytest.approx(longer, rel=0.01)


def test_beam_functions_converge_on_a_clamped_strips_edge_stress_at_second_order():
    strip = {**PLATE, "length": 8 * PLATE["breadth"]}
    exact = 1e5 * PLATE["breadth"] ** 2 / (2 * PLATE["thickness"] ** 2)
    stresses = [
        run(strip, STATIC, [(2.8, 0)], model="dtmb1706", modes=[151, n]).histories["sigma_y"][0] for n in (4, 8, 16)
    ]
    first, second = np.diff(stresses)
    assert stresses[-1] == pytest.approx(exact, rel=0.01)
    assert first / second > 3


def test_the_coupled_model_converges_on_a_clamped_squares_deflection_faster_than_any_low_order():
    # Taylor and Govindjee (2004): w = 0.001265319087 p a⁴ / D.
    square = {**PLATE, "length": 1.0, "breadth": 1.0}
    exact = 0.001265319087 * 1e5 / rigidity(PLATE["thickness"])
    coarse, fine = (
        abs(run(square, STATIC, [(0.5, 0.5)], resolution=r).histories["w"][0] / exact - 1) for r in (0.55, 1.1)
    )
    assert fine < 1e-6
    assert coarse / fine > 2**6
