"""What must hold for any panel under any load."""

import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from polars.testing import assert_frame_equal

import hullslam
from cases import CROSSED, MODELS, PLATE, STATIC, STIFFENED, case, peaks, pulse, run
from sweeping import solved_designs

few = settings(max_examples=12, deadline=None, derandomize=True, database=None)
edge = st.sampled_from(["clamped", "simple", 0.1])
profile = st.sampled_from(["T 220x10 + 90x14", "FB 140x12", "L 180x9 + 80x12", "HP 160x8"])
members = st.fixed_dictionaries({"count": st.integers(0, 2), "profile": profile})
panels = st.fixed_dictionaries(
    {
        "name": st.just("p"),
        "length": st.floats(1, 2.5),
        "breadth": st.floats(1, 2),
        "thickness": st.floats(0.01, 0.025),
        "edges": st.one_of(edge, st.fixed_dictionaries(dict.fromkeys(("aft", "port"), edge))),
        "longitudinals": members,
        "frames": members.filter(lambda frames: frames["count"] < 2),
        "wet": st.booleans(),
        "primary_stress": st.sampled_from([0, 5e7, -1e7]),
    }
)
placements = st.sampled_from(
    [{}, {"speed_x": -70}, {"speed_y": 50}, {"along_y": [1, -0.3]}, {"region": {"x": [0.2, 0.9], "y": [0, 0.8]}}]
)
QUICK = {"resolution": 0.6, "modes": [7, 6], "grid": [5, 4], "duration": 0.02, "time_step": 2e-5}


@pytest.mark.slow
@few
@given(panels, placements, st.sampled_from(MODELS))
def test_the_envelope_is_the_extreme_of_each_points_history(panel, placement, model):
    class Compare(hullslam.Criterion):
        kind = "compare"

        def check(self, response):
            rows = response.envelope
            assert rows.select(pl.col(pl.Float64).is_finite().all()).row(0) == (True,) * 14
            for row in [response.worst(), *rows.sample(4, seed=1).iter_rows(named=True)]:
                history = response.history(row["x"], row["y"], row["face"])
                assert history["w"].max() == pytest.approx(row["w_max"], abs=1e-5 * rows["w_max"].max())
                if row["face"] != "flange":
                    assert history["von_mises"].max() == pytest.approx(row["von_mises"], rel=1e-4, abs=1e3)
                assert history["von_mises"].max() >= row["von_mises"] * (1 - 1e-9) - 1
            return hullslam.Check(0, 1)

    result = run(panel, [pulse(**placement), STATIC], criterion=[Compare()], model=model, **QUICK)
    rows = result.envelope
    assert result.passed
    assert rows["sigma_x"].to_numpy() == pytest.approx(
        (rows["primary"] + rows["secondary_x"] + rows["tertiary_x"]).to_numpy()
    )
    x, y, shear = (rows[column].to_numpy() for column in ("sigma_x", "sigma_y", "tau_xy"))
    assert rows["von_mises"].to_numpy() == pytest.approx(np.sqrt(x * x - x * y + y * y + 3 * shear * shear))


@pytest.mark.parametrize("model", MODELS)
def test_no_probe_rises_above_the_envelope(model):
    result = run(PLATE, pulse(speed_x=90), [(0.8, 0), (0.4, 0.35)], model=model, grid=[5, 3], time_step=2e-6)
    for history, point in zip(result.histories.partition_by("probe"), [(0.8, 0), (0.4, 0.35)], strict=True):
        row = result.envelope.filter(x=point[0], y=point[1], face="outer").row(0, named=True)
        assert history["von_mises"].max() == pytest.approx(row["von_mises"], rel=1e-6)
        assert (history["w"].min(), history["w"].max()) == pytest.approx((row["w_min"], row["w_max"]), rel=1e-6)


@pytest.mark.slow
@few
@given(panels, placements, st.sampled_from(MODELS), st.floats(-3, 3))
def test_loads_add_up(panel, placement, model, factor):
    structure = hullslam.prepare(case({**panel, "primary_stress": 0}, probes=[(0.37, 0.41)], model=model, **QUICK))
    loads = pulse(**placement), {"kind": "triangular", "peak": 1e5, "duration": 0.007, "start": 0.002}
    a, b = (structure.run(load).histories["sigma_y"].to_numpy() for load in loads)
    both = structure.run([loads[0], {**loads[1], "peak": factor * 1e5}]).histories["sigma_y"].to_numpy()
    # Which modes are taken as static depends on the loads.
    assert both == pytest.approx(a + factor * b, abs=0.01 * (np.abs(a).max() + abs(factor) * np.abs(b).max()))


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("panel", [PLATE, {**CROSSED, "wet": True}], ids=["bare", "crossed"])
def test_symmetry_changes_nothing(model, panel):
    askew = {**panel, "edges": {"aft": 0.1, "fore": 0.1 + 1e-12, "starboard": 0.1, "port": 0.1 + 1e-12}}
    keys = {**QUICK, "model": model, "water": {"radiation_damping": False}}
    for load in (pulse(), pulse(along_x=[1, -0.3], speed_y=80)):
        folded, whole = (run(given, load, **keys).envelope for given in ({**panel, "edges": 0.1}, askew))
        for column in ("x", "y", "w_max", "w_min", "von_mises"):
            assert folded[column].to_numpy() == pytest.approx(
                whole[column].to_numpy(), abs=2e-3 * whole[column].abs().max()
            )
    # On a middle line two fields tie, with opposite shear.
    off_the_middle = (pl.col("x") != panel["length"] / 2) & (pl.col("y") != panel["breadth"] / 2)
    folded, whole = (
        run(given, STATIC, **keys).envelope.filter(off_the_middle)["tau_xy"].to_numpy()
        for given in ({**panel, "edges": 0.1}, askew)
    )
    assert folded == pytest.approx(whole, abs=1e-5 * whole.max())


