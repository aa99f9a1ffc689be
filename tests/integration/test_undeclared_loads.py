"""A load that declares no corners and no duration gives the stresses of the built-in pulse that it imitates."""

import numpy as np
import pytest

import hullslam
from cases import PLATE, STIFFENED, case, codes, peaks, pulse, uniform_girder
from hullslam._analysis.layout import PanelLayout
from hullslam._analysis.load_assignment import LoadAssignment

P = 1e5
# Each side is converged to 1 % at worst, and they share the model; what differs is the sampling of the load.
CLOSE = 0.005


def of_time(function, times=None):
    class Stranger(hullslam.Load):
        kind = "stranger"

        def history(self, t):
            return function(t)

        def corners(self):
            return times

    return Stranger


def of_place(function):
    class Stranger(hullslam.Load):
        kind = "stranger"

        def pressure(self, x, y, t):
            return function(x, y, t)

    return Stranger


def everywhere(function):
    return of_place(lambda x, y, t: function(t))


def sine(t, duration=0.005, start=0.0):
    return np.where((t > start) & (t < start + duration), P * np.sin(np.pi * (t - start) / duration), 0.0)


def box(t, duration, start=0.0):
    return P * ((t >= start) & (t <= start + duration))


def within(values, low, high):
    return (low <= values) & (values <= high)


def run(load, panel=PLATE, **keys):
    return hullslam.run(case(panel, load, **keys), threads=1)


def rectangular(duration, **keys):
    return {"kind": "rectangular", "peak": P, "duration": duration, **keys}


HISTORIES = {
    "plain": (sine, [pulse()]),
    "short": (lambda t: sine(t, 1e-4), [pulse(1e-4)]),
    "long": (lambda t: sine(t, 3.0), [pulse(3.0)]),
    "late": (lambda t: sine(t, 0.002, 7.3), [pulse(0.002, start=7.3)]),
    "late and short": (lambda t: sine(t, 2e-4, 41.7), [pulse(2e-4, start=41.7)]),
    "sharp": (lambda t: box(t, 0.003, 0.0123), [rectangular(0.003, start=0.0123)]),
    "held": (lambda t: P * (t > 0.31), [{"kind": "ramp", "peak": P, "rise": 0, "start": 0.31}]),
    "decaying": (lambda t: P * np.exp(-t / 0.002), [{"kind": "exponential", "peak": P, "decay": 0.002}]),
    "a harder one later": (
        lambda t: sine(t, 0.002) + 2 * sine(t, 0.002, 8.4),
        [pulse(0.002), pulse(0.002, 2 * P, start=8.4)],
    ),
    "a spike on a swell": (
        lambda t: sine(t, 2.0) + 5 * sine(t, 0.001, 1.2345),
        [pulse(2.0), pulse(0.001, 5 * P, start=1.2345)],
    ),
}


@pytest.mark.parametrize("form", [of_time, everywhere])
@pytest.mark.parametrize("name", HISTORIES)
@pytest.mark.slow
def test_a_history_matches_its_built_in_twin(name, form):
    function, twin = HISTORIES[name]
    found, expected = (run(load, probes=[(0.8, 0.35)]) for load in (form(function)(), twin))
    assert peaks(found) == pytest.approx(peaks(expected), rel=CLOSE)
    assert found.histories["pressure"].max() == pytest.approx(expected.histories["pressure"].max(), rel=1e-3)
    # The twin's keys hold times of seconds, which are rare enough for a warning about their unit.
    assert codes(found) == codes(expected) - {"suspicious_unit"}


def patch(x, y):
    return {"region": {"x": x, "y": y}}


