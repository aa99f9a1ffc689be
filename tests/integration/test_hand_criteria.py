"""The hand methods as criteria: each takes its plate and load from the case, and warns outside its range."""

import json

import numpy as np
import pytest

from cases import CROSSED, PLATE, RHO, STATIC, STIFFENED, E, codes, pulse, run, uniform_girder
from hullslam import InputError, Load, formulas

PSI = 6894.757293168
YIELD, ULTIMATE = 235e6, 400e6
FIELD, MASS = (1.6, 0.7, 0.012), RHO * 0.012
BLOW = pulse(2e-4, 1.5e7)
IMPULSE = 2 / np.pi * 2e-4 * 1.5e7
WHEEL = {"load": "139.8 kN", "permissible_stress": "370 MPa"}
DECK = {**PLATE, "length": 1.75, "thickness": 0.0115}
ACROSS = {**PLATE, "length": 0.762, "breadth": 3.0, "thickness": 0.01905}
# Area, and inertia and height of the centroid above the plating, of T 220x10 + 90x14 and T 450x12 + 150x16.
LONGITUDINAL, FRAME = (3.46e-3, 1.986094e-5, 0.152607), (7.8e-3, 1.813789e-4, 0.296692)


def check(kind, panel=PLATE, load=STATIC, keys=None, **sections):
    """The one row of `checks`, with its details and the warnings' codes."""
    criterion = [{"kind": kind, **(keys or {})}]
    result = run(panel, load, criterion=criterion, **{"model": "dtmb1706", "modes": [3, 3]} | sections)
    row = result.checks.row(0, named=True)
    return (
        row
        | json.loads(row["details"])
        | {"codes": codes(result) - {"unconservative", "past_yield", "large_deflection"}}
    )


def static(pressure, **keys):
    return {"kind": "static", "pressure": pressure, **keys}


def test_report_940s_example():
    panel = {**PLATE, "length": "24 in", "breadth": "12 in", "thickness": "0.4375 in", "corrosion": "0.0625 in"}
    steel = {"youngs_modulus": "30000 ksi", "yield_stress": "40 ksi", "ultimate_stress": "70 ksi"}
    found = check("membrane_rupture", panel, static("1665 psi"), material=steel)
    assert (found["value"], found["ultimate_pressure"], found["load_factor"]) == pytest.approx(
        (0.1, 1665 * PSI, 1), 3e-4
    )
    sudden = check("membrane_rupture", panel, {"kind": "ramp", "peak": "832.5 psi", "rise": 0}, material=steel)
    assert (sudden["value"], sudden["load_factor"]) == pytest.approx((0.1, 2), rel=3e-4)
    allowed = check("clarkson", panel, static("150 psi"), material=steel)
    assert (allowed["value"], allowed["limit"]) == pytest.approx((150 * PSI, 197.6 * PSI), rel=3e-4)
    square = check("clarkson", {**panel, "length": "12 in"}, static("-150 psi"), material=steel)
    assert (square["value"], square["limit"]) == pytest.approx((150 * PSI, 279.9 * PSI), rel=3e-4)
    assert not found["codes"] | sudden["codes"] | allowed["codes"] | square["codes"]


def test_rupture_gives_a_steady_pressure_no_load_factor():
    step = {"kind": "ramp", "peak": 1e6, "rise": 0, "start": 0.3}
    found = check("membrane_rupture", load=[static(5e5), step])
    assert found["value"] == pytest.approx(formulas.membrane_set(2.5e6, *FIELD, ULTIMATE) / 0.7, rel=1e-5)


def test_rupture_weighs_the_pressure_by_the_dents_shape():
    whole = formulas.membrane_set(1e6, *FIELD, ULTIMATE) / 0.7
    patch = check("membrane_rupture", load=static(1e6, region={"x": [0.4, 1.2], "y": [0, 0.35]}))
    assert patch["value"] == pytest.approx(whole * np.sqrt(0.5) / 2, rel=1e-9) and "uneven_load" in patch["codes"]
    sloping = check("membrane_rupture", load=static(1e6, along_x=[0, 0, 1 / 1.6**2]))
    assert sloping["value"] == pytest.approx(whole * (0.5 - 2 / np.pi**2), rel=1e-3)


