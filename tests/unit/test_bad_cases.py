"""Bad input names its key and the remedy; a theory out of its range warns."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hullslam
from cases import CROSSED, PLATE, STATIC, STIFFENED, case, codes, pulse, run, uniform_girder

GIRDER = {"stations": uniform_girder()}


def panel(**keys):
    return case({**PLATE, **keys})


def load(**keys):
    return case(load={**pulse(), **keys})


REFUSED = [
    ({"load": [STATIC]}, "panel: missing"),
    ({"panel": PLATE, "load": [STATIC]}, r"\[\[panel\]\]"),
    (case({"length": 1, "breadth": 1}), "panel.0.thickness: missing"),
    (panel(thicknes=0.01), "'thicknes'; did you mean 'thickness'"),
    (panel(thickness=14), r"panel.0.thickness.*14 mm"),
    (panel(thickness="14 kPa"), r"panel.0.thickness.*length"),
    (panel(length=-1), "panel.0.length"),
    (panel(breadth=math.nan), "panel.0.breadth.*finite"),
    (panel(length=True), "panel.0.length"),
    (panel(corrosion=1), "corrosion"),
    (panel(edges="fixed"), "panel.0.edges.*clamped"),
    (panel(edges={"aft": -1}), "panel.0.edges.aft"),
    (panel(edges={"frequency": "5 Hz"}), r"edges.frequency.*between"),
    (panel(wet=[[1, 0]]), "panel.0.wet"),
    (panel(longitudinals={"count": 2}), "longitudinals.profile"),
    (panel(longitudinals={"count": 2, "profile": "Z 100"}), "panel.0.longitudinals.profile.*FB 160x12"),
    (panel(longitudinals={"count": 10**6, "profile": "FB 100x10"}), "count.*at most"),
    (
        panel(length=60, breadth=60, **{k: {"count": 99, "profile": "HP 100x8"} for k in ("frames", "longitudinals")}),
        "split",
    ),
    (panel(repeat=[1000, 1000]), "repeat.*limit"),
    (case([PLATE, PLATE]), "named 'p'"),
    (case(material={"grade": "AH63"}), "material.grade: unknown grade 'AH63'; use A, B"),
    (case(material={"youngs_modulus": 206}), "material.youngs_modulus.*GPa"),
    (case(water={"model": "piston"}), "water.model.*dtmb1706"),
    (case(format=2), "format.*upgrade"),
    (case(model="fem"), "analysis.model.*coupled"),
    (case(damping=0.01, log_decrement=0.1), "give one"),
    (case(grid=[10**5, 10**5]), "analysis.grid"),
    (case({**PLATE, "repeat": [50, 50]}, grid=[1000, 1000]), "rows.*limit"),
    (case(time_step=1e-9, duration=100), "limit"),
    (case(load=pulse(start=1e5), time_step=1e-5), "analysis.time_step.*limit"),
    (case(probes=[(5, 5)]), "probe.0.*off every panel"),
    (case(probes=[(0.5, 0.5, "flange")]), "probe.0.face"),
    (case(STIFFENED, probes=[(0.5, 0.3, "flange")]), "stiffener's line"),
    (case(load={"peak": 1}), "load.0: kind is missing"),
    (load(kind="halfsine"), "load.0.*half_sine"),
    (load(duration=0), "load.0.duration"),
    (load(speed_x=0), "load.0.speed_x"),
    (load(region={"x": [2, 1]}), "load.0.region.x"),
    (load(panels=["q"]), "load.0.panels"),
    (load(kind="triangular", rise=1), "rise.*duration"),
    (load(along_x=[1e300] * 3), "overflows"),
    (case(criterion=[{"kind": "deflection"}]), "criterion.0.limit: missing"),
    (case(load=pulse(), girder=GIRDER), "load.0.region"),
    (case({**PLATE, "origin": [99, 0, 0]}, girder=GIRDER), "panel.0.origin"),
    (case({**PLATE, "primary_stress": 1e7}, girder=GIRDER), "static_moment"),
    (7, "a path, a dict or a Case"),
]


@pytest.mark.slow
@pytest.mark.parametrize(("bad", "message"), REFUSED, ids=[message for _, message in REFUSED])
def test_bad_input_names_the_key(bad, message):
    with pytest.raises(hullslam.InputError, match=message) as caught:
        hullslam.run(bad)
    assert not any("\n" in str(mistake) for mistake in caught.value.mistakes)


def test_a_case_built_directly_is_checked_alike():
    with pytest.raises(hullslam.InputError, match=r"panel\.0\.thickness"):
        hullslam.Case(**panel(thickness=14))
    assert hullslam.run(hullslam.Case(**panel())).passed


odd = st.sampled_from([0, -1, 1e-300, 1e-7, 0.3, 3, 1e7, 1e300, math.inf, "", "1 m", "1 s", [], [1, 2], {}, None, True])
KEYS = [
    *(("panel", key) for key in (*PLATE, "origin", "edges", "corrosion", "primary_stress", "frames", "repeat")),
    *(("load", key) for key in ("peak", "duration", "start", "speed_x", "speed_y", "along_x", "region", "panels")),
    *(("analysis", key) for key in ("damping", "log_decrement", "duration", "grid", "modes", "resolution")),
    *(("material", key) for key in ("youngs_modulus", "poisson", "density", "yield_stress", "grade")),
    *(("water", key) for key in ("density", "sound_speed", "radiation_damping")),
]


@pytest.mark.slow
@settings(max_examples=150, deadline=None, derandomize=True, database=None)
@given(st.sampled_from(KEYS), odd, st.sampled_from(["coupled", "dtmb1706"]))
def test_any_value_gives_finite_numbers_or_an_input_error(key, value, model):
    keys = case({**PLATE, "wet": True}, pulse(), model=model, resolution=0.6, modes=[5, 5], material={}, water={})
    table = keys[key[0]]
    (table[0] if isinstance(table, list) else table)[key[1]] = value
    try:
        result = hullslam.run(keys)
    except hullslam.InputError:
        return
    assert math.isfinite(result.checks["utilisation"][0])
    assert result.envelope["von_mises"].is_finite().all()


WARNED = {
    "large_deflection": case(load=pulse(peak=1e6)),
    "past_yield": case(load=pulse(peak=1e6)),
    "unconservative": case(model="dtmb1706"),
    "piston_range": case({**CROSSED, "wet": True}, model="dtmb1706", water={"model": "piston"}),
    "load_misses_panels": load(region={"x": [5, 6]}),
    "load_cut_short": case(load=pulse(), duration=0.002),
    "load_off_girder": case(load=pulse(region={"x": [90, 110], "y": [0, 1]}), girder=GIRDER),
    "small_patch": load(region={"x": [0.5, 0.52]}),
    "web_shear": case({**PLATE, "inner_bottom": {"height": 0.1, "thickness": 0.01}}),
    "singular_point": case(STIFFENED, probes=[(0.01, 0.7)]),
    "coarse_time_step": case(load=pulse(), probes=[(0.8, 0.35)], time_step=0.003),
}


@pytest.mark.parametrize("code", WARNED)
def test_a_theory_out_of_its_range_warns(code):
    assert code in codes(hullslam.run(WARNED[code]))


LATE_MOMENTS = {"time": [0, 0, 1, 1, 2, 2], "x": [0, 100] * 3, "moment": [0, 0, 1e6, 1e6, 1e8, 1e8]}


@pytest.mark.parametrize(
    ("keys", "early", "enough"),
    [
        ({"load": pulse(0.002)}, 0.002, 0.02),
        ({"load": pulse(0.02, region={"x": [85, 97], "y": [-4, 4]}), "girder": GIRDER}, 0.06, 2),
        ({"load": {"kind": "static", "pressure": 0}, "girder": {**GIRDER, "moments": LATE_MOMENTS}}, 1, 2),
    ],
    ids=["panel", "girder", "imported moments"],
)
def test_a_duration_that_ends_before_the_peak_warns(keys, early, enough):
    panel = {**PLATE, "origin": [50, 0, 0], "wet": True}
    cut, whole = (run(panel, **keys, duration=duration) for duration in (early, enough))
    assert cut.checks["value"][0] < 0.9 * whole.checks["value"][0]
    assert "run_cut_short" in codes(cut) - codes(whole)


def test_a_travelling_pulse_shorter_than_the_model_resolves_warns():
    assert "small_patch" in codes(run(STIFFENED, pulse(0.002, speed_x=40)))
    assert not codes(run(STIFFENED, {"kind": "ramp", "peak": 1e4, "rise": 0.002, "speed_x": 40}))


def test_an_ordinary_case_has_no_warning():
    assert not codes(run({**STIFFENED, "wet": True}, pulse(0.02, 5e4), [(1, 0.35)]))
