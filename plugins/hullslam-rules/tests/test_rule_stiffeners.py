import json

import pytest
from hullslam_rules import KrStiffenerModulus, KrStiffenerWeb

import hullslam

TEE = "T 220x10 + 90x14"
PANEL = {"length": 3.0, "breadth": 1.4, "thickness": 0.014, "wet": False, "longitudinals": {"count": 1, "profile": TEE}}
# At 200 kPa. ANYstructure 6.4.1 has the same web, and a modulus of 279.9 cm³ with DNV's extra term for shear.
WEB, MODULUS = 5.784e-3, 266.2e-6


def checks(panel=PANEL, pressure=2e5, region=None, **keys):
    load = {"kind": "static", "pressure": pressure, "region": region or {}}
    criteria = [{"kind": "kr_stiffener_web", **keys}, {"kind": "kr_stiffener_modulus", **keys}]
    result = hullslam.run({"panel": [panel], "load": [load], "material": "AH36", "criterion": criteria}, threads=1)
    return [
        row | json.loads(row["details"]) | {"codes": set(result.warnings["code"])} for row in result.checks.to_dicts()
    ]


@pytest.mark.parametrize("criterion", [KrStiffenerWeb, KrStiffenerModulus])
def test_it_passes_the_check_for_plugins(criterion):
    hullslam.testing.check_plugin(criterion)


@pytest.mark.parametrize(("pressure", "keys"), [(2e5, {}), (4e5, {"pressure_share": 0.5})])
def test_the_worked_example(pressure, keys):
    web, modulus = checks(pressure=pressure, **keys)
    assert (web["value"], web["limit"]) == pytest.approx((WEB, 0.010), rel=2e-4)
    assert modulus["value"] == pytest.approx(MODULUS, rel=2e-4)
    assert modulus["limit"] == pytest.approx(2200e-6 * 0.117 + 1260e-6 * 0.234)


@pytest.mark.parametrize(("edges", "ends"), [("simple", 0), ({"aft": "simple"}, 1), ({"port": "simple"}, 2), (0.1, 0)])
def test_the_ends_that_are_fixed(edges, ends):
    _, modulus = checks(PANEL | {"edges": edges}, 1e5)
    assert (modulus["fixed_ends"], modulus["value"]) == (ends, pytest.approx(MODULUS / (1 + ends / 2), rel=2e-4))


def test_deeper_frames_divide_the_span_and_are_not_checked():
    _, modulus = checks(PANEL | {"length": 5.0, "frames": [{"at": 2.0, "profile": "T 500x12 + 150x16"}]})
    assert (modulus["span"], modulus["x"], modulus["profile"]) == (3.0, 3.5, TEE)
    assert modulus["value"] == pytest.approx(MODULUS, rel=2e-4)


def test_frames_alone_are_checked_as_stiffeners():
    panel = PANEL | {"length": 1.4, "breadth": 3.0, "longitudinals": {"count": 0}, "frames": PANEL["longitudinals"]}
    web, _ = checks(panel)
    assert (web["value"], web["x"], web["y"]) == pytest.approx((WEB, 0.7, 1.5), rel=2e-4)


def test_each_stiffener_has_its_own_metal_corrosion_and_pressure():
    weak = {"at": 1.4, "profile": TEE, "material": "A", "corrosion": "2 mm"}
    panel = PANEL | {"breadth": 2.1, "longitudinals": [{"at": 0.7, "profile": TEE}, weak]}
    (web, _), (to_starboard, _) = checks(panel, 1e5), checks(panel, 1e5, {"y": [0, 0.7]})
    assert (web["limit"], web["y"]) == pytest.approx((0.008, 1.4))
    assert web["value"] == pytest.approx(WEB / 2 * 355 / 235 * 248 / 246, rel=2e-4)
    assert (to_starboard["limit"], to_starboard["y"]) == pytest.approx((0.010, 0.7))


def test_a_bare_plate_passes_with_a_warning_and_another_metal_gets_one():
    assert all(
        row["passed"] and "no_stiffeners" in row["codes"] for row in checks(PANEL | {"longitudinals": {"count": 0}})
    )
    assert "not_steel" in checks(PANEL | {"material": "5083-H116"}, 5e4)[0]["codes"]
