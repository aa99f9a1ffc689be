"""`permanent_set` for the whole panel: the choice of solver, its options, failures and sizing."""

import math
import signal
import threading

import numpy as np
import pytest

import hullslam
from hullslam._backend import plastic
from whole_panels import BARS, checked, half_sine, panel_case, random_case

DEFAULT, PLATING = {"part": None}, {"part": "plating"}
STOUT = (2.4, 2.1), 12, (2, "T 400x14 + 200x20"), 235


def depth(*arguments, **keys):
    return checked(panel_case(*arguments, **keys))["value"]


def test_the_default_is_the_whole_panel_only_where_a_stiffener_may_yield():
    weak, strong = checked(panel_case(*BARS, 250, DEFAULT)), checked(panel_case(*STOUT, 400, DEFAULT))
    assert (weak["part"], weak["passed"], weak["limit"]) == ("panel", False, pytest.approx(0.007))
    assert (strong["part"], strong["stiffener_set"]) == ("plating", 0) and strong["value"] > 0
    assert "supports_yield" not in weak["codes"]


def test_the_plating_alone_warns_where_its_supports_yield_and_fails_where_they_collapse():
    yielding = checked(panel_case(*BARS, 100, PLATING))
    assert yielding["passed"] and "supports_yield" in yielding["codes"]
    found = checked(panel_case(*BARS, 250, PLATING))
    assert not found["passed"] and found["value"] is None and 'part = "panel"' in found["failure"]


@pytest.mark.parametrize(
    "keys",
    [
        {"inner_bottom": {"height": 0.8, "thickness": 0.01}},
        {"rigidities": {"dx": 1e7, "dy": 1e5, "d1": 1e4, "dxy": 1e4, "mass": 150}},
    ],
)
def test_a_panel_without_its_webs_is_refused_with_the_remedy_and_by_default_keeps_its_plating(keys):
    with pytest.raises(hullslam.InputError, match='part = "plating"'):
        checked(panel_case(*BARS, 50, **keys))
    assert checked(panel_case(*BARS, 900, DEFAULT, **keys))["part"] == "plating"


@pytest.mark.parametrize("part", ["plating", "panel"])
def test_the_limit_is_that_of_the_field_with_the_deepest_dent(part):
    members = [{"at": [0.4, 1.3], "profile": "T 400x14 + 200x20"}]
    found = checked(panel_case((2.4, 1.9), 12, None, 235, 400, {"part": part}, longitudinals=members))
    assert found["limit"] == pytest.approx(0.009) and found["y"] == pytest.approx(0.85, abs=0.04)
    assert found["value"] == pytest.approx(depth((2.4, 0.9), 12, None, 235, 400, PLATING), rel=0.08)


def test_a_dent_on_a_stiffener_takes_the_limit_of_the_narrower_field():
    load = {"kind": "static", "pressure": 3e6, "region": {"x": [1.3, 1.7], "y": [0.56, 0.64]}}
    found = checked(panel_case((3, 1.25), 20, None, 235, load, longitudinals=[{"at": 0.6, "profile": "FB 60x10"}]))
    assert found["value"] > 0
    assert found["limit"] == pytest.approx(0.006 if found["y"] <= 0.61 else 0.0065)


def test_each_field_has_its_own_strakes_and_curvature():
    def with_seam(at):
        case = panel_case(
            *STOUT,
            500,
            PLATING,
            strakes=[{"breadth": at, "thickness": 0.016}, {"breadth": 2.1 - at, "thickness": 0.012}],
        )
        del case["panel"][0]["thickness"]
        return checked(case)

    thin, thick = (depth((2.4, 0.7), thickness, None, 235, 500, PLATING) for thickness in (12, 16))
    assert with_seam(1.4)["value"] == pytest.approx(thin) and with_seam(1.4)["y"] > 1.4
    assert thick < with_seam(1.75)["value"] < thin
    assert depth(*STOUT, 500, PLATING, radius=1e4) == pytest.approx(thin, rel=0.05)
    assert depth(*STOUT, 500, PLATING, radius=-3) < thin / 2


@pytest.mark.slow
def test_the_options_act_as_they_do_on_a_field():
    slam = half_sine(300, 10)
    usual = checked(panel_case(*BARS, slam, {"slams": 2}))["sets"]
    assert 0 < usual[1] - usual[0] < usual[0]
    assert depth(*BARS, slam, {"strain_rate": True}) < usual[0] and depth(*BARS, slam, wet=True) < usual[0]
    assert depth(*BARS, 230, {"pull_in": True}) > 1.3 * depth(*BARS, 230)
    assert checked(panel_case(*BARS, 250, {"slams": 1000}))["sets"][-1] == pytest.approx(depth(*BARS, 250), rel=0.02)


