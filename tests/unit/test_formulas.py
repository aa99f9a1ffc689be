"""The hand methods against their papers' tables, closed forms and independent solutions."""

import inspect

import numpy as np
import pytest
from scipy import integrate, optimize, signal

from hullslam import InputError, formulas

PSI, INCH = 6894.757293168, 0.0254
E, YIELD, RHO = 206e9, 235e6, 7850.0

# DTMB 940, table 1: ultimate stress (psi), thickness and short side (in), burst pressure (psi), w/a at the burst.
BURSTS = [
    (61000, 0.113, 13.5, 920, 0.21),
    (70700, 0.119, 13.5, 950, 0.19),
    (46100, 0.104, 13.5, 600, 0.20),
    (41800, 0.068, 13.5, 435, 0.23),
    (72300, 0.125, 54, 226, 0.18),
    (65000, 0.182, 54, 245, 0.13),
]
# Table 2, by a/h: w/a; then 10,000 times pressure over ultimate stress, as measured and by formula 1.
BULGES = {
    110: ([0.0644, 0.1037, 0.1370, 0.1689, 0.1926], [28, 56, 84, 112, 134], [51, 82, 108, 132, 152]),
    130: ([0.1022, 0.1763, 0.2037], [43, 108, 130], [68, 117, 136]),
    199: (
        [0.0333, 0.0704, 0.1000, 0.1222, 0.1444, 0.1667, 0.2148, 0.2296],
        [12, 24, 36, 48, 60, 72, 96, 104],
        [15, 31, 44, 53, 63, 73, 94, 100],
    ),
    113: (
        [0.0533, 0.0815, 0.1022, 0.1200, 0.1380, 0.1570, 0.1770, 0.1978],
        [33, 49, 66, 82, 98, 115, 131, 147],
        [41, 62, 78, 92, 105, 120, 135, 151],
    ),
    432: (
        [0.0426, 0.0916, 0.1081, 0.1231, 0.1398, 0.1564, 0.1747],
        [7, 14, 17, 21, 24, 28, 31],
        [8, 18, 22, 25, 28, 31, 35],
    ),
    297: ([0.0305, 0.0676, 0.0926, 0.1111, 0.1304], [8, 15, 23, 31, 38], [9, 20, 26, 32, 38]),
}


@pytest.mark.parametrize(("ultimate", "thickness", "side", "pressure", "bulge"), BURSTS)
def test_days_plates_burst_above_the_estimate_and_at_the_membranes_depth(ultimate, thickness, side, pressure, bulge):
    plate = 1.55 * side * INCH, side * INCH, thickness * INCH, ultimate * PSI
    assert 1.25 < pressure * PSI / formulas.rupture_pressure(*plate) < 2.4
    # The report claims 20 % near the burst.
    assert formulas.membrane_set(pressure * PSI, *plate) / (side * INCH) == pytest.approx(bulge, rel=0.2)


@pytest.mark.parametrize("slenderness", BULGES)
def test_days_load_curves(slenderness):
    bulge, measured, printed = map(np.array, BULGES[slenderness])
    found = 1e4 * bulge / formulas.membrane_set(1.0, 1.55, 1.0, 1 / slenderness, 1.0)
    # The table is rounded to 1, from coefficients of two digits.
    assert found == pytest.approx(printed, abs=1.0, rel=0.01)
    assert found[bulge > 0.15] == pytest.approx(measured[bulge > 0.15], rel=0.2)
    assert (found / measured)[bulge > 0.1].max() < 1.6


def test_report_940s_example():
    plate = 12 * INCH, 0.375 * INCH, 40000 * PSI, 30e6 * PSI
    assert formulas.clarkson_pressure(*plate) / PSI == pytest.approx(197.6, abs=0.05)
    assert formulas.clarkson_pressure(*plate, square=True) / PSI == pytest.approx(279.9, abs=0.05)
    assert formulas.rupture_pressure(24 * INCH, *plate[:2], 70000 * PSI) / PSI == pytest.approx(1665, abs=0.5)


