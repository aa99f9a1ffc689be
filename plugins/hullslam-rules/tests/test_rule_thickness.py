import json
import math
import re
import tomllib
from pathlib import Path

import pytest
from hullslam_rules import CsrSlamming

import hullslam

PLATE = {"length": 2.4, "breadth": 0.7, "thickness": 0.012, "wet": False}
STATIC = {"kind": "static", "pressure": "500 kPa"}
# 0.0158 × 700 / 1.3 × √(500 / 355), in m.
NEEDED = 0.0100968


def check(panel=PLATE, loads=(STATIC,), **keys):
    criterion = {"kind": "csr_slamming", **keys}
    case = {"panel": [panel], "load": list(loads), "material": {"grade": "AH36"}, "criterion": [criterion]}
    return hullslam.run(case, threads=1).checks.row(0, named=True)


def test_it_passes_the_check_for_plugins():
    hullslam.testing.check_plugin(CsrSlamming)


@pytest.mark.parametrize(
    ("panel", "factor"),
    [
        ({}, 1),
        ({"length": 0.7, "breadth": 2.4}, 1),
        ({"length": 0.7}, 1.2 - 1 / 2.1),
        ({"breadth": 1.4, "longitudinals": {"count": 1, "profile": "T 250x12 + 120x16"}}, 1),
        ({"material": {"grade": "A"}}, math.sqrt(355 / 235)),
    ],
)
def test_the_formula_takes_the_plate_field_and_the_panels_steel(panel, factor):
    assert check(PLATE | panel)["value"] == pytest.approx(factor * NEEDED, rel=1e-5)


def test_ca():
    assert check(ca=0.64)["value"] == pytest.approx(NEEDED / 0.8, rel=1e-5)


def test_the_limit_is_the_net_thickness():
    row = check(PLATE | {"corrosion": "2 mm"})
    assert (row["limit"], row["passed"]) == (pytest.approx(0.010), False)


def test_the_pressure_is_the_greatest_sum_of_the_loads():
    slam = {"kind": "half_sine", "peak": "200 kPa", "duration": "3 ms", "speed_x": 50, "along_y": [1, 1 / 0.7]}
    row = check(loads=[slam, {"kind": "static", "pressure": "100 kPa"}])
    assert (row["value"], row["y"]) == pytest.approx((NEEDED, 0.7), rel=1e-4)
    assert json.loads(row["details"]) == pytest.approx({"pressure": 5e5, "alpha_p": 1}, rel=1e-4)


def test_the_readme_runs():
    text = (Path(__file__).parents[1] / "README.md").read_text(encoding="utf-8")
    result = hullslam.run(tomllib.loads(re.search(r"```toml\n(.*?)```", text, re.DOTALL)[1]), threads=1)
    assert result.checks["criterion"].to_list() == ["csr_slamming", "fatigue"]
    assert result.passed and result.warnings.is_empty()


def test_each_field_of_a_panel_as_built_has_its_own_thickness_and_pressure():
    strakes = [{"breadth": 0.5, "thickness": 0.006}, {"breadth": 0.7, "thickness": 0.012}]
    members = [{"at": 0.5, "profile": "T 250x12 + 120x16"}]
    panel = {"length": 2.4, "breadth": 1.2, "wet": False, "strakes": strakes, "longitudinals": members}
    everywhere, to_port = check(panel), check(panel, [STATIC | {"region": {"y": [0.5, 1.2]}}])
    assert (everywhere["value"], everywhere["limit"]) == pytest.approx((NEEDED * 5 / 7, 0.006), rel=1e-5)
    assert (to_port["value"], to_port["limit"]) == pytest.approx((NEEDED, 0.012), rel=1e-5)


def test_it_fails_if_the_stiffeners_collapse():
    row = check(PLATE | {"breadth": 2.1, "longitudinals": {"count": 2, "profile": "FB 160x12"}})
    details = json.loads(row["details"])
    assert not row["passed"] and "collapse" in details["failure"]
    assert details["unreliable_value"] == pytest.approx(NEEDED, rel=1e-5)


def test_it_warns_of_a_metal_that_is_no_steel():
    case = {"panel": [PLATE | {"material": "5083-H116"}], "load": [STATIC], "criterion": [{"kind": "csr_slamming"}]}
    assert "not_steel" in hullslam.run(case).warnings["code"]
