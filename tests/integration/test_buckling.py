"""The criterion `buckling`, and the checks that fail or warn when a panel buckles."""

import json
import math
import re
import tomllib
from pathlib import Path

import numpy as np
import pytest

import hullslam
from cases import CROSSED, PLATE, STATIC, STIFFENED, case, codes, pulse, rigidity, uniform_girder
from hullslam._criteria.buckling_bounds import bounds
from hullslam._criteria.stability import peak_stresses

BUCKLING = {"kind": "buckling"}
SIMPLE = {**PLATE, "length": 2.1, "edges": "simple"}
SLENDER_BAR = {**PLATE, "length": 4.0, "breadth": 1.2, "thickness": 0.02, "material": "AH32"}
SLENDER_BAR["longitudinals"] = {"count": 1, "profile": "FB 500x6"}
NO_LOAD = {"kind": "static", "pressure": 1.0}


def checked(panel, load=STATIC, criteria=(BUCKLING,), plugins=(), **sections):
    """The rows of `checks` with their details, and the warnings' codes."""
    result = hullslam.run(case(panel, load, criterion=list(criteria), **sections), threads=1, plugins=plugins)
    return *(row | json.loads(row["details"]) for row in result.checks.to_dicts()), codes(result)


def simply_supported_stress(thickness):
    return 4 * math.pi**2 * rigidity(thickness) / (0.7**2 * thickness)


@pytest.mark.parametrize("thickness", [0.008, 0.012, 0.025])
def test_a_simply_supported_plate_has_the_rules_value(thickness):
    row, _ = checked(SIMPLE | {"thickness": thickness, "primary_stress": -6e7}, criteria=[BUCKLING | {"factor": 1.25}])
    elastic = simply_supported_stress(thickness)
    critical = elastic if elastic < 235e6 / 2 else 235e6 * (1 - 235e6 / (4 * elastic))
    assert (row["value"], row["limit"], row["mode"]) == (pytest.approx(6e7 / critical, rel=2e-3), 0.8, "plating")
    assert (row["stress"], row["elastic_buckling_stress"]) == pytest.approx((6e7, elastic), rel=5e-3)


@pytest.mark.parametrize("model", ["coupled", "dtmb1706"])
@pytest.mark.parametrize("stress", [0, 1e8])
def test_a_flat_plate_with_no_compression_does_not_buckle(model, stress):
    row, _ = checked(PLATE | {"primary_stress": stress}, pulse(), model=model)
    assert (row["value"], row["passed"]) == (0, True)


def test_it_passes_the_check_for_plugins():
    hullslam.testing.check_plugin(type(hullslam.Case(**case(criterion=[BUCKLING])).criterion[0]))


def test_the_value_grows_in_proportion_to_the_load():
    (low, _), (high, _) = (checked(STIFFENED, STATIC | {"pressure": p}) for p in (1e3, 2e5))
    assert high["value"] == pytest.approx(200 * low["value"], rel=1e-6)


def test_a_flange_near_yield_governs_although_the_plating_has_the_lowest_elastic_mode():
    row, _ = checked(STIFFENED | {"thickness": 0.009, "length": 4.0}, STATIC | {"pressure": 8e4})
    assert row["mode"] != "plating" and row["stress"] / 235e6 < row["value"] < 1.2 * row["stress"] / 235e6


@pytest.mark.parametrize("edges", ["clamped", "simple", 0.05])
@pytest.mark.parametrize("panel", [STIFFENED | {"thickness": 0.008}, CROSSED | {"thickness": 0.008}, SLENDER_BAR])
@pytest.mark.slow
def test_the_elastic_model_loses_its_stiffness_at_the_same_primary_stress(panel, edges):
    strong = panel | {"edges": edges, "material": {"yield_stress": "900 MPa"}}
    row, _ = checked(strong | {"primary_stress": -1e6}, NO_LOAD)
    beyond, _ = checked(strong | {"primary_stress": -8e8}, NO_LOAD)
    assert 1e6 / row["value"] == pytest.approx(beyond["buckling_stress"], rel=0.03)


def test_the_rebound_of_a_short_slam_can_govern():
    panel = SLENDER_BAR | {"longitudinals": {"count": 1, "profile": "T 450x9 + 60x12"}}
    panel |= {"material": {"yield_stress": "3000 MPa"}}
    probes = [(2.0, 0.6, "flange")]
    result = hullslam.run(case(panel, pulse(0.003), probes, criterion=[BUCKLING], damping=0.0, duration=0.03))
    details, history = json.loads(result.checks["details"][0]), result.histories
    at_mid_span = np.interp(details["time"], history["time"], history["sigma_x"])
    assert details["mode"] == "tripping" and at_mid_span < 0.8 * history["sigma_x"].min()


def test_a_slow_pulse_is_as_bad_as_its_peak_held_still():
    (slow, _), (held, _) = checked(SLENDER_BAR, pulse(2.0, 5e4)), checked(SLENDER_BAR, STATIC | {"pressure": 5e4})
    assert (slow["value"], slow["time"]) == pytest.approx((held["value"], 1.0), rel=0.02)


def whipped(amplitude):
    """A girder whose moments put this compression into the bottom at 1 s."""
    moments = {"time": [0, 0, 1, 1, 2, 2], "x": [0, 100] * 3, "moment": [0, 0, *[5 * amplitude] * 2, 0, 0]}
    return {"stations": uniform_girder(), "moments": moments}