def test_rupture_under_a_travelling_pulse():
    x, t = (np.arange(400) + 0.5) * 1.6 / 400, np.linspace(0, 0.012, 1201)
    local = 3e6 * np.sin(np.pi * np.clip((t[:, None] - x / 200) / 0.003, 0, 1))
    uniform = np.pi / 2 * (local * np.sin(np.pi * x / 1.6)).mean(axis=1)
    found = check("membrane_rupture", load=pulse(0.003, 3e6, speed_x=200))
    assert found["value"] == pytest.approx(
        formulas.dynamic_membrane_set(t, uniform, *FIELD, ULTIMATE, MASS) / 0.7, 2e-3
    )


def test_water_counts_toward_rupture_only_where_it_does_harm():
    def factors(duration):
        loads = pulse(duration, 2e6)
        return [check("membrane_rupture", {**PLATE, "wet": wet}, loads)["load_factor"] for wet in (False, True)]

    dry, wet = factors(0.001)
    assert wet == dry
    dry, wet = factors(0.012)
    assert dry < 1.3 and 1.7 < wet < 1.77


@pytest.mark.parametrize("kind", ["membrane_rupture", "impulse_set"])
def test_the_worst_field_is_found(kind):
    panel = {**CROSSED, "origin": [10, -1, 0]}
    found = check(kind, panel, [BLOW, {**BLOW, "region": {"x": [11.5, 13], "y": [0.4, 1.1]}}])
    # The stiffeners give way under this blow, so the plating's own value is among the details.
    assert found["value"] is None
    alone = check(kind, {**PLATE, "length": 1.5}, {**BLOW, "peak": 3e7})
    assert (found["unreliable_value"], found["x"], found["y"]) == pytest.approx((alone["value"], 12.25, 0.75), rel=1e-6)


def test_a_stiffened_membrane():
    hx, hy = 0.012 + 2 * LONGITUDINAL[0] / 2.1, 0.012 + FRAME[0] / 3
    compliance = 16 / (np.pi**4 * ULTIMATE * (hx / 9 + hy / 2.1**2))
    frequency = np.sqrt(ULTIMATE * (hx / 9 + hy / 2.1**2) / (RHO * (hx + hy - 0.012))) / 2
    found = check(
        "membrane_rupture", CROSSED, {"kind": "rectangular", "peak": 1e6, "duration": 0.002}, {"part": "panel"}
    )
    assert found["value"] == pytest.approx(2 * np.sin(np.pi * frequency * 0.002) * 1e6 * compliance / 2.1, rel=1e-5)
    assert "whole_panel" in found["codes"]


def test_the_energy_method_on_a_field():
    closed, whole = (check("impulse_set", load=BLOW, keys={"terms": terms}) for terms in ("membrane", "all"))
    assert (closed["impulse"], closed["limit"]) == pytest.approx((IMPULSE, 0.007), rel=3e-4)
    assert closed["value"] == pytest.approx(formulas.impulse_set(IMPULSE, *FIELD, YIELD, MASS), rel=3e-4)
    assert whole["value"] == pytest.approx(
        formulas.energy_set(IMPULSE, *FIELD, YIELD, MASS, E, tangent_modulus=1e9), 3e-4
    )
    assert not closed["codes"] | whole["codes"]


def test_the_energy_method_on_a_whole_panel():
    members = {"longitudinals": (2, *LONGITUDINAL[:2]), "frames": (1, *FRAME[:2])}
    mass = RHO * (0.022 + 2 * LONGITUDINAL[0] / 2.1 + FRAME[0] / 3)
    smeared = np.array([LONGITUDINAL[0] / 0.7, FRAME[0] / 1.5])
    axes = (0.01 * 0.5 + smeared * (0.006 + np.array([LONGITUDINAL[2], FRAME[2]]))) / (0.022 + smeared)
    panel = {**CROSSED, "inner_bottom": {"height": 0.5, "thickness": 0.01}}
    found = check("impulse_set", panel, BLOW, {"part": "panel"})
    plate = found["impulse"], 3, 2.1, 0.012, YIELD, mass, E
    keys = {"inner_bottom": (0.5, 0.01), "neutral_axis": tuple(axes), "tangent_modulus": 1e9}
    assert found["value"] == pytest.approx(formulas.energy_set(*plate, **members, **keys), rel=1e-5)
    tensions = YIELD * (2 / np.sqrt(3) * 0.022 + smeared)
    closed = check("impulse_set", panel, BLOW, {"part": "panel", "terms": "membrane"})
    assert closed["value"] == pytest.approx(2 * plate[0] / np.pi / np.sqrt(mass * tensions @ [1 / 9, 1 / 2.1**2]))


