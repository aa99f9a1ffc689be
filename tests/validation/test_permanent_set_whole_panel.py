"""The whole-panel solver against solid finite elements, the field solver, closed forms and its own refinement."""

import math
from dataclasses import replace

import numpy as np
import pytest

from calculix import PROGRAMS, needs_ccx
from hullslam._backend.plastic import PanelProblem
from whole_panels import BARS, REFERENCES, checked, half_sine, panel_case, solve_with_solids

STOUT = (2.4, 2.4), 12, (2, "T 600x30 + 300x40"), 315


@pytest.mark.parametrize(("case", "left", "peak", "stiffener"), REFERENCES.values(), ids=REFERENCES)
def test_set_and_peak_match_solid_elements(case, left, peak, stiffener):
    found = checked(case)
    assert (1e3 * found["value"], 1e3 * found["stiffener_set"]) == pytest.approx((left, stiffener), rel=0.08)
    assert 1e3 * found["peak"] == pytest.approx(peak, rel=0.04)


def test_a_slender_web_buckles_at_the_load_of_solid_elements():
    """CalculiX 2.20, with the same imperfection: the web buckles at 618 to 640 kPa, and 680 kPa leaves 13.3 mm."""
    below, above = (checked(panel_case((2.4, 1.8), 14, (2, "T 400x5 + 100x12"), 315, load)) for load in (580, 680))
    assert below["value"] < 1e-3 and above["value"] == pytest.approx(0.01332, rel=0.2)
    assert "slender_stiffeners" in above["codes"] - checked(REFERENCES["tees"][0])["codes"]


def test_a_panel_that_pulls_in_matches_solid_elements():
    found = checked(panel_case(*BARS, 215, {"pull_in": True}))
    assert (1e3 * found["value"], 1e3 * found["peak"]) == pytest.approx((26.598, 37.191), rel=0.1)


@pytest.mark.parametrize(("pressure", "left"), [(480, 3.215), (700, 13.885)])
def test_a_field_that_pulls_in_is_on_the_safe_side_of_solid_elements_by_under_a_tenth_of_the_load(pressure, left):
    keys = {"pull_in": True, "part": "plating"}
    lower, same = (checked(panel_case((1.2, 0.6), 10, None, 315, share * pressure, keys)) for share in (0.9, 1))
    assert lower["value"] < left / 1e3 < same["value"]


@pytest.mark.parametrize("part", ["plating", "panel"])
def test_the_strain_rate_matches_solid_elements(part):
    """CalculiX 2.20, with Norton's creep of the stress above yield. Without it, the set is twice as deep."""
    found = checked(panel_case((1.2, 0.6), 10, None, 235, half_sine(700, 4), {"strain_rate": True, "part": part}))
    assert 1e3 * found["value"] == pytest.approx(7.954, rel=0.08)
    assert 1e3 * found["peak"] == pytest.approx(17.39, rel=0.02)


@pytest.mark.parametrize("load", [400, 900, half_sine(500, 5)])
def test_a_bare_plate_is_dented_as_the_field_solver_finds(load):
    panel, plating = (
        checked(panel_case((2.4, 0.8), 12, None, 315, load, {"part": part})) for part in ("panel", "plating")
    )
    # The field solver's first cell is half as wide, which matters most to a shallow set.
    assert panel["value"] == pytest.approx(plating["value"], abs=0.025 * 0.012)
    assert panel["peak"] == pytest.approx(plating["peak"], rel=0.02)


@pytest.mark.parametrize("pressure", [500, 900])
def test_very_strong_stiffeners_act_as_rigid_supports(pressure):
    panel, plating = (checked(panel_case(*STOUT, pressure, {"part": part})) for part in ("panel", "plating"))
    assert (panel["value"], panel["peak"]) == pytest.approx((plating["value"], plating["peak"]), rel=0.03)
    assert panel["stiffener_set"] < 0.01 * panel["value"]


