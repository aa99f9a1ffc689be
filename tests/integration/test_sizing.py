"""Sizing against closed forms, and against plain runs of every thickness and of the scaled slam."""

import json
import math
from types import SimpleNamespace

import numpy as np
import pytest
from click.testing import CliRunner

import hullslam
from cases import PLATE, STATIC, STIFFENED, case, pulse, uniform_girder
from hullslam import formulas
from hullslam._cli import main
from hullslam._studies.sizing.search import Ladder, boundary

QUICK = {"model": "dtmb1706", "modes": [3, 3]}
CLARKSON = [{"kind": "clarkson"}]
WHEEL = {"kind": "wheel", "load": "150 kN", "tyre_pressure": "700 kPa", "permissible_stress": "320 MPa"}


def sized(given, **keys):
    return hullslam.size(given, threads=1, **keys).to_dicts()


def passes(given, row=0, thickness=None, scale=1.0, **keys):
    """By a plain run of an edited case, whose pulses are scaled by their peaks."""
    panels = [{**panel, "thickness": thickness or panel["thickness"]} for panel in given["panel"]]
    loads = [{**load, "peak": scale * load["peak"]} if "peak" in load else load for load in given["load"]]
    checks = hullslam.run({**given, "panel": panels, "load": loads}, threads=1, **keys).checks
    return checks.filter(panel=checks["panel"].unique(maintain_order=True)[row])["passed"].all()


def assert_on_the_edge(given, **keys):
    rows = sized(given, **keys)
    for number, row in enumerate(rows):
        assert passes(given, number, row["thickness"], **keys)
        assert not passes(given, number, row["thickness"] - 0.0005, **keys)
        assert passes(given, number, scale=row["load_scale"], **keys)
        assert not passes(given, number, scale=1.001 * row["load_scale"], **keys)
    return rows


@pytest.mark.parametrize("thickness", [0.003, 0.0123, 0.06, 0.15])
def test_a_closed_form_from_any_start(thickness):
    given = case({**PLATE, "thickness": thickness, "corrosion": 0.0012}, {**STATIC, "pressure": 4e5}, **QUICK)
    (row,) = sized(given | {"criterion": CLARKSON})
    needed = (4e5 / formulas.clarkson_pressure(0.7, 1, 235e6, 206e9)) ** 0.75 + 0.0012
    assert (row["thickness"], row["criterion"]) == (math.ceil(2000 * needed) / 2000, "clarkson")
    assert 0.9995 < row["load_scale"] * 4e5 / formulas.clarkson_pressure(0.7, thickness - 0.0012, 235e6, 206e9) <= 1


@pytest.mark.slow
def test_a_wet_plate_under_a_slam_and_a_steady_head():
    criteria = [{"kind": "von_mises"}, {"kind": "deflection", "limit": "20 mm"}]
    given = case({**PLATE, "wet": True, "primary_stress": -6e7}, [pulse(0.01, 2e5), STATIC], criterion=criteria)
    (row,) = assert_on_the_edge(given)
    assert (row["criterion"], row["note"]) == ("von_mises", "")


def test_a_dent():
    criteria = [{"kind": "permanent_set", "limit": "5 mm"}]
    given = case({**PLATE, "length": 1.2}, {**STATIC, "pressure": 5e5}, criterion=criteria, **QUICK)
    (row,) = sized(given)
    assert passes(given, 0, row["thickness"]) and not passes(given, 0, row["thickness"] - 0.0005)
    dent = hullslam.run(given | {"load": [{**STATIC, "pressure": 5e5 * row["load_scale"]}]}).checks["value"][0]
    assert 0.00498 < dent <= 0.005


@pytest.mark.slow
def test_each_copy_has_its_own_share_of_the_load_and_of_the_whipping():
    slam = pulse(0.03, 2e5, region={"x": [70, 90], "y": [-6, 6]}, along_x=[0.2, 0.2])
    panels = [{**PLATE, "origin": [70, 0, 0], "repeat": [2, 1]}, {**PLATE, "name": "amidships", "origin": [50, 0, 0]}]
    girder = {"stations": uniform_girder(static_moment=-2e8)}
    rows = assert_on_the_edge(case(panels, [slam, {**STATIC, "pressure": 5e4}], girder=girder, duration=0.6, **QUICK))
    assert [row["panel"] for row in rows] == ["p[1,1]", "p[2,1]", "amidships"]
    assert rows[0]["thickness"] < rows[1]["thickness"]


class Moving(hullslam.Load):
    kind = "moving"
    peak: float

    def pressure(self, x, y, t):
        return self.peak * np.sin(np.pi * np.clip(t / 0.01, 0, 1)) * np.exp(-((x - 100 * t) ** 2))

    def corners(self):
        return [0, 0.01]