@pytest.mark.parametrize(
    ("load", "share"),
    [
        ({**BLOW, "region": {"x": [0, 0.4]}}, 0.5),
        ({**BLOW, "along_y": [0, 1 / 0.7]}, np.sqrt(1 / 3)),
        ({**BLOW, "speed_x": 300}, 1),
        ([BLOW, static(1e4), {**BLOW, "peak": -1e7, "start": 0.001}], 1),
        ({**BLOW, "peak": -1.5e7}, 1),
    ],
)
def test_an_uneven_impulse_counts_by_its_root_mean_square(load, share):
    assert check("impulse_set", load=load)["impulse"] == pytest.approx(share * IMPULSE, rel=1e-3)


class Front(Load):
    """A half sine that runs forward, and does not say so."""

    kind = "front"
    duration: float

    def pressure(self, x, y, t):
        return 3e6 * np.sin(np.pi * np.clip((t - x / 200) / self.duration, 0, 1))

    def corners(self):
        return np.linspace(0, 0.008 + self.duration, 400)


@pytest.mark.parametrize("duration", [3e-3, 1e-4])
@pytest.mark.parametrize("kind", ["membrane_rupture", "impulse_set"])
@pytest.mark.slow
def test_a_load_of_place_and_time_counts_as_the_pulse_that_it_is(kind, duration):
    declared = check(kind, load=pulse(duration, 3e6, speed_x=200))
    assert check(kind, load=Front(duration=duration))["value"] == pytest.approx(declared["value"], rel=0.005)


def test_a_load_that_stays_has_no_impulse_and_fails():
    found = check("impulse_set", load={"kind": "ramp", "peak": 1e5, "rise": 0.01})
    assert found["value"] is None and not found["passed"] and "never ends" in found["failure"]
    decaying = check("impulse_set", load={"kind": "exponential", "peak": 1e7, "decay": 2e-4})
    assert decaying["impulse"] == pytest.approx(2000, rel=2e-3)


def test_the_energy_method_is_on_the_safe_side_of_the_solver():
    kinds = [{"kind": "impulse_set"}, {"kind": "permanent_set"}]
    hand, solved = run(PLATE, BLOW, criterion=kinds, damping=0).checks["value"]
    assert 1.2 < hand / solved < 1.7


def test_koniecznys_first_wheel():
    found = check("wheel", {**DECK, "thickness": 0.0125, "corrosion": 0.001}, keys={**WHEEL, "tyre_pressure": 696.5e3})
    assert (found["r"], found["value"], found["limit"]) == pytest.approx((1.03575, 0.00895946, 0.0115), rel=1e-5)
    assert found["equivalent_pressure"] == pytest.approx(1.03575 * 139.8e3 / 0.49, rel=1e-5) and not found["codes"]
    solved = check("permanent_set", DECK, static(found["equivalent_pressure"]))
    assert found["set"] == pytest.approx(solved["value"], rel=1e-3) and found["set"] > 1e-3
    known = check("wheel", DECK, keys={**WHEEL, "footprint": [0.25, 139.8 / 696.5 / 0.25]})
    assert known["value"] == pytest.approx(found["value"])
    assert check("wheel", DECK, keys=WHEEL)["r"] == 2


@pytest.mark.parametrize(("load", "tyre", "set_mm"), [(234.5, 696.5, 5.107), (139.8, 3172, 9.419)])
def test_koniecznys_deep_sets_lie_between_held_and_free_edges(load, tyre, set_mm):
    steel = {"youngs_modulus": 210e9, "yield_stress": 264e6, "tangent_modulus": 0}
    keys = {**WHEEL, "load": 1e3 * load, "tyre_pressure": 1e3 * tyre}
    held, free = (check("wheel", DECK, keys={**keys, "pull_in": flag}, material=steel)["set"] for flag in (False, True))
    assert held < set_mm / 1e3 < free


@pytest.mark.parametrize(("primary", "k", "stress"), [(102.2e6, 0.8804, 150.76e6), (-102.2e6, 1.1813, 167.36e6)])
def test_klitchieffs_example(primary, k, stress):
    panel, steel = {**ACROSS, "primary_stress": primary}, {"youngs_modulus": 206.8e9}
    found = check("strip", panel, static(68950), material=steel)
    assert (found["k"], found["value"], found["limit"]) == pytest.approx((k, stress, YIELD), rel=4e-4)
    held = check("strip", panel, static(68950), {"modulus_ratio": 1524 / 3670}, material=steel)
    assert 0 < held["in_plane_stress"] - primary < 2e5 and not found["codes"]