_MIXED = [{"at": 0.6, "profile": "L 160x9 + 70x12"}, {"at": 1.45, "profile": "FB 180x14", "material": "AH36"}]
_STRAKES = [{"breadth": 0.9, "thickness": 0.017}, {"breadth": 1.2, "thickness": 0.014}]
_DOUBLE = {
    "longitudinals": [{"at": [0.5, 1.6], "profile": "FB 140x12"}, {"at": 1.05, "profile": "FB 600x14"}],
    "inner_bottom": {"height": 0.6, "thickness": 0.011, "longitudinals": [{"at": [0.5, 1.6], "profile": "FB 100x10"}]},
}
ELASTIC = {
    "simple": {"edges": "simple"},
    "compliant": {"edges": 0.1},
    "frames": {"frames": {"count": 2, "profile": "T 300x10 + 100x14"}},
    "as built": {"longitudinals": _MIXED, "strakes": _STRAKES, "thickness": None},
    "hollow": {"radius": -5},
    "double bottom": _DOUBLE,
    "compressed": {"primary_stress": -1e8},
    "wet": {"wet": True},
}


@pytest.mark.parametrize("keys", ELASTIC.values(), ids=ELASTIC)
def test_an_elastic_panel_deflects_as_the_linear_model_finds(keys):
    case = panel_case(*BARS, half_sine(5, 12) if "wet" in keys else 5)
    case["panel"] = [{key: value for key, value in (case["panel"][0] | keys).items() if value is not None}]
    found = checked(case | {"water": {"radiation_damping": False}, "analysis": {"damping": 0.02}})
    assert found["value"] == 0
    assert found["peak"] == pytest.approx(found["result"].envelope["w_max"].max(), rel=0.04)


def test_a_strip_that_pulls_in_collapses_at_the_load_of_two_hinges():
    """Simply supported, with a hinge in the middle: p = 8 M / b², where M has the yield stress of plane strain."""
    keys, metal = {"pull_in": True}, {"tangent_modulus": 0}
    found = checked(panel_case((30, 0.6), 20, None, 235, 2000, keys, metal, edges="simple"))
    limit = 8 * (2 / math.sqrt(3) * 235e6 * 0.02**2 / 4) / 0.6**2
    assert "collapses" in found["failure"]
    assert 1 < 2e6 * found["carried"] / limit < 1.15


def test_a_quarter_turn_changes_nothing():
    along, across = (
        panel_case(*BARS, 250),
        panel_case((2.1, 3.0), 15, None, 235, 250, frames={"count": 2, "profile": "FB 180x14"}),
    )
    assert checked(across)["value"] == pytest.approx(checked(along)["value"], rel=1e-3)


@pytest.mark.parametrize("name", ["flat bars", "frame", "curved"])
def test_the_whole_panel_gives_what_its_symmetric_quarter_does(name):
    case = REFERENCES[name][0]
    tilted = case | {"load": [case["load"][0] | {"along_x": [1, 1e-4], "along_y": [1, 1e-4]}]}
    assert checked(tilted)["value"] == pytest.approx(checked(case)["value"], rel=0.03)


@pytest.mark.slow
def test_refinement_changes_the_set_less_and_less(monkeypatch):
    dent, sets = PanelProblem.dent, []
    for factor in (0.5, 1, 2):
        monkeypatch.setattr(
            PanelProblem, "dent", lambda problem, loading, by=factor: dent(replace(problem, refinement=by), loading)
        )
        sets.append(checked(REFERENCES["angles"][0])["value"])
    coarse, fine = np.abs(np.diff(sets)) / sets[1]
    assert fine < 0.03 and fine < coarse


@pytest.mark.slow
@needs_ccx
@pytest.mark.parametrize("program", PROGRAMS)
def test_calculix_solves_the_nonlinear_deck_to_the_same_dent(program, tmp_path):
    case = panel_case((1.6, 1.0), 10, (1, "FB 120x12"), 235, 420, primary_stress=-6e7)
    found, (left, peak, _) = checked(case), solve_with_solids(case, tmp_path, 0, program)
    # The coarse deck is stiffer than the normal one.
    assert (1e3 * found["value"], 1e3 * found["peak"]) == pytest.approx((left, peak), rel=0.12)


@pytest.mark.slow
@needs_ccx
@pytest.mark.parametrize("program", PROGRAMS)
def test_calculix_takes_a_patch_of_pressure_off_gradually(program, tmp_path):
    case, left, peak, _ = REFERENCES["patch"]
    assert solve_with_solids(case, tmp_path, 0, program)[:2] == pytest.approx((left, peak), rel=0.12)
    increments = [line.split() for line in (tmp_path / "job.sta").read_text().splitlines()[2:]]
    assert max(int(each[1]) for each in increments if each[0] == "2") > 1
