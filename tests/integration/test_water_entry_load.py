"""The load `water_entry` as users meet it: its keys, its refusals, its warnings and its report."""

import math
import re
import tomllib
from pathlib import Path

import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from polars.testing import assert_frame_equal

import hullslam
from cases import case, codes, peaks, run, uniform_girder
from entries import PLATE, STIFFENED, by_offsets, rigid, wedge

THICK = PLATE | {"thickness": 0.03}


@pytest.mark.parametrize(
    ("y", "z", "words"),
    [
        ([0.1, 1], [0, 1], "row 1 .* not at the keel"),
        ([0, 1, 0.8], [0, 0.2, 0.4], "row 3 .* inside row 2"),
        ([0, 0.5, 1], [0, 0.2, 0.1], "row 3 .* below row 2"),
        ([0, 0.5, 0.5, 1], [0, 0.1, 0.1, 0.3], "row 3 .* repeats row 2"),
        ([0, 0.5, 0.5, 1], [0, 0.1, 0.2, 0.3], "row 3 .* same y as row 2"),
        ([0, 0.5, 1], [0, 0.1], "row 3 has no z"),
        ([0, 0.5, 1], [0, math.nan, 1], "row 2"),
        ([0, "wide", 1], [0, 0.5, 1], "row 2"),
        ([0], [0], "row 2 is missing"),
        ([0, 0], [0, 1], "within 1 mm"),
    ],
)
def test_bad_offsets_are_refused_by_row(y, z, words):
    with pytest.raises(hullslam.InputError, match=f"load.0.section.*{words}"):
        run(PLATE, by_offsets(y, z))


@pytest.mark.parametrize(
    ("panel", "loads", "sections", "words"),
    [
        (PLATE, [{"kind": "water_entry", "velocity": 3}], {}, "deadrise is missing"),
        (PLATE, [wedge() | {"deadrise": 10}], {}, "radians"),
        (PLATE, [wedge(0)], {}, "impact"),
        (PLATE, [by_offsets([0, 1], [0, 1], deadrise=0.2)], {}, "leave one of them out"),
        (PLATE, [by_offsets([0, 1], [0, 1], chine=2)], {}, "chine is .* last row"),
        (PLATE, [wedge(speed_y=10)], {}, "speed_y"),
        (PLATE, [wedge(along_x=[1, 0.1])], {}, "along_x: on the wet panel p"),
        (PLATE, [wedge(speed_x=50)], {}, "speed_x: on the wet panel p"),
        (PLATE, [wedge(region={"x": [0, 1]})], {}, "region.x: .* must cover"),
        (PLATE, [wedge(region={"y": [0, 0.7]})], {}, "region.y: .* must cover"),
        (PLATE | {"wet": [[0, 1]]}, [wedge()], {}, "intervals in wet"),
        (PLATE, [wedge(), wedge(start=1)], {}, "two water_entry loads"),
        (PLATE, [wedge()], {"model": "dtmb1706"}, "dtmb1706 model cannot be coupled"),
        (PLATE, [wedge(region={"x": [0, 9]})], {"girder": {"stations": uniform_girder()}}, "grows without end"),
    ],
)
def test_what_cannot_be_solved_is_refused(panel, loads, sections, words):
    with pytest.raises(hullslam.InputError, match=words):
        run(panel, loads, **sections)


@pytest.mark.parametrize(
    ("panel", "load", "sections", "code"),
    [
        (THICK, wedge(2, 1.0), {}, "entry_small_deadrise"),
        (THICK | {"wet": False}, by_offsets([0, 0.8, 1.2], [0, 0, 0.2], 0.01), {}, "entry_small_deadrise"),
        (THICK, wedge(5, 30.0), {}, "entry_compressible"),
        (THICK, wedge(5, 3.0), {"water": {"sound_speed": 150}}, "entry_compressible"),
        (PLATE | {"thickness": 0.005}, wedge(4, 8.0), {}, "entry_trapped_air"),
        (THICK, wedge(55), {}, "entry_large_deadrise"),
        (THICK, wedge(chine=0.3), {}, "entry_beyond_chine"),
        (THICK, wedge(30, 0.5, mass=2), {}, "entry_stops_short"),
        (THICK, wedge(), {"duration": 0.02}, "load_cut_short"),
    ],
)
def test_the_limits_of_the_theory_are_warned_of(panel, load, sections, code):
    assert code in codes(run(panel, load, **sections))


def test_a_steep_panel_cannot_pass_on_a_pressure_that_is_too_low():
    result = run(THICK, wedge(60))
    assert not result.passed and "too low" in result.checks["details"][0]


ROUND = np.linspace(0, 1.5, 31)


@pytest.mark.parametrize("wet", [True, False])
@pytest.mark.parametrize(
    "load", [wedge(3, 1.0), wedge(45), wedge(mass=900, chine=1.2), by_offsets(ROUND, ROUND**2 / 4, 2)]
)
@pytest.mark.parametrize("sections", [{}, {"duration": 0.5}])
def test_a_sound_case_passes_with_no_warning(wet, load, sections):
    result = run(THICK | {"wet": wet, "origin": [0, 0, 0]}, load, **sections)
    assert result.passed and not codes(result)


