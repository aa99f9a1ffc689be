"""Features used together, each against a twin case or a solver that shares no code with the product."""

import numpy as np
import polars as pl
import pytest

from cases import (
    CROSSED,
    MODELS,
    PLATE,
    STATIC,
    STIFFENED,
    E,
    frequencies,
    peaks,
    pulse,
    rigidity,
    run,
    uniform_girder,
)

EDGES = {"aft": "clamped", "fore": 0.05, "starboard": "simple", "port": 0.4}
RIGIDITIES = {"dx": 2e7, "dy": 3e6, "d1": 1e5, "dxy": 1e6, "mass": 200, "neutral_axis": [0.06, 0.03]}
PANELS = {
    "bare": PLATE,
    "stiffened": STIFFENED,
    "double bottom": {**CROSSED, "inner_bottom": {"height": 0.6, "thickness": 0.01}},
    "rigidities": {**STIFFENED, "rigidities": RIGIDITIES},
}
TURNED = {"length": "breadth", "longitudinals": "frames", "dx": "dy", "aft": "starboard", "fore": "port", "x": "y"}
TURNED |= {"speed_x": "speed_y", "along_x": "along_y"}
TURNED |= {to: key for key, to in TURNED.items()}


def awkward(name):
    """An emerging panel with four different edges, under a patch that travels, cuts fields and overhangs."""
    panel = {**PANELS[name], "origin": [30, -1, 0], "edges": EDGES, "wet": [[-0.002, 0.012], [0.02, 1]]}
    region = {"x": [30.4, 33.5], "y": [-1.2, -0.1]}
    travelling = pulse(0.006, start=-0.004, region=region, speed_x=-300, along_x=[1, 0.2], along_y=[1, -0.3])
    return panel, [travelling, pulse(0.004, -4e4, start=0.021, region=region), {**STATIC, "pressure": 2e4}]


def turned(value):
    """With x and y exchanged."""
    if not isinstance(value, dict):
        return value
    twin = {TURNED.get(key, key): turned(inner) for key, inner in value.items()}
    return twin | {key: twin[key][1::-1] + twin[key][2:] for key in ("origin", "neutral_axis") if key in twin}


