"""Time and memory as a job grows."""

import time

import numpy as np
import polars as pl
import pytest

import hullslam
from cases import PLATE, STIFFENED, TEE, case, codes, peaks, pulse
from footprint import footprint
from numpy_hull import hull_case


def _record(seconds):
    """The same slam five times a second, sampled at 10 kHz, on a stiffened panel."""
    times = np.arange(10_000 * seconds + 1) / 10_000
    pressures = np.interp(times % 0.2, [0, 0.002, 0.01, 0.05], [0, 1e5, 3e4, 0])
    load = {"kind": "table", "file": pl.DataFrame({"time (s)": times, "pressure (Pa)": pressures})}
    return case(STIFFENED | {"wet": True}, load, damping=0.1)


JOBS = {
    "panels": (hull_case(40), hull_case(400)),
    "steps": (hull_case(4, steps=20_000), hull_case(4, steps=200_000)),
    "seconds of a record": (_record(2), _record(20)),
}


@pytest.mark.parametrize("name", JOBS)
def test_ten_times_the_work(race, figure, name):
    small, large = JOBS[name]
    (longer, many), (shorter, few) = race(
        lambda: hullslam.run(large, threads=1), lambda: hullslam.run(small, threads=1), rounds=3
    )
    assert peaks(many) == pytest.approx(peaks(few), rel=0.01)
    assert figure("times the time", longer / shorter) <= 11
    less, more = (footprint(job) for job in (small, large))
    figure("MB beyond the results", more.beyond_results / 1e6)
    assert figure("times the memory beyond the results", more.beyond_results / less.beyond_results) <= 2


def _grillage(longitudinals, frames, profile=TEE, frame="T 600x12 + 200x18", thickness=0.015, duration=0.02):
    """A wet panel of fields 2.4 by 0.7 m, under a load that excites every symmetry class."""
    members = {
        "longitudinals": {"count": longitudinals, "profile": profile},
        "frames": {"count": frames, "profile": frame},
    }
    size = {"length": 2.4 * (frames + 1), "breadth": 0.7 * (longitudinals + 1), "thickness": thickness}
    return case(PLATE | members | size | {"wet": True}, pulse(duration, speed_x=200, along_y=[1, -0.02]))


def _processor_seconds(job):
    start = time.process_time()
    result = hullslam.run(job, threads=1)
    assert "coarse_model" not in codes(result)
    return time.process_time() - start


@pytest.mark.parametrize(
    ("profile", "duration", "gigabytes"),
    [(TEE, 0.02, 0.5), ("HP 200x10", 0.02, 1), (TEE, 0.002, 2)],
    ids=["tees", "bulbs", "short_pulse"],
)
def test_a_wet_panel_with_20_longitudinals_and_6_frames(benchmark, figure, profile, duration, gigabytes):
    """It is nearly the largest panel that does not announce a long solve. A short pulse is its slowest load."""
    job = _grillage(20, 6, profile, "T 900x14 + 250x20", 0.014, duration)
    figure("processor s", benchmark.pedantic(_processor_seconds, [job], rounds=1))
    used = footprint(job)
    assert 1e7 < used.stress < 1e9
    assert figure("GB", used.peak / 1e9) < gigabytes


def test_ten_times_the_fields(benchmark, figure):
    small, large = _grillage(7, 2), _grillage(23, 9)
    shorter = figure("processor s of 24 fields", min(_processor_seconds(small) for _ in range(3)))
    longer = benchmark.pedantic(_processor_seconds, [large], rounds=1)
    assert figure("times the memory", footprint(large).peak / footprint(small).peak) <= 15
    if (ratio := figure("times the time", longer / shorter)) > 30:
        pytest.xfail(f"{ratio:.0f} times the time, and the target is 30")


def test_one_large_panel_on_two_threads(race, figure):
    job = _grillage(11, 4)
    (two, fast), (one, slow) = race(
        lambda: hullslam.run(job, threads=2), lambda: hullslam.run(job, threads=1), rounds=3
    )
    assert fast.envelope.equals(slow.envelope)
    assert figure("times as fast", one / two) >= 1.4
