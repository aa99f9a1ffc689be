"""Checks of the plating alone hold only while the stiffeners do, and `von_mises` covers every member."""

import json

import pytest

import hullslam
from cases import PLATE, STATIC, case, codes, pulse
from hullslam._criteria.supports import check_supports

BARS = {
    **PLATE,
    "length": 3.0,
    "breadth": 2.1,
    "thickness": 0.015,
    "longitudinals": {"count": 2, "profile": "FB 180x14"},
}
THIN_WEBS = {**PLATE, "length": 2.0, "breadth": 1.8, "thickness": 0.024, "material": "AH36"}
THIN_WEBS["longitudinals"] = {"count": 2, "profile": "T 220x6 + 180x25"}
OF_PLATING = [{"kind": "clarkson"}, {"kind": "membrane_rupture"}, {"kind": "permanent_set", "part": "plating"}]


class CollapseLoad(hullslam.Criterion):
    kind = "collapse_load"
    allows_yield = True

    def check(self, response):
        found = check_supports(response)
        return hullslam.Check(found.utilisation or 0.0, 1.0, details={"why": found.collapse})


def checked(panel, load, criterion, **sections):
    load = STATIC | {"pressure": load} if isinstance(load, float) else load
    result = hullslam.run(case(panel, load, criterion=[criterion], **sections), threads=1, plugins=[CollapseLoad])
    row = result.checks.row(0, named=True)
    return row | json.loads(row["details"]) | {"codes": codes(result)}


def utilisation(panel, load, **sections):
    return checked(panel, load, {"kind": "collapse_load"}, **sections)["value"]


@pytest.mark.parametrize("criterion", OF_PLATING, ids=lambda criterion: criterion["kind"])
def test_stiffeners_that_stay_elastic_or_yield_or_collapse(criterion):
    """CalculiX leaves a set of 14.7 mm in these stiffeners after 250 kPa."""
    elastic, yielding, collapsed = (checked(BARS, pressure, criterion) for pressure in (6e4, 1.3e5, 2.5e5))
    assert elastic["passed"] and not elastic["codes"] & {"supports_yield", "supports_fail"}
    assert yielding["passed"] and yielding["codes"] & {"supports_yield", "supports_fail"} == {"supports_yield"}
    assert collapsed["value"] is None and collapsed["unreliable_value"] < collapsed["limit"]
    assert "collapse in bending" in collapsed["failure"] and 'part = "panel"' in collapsed["failure"]


@pytest.mark.parametrize(("edges", "factor"), [("clamped", 16), ("simple", 8)])
def test_a_long_and_wide_panel_collapses_as_its_beams_do(edges, factor):
    panel = BARS | {
        "length": 6.0,
        "breadth": 5.6,
        "longitudinals": {"count": 7, "profile": "FB 180x14"},
        "edges": edges,
    }
    plastic_moment = 235e6 * 0.18 * 0.014 * 0.0975
    assert utilisation(panel, 5e4) == pytest.approx(5e4 * 0.7 * 36 / (factor * plastic_moment), rel=0.08)


def test_a_web_that_yields_in_shear():
    """In CalculiX shells, the shear stress a tenth of the span from the end is a fifth above yield."""
    row = checked(THIN_WEBS, 7.5e5, {"kind": "von_mises"})
    assert (row["face"], row["passed"]) == ("web", False)
    assert "collapse in shear" in checked(THIN_WEBS, 7.5e5, {"kind": "clarkson"})["failure"]


def test_a_weak_frame_brings_its_longitudinals_down_with_it():
    panel = BARS | {"length": 4.0, "breadth": 4.2, "longitudinals": {"count": 5, "profile": "FB 180x14"}}
    frames = ({"count": 1, "profile": profile} for profile in ("T 900x14 + 250x25", "FB 180x14"))
    strong, weak = (utilisation(panel | {"frames": each}, 2.8e5) for each in frames)
    assert strong == pytest.approx(utilisation(panel | {"length": 2.0}, 2.8e5), rel=0.08)
    assert 2.5 * strong < weak < utilisation(panel, 2.8e5)


def test_the_weakest_stiffener_of_a_panel_as_built_is_found():
    members = [{"at": 0.7, "profile": "T 300x11 + 120x16"}, {"at": 1.4, "profile": "FB 180x14"}]
    row = checked(BARS | {"longitudinals": members, "origin": [10, 5, 0]}, 2.5e5, {"kind": "clarkson"})
    assert "y = 6.40 m" in row["failure"]


def test_a_short_pulse_counts_by_the_response_and_not_by_its_peak():
    assert utilisation(BARS, pulse(5e-4, 6e5)) < 1 < utilisation(BARS, pulse(0.012, 1.4e5))
    assert utilisation(BARS, 1.4e5) < 1


def test_stiffeners_that_buckle_are_no_supports():
    panel = BARS | {"length": 4.0, "thickness": 0.02, "longitudinals": {"count": 2, "profile": "FB 500x6"}}
    row = checked(panel, 9e4, {"kind": "clarkson"})
    assert row["value"] is None and "web buckles" in row["failure"]


def test_a_model_without_member_forces_estimates_the_collapse():
    sound, failed = (checked(BARS, pressure, {"kind": "clarkson"}, model="dtmb1706") for pressure in (1.2e5, 3e5))
    assert sound["passed"] and "supports_yield" in sound["codes"] and "may collapse" in failed["failure"]


@pytest.mark.parametrize("weak", [0, 1])
def test_von_mises_judges_each_member_by_its_own_metal(weak):
    members = [{"at": 0.7 * (k + 1), "profile": "FB 180x14", "material": "A" if k == weak else "AH40"} for k in (0, 1)]
    row = checked(BARS | {"material": "AH40", "longitudinals": members}, 1e5, {"kind": "von_mises"})
    assert (row["limit"], row["y"]) == pytest.approx((235e6, 0.7 * (weak + 1)))


@pytest.mark.slow
def test_size_offers_no_thin_plating_on_stiffeners_that_collapse():
    given = case(BARS, STATIC | {"pressure": 2.5e5}, criterion=[{"kind": "clarkson"}])
    (row,) = hullslam.size(given, threads=1).to_dicts()
    assert row["thickness"] > 0.02 and "stiffeners collapse" in row["note"] and 0.6 < row["load_scale"] < 0.85