@pytest.mark.slow
def test_a_plugins_load_is_scaled():
    assert_on_the_edge(case(load={"kind": "moving", "peak": 1e5}, **QUICK), plugins=[Moving])


@pytest.mark.slow
def test_a_thinner_plate_that_escapes_resonance_is_found():
    frequency = hullslam.run(case(**QUICK)).modes["frequency"][0]
    train = [pulse(0.5 / frequency, 4e4, start=k / frequency) for k in range(8)]
    given = case(load=train, damping=0.005, **QUICK)
    verdicts = {step / 2000: passes(given, 0, step / 2000) for step in range(8, 30)}
    (row,) = sized(given)
    assert not verdicts[0.012] and row["thickness"] == min(t for t, passed in verdicts.items() if passed) < 0.012
    assert "Thicker is not always safer" in row["note"] and row["load_scale"] < 1


def test_a_flange_that_no_plating_can_save():
    panel = {**STIFFENED, "length": 5.0, "breadth": 6.0, "longitudinals": {"count": 9, "profile": "FB 400x12"}}
    (row,) = sized(case(panel, {**STATIC, "pressure": 1e6}, **QUICK))
    assert row["thickness"] is None and row["criterion"] == "von_mises" and 0 < row["load_scale"] < 1
    assert row["note"].startswith("No thickness up to 100 mm passes") and "flange governs" in row["note"]


def test_a_wheel_sets_the_thickness_but_no_scale():
    (thin,), (thick,) = (sized(case({**PLATE, "thickness": t}, criterion=[WHEEL], **QUICK)) for t in (0.008, 0.014))
    needed = formulas.wheel_thickness(formulas.wheel_pressure(150e3, 0.7, 150 / 700), 1.6, 0.7, 320e6)
    assert thin["thickness"] == thick["thickness"] == math.ceil(2000 * needed) / 2000
    assert (thin["load_scale"], thick["load_scale"]) == (0, math.inf)
    assert "however small the slam, wheel fails" in thin["note"] and "No scale on the slam" in thick["note"]


def test_a_panel_that_nothing_loads():
    (row,) = sized(case({**PLATE, "corrosion": 0.001}, pulse(region={"x": [5, 6]}), **QUICK))
    assert (row["thickness"], row["load_scale"]) == (0.0015, math.inf)
    assert "do not size it" in row["note"] and "load_misses_panels" in row["warnings"]


def test_buckling_sets_the_thickness():
    panel = {**PLATE, "length": 0.7, "edges": "simple", "primary_stress": -1e8, "thickness": 0.005}
    (row,) = sized(case(panel, {**STATIC, "pressure": 1.0}))
    needed = 0.7 * math.sqrt(1e8 * 12 * 0.91 / (4 * math.pi**2 * 206e9))
    assert (row["thickness"], row["load_scale"]) == (math.ceil(2000 * needed) / 2000, 0) and "buckled" in row["note"]


def test_a_fitted_edge_keeps_its_compliance():
    compliant = case({**PLATE, "edges": 0.05}, {**STATIC, "pressure": 4e5}, **QUICK)
    frequency = hullslam.run(compliant).modes["frequency"][0]
    (row,), (expected,) = sized(compliant | {"panel": [{**PLATE, "edges": {"frequency": frequency}}]}), sized(compliant)
    assert row["thickness"] == expected["thickness"] > 0.015 and "compliance" in row["note"]


def test_a_sandwich_with_no_plate_fields_says_so():
    (row,) = sized(case({**PLATE, "inner_bottom": {"height": 0.1, "thickness": 0.01}}, **QUICK))
    assert row["thickness"] < 0.003 and "no longitudinals or frames" in row["note"]


class Window(hullslam.Criterion):
    kind = "window"
    best: float

    def check(self, response):
        return hullslam.Check(0.99 + abs(response.panel.thickness - self.best) * 10, 1.0)


@pytest.mark.parametrize("best", [0.0042, 0.0332])
def test_a_narrow_window_of_thickness_is_not_stepped_over(best):
    (row,) = sized(case(criterion=[{"kind": "window", "best": best}], **QUICK), plugins=[Window])
    assert row["thickness"] == pytest.approx(best - 0.0007)


@pytest.mark.parametrize("seed", range(40))
def test_the_search_ends_on_a_boundary_in_few_trials(seed):
    random = np.random.default_rng(seed)
    edge, power, floor = random.integers(-30000, 30000), random.choice([0.02, 1, 8]), random.choice([0, 0.9, -3])
    tried = []

    def attempt(rung):
        tried.append(rung)
        utilisation = max(0, floor + (1 - floor) * math.exp(power * (edge - 0.5 - rung) / 2000))
        return SimpleNamespace(passed=utilisation <= 1, utilisation=utilisation if utilisation < 50 else math.inf)

    assert boundary(attempt, Ladder(range(-40000, 40000), lambda rung: rung / 2000, 1.1), 0) == edge
    assert len(tried) == len(set(tried)) < 25


