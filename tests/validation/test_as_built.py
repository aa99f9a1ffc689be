"""Panels as they are built, against closed forms, statics and symmetry."""

import logging
import time

import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hullslam
from cases import NU, PLATE, STATIC, STIFFENED, TEE, E, case, codes, frequencies, peaks, pulse, rigidity, run
from hullslam._analysis import model_limits

LONG = {**PLATE, "length": 8.0, "breadth": 0.8}
STRAKES = {key: value for key, value in LONG.items() if key != "thickness"}
DOUBLE = {
    **PLATE,
    "length": 2.4,
    "breadth": 2.1,
    "longitudinals": [{"at": 0.7, "profile": TEE}, {"at": 1.4, "profile": "FB 800x11"}],
    "inner_bottom": {"height": 0.8, "thickness": 0.01, "longitudinals": [{"at": 0.6, "profile": "HP 160x8"}]},
}


@pytest.mark.parametrize("radius", [8.0, -8.0, 30.0])
def test_a_clamped_shallow_arch(radius):
    b, t = LONG["breadth"], LONG["thickness"]
    flat = 1e4 * b**4 / (384 * rigidity(t))
    found = run({**LONG, "radius": radius}, {**STATIC, "pressure": 1e4}, [(4, b / 2)]).histories.row(0, named=True)
    assert found["w"] == pytest.approx(flat / (1 + b**4 / (60 * radius**2 * t**2)), rel=5e-3)
    assert np.sign(found["secondary_y"]) == -np.sign(radius)


def test_a_deep_arch_carries_the_pressure_as_hoop_stress():
    radius, t = 0.6, 0.004
    shell = {**PLATE, "length": 4.0, "breadth": 1.8, "thickness": t, "radius": -radius}
    found = run(shell, STATIC, [(2, 0.9)]).histories.row(0, named=True)
    assert found["secondary_y"] == pytest.approx(1e5 * radius / t, rel=0.01)


def test_a_strip_of_two_strakes():
    # A simply supported strip is statically determinate, so each strake has the stress 6 M / t².
    strakes = [{"breadth": 0.3, "thickness": 0.016}, {"breadth": 0.5, "thickness": 0.011}]
    result = run({**STRAKES, "strakes": strakes, "edges": "simple"}, STATIC, [(4, 0.2, "inner"), (4, 0.5, "inner")])
    exact = [3e5 * y * (0.8 - y) / t**2 for y, t in ((0.2, 0.016), (0.5, 0.011))]
    assert result.histories["sigma_y"].to_list() == pytest.approx(exact, rel=2e-3)
    at_the_seam = result.envelope.filter(x=4.0, y=0.3, face="inner")["sigma_y"].item()
    assert at_the_seam == pytest.approx(3e5 * 0.3 * 0.5 / 0.011**2, rel=2e-3)


def test_a_web_carries_the_shear_force_of_statics():
    # The middle one of many long stiffeners carries the pressure on one spacing, and its web nearly all of the shear.
    panel = {**PLATE, "length": 4.0, "breadth": 2.4, "longitudinals": {"count": 5, "profile": "T 300x8 + 150x20"}}
    result = run(panel, STATIC, [(1.0, 1.2, "web")])
    mean = 1e5 * 0.4 / (0.316 * 0.008)
    assert result.histories["tau_xy"].item() == pytest.approx(mean, rel=0.06)
    at_the_end = result.envelope.filter(pl.col("y").round(6) == 1.2, x=0.0, face="web")
    assert 0.75 * 2 * mean < abs(at_the_end["tau_xy"].item()) < 1.15 * 2 * mean


def test_a_stiffener_of_another_metal_shares_the_primary_strain():
    light = {"youngs_modulus": E / 3, "poisson": NU}
    panel = {**STIFFENED, "longitudinals": [{"at": 1.0, "profile": TEE, "material": light}], "primary_stress": 9e7}
    primary = run(panel).envelope.group_by("face").agg(pl.col("primary").max())
    assert dict(primary.rows()) == pytest.approx({"outer": 9e7, "inner": 9e7, "flange": 3e7, "web": 3e7})