def test_a_probe_shows_the_pressure_on_the_rigid_hull_along_the_girth():
    result = run(PLATE, wedge(30, 2.0, start=0.1), [(1.2, 0.7)], water={"density": 1000})
    root_speed = math.pi / math.tan(math.radians(30))
    assert result.histories["pressure"].max() == pytest.approx(500 * root_speed**2)
    arrival = result.histories.filter(pl.col("pressure") > 0)["time"].min()
    assert arrival == pytest.approx(0.1 + 0.7 * math.cos(math.radians(30)) / root_speed, rel=0.02)


def test_a_given_time_step_sets_the_rows_and_not_the_accuracy():
    free, stepped = (run(PLATE, wedge(), [(1.2, 0.7)], duration=0.05, **keys) for keys in ({}, {"time_step": 0.002}))
    assert stepped.histories["time"].to_numpy() == pytest.approx(np.linspace(0, 0.05, 26))
    assert peaks(stepped) == pytest.approx(peaks(free), rel=1e-3)


@pytest.mark.slow
def test_a_prepared_model_gives_the_results_of_a_whole_run():
    model = hullslam.prepare(case(STIFFENED, wedge(), [(1.2, 0.35)]))
    for load in (wedge(velocity=6.0), wedge(velocity=0.1), wedge(15, mass=2000), wedge(keel=-0.2), wedge()):
        assert_frame_equal(model.run(load).histories, run(STIFFENED, load, [(1.2, 0.35)]).histories)


@pytest.mark.slow
def test_repeated_panels_across_a_section_each_have_their_own_place():
    checks = run(PLATE | {"repeat": [2, 3]}, wedge(mass=3000)).checks["value"].to_numpy().reshape(2, 3)
    alone = [run(PLATE | {"origin": [0, y, 0]}, wedge(mass=3000)).checks["value"][0] for y in (0.35, 1.05, 1.75)]
    assert checks == pytest.approx(np.array([alone, alone]), rel=1e-3)
    assert alone == sorted(alone, reverse=True)


@pytest.mark.slow
def test_a_dry_panel_takes_the_common_keys_and_either_model():
    dry = PLATE | {"wet": False}
    plain = peaks(run(dry, wedge()))
    assert peaks(run(dry, wedge(along_x=[2]))) == pytest.approx(2 * plain)
    assert peaks(run(dry, [wedge(), wedge()], model="dtmb1706")) == pytest.approx(2 * plain, rel=0.05)


@settings(max_examples=40, derandomize=True, deadline=None)
@given(
    steps=st.lists(st.tuples(st.floats(0.01, 2), st.floats(0, 2)), min_size=1, max_size=6),
    mass=st.none() | st.floats(1, 1e6),
    theory=st.sampled_from(["logvinovich", "wagner"]),
)
def test_any_section_is_wetted_outward_and_gives_finite_forces(steps, mass, theory):
    y, z = np.vstack([[0, 0], np.cumsum(steps, axis=0)]).T
    flow, times = rigid(by_offsets(y, z, mass=mass, theory=theory)), np.r_[0, np.geomspace(1e-6, 10, 200)]
    motion = flow.motion(times)
    assert (np.diff(motion.half_breadth) >= -1e-9).all() and motion.half_breadth[-1] <= y[-1] * (1 + 1e-12)
    assert np.isfinite(motion.force).all() and np.isfinite(flow.pressure(np.linspace(-3, 3, 41), times[:, None])).all()
    # No energy is created: the speed is at most that of a fall through the air.
    assert (motion.velocity >= 0).all() and (motion.velocity <= 4.0 + 9.81 * times + 1e-9).all()
    assert mass or (motion.force >= 0).all()


def test_the_guides_case_runs_as_written():
    page = (Path(__file__).parents[2] / "docs/guide/water-entry.md").read_text(encoding="utf-8")
    result = hullslam.run(tomllib.loads(re.search(r"```toml\n(.*?)```", page, re.DOTALL)[1]))
    assert result.passed and not codes(result)


@pytest.mark.slow
def test_the_report_shows_the_wetted_width_and_the_force_also_after_loading(tmp_path):
    run(PLATE, wedge(mass=2000, chine=1.5)).save(tmp_path / "result")
    hullslam.load(tmp_path / "result").save(tmp_path / "again")
    for folder in ("result", "again"):
        page = (tmp_path / folder / "report.html").read_text(encoding="utf-8")
        assert all(
            f'alt="{name} over time"' in page for name in ("Wetted width", "Force on the section", "Speed of entry")
        )


@pytest.mark.slow
def test_sizing_gives_the_greatest_speed_that_passes():
    (speed,) = hullslam.size(case(PLATE, wedge()))["velocity"]
    assert run(PLATE, wedge(velocity=0.99 * speed)).passed and not run(PLATE, wedge(velocity=1.02 * speed)).passed
