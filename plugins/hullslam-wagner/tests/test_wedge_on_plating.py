"""The narrow, fast peak on a structure: converged stresses, an independent solution, and the load's range."""

import math
import re
import tomllib
from pathlib import Path

import numpy as np
import pytest
from hullslam_wagner import Wagner

import hullslam

PLATE = {"length": 1.2, "breadth": 0.4, "thickness": 0.02, "wet": False, "origin": [0, 0.1, 0]}


def wedge(degrees=10, velocity=2, **keys):
    return {"kind": "wagner", "deadrise": f"{degrees} deg", "velocity": velocity, **keys}


def run(load, panel=PLATE, **sections):
    return hullslam.run({"panel": [panel], "load": [load], **sections}, threads=1)


def peaks(result):
    return result.envelope["von_mises"].max(), result.envelope["w_max"].max()


def test_it_passes_the_check_for_plugins():
    hullslam.testing.check_plugin(Wagner, {"deadrise": "4 deg", "velocity": 3, "chine": 0.5})


@pytest.mark.parametrize("degrees", [3, 10])
def test_a_probe_shows_the_peak_when_the_spray_root_passes(degrees):
    result = run(wedge(degrees), probe=[{"x": 0.6, "y": 0.3137}], water={"density": 1000})
    rate = math.pi / math.tan(math.radians(degrees))
    top = result.histories.row(result.histories["pressure"].arg_max(), named=True)
    assert (top["pressure"], top["time"]) == pytest.approx((500 * rate**2, 0.3137 / rate), rel=1e-3)


def by_double_sines(degrees, panel, x, y, times):
    """Deflection and σy of a simply supported plate, with modal forces from points that follow the peak."""
    (a, b, h), start = (panel[key] for key in ("length", "breadth", "thickness")), panel["origin"][1]
    load, rigidity = Wagner(deadrise=f"{degrees} deg", velocity=2), 206e9 * h**3 / 12 / 0.91
    m, n = np.arange(1, 60, 2)[:, None] * np.pi / a, np.arange(1, 41) * np.pi / b
    omega = (m**2 + n**2) * math.sqrt(rigidity / (7850 * h))
    gaps = np.geomspace(1e-7, 1, 150)
    forces = []
    for t in times:
        root = math.pi / math.tan(math.radians(degrees)) * t
        at = np.unique(np.r_[np.linspace(0, b, 300), (root * np.r_[1 - gaps, 1 + gaps] - start).clip(0, b)])
        forces.append(np.trapezoid(load.pressure(at, at + start, t + 0 * at) * np.sin(n[:, None] * at), at))
    pole, step = omega * (-0.01 + 1j * math.sqrt(1 - 1e-4)), times[1]
    decay, state, lag, found = np.exp(pole * step), 0j * omega, 0 * omega, []
    shape = np.sin(m * x) * np.sin(n * (y - start))
    for force in forces:
        # Exact for a force that is straight over each step.
        now = force * 8 / (m * a * b * 7850 * h)
        state = state * decay + lag * (decay - 1) / pole + (now - lag) * (decay - 1 - pole * step) / (pole**2 * step)
        lag, w = now, state.imag / pole.imag * shape
        found.append((w.sum(), 6 * rigidity / h**2 * ((n**2 + 0.3 * m**2) * w).sum()))
    return np.array(found).T


@pytest.mark.slow
@pytest.mark.parametrize("degrees", [2, 4, 15])
def test_histories_match_a_double_sine_series(degrees):
    panel, end = {**PLATE, "edges": "simple"}, 0.5 * math.tan(math.radians(degrees)) / math.pi + 0.002
    result = run(wedge(degrees), panel, probe=[{"x": 0.6, "y": 0.35, "face": "inner"}], analysis={"duration": end})
    times = np.linspace(0, end, 1200)
    for column, expected in zip(("w", "sigma_y"), by_double_sines(degrees, panel, 0.6, 0.35, times), strict=True):
        found = np.interp(times, result.histories["time"], result.histories[column])
        assert found == pytest.approx(expected, abs=0.01 * expected.max())


# At the flattest wedge the peak rings modes that the default polynomials hold only roughly; the README says so.
@pytest.mark.parametrize(("degrees", "at_default"), [(3, 0.025), (10, 0.01)])
def test_stresses_converge(degrees, at_default):
    panel = {**PLATE, "breadth": 1.2, "wet": True, "longitudinals": {"count": 1, "profile": "FB 160x12"}}
    default, finer, finest = (run(wedge(degrees), panel, analysis={"resolution": factor}) for factor in (1, 1.5, 2))
    assert peaks(finer) == pytest.approx(peaks(finest), rel=0.01)
    assert peaks(default) == pytest.approx(peaks(finest), rel=at_default)
    assert "unresolved_load" not in default.warnings["code"]


def test_the_girder_takes_up_the_impulse_of_the_entry():
    """With next to no buoyancy, a girder that is struck evenly rises at the impulse over its mass."""
    keys = {"mass": 5e4, "added_mass": 0, "inertia": 20, "shear_area": 0.4, "neutral_axis": 4, "breadth": 1e-3}
    girder = {"stations": {"x": [0, 50, 100], **{key: [value] * 3 for key, value in keys.items()}}, "damping": 0}
    load = wedge(4, chine=3, region={"x": [0, 100], "y": [-8, 8]})
    rows = run(load, girder=girder, analysis={"duration": 0.2, "time_step": 0.01}).girder
    heave = rows["displacement"].to_numpy()[rows["x"].to_numpy() == 50]
    # The added mass at the chine, times the speed, times the composite solution's share of Wagner's force.
    assert (heave[-1] - heave[-2]) / 0.01 == pytest.approx(0.97 * 1025 * math.pi / 2 * 9 * 2 / 5e4, rel=0.005)


@pytest.mark.parametrize(
    ("load", "code"),
    [
        (wedge(2), "wagner_small_deadrise"),
        (wedge(40), "wagner_large_deadrise"),
        (wedge(3, 20), "wagner_compressible"),
        (wedge(chine=0.05), "wagner_beyond_chine"),
    ],
)
def test_outside_its_range_it_warns(load, code):
    assert code in run(load).warnings["code"]
    assert run(wedge(3)).warnings.is_empty()


def test_degrees_given_as_a_bare_number_are_refused():
    with pytest.raises(hullslam.InputError, match=r'load\.0\.deadrise.*"10 deg"'):
        run({**wedge(), "deadrise": 10})


def test_the_readme_runs():
    text = (Path(__file__).parents[1] / "README.md").read_text(encoding="utf-8")
    result = hullslam.run(tomllib.loads(re.search(r"```toml\n(.*?)```", text, re.DOTALL)[1]), threads=1)
    assert result.passed and result.warnings.is_empty()
