"""The stiffeners' collapse load, against the sets that CalculiX and the elastoplastic solver leave in them."""

import json

import pytest

import hullslam
from hullslam._criteria.supports import check_supports


def _panel(length, breadth, millimetres, count, profile, modulus, density, stress):
    material = {"youngs_modulus": modulus, "density": density, "yield_stress": stress, "tangent_modulus": 1e9}
    sizes = {"length": length, "breadth": breadth, "thickness": millimetres / 1e3}
    return sizes | {"longitudinals": {"count": count, "profile": profile}, "material": material, "wet": False}


# The static pressure, and the set that it leaves in the stiffeners in CalculiX 2.20 with C3D20R solids.
REFERENCES = {
    "flat bars": (_panel(3.0, 2.1, 15, 2, "FB 180x14", 206e9, 7850, 235e6), 2.5e5, 0.0147),
    "tees": (_panel(2.4, 2.1, 14, 2, "T 220x10 + 90x14", 206e9, 7850, 315e6), 7e5, 0.00805),
    "aluminium tees": (_panel(1.2, 0.9, 6, 2, "T 70x5 + 40x6", 70e9, 2660, 215e6), 3.6e5, 0.0073),
    "angles": (_panel(2.8, 2.25, 13, 2, "L 200x9 + 90x12", 206e9, 7850, 355e6), 5.4e5, 0.0187),
}


class CollapseLoad(hullslam.Criterion):
    kind = "collapse_load"
    allows_yield = True

    def check(self, response):
        return hullslam.Check(check_supports(response).utilisation, 1.0)


def checked(panel, pressure, criterion):
    case = {"panel": [panel], "load": [{"kind": "static", "pressure": pressure}], "criterion": [criterion]}
    return hullslam.run(case, plugins=[CollapseLoad], threads=1).checks.row(0, named=True)


def figures(name):
    """The utilisation at the reference's pressure, and the stiffeners' set at a utilisation of 1, over the span."""
    panel, pressure, _ = REFERENCES[name]
    utilisation = checked(panel, pressure, {"kind": "collapse_load"})["value"]
    dent = checked(panel, pressure / utilisation, {"kind": "permanent_set", "part": "panel"})
    return utilisation, json.loads(dent["details"])["stiffener_set"] / panel["length"]


@pytest.mark.slow
@pytest.mark.parametrize("name", REFERENCES)
def test_a_large_set_needs_more_than_the_collapse_load_and_that_load_leaves_a_small_one(name):
    (utilisation, set_at_collapse), (panel, _, calculix_set) = figures(name), REFERENCES[name]
    assert calculix_set > panel["length"] / 300 and utilisation > 1
    assert 0 < set_at_collapse < 1 / 400