@pytest.mark.parametrize("edges", ["clamped", "simple"])
@pytest.mark.parametrize("primary", [-7e7, 9e7])
def test_a_strip_is_the_middle_of_a_long_prestressed_panel(edges, primary):
    panel = {**ACROSS, "breadth": 12.0, "edges": edges, "primary_stress": primary}
    result = run(
        panel,
        STATIC,
        [(0 if edges == "clamped" else 0.381, 6.0, face) for face in ("outer", "inner")],
        criterion=[{"kind": "strip"}],
    )
    assert result.checks["value"][0] == pytest.approx(result.histories["sigma_x"].abs().max(), rel=0.003)


def test_a_field_across_the_primary_stress_takes_no_factor():
    found = check("strip", {**STIFFENED, "primary_stress": -5e7})
    assert (found["k"], found["value"]) == pytest.approx((1, 5e7 + 5e4 * (0.7 / 0.012) ** 2))
    assert found["codes"] == {"strip_direction"}


def test_a_strip_follows_the_whipping():
    panel, slam = {**ACROSS, "origin": [50, 0, 0]}, pulse(0.05, 3e5, region={"x": [85, 100], "y": [-7, 7]})
    girder = {"stations": uniform_girder(static_moment=1e8)}
    result = run(panel, [STATIC, slam], [(x, 1.5) for x in (50, 50.762)], girder=girder, criterion=[{"kind": "strip"}])
    stresses = formulas.strip_stress(1e5, result.histories["primary"].to_numpy(), 0.762, 0.01905, E)
    assert result.checks["value"][0] == pytest.approx(stresses.max(), rel=2e-3) and np.ptp(stresses) > 2e7


def test_a_buckled_strip_fails():
    found = check("strip", {**ACROSS, "breadth": 0.8, "edges": "simple", "primary_stress": -1.3e8})
    assert found["value"] is None and found["buckling_stress"] == pytest.approx(116.4e6, rel=1e-3)


TYRE = {**WHEEL, "tyre_pressure": 7e5}


@pytest.mark.parametrize(
    ("code", "kind", "panel", "load", "keys"),
    [
        ("shallow_dent", "membrane_rupture", {}, STATIC, {}),
        ("thick_plate", "membrane_rupture", {"thickness": 0.04}, static(1e7), {}),
        ("not_steel", "membrane_rupture", {"material": {"youngs_modulus": 7e10}}, static(3e6), {}),
        ("long_pulse", "impulse_set", {}, pulse(0.01, 5e5), {}),
        ("shallow_dent", "impulse_set", {}, pulse(2e-4, 3e6), {}),
        ("steady_load_left_out", "impulse_set", {}, [BLOW, static(2e5)], {}),
        ("steady_load_left_out", "impulse_set", {}, STATIC, {}),
        ("uneven_load", "impulse_set", {}, pulse(2e-4, 4e7, region={"x": [0.6, 0.9]}), {}),
        ("static_method", "clarkson", {}, pulse(), {}),
        ("slenderness", "clarkson", {"thickness": 0.04}, STATIC, {}),
        ("not_clamped", "clarkson", {"edges": {"port": "simple"}}, STATIC, {}),
        ("primary_left_out", "clarkson", {"primary_stress": 5e7}, STATIC, {}),
        ("footprint", "wheel", {}, STATIC, WHEEL),
        ("footprint", "wheel", {}, STATIC, {**WHEEL, "footprint": [0.8, 0.8]}),
        ("short_field", "wheel", {"length": 1.0}, STATIC, TYRE),
        ("permissible_stress", "wheel", {}, STATIC, {**TYRE, "permissible_stress": 4e8}),
        ("static_method", "strip", ACROSS, pulse(), {}),
        ("short_field", "strip", {"length": 0.7}, STATIC, {}),
        ("strip_ends", "strip", {**ACROSS, "edges": 0.1}, STATIC, {}),
        ("strip_buckling", "strip", {**ACROSS, "primary_stress": -1.3e8}, STATIC, {}),
    ],
)
def test_each_warning_comes_alone(code, kind, panel, load, keys):
    assert check(kind, PLATE | panel, load, keys)["codes"] == {code}


@pytest.mark.parametrize("kind", ["membrane_rupture", "impulse_set", "clarkson", "strip"])
def test_a_panel_that_no_load_reaches_passes(kind):
    found = check(kind, load={**BLOW, "region": {"x": [5, 6]}})
    assert found["value"] == 0 and found["passed"]