@pytest.mark.parametrize(("a", "b", "hx", "hy"), [(1, 1, 0.01, 0.01), (0.7, 2, 0.01, 0.03), (3, 1, 0.02, 0.01)])
def test_the_series_is_equation_22_and_one_term_its_first(a, b, hx, hy):
    m, n = np.arange(1, 800, 2)[:, None], np.arange(1, 800, 2)
    terms = 16e5 * (-1) ** ((m + n) // 2 - 1) / (np.pi**4 * m * n * 4e8 * (hx * m**2 / a**2 + hy * n**2 / b**2))
    assert formulas.membrane_set(1e5, a, b, hx, 4e8, thickness_y=hy) == pytest.approx(terms[0, 0], rel=1e-12)
    assert formulas.membrane_set(1e5, a, b, hx, 4e8, thickness_y=hy, series=True) == pytest.approx(terms.sum(), 1e-6)


def test_a_long_membrane_is_a_string_and_a_step_doubles_its_sag():
    plate, sag = (500, 1, 0.01, 4e8), 1e5 / (8 * 4e6)
    assert formulas.membrane_set(1e5, *plate, series=True) == pytest.approx(sag, rel=1e-12)
    assert formulas.dynamic_membrane_set([0], [1e5], *plate, 78.5, series=True) == pytest.approx(2 * sag, rel=2e-3)
    assert formulas.membrane_frequency(*plate, 78.5) == pytest.approx(np.sqrt(4e6 / 78.5) / 2, rel=1e-5)


@pytest.mark.parametrize("duration", [0.001, 0.004, 0.02])
def test_the_dynamic_series_against_finite_differences(duration):
    a, b, tension, mass, cell = 1.2, 0.8, (4e6, 6e6), 90.0, 0.01
    times, pressures = [0, 0.3 * duration, duration], [0, 1e6, 0]
    step, end = cell / 400, duration + 1 / formulas.membrane_frequency(a, b, 0.01, 4e8, mass, thickness_y=0.015)
    w, speed, peak = np.zeros((121, 81)), np.zeros((119, 79)), 0.0
    for t in np.arange(0, end, step):
        pull = tension[0] * np.diff(w, 2, axis=0)[:, 1:-1] + tension[1] * np.diff(w, 2, axis=1)[1:-1]
        speed += step * (pull / cell**2 + np.interp(t, times, pressures)) / mass
        w[1:-1, 1:-1] += step * speed
        peak = max(peak, abs(w[60, 40]))
    found = formulas.dynamic_membrane_set(times, pressures, a, b, 0.01, 4e8, mass, thickness_y=0.015, series=True)
    assert found == pytest.approx(peak, rel=0.01)


def test_one_dynamic_term_is_the_static_set_times_the_load_factor():
    pulse, plates = ([0, 0.001, 0.004], [0, -1e6, 0]), (np.array([[1.0], [2.0]]), 0.7, [0.008, 0.01, 0.02], 4e8)
    factor = formulas.load_factor(*pulse, formulas.membrane_frequency(*plates, 80))
    assert formulas.dynamic_membrane_set(*pulse, *plates, 80) == pytest.approx(
        factor * formulas.membrane_set(1e6, *plates)
    )


def test_load_factors_of_the_classic_pulses():
    ratio = np.array([0.01, 0.2, 0.45, 0.8, 1.0, 3.7, 250.3])
    rectangle = np.where(ratio < 0.5, 2 * np.sin(np.pi * ratio), 2)
    assert formulas.load_factor([0, 1, 1], [5, 5, 0], ratio) == pytest.approx(rectangle, rel=1e-6)
    assert formulas.load_factor([2, 3], [0, 5], ratio) == pytest.approx(1 + np.abs(np.sinc(ratio)), rel=1e-6)
    t = np.linspace(0, 1, 2001)
    assert formulas.load_factor(t, np.sin(np.pi * t), [0.25, 0.5, 1]) == pytest.approx(
        [2 * np.sqrt(2) / 3, np.pi / 2, np.sqrt(3)], rel=1e-6
    )


@pytest.mark.parametrize("seed", range(6))
def test_load_factors_of_any_pulse_against_scipy(seed):
    random = np.random.default_rng(seed)
    times = np.r_[0, np.cumsum(random.integers(1, 900, 7))] / 1000
    pressures, frequency, damping = np.r_[random.normal(size=7), 0], random.uniform(1, 8), random.choice([0, 0.1, 1])
    fine, omega = np.arange(0, times[-1] + 2, 1e-3), 2 * np.pi * frequency
    response = signal.lsim(([omega**2], [1, 2 * damping * omega, omega**2]), np.interp(fine, times, pressures), fine)[1]
    expected = np.abs(response).max() / np.abs(pressures).max()
    assert formulas.load_factor(times, pressures, frequency, damping) == pytest.approx(expected, rel=5e-4)


def _work_by_brute_force(depth, a, b, skins, axes, tangent, members):
    """DTMB 1706, G.11, G.17, G.23 and G.24 on a fine grid, with each skin elastic until it yields."""

    def density(strain):
        elastic = np.minimum(strain, YIELD / E)
        return E * elastic**2 / 2 + (strain - elastic) * (YIELD + tangent * (strain - elastic) / 2)

    middles, p, q = (np.arange(40) + 0.5) / 40, np.pi / a, np.pi / b
    x, y = np.pi / 2 * middles[:, None, None], np.pi / 2 * middles[:, None]
    w, twist = depth * np.sin(x) * np.sin(y), depth * p * q * np.cos(x) * np.cos(y)
    wx, wy, work = depth * p * np.cos(x) * np.sin(y), depth * q * np.sin(x) * np.cos(y), 0.0
    for height, thickness in skins:
        z = height + thickness * (middles - 0.5)
        ex, ey = wx**2 / 2 + (z - axes[0]) * p**2 * w, wy**2 / 2 + (z - axes[1]) * q**2 * w
        shear = wx * wy - 2 * (z - np.mean(axes)) * twist
        work += thickness * density(2 / np.sqrt(3) * np.sqrt(ex**2 + ex * ey + ey**2 + shear**2 / 4)).mean()
    for (count, area, inertia), k, across in zip(members, (p, q), (b, a), strict=True):
        for sag in depth * np.sin(np.pi * np.arange(1, count + 1) / (count + 1)):
            stretching = area * density((sag * k * np.cos(x)) ** 2 / 2).mean()
            work += (stretching + tangent / 2 * inertia * np.mean((sag * k**2 * np.sin(x)) ** 2)) / across
    return work


@pytest.mark.parametrize("depth", [0.002, 0.03, 0.3])
@pytest.mark.parametrize(
    ("inner", "axes", "members"),
    [
        ((0, 0), (0, 0), [(0, 0, 0)] * 2),
        ((0, 0), (0.05, 0.09), [(3, 3e-3, 2e-5), (2, 9e-3, 3e-4)]),
        ((0.6, 0.009), (0.25, 0.26), [(1, 6e-3, 2e-4), (0, 0, 0)]),
    ],
)
def test_the_energy_method_against_brute_force(depth, inner, axes, members):
    impulse = np.sqrt(2 * 150 * _work_by_brute_force(depth, 3, 2, [(0, 0.012), inner], axes, 3e9, members))
    keys = {"longitudinals": members[0], "frames": members[1], "inner_bottom": inner, "neutral_axis": axes}
    found = formulas.energy_set(impulse, 3, 2, 0.012, YIELD, 150, E, tangent_modulus=3e9, **keys)
    assert found == pytest.approx(depth, rel=1e-3)


def test_the_energy_method_tends_to_its_closed_form():
    thin = 1.2, 0.6, 1e-5, YIELD, RHO * 1e-5
    assert formulas.energy_set([0, 2, -5], *thin, 1e18) == pytest.approx(formulas.impulse_set([0, 2, -5], *thin), 1e-4)
    # G.31, corrected, for a half sine of 8 MPa and 0.2 ms.
    assert formulas.impulse_set(3200 / np.pi, 1.2, 0.6, 0.006, YIELD, RHO * 0.006) == pytest.approx(0.0397394, 1e-5)


@pytest.mark.parametrize("seed", range(5))
def test_a_dent_deepens_with_the_impulse_and_keeps_to_scale(seed):
    random = np.random.default_rng(seed)
    a, b, h = random.uniform([0.5, 0.5, 0.004], [3, 3, 0.03])
    impulses = np.geomspace(1, 1e5, 12)
    depths = formulas.energy_set(impulses, a, b, h, YIELD, RHO * h, E, tangent_modulus=1e9)
    assert (np.diff(depths) > 0).all()
    turned_and_doubled = 2 * impulses, 2 * b, 2 * a, 2 * h, YIELD, 2 * RHO * h, E
    assert formulas.energy_set(*turned_and_doubled, tangent_modulus=1e9) == pytest.approx(2 * depths, rel=1e-8)
    assert (formulas.energy_set(impulses, a, b, h, YIELD, RHO * h, E) >= depths * (1 - 1e-9)).all()


# Konieczny's table 1: tyre pressure (kPa), load (kN), λ, the wheel's load coefficient, and r from finite elements.
WHEELS = [
    (696.5, 139.8, 0.64, 0.894, 1.085),
    (696.5, 234.5, 0.829, 1.5, 0.86),
    (1762, 139.8, 0.4, 0.894, 1.32),
    (3172, 139.8, 0.3, 0.894, 1.62),
]


@pytest.mark.parametrize(("tyre", "load", "concentration", "coefficient", "r"), WHEELS)
def test_koniecznys_table(tyre, load, concentration, coefficient, r):
    assert np.sqrt(load / tyre) / 0.7 == pytest.approx(concentration, abs=0.003)
    # Hughes' curve passes between his points, which scatter by a tenth.
    assert formulas.wheel_factor(concentration) == pytest.approx(r, rel=0.12)
    # His coefficients fit a yield stress of 259 MPa, where his text has 264.
    pressure = formulas.wheel_pressure(1e3 * load, 0.7, load / tyre)
    assert pressure * 210e9 / 259e6**2 == pytest.approx(formulas.wheel_factor(concentration) * coefficient, rel=0.005)


def test_a_wheel_of_unknown_footprint_is_the_worst():
    assert formulas.wheel_pressure(1e5, 0.5) == pytest.approx(2 * 1e5 / 0.25)
    pressure = formulas.wheel_pressure(139.8e3, 0.7, 139.8 / 696.5)
    assert formulas.wheel_thickness(pressure, [1.75, 0.7], [0.7, 1.75], 370e6) == pytest.approx([0.00895946] * 2, 1e-5)


STRIP = 0.8, 0.02, E, 0.3
RIGIDITY = E * 0.02**3 / 12 / 0.91
# Klitchieff's tables I and II: K by u. The first prints its 0.939 twice.
TENSION = {0: 1, 0.2: 0.997, 0.4: 0.989, 0.6: 0.977, 0.8: 0.960, 1: 0.939, 1.2: 0.916, 1.4: 0.890, 1.6: 0.862}
TENSION |= {1.8: 0.834, 2: 0.806, 2.5: 0.736, 3: 0.672, 3.5: 0.614, 4: 0.563}
COMPRESSION = {0.1: 1.001, 0.2: 1.003, 0.3: 1.006, 0.4: 1.011, 0.5: 1.017, 0.6: 1.025, 0.7: 1.034, 0.8: 1.045}
COMPRESSION |= {0.9: 1.059, 1: 1.074, 1.1: 1.091, 1.2: 1.111, 1.3: 1.134, 1.4: 1.161, 1.5: 1.192}


@pytest.mark.parametrize(("sign", "table"), [(1, TENSION), (-1, COMPRESSION)])
def test_klitchieffs_tables(sign, table):
    stress = sign * 4 * RIGIDITY * np.array(list(table)) ** 2 / (0.02 * 0.8**2)
    assert formulas.strip_factor(stress, *STRIP) == pytest.approx(list(table.values()), abs=0.001)


@pytest.mark.parametrize(("sign", "in_plane", "k", "total"), [(1, 0.2188, 0.8804, 1.537), (-1, -0.2184, 1.1813, 1.707)])
def test_klitchieffs_example(sign, in_plane, k, total):
    """In his tonnes and centimetres, with the sign slip of the hogging case corrected."""
    strip, pressure = (40, 1, 2109, 0.3), 7031e-7
    stress = formulas.strip_in_plane_stress(pressure, sign * 3825 / 3670, *strip, modulus_ratio=1524 / 3670)
    assert stress / formulas.strip_buckling_stress(*strip) == pytest.approx(in_plane, abs=1e-4)
    assert formulas.strip_factor(stress, *strip) == pytest.approx(k, abs=5e-4)
    assert formulas.strip_stress(pressure, stress, *strip) == pytest.approx(total, abs=0.002)


def _solved_strip(pressure, stress, ends):
    """The greatest bending stress and the stretch, from the differential equation."""
    held, x = 1 if ends == "clamped" else 2, np.linspace(0, 0.8, 401)
    solution = integrate.solve_bvp(
        lambda _, w: np.vstack([*w[1:], (pressure + stress * 0.02 * w[2]) / RIGIDITY]),
        lambda left, right: np.array([left[0], right[0], left[held], right[held]]),
        x,
        np.zeros((4, len(x))),
    ).sol(x)
    return 6 * RIGIDITY * np.abs(solution[2]).max() / 0.02**2, np.trapezoid(solution[1] ** 2, x) / 1.6


@pytest.mark.parametrize("ends", ["clamped", "simple"])
@pytest.mark.parametrize("share", [-0.9, -1e-5, 0, 2e-5, 1e-3, 0.5, 6])
def test_strips_against_their_differential_equation(ends, share):
    stress = share * formulas.strip_buckling_stress(*STRIP, ends=ends)
    bending = formulas.strip_stress(1e5, stress, *STRIP, ends=ends) - abs(stress)
    assert bending == pytest.approx(_solved_strip(1e5, stress, ends)[0], rel=1e-6)


@pytest.mark.parametrize("ends", ["clamped", "simple"])
def test_a_held_strip_is_stretched_by_its_own_bulge(ends):
    def misfit(stress):
        return E / 0.91 * _solved_strip(2e6, stress, ends)[1] - 5e7 - stress

    found = formulas.strip_in_plane_stress(2e6, -5e7, *STRIP, modulus_ratio=1, ends=ends)
    # Klitchieff takes one term for the bulge's shape.
    assert found + 5e7 == pytest.approx(optimize.brentq(misfit, -5e7, 1e9, rtol=1e-6) + 5e7, rel=0.02)


GOOD = {"pressure": 1e5, "time": 0.0, "length": 2.0, "breadth": 0.7, "span": 0.7, "thickness": 0.012, "mass": 94.0}
GOOD |= {"ultimate_stress": 4e8, "yield_stress": YIELD, "youngs_modulus": E, "impulse": 500.0, "frequency": 90.0}
GOOD |= {"in_plane_stress": 5e7, "primary_stress": 5e7, "modulus_ratio": 0.4, "concentration": 0.5, "load": 1e5}
GOOD |= {"equivalent_pressure": 3e5, "permissible_stress": 3.7e8}


def _arguments(function):
    needed = [name for name, key in inspect.signature(function).parameters.items() if key.default is key.empty]
    pulse = {"time": [0, 0.002, 0.005], "pressure": [0, 1e5, 0]} if "time" in needed else {}
    return {name: GOOD[name] for name in needed} | pulse, [name for name in needed if name not in pulse]


@pytest.mark.parametrize("name", formulas.__all__)
def test_every_formula_broadcasts_and_refuses_nonsense(name):
    function = getattr(formulas, name)
    good, plain = _arguments(function)
    assert isinstance(one := function(**good), float) and function.__doc__
    for key in plain:
        assert function(**good | {key: np.full((2, 3), good[key])}) == pytest.approx(np.full((2, 3), one))
        assert function(**good | {key: []}).shape == (0,)
        for bad in (np.nan, np.inf, "14 mm", None, True, 1j, [1, [2]]):
            with pytest.raises(InputError, match=f"^{key}: "):
                function(**good | {key: bad})
        for extreme in (-1, 0, 1e-300, 1e300):
            try:
                assert np.isfinite(function(**good | {key: extreme}))
            except InputError as error:
                assert ";" in str(error)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: formulas.membrane_set(1, [1, 2], [1, 2, 3], 1, 1), r"length \(2,\), breadth \(3,\)"),
        (lambda: formulas.membrane_set(1, 1, 1, [0.01, -0.01], 1), "thickness: -0.01 .* above zero"),
        (lambda: formulas.membrane_set(np.ones((10**4, 1)), np.ones(10**4), 1, 1, 1), "split them"),
        (lambda: formulas.load_factor([0, 2, 1], [0, 1, 0], 5), "backward after 2 s"),
        (lambda: formulas.load_factor([0, 1], [0, 0], 5), "zero throughout"),
        (lambda: formulas.load_factor([0, 1], [1], 5), "one length"),
        (lambda: formulas.load_factor([0, 1], [1, 0], 5, damping=2), "damping: 2 "),
        (lambda: formulas.strip_stress(1e5, -5e8, *STRIP), "500 MPa .* buckling stress of 465.5 MPa"),
        (lambda: formulas.strip_factor(0, *STRIP, ends="pinned"), "ends: 'pinned'"),
        (lambda: formulas.energy_set(1, 1, 1, 1, 1, 1, 1, frames=(1.5, 1, 1)), "frames.count: 1.5"),
        (lambda: formulas.energy_set(1, 1, 1, 1, 1, 1, 1, frames=2), r"\(count, area, inertia\)"),
        (lambda: formulas.energy_set(1, 1, 1, 1, 1, 1, 1, tangent_modulus=2), "above youngs_modulus"),
    ],
)
def test_refusals_name_the_argument(call, words):
    with pytest.raises(InputError, match=words):
        call()
