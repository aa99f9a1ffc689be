"""A pulse that travels between gauges is rebuilt at full height."""

import pickle

import numpy as np
import polars as pl
import pytest

from hullslam._loads.kinds.table import Table

TIME = np.linspace(0, 0.1, 2001)
PEAK = 3e5
LAYOUTS = {
    "line": [(0, 0), (3, 0), (1, 0)],
    "grid": [(x, y) for x in (0, 1.2, 3) for y in (0, 1)],
    "scattered": [(0, 0), (3, 0), (0, 1), (3, 1), (1.1, 0.4), (2, 0.7)],
}


def half_sine(t, duration=0.004):
    return PEAK * np.sin(np.pi * t / duration) * ((t > 0) & (t < duration))


def travelling(x, y, t):
    """Over in 4 ms, but 10 ms or more from one gauge to the next: no two gauges feel it at once."""
    return half_sine(t - 0.02 - x / 100 - y / 200)


def sampled(pressure, points, time=TIME, **keys):
    columns = {f"g{i} (Pa)": pressure(x, y, time) for i, (x, y) in enumerate(points)}
    gauges = [{"column": f"g{i}", "x": x, "y": y} for i, (x, y) in enumerate(points)]
    return Table(file={"time (s)": time, **columns}, gauges=gauges, **keys)


def error(load, pressure, xs=(0, 3), ys=(0, 0)):
    x, y, t = np.meshgrid(np.linspace(*xs, 23), np.linspace(*ys, 4), np.linspace(-0.02, 0.12, 700), indexing="ij")
    return np.abs(load.pressure(x, y, t) - pressure(x, y, t)).max() / PEAK


def codes(load):
    return [code for code, _ in load.warnings()]


# Straight lines between samples 0.05 ms apart miss the foot of the half sine by up to pi / 80 / 4 of its peak.
SAMPLING = 0.01


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_travelling_pulse_is_rebuilt_between_the_gauges_and_a_little_beyond(layout):
    load = pickle.loads(pickle.dumps(sampled(travelling, LAYOUTS[layout])))
    assert not load.separable
    assert not load.piecewise_linear
    assert error(load, travelling, (-0.4, 3.4), (0, 0) if layout == "line" else (-0.2, 1.2)) < SAMPLING


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_gauge_gets_its_own_record_back(layout):
    rng = np.random.default_rng(1)
    time = np.sort(rng.random(60))
    records = {point: rng.normal(size=60) for point in LAYOUTS[layout]}
    load = sampled(lambda x, y, t: records[x, y], LAYOUTS[layout], time)
    for (x, y), record in records.items():
        np.testing.assert_allclose(load.pressure(np.full(60, x), np.full(60, y), time), record, atol=1e-9)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_order_and_shape_of_the_points_do_not_matter(layout):
    load = sampled(travelling, LAYOUTS[layout])
    grid = np.meshgrid(TIME[::4], np.linspace(-1, 4, 11), np.linspace(0, 1, 7), indexing="ij")
    t, x, y = (values.ravel() for values in grid)
    flat, order = load.pressure(x, y, t), np.random.default_rng(5).permutation(len(t))
    np.testing.assert_allclose(load.pressure(x[order], y[order], t[order]), flat[order], atol=1e-6)
    np.testing.assert_allclose(load.pressure(*grid[1:], grid[0]).ravel(), flat, atol=1e-6)


def test_the_error_falls_as_the_square_of_the_spacing_for_a_front_that_slows_down():
    def slowing(x, y, t):
        return PEAK * np.exp(-x / 3 - ((t - 0.03 - x * x / 300) / 0.004) ** 2)

    errors = [error(sampled(slowing, [(x, 0) for x in np.linspace(0, 3, n + 1)]), slowing) for n in (4, 8)]
    assert errors[0] / errors[1] == pytest.approx(4, rel=0.15)


def test_a_sharp_front_that_opens_the_record_does_not_act_before_it_arrives():
    def shock(x, y, t):
        return PEAK * np.exp(-np.abs(t - x / 100) / 0.003) * (t >= x / 100)

    load = sampled(shock, [(0, 0), (2, 0)])
    assert load.pressure(1.0, 0.0, np.array([0.005, 0.0102])) == pytest.approx([0, shock(1, 0, 0.0102)], rel=0.02)


def test_suction_and_a_steady_level_travel_too():
    def suction(x, y, t):
        return 2e4 - travelling(x, y, t)

    x, t = np.meshgrid(np.linspace(0, 3, 13), TIME)
    found = sampled(suction, LAYOUTS["line"]).pressure(x, 0 * x, t)
    assert np.abs(found - suction(x, 0, t)).max() < SAMPLING * PEAK


