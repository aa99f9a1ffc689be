"""The lightest structure: against running every design, and as users call it."""

import json
import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import polars as pl
import pytest
from click.testing import CliRunner

import hullslam
from cases import PLATE, STIFFENED, case, pulse, uniform_girder
from design_spaces import lightest_by_running, seeded_space
from hullslam._case.case import read_case
from hullslam._cli import main
from hullslam._structure.panel import panel_geometry
from hullslam._structure.profile import parse_profile
from hullslam._structure.profile_catalogue import CATALOGUES
from hullslam._studies.optimise import bounds
from hullslam._studies.optimise.search import Search
from hullslam._studies.optimise.space import DesignSpace
from hullslam._studies.optimise.trial import Trial, run_trial

THICKNESSES = {"thickness": {"from": "6 mm", "to": "24 mm", "step": "0.5 mm"}}
SLAM = pulse(0.02, 2e5)
SMALL = case(STIFFENED, SLAM, optimise={"thickness": [0.012, 0.016, 0.02], "longitudinals": {"profile": "FB"}})


def assert_same_designs(found, expected):
    assert found["mass_per_area"].to_list() == pytest.approx([design[0] for design in expected], rel=1e-9)
    assert found.select("thickness", "count", "profile", "grade").rows() == [design[1:] for design in expected]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("seed", "criteria"),
    [(2, ["von_mises", "buckling"]), (6, ["von_mises"]), (9, ["deflection"]), (104, ["von_mises", "buckling"])],
)
def test_it_finds_the_optimum_of_running_every_design(seed, criteria):
    space = seeded_space(seed, criteria)
    space["optimise"]["grade"] = ["A", "AH36"] if seed == 6 else ["AH36"]
    assert_same_designs(hullslam.optimise(space, threads=1), lightest_by_running(space))


@pytest.mark.slow
@pytest.mark.parametrize("seed", [0, 4, 13])
def test_no_bound_rules_out_a_design_that_passes(seed):
    keys = read_case(seeded_space(seed, ("von_mises", "buckling", "deflection"), profiles=5, thicknesses=5))
    space = DesignSpace(keys.panel[0], keys.material, keys.optimise, "panel")
    cases = (keys.model_copy(update={"panel": (space.designed(design),)}) for design in range(len(space)))
    known = np.array([bounds.logarithms(run_trial(each, None, screening=False).demands) for each in cases])
    measures, families = space.measures(), space.families(across_spacings=seed != 13)
    utilisations = known.max(axis=1)
    assert (utilisations > 0.1).any() and (utilisations < 0).any()
    for design in np.flatnonzero(utilisations > 0):
        least = bounds.lower_bounds(known[design], measures - measures[design])
        ruled_out = (least > bounds.MARGIN) & (families == families[design])
        assert (utilisations[ruled_out] > 0).all()


@pytest.mark.slow
def test_it_finds_the_optimum_for_a_permitted_dent():
    space = seeded_space(0, ["permanent_set"], profiles=5, thicknesses=4)
    space["load"][0]["peak"] *= 2
    assert_same_designs(hullslam.optimise(space, threads=1), lightest_by_running(space))


def test_a_run_below_its_bound_reopens_designs():
    measures = np.zeros((3, len(bounds.MEASURES)))
    measures[:, 0] = np.log([1.0, 1.02, 1.07])
    search = Search(measures, np.zeros(3), ranks=1)
    search.record(0, Trial(False, {"plating": 1.2}))
    assert search.open_designs().tolist() == [2]
    search.record(2, Trial(True, {"plating": 0.6}))
    assert search.open_designs().tolist() == [1]


class OnlyThirteen(hullslam.Criterion):
    """It passes one thickness, so no bound could find it."""

    kind = "only_thirteen"

    def check(self, response):
        return hullslam.Check(abs(response.panel.thickness - 0.013), 1e-6)


def test_a_plugins_criterion_rules_out_nothing():
    keys = case(criterion=[{"kind": "only_thirteen"}], optimise=THICKNESSES)
    found = hullslam.optimise(keys, plugins=[OnlyThirteen])
    assert found.select("rank", "thickness", "criterion").rows() == [(1, 0.013, "only_thirteen")]


def test_a_bare_plate_gets_the_thickness_that_size_gives():
    keys = case(optimise=THICKNESSES)
    found = hullslam.optimise(keys)
    assert found["thickness"][0] == pytest.approx(hullslam.size(keys)["thickness"][0])
    assert found["rank"].to_list() == [1, 2, 3] and found["mass"][0] == pytest.approx(
        7850 * 1.12 * found["thickness"][0]
    )


@pytest.mark.slow
def test_each_panel_is_loaded_as_in_the_whole_case():
    panels = [PLATE | {"name": name, "origin": [40 + 1.6 * k, 0, 0]} for k, name in enumerate("abc")]
    region = {"x": [40, 46], "y": [-3, 3]}
    loads = [
        {"kind": "static", "pressure": 2e4, "along_x": [1, 0.8]},
        pulse(0.05, 6e4, panels=["b"], region=region),
    ]
    keys = case(panels, loads, [(40.5, 0.3)], girder={"stations": uniform_girder(inertia=2.0)}, optimise=THICKNESSES)
    best = hullslam.optimise(keys).filter(rank=1)
    built = [panel | {"thickness": thickness} for panel, thickness in zip(panels, best["thickness"], strict=True)]
    checks = hullslam.run(keys | {"panel": built}).checks
    assert best["utilisation"].to_list() == pytest.approx(checks["utilisation"].to_list(), rel=2e-3)
    assert best["thickness"].n_unique() == 3