def test_a_slow_pulse_acts_as_a_static_load():
    assert depth(*BARS, half_sine(250, 3000)) == pytest.approx(depth(*BARS, 250), rel=0.02)


def test_edges_that_are_fitted_to_a_frequency_give_the_set_of_their_compliance():
    compliant = checked(panel_case(*BARS, 200, edges=0.03))
    frequency = compliant["result"].modes.filter(part="panel")["frequency"][0]
    assert depth(*BARS, 200, edges={"frequency": frequency}) == pytest.approx(compliant["value"], rel=0.01)


@pytest.mark.slow
def test_far_fields_do_not_change_a_local_dent():
    def dent(fields):
        middle = 0.35 * fields
        load = {"kind": "static", "pressure": 5e5, "region": {"x": [0.9, 2.1], "y": [middle - 0.6, middle + 0.6]}}
        return depth((3, 0.7 * fields), 15, (fields - 1, "FB 180x14"), 235, load)

    assert dent(15) == pytest.approx(dent(9), rel=0.02)


@pytest.mark.slow
@pytest.mark.parametrize("peak", [3e3, 3e7])
def test_a_panel_that_collapses_gives_the_share_of_the_load_that_it_carries(peak):
    found = checked(panel_case(*BARS, peak, {"pull_in": True}))
    assert found["value"] is None and not found["passed"]
    assert "collapses" in found["failure"] and "% of the load" in found["failure"]
    carried = peak * found["carried"]
    assert depth(*BARS, 0.95 * carried, {"pull_in": True}) > 0
    assert depth(*BARS, 1.05 * carried, {"pull_in": True}) is None


@pytest.mark.slow
def test_the_share_of_a_pulse_is_a_factor_that_the_panel_does_carry():
    share = checked(panel_case(*BARS, half_sine(2e4, 3)))["carried"]
    assert 0 < share < 1 and depth(*BARS, half_sine(0.95 * share * 2e4, 3)) > 0.1


def test_a_primary_stress_past_yield_fails_with_that_reason():
    found = checked(panel_case(*BARS, 10, primary_stress=2.4e8))
    assert found["value"] is None and "primary stress" in found["failure"]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_a_random_panel_has_a_finite_dent_or_fails_with_a_reason(seed):
    found = checked(random_case(seed))
    if found["value"] is None:
        assert not found["passed"] and "collapses" in found["failure"] and 0 < found["carried"] < 1
    else:
        assert 0 <= found["stiffener_set"] <= found["value"] <= 1.02 * found["peak"] < math.inf


@pytest.mark.parametrize(("rate", "warns"), [(True, True), ({"c": 6500, "q": 4}, False), (False, False)])
def test_the_strain_rate_constants_of_steel_get_a_warning_on_aluminium(rate, warns):
    case = panel_case((1.2, 0.4), 8, None, 125, 100, {"strain_rate": rate, **DEFAULT}) | {"material": "5083-H116"}
    assert ("strain_rate_metal" in checked(case)["codes"]) == warns


@pytest.mark.slow
def test_the_load_scale_finds_the_slam_that_left_a_dent():
    scale = hullslam.size(panel_case(*BARS, 200, {"limit": "15 mm"}), threads=1)["load_scale"][0]
    assert depth(*BARS, 200 * scale) == pytest.approx(0.015, rel=0.02)


def entering(velocity, wet=True, part="panel"):
    load = {"kind": "water_entry", "deadrise": "15 deg", "velocity": velocity, "keel": -0.2}
    return checked(panel_case((1.6, 1.0), 8, (1, "FB 120x10"), 235, load, {"part": part}, wet=wet))


@pytest.mark.slow
def test_a_gentle_water_entry_gives_the_linear_models_deflection():
    found = entering(1.0)
    assert found["value"] == 0
    assert found["peak"] == pytest.approx(found["result"].envelope["w_max"].max(), rel=0.05)


@pytest.mark.slow
def test_a_faster_water_entry_leaves_a_deeper_dent():
    assert 0 < entering(8.0)["value"] < entering(10.0, part=None)["value"]


@pytest.mark.slow
def test_a_long_solve_reports_its_progress_and_stops_at_ctrl_c(monkeypatch):
    shares, ended, dent = [], threading.Event(), plastic.PanelProblem.dent

    def report(share):
        shares.append(share)
        if len(shares) == 2:
            signal.raise_signal(signal.SIGINT)

    def watched(*arguments):
        try:
            return dent(*arguments)
        except KeyboardInterrupt:
            ended.set()
            raise

    monkeypatch.setattr(plastic, "report_share", report)
    monkeypatch.setattr(plastic.PanelProblem, "dent", watched)
    with pytest.raises(KeyboardInterrupt):
        checked(panel_case(*BARS, half_sine(300, 20), {"slams": 1000}))
    assert ended.wait(30) and 0 < shares[0] < 1 and (np.diff(shares) > 0).all()