def test_two_slams_are_each_followed_at_their_own_speed():
    def twice(x, y, t):
        return half_sine(t - 0.005 - x / 200) + 0.7 * half_sine(t - 0.09 + x / 300)

    load = sampled(twice, LAYOUTS["line"], region={"x": [0, 3]})
    assert error(load, twice) < SAMPLING
    assert codes(load) == []


def test_a_pulse_that_only_one_gauge_shows_gets_a_warning_and_does_not_mislead():
    def stray(x, y, t):
        return travelling(x, y, t) + 0.9 * half_sine(t - 0.09) * (x == 1)

    load = sampled(stray, LAYOUTS["line"])
    assert "map_pulses" in codes(load)
    assert load.pressure(2.0, 0.0, 0.042) == pytest.approx(PEAK, rel=1e-3)


def test_a_pulse_fades_towards_a_gauge_that_it_never_reaches():
    load = sampled(lambda x, y, t: travelling(x, y, t) * (x < 2), LAYOUTS["line"])
    assert load.pressure(2.0, 0.0, TIME).max() == pytest.approx(PEAK / 2, rel=1e-3)


@pytest.mark.parametrize("points", [[(0, 0.3), (1, 0.31), (3, 0.3)], LAYOUTS["grid"]])
def test_gauges_that_say_nothing_of_y_give_exactly_the_same_at_every_y(points):
    x, y, t = np.random.default_rng(2).random((3, 5000)) * [[3], [1], [0.1]]
    load = sampled(lambda x, y, t: travelling(x, 0, t), points)
    np.testing.assert_array_equal(load.pressure(x, y, t), load.pressure(x, y - 7, t))


def test_the_corners_span_all_pressure_however_far_from_the_gauges():
    load = sampled(lambda x, y, t: travelling(x, y, t + 0.019), LAYOUTS["grid"], TIME[:900])
    x, y, t = np.random.default_rng(3).uniform(-1, 1, (3, 200_000)) * [[9], [9], [0.1]]
    acting = t[load.pressure(x, y, t) != 0]
    assert 0 == load.corners()[0] <= acting.min() < TIME[899] < acting.max() <= load.corners()[-1]
    assert load.pressure(-9.0, 0.0, TIME).max() == pytest.approx(PEAK)


def test_reaching_beyond_the_gauges_gets_a_warning():
    assert codes(sampled(travelling, LAYOUTS["grid"], region={"x": [0, 3], "y": [0, 1]})) == []
    assert codes(sampled(travelling, LAYOUTS["grid"])) == ["beyond_gauges"]
    assert "0.5 m" in sampled(travelling, LAYOUTS["line"], region={"x": [0, 3.5]}).warnings()[0][1]


@pytest.mark.parametrize("order", [["Time (s)"], ["Points:0", "Points:1"], ["p (Pa)"]])
def test_a_long_table_in_any_order_is_the_same_map(order):
    points = LAYOUTS["scattered"]
    x, y = np.repeat(points, len(TIME), axis=0).T
    t = np.tile(TIME, len(points))
    frame = pl.DataFrame({"Points:0": x, "Points:1": y, "Time (s)": t, "p (Pa)": travelling(x, y, t)})
    load = Table(file=frame.sort(order, maintain_order=True), length_unit="m")
    assert error(load, travelling, ys=(0, 1)) < SAMPLING


def test_after_a_restart_of_a_long_table_the_later_rows_hold():
    times = np.repeat([0, 1, 2, 3, 2, 3, 4], 2)
    load = Table(file={"t (s)": times, "s (m)": [0, 1] * 7, "p (Pa)": np.repeat([0, 1, 9, 9, 2, 3, 0], 2)}, x="s")
    assert load.pressure(0.5, 0.0, np.arange(5.0)).tolist() == [0, 1, 2, 3, 0]
    assert "restart" in codes(load)


@pytest.mark.slow
def test_a_rounded_and_rotated_mesh_reproduces_a_plane():
    a, b = (values.ravel() for values in np.meshgrid(np.linspace(0, 3, 30), np.linspace(0, 1, 12)))
    points = np.round(np.c_[120 + 0.8 * a - 0.6 * b, 0.6 * a + 0.8 * b], 5).tolist()
    load = sampled(lambda x, y, t: (x + 2 * y) * half_sine(t), points, np.array([0, 0.002, 0.004]))
    a, b = np.random.default_rng(4).uniform(0.001, 0.999, (2, 3000)) * [[3], [1]]
    x, y = 120 + 0.8 * a - 0.6 * b, 0.6 * a + 0.8 * b
    np.testing.assert_allclose(load.pressure(x, y, 0.002), (x + 2 * y) * PEAK, rtol=1e-9)