FIELDS = {
    "travelling": (lambda x, y, t: sine(t - x / 40), [pulse(speed_x=40)]),
    "travelling and narrow": (lambda x, y, t: sine(t - y / 60, 1e-4), [pulse(1e-4, speed_y=60)]),
    "travelling, sharp and late": (
        lambda x, y, t: box(t - (1.6 - x) / 90, 0.001, 3.3),
        [rectangular(0.001, speed_x=-90, start=3.3)],
    ),
    "travelling obliquely": (lambda x, y, t: sine(t - x / 150 - y / 90), [pulse(speed_x=150, speed_y=90)]),
    "a patch": (
        lambda x, y, t: sine(t) * within(x, 0.503, 0.697) * within(y, 0.21, 0.373),
        [pulse(**patch([0.503, 0.697], [0.21, 0.373]))],
    ),
    "a tiny patch, late": (
        lambda x, y, t: sine(t, start=0.4) * within(x, 0.81, 0.83) * within(y, 0.31, 0.33),
        [pulse(start=0.4, **patch([0.81, 0.83], [0.31, 0.33]))],
    ),
    "a line": (lambda x, y, t: sine(t) * within(y, 0.301, 0.302), [pulse(**patch([0, 1.6], [0.301, 0.302]))]),
    "a line on an even pressure": (
        lambda x, y, t: sine(t) * (1 + 20 * within(x, 0.7013, 0.7033)),
        [pulse(), pulse(peak=20 * P, **patch([0.7013, 0.7033], [0, 0.7]))],
    ),
    "travelling in a lane": (
        lambda x, y, t: box(t - x / 10, 0.02) * within(y, 0.3, 0.42),
        [rectangular(0.02, speed_x=10, **patch([0, 1.6], [0.3, 0.42]))],
    ),
    "travelling back, later": (
        lambda x, y, t: sine(t - x / 40, 0.002) + 2 * sine(t - (1.6 - x) / 80, 0.002, 6),
        [pulse(0.002, speed_x=40), pulse(0.002, 2 * P, speed_x=-80, start=6)],
    ),
    "two patches, one after the other": (
        lambda x, y, t: sine(t) * (x < 0.41) + sine(t, start=1.5) * within(x, 0.77, 1.3),
        [pulse(**patch([0, 0.41], [0, 0.7])), pulse(start=1.5, **patch([0.77, 1.3], [0, 0.7]))],
    ),
}


@pytest.mark.parametrize("name", FIELDS)
@pytest.mark.slow
def test_a_field_matches_its_built_in_twin(name):
    function, twin = FIELDS[name]
    found, expected = (run(load, probes=[(0.82, 0.32)]) for load in (of_place(function)(), twin))
    assert peaks(found) == pytest.approx(peaks(expected), rel=CLOSE)
    assert found.histories["pressure"].max() == pytest.approx(expected.histories["pressure"].max(), rel=1e-3)
    assert codes(found) <= codes(expected)
    # Only a load that states its speed has a known length, for `small_patch`.
    travels = twin[0].keys() & {"speed_x", "speed_y"}
    assert len(twin) > 1 or codes(found) == codes(expected) - ({"small_patch"} if travels else set())


@pytest.mark.parametrize("model", ["coupled", "dtmb1706"])
def test_a_field_on_a_stiffened_panel_away_from_the_origin(model):
    panel = {**STIFFENED, "origin": [50, -1, 0]}
    load = of_place(lambda x, y, t: sine(t - (y + 0.8) / 70) * (x > 50.6) * within(y, -0.8, 0.5))()
    twin = pulse(speed_y=70, **patch([50.6, 52], [-0.8, 0.5]))
    assert peaks(run(load, panel, model=model)) == pytest.approx(peaks(run(twin, panel, model=model)), rel=CLOSE)


def test_the_common_keys_count_from_the_region_and_not_from_where_the_pressure_is():
    keys = {"start": 0.02, "speed_x": 5.0, "along_x": [1, 0.5]}
    load = of_place(lambda x, y, t: sine(t, 0.001) * within(x, 0.5, 1.0))(**keys)
    twin = pulse(0.001, start=0.12, speed_x=5.0, along_x=[1.25, 0.5], **patch([0.5, 1.0], [0, 0.7]))
    found, expected = (run(one, probes=[(0.77, 0.3)]) for one in (load, twin))
    assert peaks(found) == pytest.approx(peaks(expected), rel=CLOSE)
    tops = [result.histories.sort("pressure").select("time", "pressure").row(-1) for result in (found, expected)]
    assert tops[0] == pytest.approx(tops[1], rel=1e-4)


ON_A_GIRDER = {
    "even": (lambda x, y, t: sine(t, 0.05), pulse(0.05)),
    "travelling and late": (lambda x, y, t: sine(t - (x - 80) / 40, 0.01, 2.0), pulse(0.01, speed_x=40, start=2.0)),
    "travelling across": (lambda x, y, t: sine(t - (y + 4) / 60, 0.01), pulse(0.01, speed_y=60)),
    "a strip": (
        lambda x, y, t: sine(t, 0.05) * within(x, 85.2, 86.3) * within(y, 0.1, 0.5),
        pulse(0.05, **patch([85.2, 86.3], [0.1, 0.5])),
    ),
}