@pytest.mark.parametrize("scale", [1e-100, 1e-12, 1e6])
def test_stress_scales_with_the_load_over_many_orders(scale):
    assert peaks(run(STIFFENED, pulse(peak=scale * 1e5))) == pytest.approx(
        scale * peaks(run(STIFFENED, pulse())), rel=1e-6
    )


@pytest.mark.parametrize("start", [-0.4, 3.0, 5e4])
def test_a_later_or_earlier_load_only_moves_the_peak(start):
    load = {"kind": "rectangular", "peak": 1e5, "duration": 0.004}
    now, moved = (run(PLATE, {**load, "start": at}).envelope.sort("von_mises").row(-1, named=True) for at in (0, start))
    assert moved["von_mises"] == pytest.approx(now["von_mises"], rel=2e-3)
    assert moved["time"] == pytest.approx(now["time"] + start, abs=2e-4)


def test_repeats_are_solved_once_and_match_single_panels(monkeypatch):
    designs = solved_designs(monkeypatch)
    load = pulse(speed_x=90, along_y=[1, -0.3], region={"x": [10, 15], "y": [-1, 1]})
    repeated = run({**PLATE, "origin": [10, -0.7, 0], "repeat": [3, 2]}, load)
    assert len(designs) == 1
    assert repeated.checks["panel"].to_list() == [f"p[{i},{j}]" for i in (1, 2, 3) for j in (1, 2)]
    single = run({**PLATE, "origin": [13.2, 0, 0]}, load).checks
    assert repeated.checks.select("value", "x", "y").row(-1) == pytest.approx(
        single.select("value", "x", "y").row(0), rel=2e-3
    )


def test_a_load_reaches_only_its_own_panels():
    pair = [PLATE, {**PLATE, "name": "deck", "origin": [0, 0, 5]}]
    assert run(pair, STATIC).checks["value"].n_unique() == 1
    assert run(pair, {**STATIC, "panels": ["deck"]}).checks["value"].to_list() == [0, run().checks["value"][0]]


def test_corrosion_comes_off_the_plating():
    corroded = run({**STIFFENED, "thickness": "14 mm", "corrosion": "2 mm"})
    assert peaks(corroded) == pytest.approx(peaks(run(STIFFENED)))


def test_threads_give_identical_results():
    large = {**CROSSED, "breadth": 4.2, "longitudinals": {**CROSSED["longitudinals"], "count": 5}}
    distinct = [{**PLATE, "name": str(k), "thickness": 0.01 + 0.001 * k} for k in range(4)]
    for given_case in (case(large, pulse(speed_x=80), [(1, 1)], resolution=0.6), case(distinct, pulse())):
        one, two = (hullslam.run(given_case, threads=threads) for threads in (1, 2))
        for table in ("modes", "histories", "envelope", "checks"):
            assert_frame_equal(getattr(one, table), getattr(two, table), check_exact=True)


def test_a_prepared_model_gives_what_a_whole_run_does():
    model = hullslam.prepare({"panel": [STIFFENED]})
    for load in (pulse(), pulse(0.002, speed_y=40)):
        assert_frame_equal(model.run([load]).envelope, run(STIFFENED, load).envelope, check_exact=True)


def test_empty_tables_keep_their_schemas():
    empty, full = run(PLATE, {**STATIC, "pressure": 1e4}), run(PLATE, pulse(peak=1e7), [(0.1, 0.1)])
    for table in ("histories", "warnings"):
        assert getattr(empty, table).is_empty()
        assert getattr(empty, table).schema == getattr(full, table).schema
    assert empty.girder.columns == ["x", "time", "displacement", "acceleration", "shear", "moment"]


def test_progress_counts_up_to_its_total():
    seen = []
    hullslam.run(
        case([{**PLATE, "name": str(k), "length": 1 + k} for k in range(3)]), progress=lambda *call: seen.append(call)
    )
    assert seen == [(1, 3), (2, 3), (3, 3)]