def mirrored(load):
    """About x = 50 m."""
    if "region" not in load:
        return load
    aft, fore = load["region"]["x"]
    level, slope = load.get("along_x", [1, 0])
    twin = {
        "region": {**load["region"], "x": [100 - fore, 100 - aft]},
        "along_x": [level + slope * (fore - aft), -slope],
    }
    return load | twin | ({"speed_x": -load["speed_x"]} if "speed_x" in load else {})


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("name", PANELS)
def test_a_case_turned_through_a_right_angle_has_the_same_peaks(name, model):
    panel, loads = awkward(name)
    settings = {"model": model, "duration": 0.04}
    one, twin = run(panel, loads, **settings), run(turned(panel), [turned(load) for load in loads], **settings)
    assert peaks(one) == pytest.approx(peaks(twin), rel=2e-3)
    assert frequencies(one)[:5] == pytest.approx(frequencies(twin)[:5], rel=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize("model", MODELS)
def test_a_whipping_ship_turned_end_for_end_has_the_same_peaks(model):
    panel, loads = awkward("stiffened")
    stations = uniform_girder() | {"static_moment": [0, 2e8, 1e8, -1e8, 0], "inertia": [8, 16, 20, 18, 5]}
    reverse = {column: values if column == "x" else values[::-1] for column, values in stations.items()}
    other = {**panel, "origin": [70 - panel["length"], -1, 0], "edges": {**EDGES, "aft": 0.05, "fore": "clamped"}}
    one = run(panel, loads, model=model, girder={"stations": stations}, duration=0.3)
    twin = run(other, [mirrored(load) for load in loads], model=model, girder={"stations": reverse}, duration=0.3)
    assert peaks(one) == pytest.approx(peaks(twin), rel=2e-3)
    moments = [result.girder.filter(pl.col("x") == x)["moment"] for result, x in ((one, 25), (twin, 75))]
    assert moments[0].min() - 2e8 == pytest.approx(moments[1].min() - 2e8, rel=5e-3)


def test_a_pulse_that_travels_along_the_girder_is_a_row_of_standing_pulses():
    def moments(loads):
        girder = {"stations": uniform_girder()}
        result = run({**PLATE, "origin": [50, 0, 0]}, loads, girder=girder, duration=1, time_step=0.005)
        return result.girder.filter(pl.col("time") > 0)["moment"].to_numpy()

    def piece(aft, fore, **keys):
        return pulse(0.05, region={"x": [aft, fore], "y": [-4, 4]}, along_x=[1 - 0.04 * (aft - 80), -0.04], **keys)

    row = moments([piece(x, x + 0.25, start=(95 - x - 0.125) / 30 - 0.1) for x in np.arange(80, 95, 0.25)])
    assert moments(piece(80, 95, start=-0.1, speed_x=-30)) == pytest.approx(row, abs=5e-3 * np.abs(row).max())


def test_a_tapered_girder_whips_as_plain_timoshenko_elements_do():
    """The elements are linear, with lumped masses. The run is undamped, so each mode has a closed form."""
    count, duration, step = 200, 0.2, 0.5
    x = np.linspace(0, 100, 5)
    taper = np.array([0.3, 0.9, 1.0, 0.7, 0.2])
    columns = uniform_girder(rotary_inertia=1e6)
    stations = columns | {key: (taper * columns[key]).tolist() for key in columns if key not in ("x", "neutral_axis")}
    middles = (np.arange(count) + 0.5) * step
    at = {key: np.interp(middles, x, values) for key, values in stations.items()}

    stiffness, mass, force = np.zeros((2 * count + 2,) * 2), np.zeros(2 * count + 2), np.zeros(2 * count + 2)
    bend, shear, lift = np.array([0, -1, 0, 1]) / step, np.array([-1, 0, 1, 0]) / step - [0, 0.5, 0, 0.5], [0.5, 0] * 2
    for k in range(count):
        own = slice(2 * k, 2 * k + 4)
        elastic = at["inertia"][k] * np.outer(bend, bend) + at["shear_area"][k] / 2.6 * np.outer(shear, shear)
        stiffness[own, own] += step * (E * elastic + 1025 * 9.80665 * at["breadth"][k] * np.diag(lift))
        mass[own] += step / 2 * np.tile([at["mass"][k] + at["added_mass"][k], at["rotary_inertia"][k]], 2)
        force[own] += (80 < middles[k] < 95) * 8e5 * step * np.array(lift)
    squares, shapes = np.linalg.eigh(stiffness / np.sqrt(np.outer(mass, mass)))
    shapes, omega, rate = shapes / np.sqrt(mass)[:, None], np.sqrt(squares)[:, None], np.pi / duration

    def under_a_sine(t):
        return (t > 0) * (np.sin(rate * t) - rate / omega * np.sin(omega * t)) / (omega**2 - rate**2)

    slam = pulse(duration, region={"x": [80, 95], "y": [-4, 4]})
    result = run(PLATE, slam, girder={"stations": stations, "damping": 0}, duration=1, time_step=0.005)
    rows = result.girder.filter(pl.col("x") == 50)
    t = rows["time"].to_numpy()
    motion = shapes @ ((shapes.T @ force)[:, None] * (under_a_sine(t) + under_a_sine(t - duration)))
    moments = -E * at["inertia"][:, None] * np.diff(motion[1::2], axis=0) / step
    moment = moments[count // 2 - 1 : count // 2 + 1].mean(axis=0)
    assert frequencies(result, "girder")[:5] == pytest.approx(omega[:5, 0] / 2 / np.pi, rel=1e-3)
    assert rows["moment"].to_numpy() == pytest.approx(moment, abs=5e-3 * np.abs(moment).max())
    assert rows["displacement"].to_numpy() == pytest.approx(motion[count], abs=2e-3 * np.abs(motion[count]).max())


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("start", [-1000, 3600])
def test_a_brief_travelling_slam_far_in_time_from_another_is_not_lost(model, start):
    wet, brief = {**PLATE, "wet": True}, pulse(0.001, speed_x=-60)
    both = run(wet, [pulse(0.02, 1e3), {**brief, "start": start}], model=model)
    assert peaks(both) == pytest.approx(peaks(run(wet, brief, model=model)), rel=2e-3)


def test_a_faint_ripple_on_a_long_record_builds_up_at_resonance():
    """A thousandth of the peak, magnified 1 / (2 damping) times."""
    panel, damping = {**PLATE, "edges": "simple"}, 0.01
    omega = 2 * np.pi * frequencies(run(panel))[0]
    t = np.linspace(0, 10, 50_001)
    record = pl.DataFrame({"t": t, "p": np.sin(np.pi * t / 10) * (1e5 + 100 * np.sin(omega * t))})
    table = {"kind": "table", "file": record, "time": "t", "pressure": "p", "time_unit": "s", "pressure_unit": "Pa"}
    first_term = 16 * 100 / (np.pi**6 * rigidity(0.012) * (1.6**-2 + 0.7**-2) ** 2)
    ringing = peaks(run(panel, table, damping=damping))[2] - peaks(run(panel))[2]
    assert ringing == pytest.approx(first_term / (2 * damping), rel=0.02)


@pytest.mark.parametrize("model", MODELS)
def test_edges_fitted_in_water_to_a_corroded_and_compressed_panel_give_its_peaks_back(model):
    panel = {**STIFFENED, "wet": [[0, 1]], "corrosion": 0.002, "primary_stress": -1e8}
    known = run({**panel, "edges": 0.08}, pulse(), model=model)
    fitted = run({**panel, "edges": {"frequency": frequencies(known)[0]}}, pulse(), model=model)
    assert peaks(fitted) == pytest.approx(peaks(known), rel=1e-6)