@pytest.mark.parametrize("name", ON_A_GIRDER)
@pytest.mark.slow
def test_a_field_drives_the_girder_as_its_twin_does(name):
    function, twin = ON_A_GIRDER[name]
    region, panel = patch([80, 95], [-4, 4]), {**PLATE, "origin": [85, 0, 0]}
    found, expected = (
        run(load, panel, girder={"stations": uniform_girder()})
        for load in (of_place(function)(**region), region | twin)
    )
    assert peaks(found) == pytest.approx(peaks(expected), rel=CLOSE)
    for column in ("moment", "shear"):
        assert found.girder[column].abs().max() == pytest.approx(expected.girder[column].abs().max(), rel=CLOSE)
    assert codes(found) == codes(expected)


@pytest.mark.parametrize("form", [of_time, everywhere])
@pytest.mark.slow
class TestWhatCannotBeFoundIsSaid:
    def test_a_load_that_is_zero_wherever_it_is_sampled(self, form):
        assert "load_not_found" in codes(run(form(lambda t: sine(t, start=500.0))()))

    def test_a_longer_duration_widens_the_search(self, form):
        found = run(form(lambda t: sine(t, start=500.0))(), duration=501.0)
        assert peaks(found) == pytest.approx(peaks(run(pulse())), rel=CLOSE)

    @pytest.mark.parametrize("duration", [0.002, 0.1])
    def test_a_run_that_ends_before_the_load_does(self, form, duration):
        assert "load_cut_short" in codes(run(form(lambda t: sine(t) + sine(t, start=0.5))(), duration=duration))

    def test_a_load_that_never_settles_needs_a_duration(self, form):
        load = form(lambda t: P * np.sin(20 * t))()
        with pytest.raises(hullslam.InputError, match=r"'stranger'.*analysis\.duration"):
            run(load)
        assert peaks(run(load, duration=np.pi / 20)) == pytest.approx(peaks(run(pulse(np.pi / 20))), rel=CLOSE)

    def test_a_pulse_so_brief_that_its_like_could_hide(self, form):
        found = run(form(lambda t: sine(t, 2e-6))())
        assert "brief_load" in codes(found)
        assert peaks(found) == pytest.approx(peaks(run(pulse(2e-6))), rel=CLOSE)

    def test_noise(self, form):
        random = np.random.default_rng(0)
        with pytest.raises(hullslam.InputError, match=r"'stranger'.*same"):
            run(form(lambda t: sine(t) * random.random(t.shape))())


def test_a_singular_start_does_not_hide_the_rest():
    load = of_time(lambda t: 1e3 / np.sqrt(t + 1e-12) * (t < 0.004))()
    times = np.r_[0, np.geomspace(1e-7, 0.004, 400)]
    twin = {"kind": "table", "file": {"time (s)": times, "pressure (Pa)": 1e3 / np.sqrt(np.maximum(times, 2.5e-8))}}
    assert peaks(run(load)) == pytest.approx(peaks(run(twin)), rel=2 * CLOSE)


@pytest.mark.parametrize("times", [(0.002, 0.005), (0, 0.002)])
def test_corners_that_leave_out_part_of_the_pulse(times):
    assert "load_beyond_corners" in codes(run(of_time(sine, times)()))


@pytest.mark.slow
def test_details_too_fine_to_integrate():
    def dots(x, y, t):
        return sine(t) * (np.abs(x % 0.3 - 0.2) < 0.004) * (np.abs(y % 0.3 - 0.05) < 0.004)

    # The warning comes as the load is placed, so the slow run on the finest cells is spared.
    placed = hullslam.Case(**case(PLATE, of_place(dots)()))
    assert [code for _, code, _ in LoadAssignment(placed, PanelLayout(placed)).warnings] == ["unresolved_load"]


def test_a_spike_that_the_corners_leave_unsaid():
    found = run(of_time(lambda t: sine(t, 2.0) + 5 * sine(t, 2e-4, 1.2345), (0, 2.0))())
    assert peaks(found) == pytest.approx(peaks(run([pulse(2.0), pulse(2e-4, 5 * P, start=1.2345)])), rel=CLOSE)


def test_criteria_see_a_narrow_peak():
    class Peak(hullslam.Criterion):
        kind = "peak"

        def check(self, response):
            return hullslam.Check(response.peak_pressure()[0], 1)

    load = of_place(lambda x, y, t: sine(t) * (1 + 3 * np.exp(-(((x - 0.7234) / 0.004) ** 2))))()
    assert run(load, criterion=[Peak()]).checks["value"][0] == pytest.approx(4 * P, rel=0.01)


def test_a_pressure_that_acts_beside_the_panel():
    load = of_place(lambda x, y, t: sine(t) * (x > 3))(**patch([0, 5], [0, 1]))
    assert "load_misses_panels" in codes(run(load))
