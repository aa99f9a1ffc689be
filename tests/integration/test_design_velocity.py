"""A case that leaves its velocity to the seaway, in `run`, `prepare`, `size` and sweeps."""

import pickle

import numpy as np
import pytest

import hullslam
from seaway_cases import S175, case, plate

IMPACT = {"kind": "impact", "coefficient": 10, "duration": 0.02}
PANELS = [plate(145, name="aft"), plate(160, name="bow")]
KEYS = case(PANELS, speeds=[0, 8, 4], headings=["180 deg", "120 deg"])


@pytest.fixture(scope="module")
def velocities():
    risk = hullslam.seaway(KEYS).risk
    return {name: risk.filter(panel=name)["design_velocity"].max() for name in ("aft", "bow")}


def given(velocities, **keys):
    """The same case with no seaway, and each panel's velocity written out."""
    loads = [IMPACT | {"velocity": velocity, "panels": [name]} | keys for name, velocity in velocities.items()]
    return {key: value for key, value in KEYS.items() if key != "seaway"} | {"load": loads}


def stresses(result):
    return result.checks["value"].to_list()


def test_each_panel_is_run_at_its_design_velocity_and_that_is_said(velocities):
    result = hullslam.run(KEYS)
    assert stresses(result) == pytest.approx(stresses(hullslam.run(given(velocities))))
    said = dict(result.warnings.filter(code="design_velocity").select("panel", "message").rows())
    assert velocities["aft"] < velocities["bow"]
    assert all(f"{velocity:.4g} m/s" in said[name] for name, velocity in velocities.items())


def test_a_velocity_that_is_given_is_kept():
    result = hullslam.run(KEYS | {"load": [IMPACT | {"velocity": 3}]})
    assert stresses(result) == pytest.approx(stresses(hullslam.run(given({"aft": 3, "bow": 3}))))
    assert result.warnings.is_empty()


def test_the_velocity_stays_left_out_however_the_case_is_passed_on(tmp_path):
    result = hullslam.run(KEYS)
    folder = result.save(tmp_path / "out", report=False)
    for again in (result.case.model_dump(), pickle.loads(pickle.dumps(result.case)), folder / "case.json"):
        assert stresses(hullslam.run(again)) == stresses(result)
    with pytest.raises(hullslam.InputError, match="velocity is missing"):
        hullslam.run(result.case.model_copy(update={"seaway": None}))


def test_a_prepared_model_and_a_sweep_use_it(velocities):
    expected = stresses(hullslam.run(given(velocities, coefficient=4)))
    assert stresses(hullslam.prepare(KEYS).run(IMPACT | {"coefficient": 4})) == pytest.approx(expected)
    rows = hullslam.sweep(KEYS, {"load.0.coefficient": [4], "seaway.seas.0.height": [7, 6]})
    assert rows["value"][:2].to_list() == pytest.approx(expected) and rows["value"][3] < 0.9 * expected[1]
    assert all("design_velocity" in codes for codes in rows["warnings"])


@pytest.mark.slow
def test_sizing_uses_it(velocities):
    sized = hullslam.size(KEYS)
    assert sized["thickness"].to_list() == hullslam.size(given(velocities))["thickness"].to_list()
    assert all("design_velocity" in codes for codes in sized["warnings"])


def test_a_panel_that_hardly_slams_is_checked_without_the_slam():
    result = hullslam.run(case([plate(85)]))
    assert stresses(result) == [0] and result.warnings["code"].to_list() == ["design_velocity"]


def test_strip_theory_outside_its_range_passes_no_check():
    keys = case(speeds=[22], seas=[{"height": 1, "period": 9}])
    assert not hullslam.run(keys).passed and not hullslam.seaway(keys).passed


@pytest.mark.slow
def test_the_girder_gives_the_hull_and_is_driven_once_at_the_highest_velocity():
    stations = S175 | {"mass": [1025 * area for area in S175["area"]]}
    stations |= {"inertia": [100] * 21, "shear_area": [1] * 21, "neutral_axis": [7] * 21}
    load = IMPACT | {"region": {"x": [140, 165], "y": [-2, 2]}}
    keys = case(PANELS, [load], stations=None, gyradius=None) | {"girder": {"stations": stations}}
    study = hullslam.seaway(keys)
    gyradius = np.sqrt(np.cov(S175["x"], aweights=S175["area"], ddof=0)).item()
    assert study.slams["motion"].to_list() == pytest.approx(
        hullslam.seaway(case(PANELS, gyradius=gyradius)).slams["motion"].to_list(), rel=0.01
    )
    result = hullslam.run(keys)
    fastest = hullslam.run(keys | {"load": [load | {"velocity": study.risk["design_velocity"].max()}]})
    assert result.girder["moment"].max() == pytest.approx(fastest.girder["moment"].max())
    assert stresses(result)[1] == pytest.approx(stresses(fastest)[1]) and stresses(result)[0] < stresses(fastest)[0]
