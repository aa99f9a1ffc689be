"""A copy or an edit of a case's keys equals the same keys written out, and leaves the original as it was."""

import pytest

import hullslam
from cases import PLATE, case, pulse
from hullslam._case.dotted import steps_of
from hullslam._case.edits import Editor
from hullslam._loads.kinds.pulses import HalfSine
from hullslam._util.keys import replaced
from sweeping import with_keys


def edited(keys, changes):
    return Editor().edited(hullslam.Case(**keys), [(steps_of(key), value) for key, value in changes.items()])


def test_a_quick_copy_has_the_state_of_pydantics_and_shares_none_of_it():
    load = HalfSine(peak=1e5, duration=0.01)
    copy = replaced(load, {"start": 1.0})
    assert copy.__getstate__() == load.model_copy(update={"start": 1.0}).__getstate__()
    copy._water_density = 1000.0
    assert load.__getstate__() == HalfSine(peak=1e5, duration=0.01).__getstate__()


@pytest.mark.parametrize("method", ["model_copy", "__copy__"])
def test_a_plugins_own_way_of_copying_is_used(method):
    marker = HalfSine(peak=1.0, duration=1.0)
    own = type("Own", (HalfSine,), {method: lambda *_, **__: marker, "__module__": __name__})
    assert replaced(own(peak=1e5, duration=0.01), {}) is marker


def test_the_same_keys_take_new_values_in_any_case_and_order():
    bases = case(PLATE, pulse()), case(PLATE, [{"kind": "rectangular", "peak": 1, "duration": 1}, pulse(start=0.1)])
    for keys in bases:
        for changes in (
            {"load.0.peak": 2e5, "load.0.duration": 0.02},
            {"load.0.peak": 3e5, "load.0.duration": 0.03},
            {"load.0.duration": 0.04, "load.0.peak": 4e5},
            {"load.0.peak": 5e5, "panel.0.thickness": 0.02},
        ):
            assert edited(keys, changes) == hullslam.Case(**with_keys(keys, changes))


def test_an_entry_that_one_case_has_is_refused_in_another():
    assert edited(case(PLATE, [pulse(), pulse()]), {"load.1.peak": 1.0}).load[1].peak == 1
    with pytest.raises(hullslam.InputError, match=r"load\.1: there is no such entry"):
        edited(case(PLATE, pulse()), {"load.1.peak": 1.0})


def test_an_edit_leaves_the_defaults_of_other_panels_alone():
    changes = {"panel.0.edges.aft": "simple", "panel.0.frames.count": 1, "panel.0.frames.profile": "FB 100x10"}
    assert edited(case(), changes).panel[0].frames.count == 1
    (other,) = hullslam.Case(**case()).panel
    assert (other.edges.aft, other.frames.count, other.longitudinals.count) == ("clamped", 0, 0)