@pytest.mark.slow
def test_threads_and_progress():
    given = case({**PLATE, "repeat": [3, 2]}, pulse(along_x=[1, 0.3]), **QUICK)
    seen = []
    table = hullslam.size(given, threads=2, progress=lambda *counts: seen.append(counts))
    assert table.to_dicts() == sized(given) and seen[-1] == (3, 3)
    assert table.columns == ["panel", "thickness", "load_scale", "criterion", "warnings", "note"]


@pytest.mark.parametrize(("pressure", "status", "words"), [(1e5, 0, "ok"), (9e5, 1, "FAILS")])
def test_the_command(tmp_path, pressure, status, words):
    given = case({**PLATE, "name": "[b]\x1b"}, {**STATIC, "pressure": pressure}, criterion=CLARKSON, **QUICK)
    (path := tmp_path / "case.json").write_text(json.dumps(given))
    text, as_json = (CliRunner().invoke(main, ["size", str(path), *more]) for more in ([], ["--json"]))
    (row,) = sized(given)
    assert text.exit_code == as_json.exit_code == status and json.loads(as_json.stdout) == [row]
    assert all(part in text.stdout for part in (words, "[b]\\x1b", f"{1e3 * row['thickness']:g} mm", "unconservative"))
    assert CliRunner().invoke(main, ["size", str(tmp_path / "none.toml")]).exit_code == 2


def test_strakes_change_by_one_amount_and_the_thinnest_is_reported():
    def strakes(thinnest):
        return [{"breadth": 0.4, "thickness": thinnest + 0.003}, {"breadth": 0.3, "thickness": thinnest}]

    def given(thinnest):
        return case({"length": 1.6, "breadth": 0.7, "wet": False, "strakes": strakes(thinnest)})

    (row,) = sized(given(0.02))
    assert hullslam.run(given(row["thickness"])).passed and not hullslam.run(given(row["thickness"] - 5e-4)).passed
    assert "thinnest strake" in row["note"]


IMPACT = {"kind": "impact", "velocity": 3.0, "coefficient": 20, "duration": 0.02}


def at_speed(given, speed):
    return hullslam.run(given | {"load": [given["load"][0] | {"velocity": speed}, *given["load"][1:]]}, threads=1)


@pytest.mark.parametrize("speed", [0.2, 3.0, 40.0])
def test_the_greatest_entry_speed_of_a_pulse_that_grows_as_its_square(speed):
    given = case(load=[IMPACT | {"velocity": speed}, {**STATIC, "pressure": 2e4}], **QUICK)
    (row,) = sized(given)
    assert at_speed(given, row["velocity"]).passed and not at_speed(given, 1.001 * row["velocity"]).passed
    assert row["velocity"] == pytest.approx(speed * math.sqrt(row["load_scale"]), rel=1e-3)


@pytest.mark.slow
def test_a_coupled_water_entry_has_a_speed_but_no_scale():
    entry = {"kind": "water_entry", "deadrise": "15 deg", "velocity": 4.0, "keel": 0.0}
    given = case({**PLATE, "wet": True}, entry)
    (row,) = sized(given)
    assert at_speed(given, row["velocity"]).passed and not at_speed(given, 1.001 * row["velocity"]).passed
    assert row["load_scale"] is None and "entry speed" in row["note"] and row["thickness"]


def test_panels_with_no_speed_or_none_that_passes(tmp_path):
    panels = [{**PLATE, "name": "hit"}, {**PLATE, "name": "missed"}, {**PLATE, "name": "weak", "thickness": 0.004}]
    given = case(panels, [IMPACT | {"panels": ["hit", "weak"]}, {**STATIC, "pressure": 5e4}], **QUICK)
    hit, missed, weak = sized(given)
    assert hit["velocity"] > 0 and missed["velocity"] is None and weak["velocity"] == 0
    assert "No entry speed passes" in weak["note"]
    (path := tmp_path / "case.json").write_text(json.dumps(given))
    assert f"{math.floor(100 * hit['velocity']) / 100:.2f} m/s" in CliRunner().invoke(main, ["size", str(path)]).stdout


@pytest.mark.slow
def test_the_whole_panels_dent_sizes_the_plating():
    panel = {**PLATE, "length": 3.0, "breadth": 2.1, "longitudinals": {"count": 2, "profile": "FB 180x14"}}
    given = case(panel | {"thickness": 0.015}, {**STATIC, "pressure": 2.5e5}, criterion=[{"kind": "permanent_set"}])
    (row,) = sized(given)
    assert passes(given, 0, row["thickness"]) and not passes(given, 0, row["thickness"] - 0.0005)
    assert row["thickness"] > 0.015 and row["load_scale"] < 1 and "stiffeners' own" in row["note"]