@pytest.mark.parametrize(
    ("kind", "keys", "words"),
    [
        ("wheel", {**TYRE, "footprint": [0.2, 0.3]}, "leave one out"),
        ("wheel", {**TYRE, "load": 139.8}, "140 kN"),
        ("wheel", {**TYRE, "tyre_pressure": 696.5}, "700 kPa"),
        ("wheel", {"load": 1e5}, "permissible_stress: missing"),
        ("impulse_set", {"limit": 5}, "5 mm"),
        ("membrane_rupture", {"part": "field"}, "'plating' or 'panel'"),
        ("strip", {"modulus_ratio": 2}, "at most 1"),
    ],
)
def test_bad_keys_are_refused(kind, keys, words):
    with pytest.raises(InputError, match=words):
        check(kind, keys=keys)


@pytest.mark.parametrize("slenderness", [0.7, 2, 7])
def test_clarksons_pressure_leaves_a_set_of_under_a_hundredth(slenderness):
    plate = {**PLATE, "length": 3.5, "thickness": 0.7 / slenderness * np.sqrt(YIELD / E)}
    assert 0 < check("permanent_set", plate, static(check("clarkson", plate)["limit"]))["value"] < 0.007


STRONG = "T 700x20 + 200x30"
AS_BUILT = {
    "length": 1.6,
    "breadth": 1.9,
    "wet": False,
    "strakes": [{"breadth": 0.5, "thickness": 0.006}, {"breadth": 1.4, "thickness": 0.014}],
    "longitudinals": [{"at": [0.5, 1.3], "profile": STRONG}],
}
FIELDS = {(0, 0.5): 0.006, (0.5, 1.3): 0.014, (1.3, 1.9): 0.014}


@pytest.mark.parametrize("region", [[0, 1.9], [0.5, 1.9], [1.3, 1.9]])
@pytest.mark.parametrize("kind", ["clarkson", "strip", "membrane_rupture", "impulse_set"])
def test_each_field_of_a_panel_as_built_has_its_own_size_thickness_and_load(kind, region):
    load = pulse(2e-4, 2e6) if kind == "impulse_set" else STATIC
    found = check(kind, AS_BUILT, load | {"region": {"y": region}}, model="coupled")
    loaded = ({"breadth": high - low, "thickness": t} for (low, high), t in FIELDS.items() if low >= region[0])
    alone = max(check(kind, PLATE | plate, load)["utilisation"] for plate in loaded)
    assert found["utilisation"] == pytest.approx(alone, rel=1e-6)


def test_a_wheel_finds_the_weakest_field():
    found = check("wheel", AS_BUILT, keys=WHEEL, model="coupled")
    alone = check("wheel", PLATE | {"breadth": 0.5, "thickness": 0.006}, keys=WHEEL)
    assert (found["value"], found["limit"], found["y"]) == pytest.approx((alone["value"], 0.006, 0.25))


def test_a_stiffener_near_the_edge_helps_a_whole_panel_less():
    def dent(at):
        panel = STIFFENED | {"longitudinals": [{"at": at, "profile": "FB 200x20"}]}
        return check("impulse_set", panel, BLOW, {"part": "panel"}, model="coupled")["value"]

    assert dent([0.3, 1.8]) > 1.1 * dent([0.7, 1.4])


@pytest.mark.parametrize("kind", ["clarkson", "strip", "membrane_rupture", "impulse_set", "wheel"])
def test_plating_that_may_snap_through_fails_and_hollow_plating_counts_as_flat(kind):
    load, keys = pulse(2e-4, 1e5), WHEEL if kind == "wheel" else {}
    flat, gentle, convex, hollow = (
        check(kind, PLATE | {"radius": radius}, load, keys, model="coupled") for radius in (None, 50.0, 3.0, -3.0)
    )
    assert gentle["value"] == hollow["value"] == flat["value"]
    assert convex["value"] is None and "permanent_set" in convex["failure"]


@pytest.mark.parametrize("kind", ["clarkson", "membrane_rupture", "wheel"])
def test_methods_for_steel_warn_of_another_metal(kind):
    keys = WHEEL if kind == "wheel" else {}
    assert "not_steel" in check(kind, PLATE | {"material": "5083-H116"}, keys=keys)["codes"]
    assert "not_steel" not in check(kind, keys=keys)["codes"]