@pytest.mark.slow
@settings(max_examples=6, deadline=None, derandomize=True, database=None)
@given(st.floats(0.3, 0.8), st.floats(1.1, 1.7), st.floats(0.2, 1.9), st.sampled_from([None, 5.0, -3.0]), st.booleans())
def test_a_mirrored_panel_has_the_mirrored_response(first, second, seam, radius, wet):
    def solve(flip):
        members = [{"at": flip(first), "profile": TEE}, {"at": flip(second), "profile": "FB 140x12"}]
        strakes = [{"breadth": seam, "thickness": 0.015}, {"breadth": 2.1 - seam, "thickness": 0.012}]
        panel = {**STRAKES, "length": 2.0, "breadth": 2.1, "longitudinals": members, "radius": radius, "wet": wet}
        panel |= {"strakes": strakes[:: 1 if flip(0) == 0 else -1], "primary_stress": -2e7}
        return run(panel, pulse(0.01), [(0.7, flip(0.95)), (0.4, flip(first), "web")], duration=0.03, time_step=1e-4)

    one, other = solve(lambda y: y), solve(lambda y: 2.1 - y)
    assert frequencies(one) == pytest.approx(frequencies(other), rel=1e-3)
    assert peaks(one) == pytest.approx(peaks(other), rel=2e-3)
    for column in ("w", "sigma_x"):
        values = one.histories[column].to_numpy()
        assert other.histories[column].to_numpy() == pytest.approx(values, abs=2e-3 * np.abs(values).max())


def test_a_double_bottom_with_webs_has_every_face_and_no_warning():
    result = run(DOUBLE, {**STATIC, "pressure": 5e4}, [(1.2, 0.6, "flange"), (0.5, 1.4, "web")])
    assert set(result.envelope["face"]) == {"outer", "inner", "flange", "inner_bottom", "web"}
    assert result.warnings.is_empty()
    # The girder pushes the inner bottom up, so the longitudinal that hangs from it is bent too.
    assert (result.histories["von_mises"] > 1e4).all()


@pytest.mark.parametrize(
    ("change", "feature"),
    [
        ({"radius": 5}, "curvature"),
        ({"longitudinals": [{"at": 0.6, "profile": TEE}]}, "unevenly spaced"),
        ({"longitudinals": [{"at": 0.7, "profile": TEE}, {"at": 1.4, "profile": "FB 140x12"}]}, "different sections"),
    ],
)
def test_dtmb1706_refuses_what_it_cannot_describe(change, feature):
    with pytest.raises(hullslam.InputError, match=f"panel.0.*dtmb1706 model cannot describe.*{feature}"):
        run(STIFFENED | change, model="dtmb1706")


def test_a_pinned_arch_warns_and_fails_near_its_snap_through_load():
    # A sinusoidal arch of rise 3 r snaps at 4.07 π⁴ D r / b⁴, and a uniform load acts as 4 / π of a sinusoidal one.
    b, t = LONG["breadth"], 0.005
    gyration = t / 12**0.5
    snap = 4.07 * np.pi**5 / 4 * rigidity(t) * gyration / b**4
    arch = {**LONG, "thickness": t, "edges": "simple", "radius": b**2 / (8 * 3 * gyration)}
    results = [run(arch, {**STATIC, "pressure": share * snap}) for share in (0.3, 0.6, 1.0, -1.0)]
    assert ["snap_through" in codes(result) for result in results] == [False, True, True, False]
    assert [result.passed for result in results] == [True, True, False, True]


def test_a_panel_past_the_limit_is_refused_at_once():
    members = {"count": 100, "profile": "HP 200x10"}
    huge = {**PLATE, "length": 70, "breadth": 70, "longitudinals": members, "frames": members}
    start = time.process_time()
    with pytest.raises(hullslam.InputError, match=r"panel.0.*unknowns.*limit"):
        hullslam.run(case(huge, grid=[2, 2]))
    assert time.process_time() - start < 5


def test_a_long_solve_is_announced(monkeypatch, caplog):
    monkeypatch.setattr(model_limits, "_LONG_SOLVE_UNKNOWNS", 100)
    with caplog.at_level(logging.WARNING, "hullslam"):
        run({**PLATE, "radius": 5})
    assert "may take minutes" in caplog.text
