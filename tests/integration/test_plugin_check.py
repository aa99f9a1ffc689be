"""`hullslam.testing.check_plugin` passes the built-in kinds, and catches the slips of a first plugin."""

import itertools

import numpy as np
import pytest

import hullslam
from hullslam._case.kinds import installed
from hullslam.testing import check_plugin

PULSE = {"peak": "1 bar", "duration": "8 ms"}
TIMES = [0, 0.002, 0.004, 0.006, 0.008]
RECORD = {"time (s)": TIMES, "a (kPa)": [0, 100, 50, 0, 0], "b (kPa)": [0, 0, 100, 50, 0]}
BUILT_IN = [
    ("load", "static", {"pressure": 1e5}),
    ("load", "half_sine", PULSE),
    ("load", "rectangular", PULSE),
    ("load", "triangular", PULSE | {"rise": 0}),
    ("load", "ramp", {"peak": 1e5, "rise": 0.01, "region": {"x": [70, 72], "y": [-4, 4]}, "panels": ["a"]}),
    ("load", "exponential", {"peak": 1e5, "decay": 0.002, "rise": 0.001}),
    ("load", "polynomial", {"coefficients": [1e5, 1e6, -1e8], "duration": 0.01}),
    ("load", "impact", {"velocity": 5, "coefficient": 8, "duration": 0.01}),
    ("load", "water_entry", {"deadrise": "15 deg", "velocity": 5, "chine": 1.0}),
    ("load", "table", {"file": RECORD, "pressure": 1}),
    ("load", "table", {"file": RECORD, "gauges": [{"column": 1, "x": 0}, {"column": 2, "x": 1.6}]}),
    ("criterion", "von_mises", {}),
    ("criterion", "deflection", {"limit": "5 mm"}),
]


@pytest.mark.parametrize(("role", "kind", "keys"), BUILT_IN)
def test_built_in_kinds_pass_as_a_strangers_would(role, kind, keys):
    """A run spares its own classes some checks, but not a subclass from outside."""
    check_plugin(type("Copy", (installed().find(role, kind),), {"__module__": "yard"}), keys)


def test_no_built_in_load_is_left_out():
    own = {
        kind for (role, kind), claim in installed().claims.items() if role == "load" and "hullslam" in claim.values()
    }
    assert own == {kind for role, kind, _ in BUILT_IN if role == "load"}


def mine(base, **members):
    return type("Mine", (base,), {"kind": "mine", "__module__": "yard", **members})


def criterion(check):
    return mine(hullslam.Criterion, check=lambda self, response: check(response))


COUNTER = itertools.count()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("cls", "keys", "words"),
    [
        (dict, {}, "not a subclass"),
        (mine(hullslam.Load, history=lambda self, t: t)(), {}, "no class"),
        (mine(hullslam.Load, history=lambda self, t: t), {"peak": 1}, "unknown key"),
        (mine(hullslam.Load, history=lambda self, t: t, __annotations__={"size": "Undefined"}), {}, "faulty keys"),
        (mine(hullslam.Load, history=lambda self, t: np.log(t - 1)), {}, "NaN"),
        (mine(hullslam.Load, history=lambda self, t: 0 * t), {}, "zero wherever"),
        (
            mine(hullslam.Load, history=lambda self, t: np.exp(-t), corners=lambda self: (0, 1)),
            {},
            "outside its corners",
        ),
        (
            mine(hullslam.Load, history=lambda self, t: self.shape(t), __annotations__={"shape": object}),
            {"shape": lambda t: 1.0 * (t < 0.01)},
            "JSON",
        ),
        (criterion(lambda response: hullslam.Check(next(COUNTER), 1)), {}, "another answer"),
        (criterion(lambda response: hullslam.Check(0, 1, x=response.panel.length / 2)), {}, "ship coordinates"),
        (
            criterion(lambda response: hullslam.Check(1 / response.peak_pressure()[0], 1)),
            {},
            "no pressure.*ZeroDivision",
        ),
    ],
)
def test_slips_are_caught(cls, keys, words):
    with pytest.raises(AssertionError, match=words):
        check_plugin(cls, keys)


def test_a_criterion_may_refuse_a_load_and_ask_for_its_own_panel():
    def check(response):
        if response.panel.inner_bottom is None or response.loads[0].steady:
            raise hullslam.InputError("it is for a double bottom under a slam")
        return hullslam.Check(0, 1)

    panel = {"length": 4, "breadth": 4, "thickness": 0.02, "inner_bottom": {"height": 0.5, "thickness": 0.01}}
    panel |= {"longitudinals": {"count": 3}, "frames": {"count": 3}}
    check_plugin(criterion(check), panel=panel)
    with pytest.raises(AssertionError, match="double bottom"):
        check_plugin(criterion(check))