def test_the_masses_that_rank_the_designs_are_those_of_the_geometry():
    panel = {
        "length": 4.8,
        "breadth": 3.4,
        "strakes": [{"breadth": 1.4, "thickness": 0.017}, {"breadth": 2.0, "thickness": 0.014}],
        "longitudinals": [
            {"at": [0.6, 1.3], "profile": "HP 220x10", "material": "AH36"},
            {"at": 2.1, "profile": "FB 1100x12"},
        ],
        "frames": {"spacing": 2.4, "profile": "FB 1100x11"},
        "inner_bottom": {"height": 1.1, "thickness": 0.011, "longitudinals": {"at": 0.7, "profile": "FB 180x9"}},
    }
    choices = {"thickness": [0.01, 0.02], "longitudinals": {"profile": "L"}, "frames": {"spacing": [2, 3]}}
    keys = read_case(case(panel, optimise=choices | {"grade": ["A", "5083-H116"]}))
    space = DesignSpace(keys.panel[0], keys.material, keys.optimise, "panel")
    for design in range(0, len(space), 17):
        built = panel_geometry(space.designed(design), keys.material)
        assert built.mass / (built.length * built.breadth) == pytest.approx(space.mass_per_area[design], rel=1e-12)
        assert built.longitudinals[2].profile == "FB 1100x12"
        assert built.strakes[0].thickness - built.strakes[1].thickness == pytest.approx(0.003)


def test_the_catalogues():
    assert len(CATALOGUES["HP"]) == 63
    # Areas in cm² from mills' tables of EN 10067, which the equivalent angle keeps.
    for name, area in (("HP 120x7", 10.5), ("HP 200x10", 25.6), ("HP 430x20", 115.0)):
        assert name in CATALOGUES["HP"] and 1e4 * parse_profile(name).area == pytest.approx(area, rel=0.03)
    assert all(parse_profile(name).area > 0 for names in CATALOGUES.values() for name in names)


def test_a_panel_that_no_design_satisfies_has_a_row_that_says_so():
    (row,) = hullslam.optimise(case(optimise={"thickness": ["3 mm", "4 mm"]})).to_dicts()
    assert row["rank"] is None and row["thickness"] is None and "No design passes" in row["note"]


def test_a_larger_panel_may_not_leave_the_loads_region():
    keys = case(STIFFENED, SLAM | {"region": {"y": [0, 2.1]}}, optimise={"longitudinals": {"spacing": [0.4, 1.0]}})
    found = hullslam.optimise(keys)
    assert found["spacing"].to_list() == [0.4] and "reaches past the region of load.0" in found["note"][0]


@pytest.mark.parametrize(
    ("panel", "choices", "message"),
    [
        (PLATE, None, r"add \[optimise\]"),
        (PLATE, {"thickness": [10, 12]}, r"optimise\.thickness\.0.*14 mm"),
        (PLATE, {"thickness": {"from": 0.02, "to": 0.01, "step": 0.001}}, "exchange them"),
        (PLATE, {"thickness": {"from": 0.01, "to": 0.02, "step": 1e-12}}, "over the limit"),
        (PLATE, {"longitudinals": {"count": [1]}}, r"optimise\.longitudinals\.profile"),
        (PLATE, {"longitudinals": {"spacing": [0.5]}}, "none to space"),
        (PLATE, {"longitudinals": {"count": [1], "spacing": [0.5]}}, "give one of them"),
        (PLATE, {"longitudinals": {"profile": "bulb"}}, "is not a profile"),
        (PLATE, {"longitudinals": {"count": [40], "profile": "T"}}, "no design .* can be built"),
        (PLATE, {"grade": ["A36"]}, "ambiguous"),
        (PLATE, {"frames": {"profile": {"kind": "T", "web_height": [0.2], "web_thickness": [0.01]}}}, "flange_width"),
        (
            STIFFENED,
            {key: {"count": list(range(1, 30)), "profile": "HP"} for key in ("longitudinals", "frames")},
            "designs, over the limit",
        ),
    ],
)
def test_bad_choices_name_the_key_and_the_remedy(panel, choices, message):
    with pytest.raises(hullslam.InputError, match=message):
        hullslam.optimise(case(panel, optimise=choices))


@pytest.mark.slow
def test_threads_and_executors_give_the_same_designs_and_show_progress():
    steps = []
    alone = hullslam.optimise(SMALL, threads=1, progress=lambda *step: steps.append(step))
    assert steps == sorted(steps) and steps[-1][0] == steps[-1][1] and len(steps) > 2
    assert hullslam.optimise(SMALL, threads=3).equals(alone)
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        assert hullslam.optimise(SMALL, pool).equals(alone)


@pytest.mark.slow
def test_the_command_writes_a_report_and_a_workbook_in_which_text_stays_text(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    name = "=1+1<script>"
    Path("case.json").write_text(json.dumps(SMALL | {"panel": [STIFFENED | {"name": name}]}))
    ran = CliRunner().invoke(main, ["optimise", "case.json", "--report", "r.html", "--xlsx", "r.xlsx"])
    best = hullslam.optimise("case.json").row(0, named=True)
    assert ran.exit_code == 0 and f"2 × {best['profile']} at 700" in ran.stdout
    page = Path("r.html").read_text(encoding="utf-8")
    assert "<script>" not in page and best["profile"] in page
    sheet = pl.read_excel("r.xlsx", sheet_name="Designs").row(0, named=True)
    assert (sheet["Panel"], sheet["Plating (mm)"]) == (name, 1e3 * best["thickness"])