def test_whipping_past_buckling_fails_the_elastic_checks():
    stress = simply_supported_stress(0.008)
    criteria = [{"kind": "von_mises"}, {"kind": "deflection", "limit": 0.1}, BUCKLING]
    *rows, found = checked(SIMPLE | {"thickness": 0.008}, NO_LOAD, criteria, girder=whipped(1.2 * stress))
    assert not any(row["passed"] for row in rows) and "whipping_buckling" in found
    assert rows[0]["value"] is None and rows[0]["unreliable_value"] < 235e6
    assert (rows[2]["value"], rows[2]["time"]) == pytest.approx((1.2, 1.0), rel=5e-3)


class Thickness(hullslam.Criterion):
    kind = "thickness"

    def check(self, response):
        return hullslam.Check(0.5, 1.0)


@pytest.mark.parametrize(("pressure", "code"), [(4e4, None), (9.5e4, "near_buckling"), (1.3e5, "member_buckling")])
def test_a_flat_bar_that_buckles_below_yield_fails_every_elastic_check(pressure, code):
    criteria = [{"kind": "von_mises"}, {"kind": "thickness"}]
    *rows, found = checked(SLENDER_BAR, STATIC | {"pressure": pressure}, criteria, [Thickness])
    assert found == ({code} if code else set())
    for row in rows:
        assert row["passed"] == (code != "member_buckling") == ("web buckles" not in row.get("failure", ""))


def test_a_model_without_members_fails_where_it_cannot_tell():
    row, _ = checked(STIFFENED, model="dtmb1706")
    assert row["value"] is None and "coupled" in row["failure"]
    row, found = checked(SLENDER_BAR, criteria=[{"kind": "von_mises"}], model="dtmb1706")
    assert not row["passed"] and "member_buckling" in found


@pytest.mark.parametrize(
    ("edges", "share", "words"),
    [("clamped", 0.8, None), ("clamped", 1.05, "class rules"), ("simple", 0.8, None), ("simple", 0.9, "plasticity")],
)
def test_plating_near_buckling_gets_a_warning_whatever_the_criteria(edges, share, words):
    critical = 235e6 * (1 - 235e6 / (4 * simply_supported_stress(0.013)))
    panel = SIMPLE | {"thickness": 0.013, "edges": edges, "primary_stress": -share * critical}
    result = hullslam.run(case(panel, NO_LOAD, criterion=[{"kind": "clarkson"}]))
    said = result.warnings.filter(code="plating_buckling")["message"].to_list()
    assert said == [] if words is None else words in said[0]


def test_a_curved_plate_cannot_pass_narrowly_by_its_curvature_alone():
    curved = PLATE | {"thickness": 0.005, "radius": 2.0, "material": {"yield_stress": "900 MPa"}}
    (low, _), (flat, _) = (checked(curved | {"radius": r, "primary_stress": -5e7}, NO_LOAD) for r in (2.0, None))
    assert low["passed"] and low["value"] < flat["value"] / 3
    row, _ = checked(curved | {"primary_stress": -0.7 * 5e7 / low["value"]}, NO_LOAD)
    assert row["value"] is None and "curvature" in row["failure"]


def test_identical_panels_of_different_steels_do_not_share_their_result():
    panels = [STIFFENED | {"name": grade, "material": grade} for grade in ("A", "AH36")]
    mild, strong, _ = checked(panels)
    assert mild["value"] > 1.3 * strong["value"]


def test_the_manuals_examples_run():
    text = (Path(__file__).parents[2] / "docs/guide/criteria.md").read_text(encoding="utf-8")
    result = hullslam.run(tomllib.loads(re.search(r"```toml\n(.*?)```", text, re.DOTALL)[1]))
    assert result.passed and result.warnings.is_empty()
    exec(re.search(r"```python\n(.*?)```", text, re.DOTALL)[1], {})


class Screened(hullslam.Criterion):
    """The elastic utilisation over its closed-form bound."""

    kind = "screened"
    allows_yield = True

    def check(self, response):
        found = response.stability.buckling(plasticity=False)
        bound = max(bounds(response.geometry, peak_stresses(response)))
        return hullslam.Check(found.utilisation / bound, 1.0, details={"mode": found.mode})


def random_case(seed):
    random = np.random.default_rng(seed)

    def profile(lowest, highest):
        height = random.integers(lowest, highest)
        web = f"{height}x{max(3, round(height / random.uniform(12, 110)))}"
        flange = f"{random.integers(40, 200)}x{random.integers(6, 25)}"
        return random.choice([f"FB {web}", f"T {web} + {flange}", f"L {web} + {flange}"])

    count = int(random.integers(1, 3))
    panel = {
        "length": random.uniform(1.0, 4.5),
        "breadth": (count + 1) * random.uniform(0.45, 0.9),
        "thickness": random.uniform(0.006, 0.025),
        "longitudinals": {"count": count, "profile": profile(60, 450)},
        "frames": {"count": int(random.random() < 0.3), "profile": profile(200, 480)},
        "edges": random.choice(["clamped", "simple"]),
        "primary_stress": random.choice([0, -2e6]),
        "radius": random.choice([None, None, None, 8.0]),
        "wet": False,
    }
    patch = {"region": {"x": [0.3 * panel["length"], 0.5 * panel["length"]]}}
    load = random.choice([STATIC, STATIC, STATIC | patch, pulse(0.004)])
    return case(panel, load | {"peak" if "peak" in load else "pressure": random.choice([1.0, 3e3, -3e3])})


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(25))
def test_the_screen_never_clears_a_panel_that_the_eigenproblem_would_not(seed):
    result = hullslam.run(random_case(seed) | {"criterion": [{"kind": "screened"}]}, plugins=[Screened], threads=1)
    assert result.checks["value"][0] <= 1
