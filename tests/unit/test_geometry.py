"""Where a panel's keys put its strakes, fields and stiffeners, and their section properties."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hullslam
from cases import PLATE, STIFFENED, TEE, case
from hullslam._case.case import read_case
from hullslam._case.edits import Editor
from hullslam._structure.panel import panel_geometry, with_thickness
from hullslam._structure.profile import Section
from hullslam._structure.section_properties import section_properties

AS_BUILT = {
    "length": 4.8,
    "breadth": 3.4,
    "material": "AH32",
    "strakes": [{"breadth": 1.4, "thickness": "17 mm"}, {"breadth": 2.0, "thickness": "14 mm"}],
    "corrosion": "1 mm",
    "radius": 6.0,
    "longitudinals": [
        {"at": 2.1, "profile": "FB 1100x12"},
        {"at": [0.55, 1.3], "profile": "L 200x9 + 90x12", "corrosion": "1 mm", "material": "AH36"},
    ],
    "frames": {"spacing": "2.4 m", "profile": "FB 1100x11"},
    "inner_bottom": {"height": 1.1, "thickness": 0.011, "longitudinals": [{"at": [0.7, 2.8], "profile": "FB 180x9"}]},
}


def read(panel):
    keys = read_case(case(panel))
    return keys.panel[0], panel_geometry(keys.panel[0], keys.material)


def test_a_panel_as_built():
    _, geometry = read(AS_BUILT)
    assert (geometry.lines(0), geometry.lines(1)) == ((0, 2.4, 4.8), (0, 0.55, 1.3, 2.1, 3.4))
    assert [field.thickness for field in geometry.fields[:4]] == pytest.approx([0.016, 0.016, 0.013, 0.013])
    assert [member.joins_skins for member in geometry.stiffeners] == [False, False, True, True, False, False]
    assert [member.material.grade for member in geometry.longitudinals] == ["AH36", "AH36", "AH32"]
    assert [member.spacing for member in geometry.inner_bottom.longitudinals] == pytest.approx([1.05, 0.65])
    angle = geometry.longitudinals[1]
    assert (angle.section.web_thickness, angle.section.flange_thickness) == pytest.approx((0.008, 0.011))
    assert angle.plate_thickness == pytest.approx((0.475 * 0.016 + 0.3 * 0.013) / 0.775)
    along = 1.4 * 0.017 + 2 * 0.014 + 3.4 * 0.011 + 1.1 * 0.012 + 2 * 2880e-6 + 2 * 1620e-6
    assert geometry.mass == pytest.approx(7850 * (4.8 * along + 3.4 * 1.1 * 0.011))
    assert not geometry.is_regular and read(STIFFENED)[1].is_regular


def test_the_names_of_an_even_panel_stay_on_the_safe_side():
    panel, _ = read(AS_BUILT)
    assert panel.field_size == pytest.approx((2.4, 1.3)) and panel.net_thickness == pytest.approx(0.013)
    assert (panel.longitudinals.count, panel.longitudinals.profile, panel.frames.count) == (3, "L 200x9 + 90x12", 1)


def test_a_dump_reads_back_as_the_same_panel():
    panel, geometry = read(AS_BUILT)
    for dump in (panel.model_dump(), panel.model_dump(mode="json", exclude_none=True)):
        assert read(dump)[1] == geometry


def test_a_new_thickness_adds_one_amount_to_every_strake():
    thicker = with_thickness(read(AS_BUILT)[0], 0.02)
    assert [strake.thickness for strake in read(thicker)[1].strakes] == pytest.approx([0.022, 0.019])


def test_a_count_follows_its_spacing_when_the_panel_is_edited():
    keys = read_case(case(PLATE | {"breadth": 2.4, "longitudinals": {"spacing": 0.8, "profile": TEE}}))
    wider = Editor().edited(keys, [(("panel", 0, "breadth"), 4.0)])
    assert (keys.panel[0].longitudinals.count, wider.panel[0].longitudinals.count) == (2, 4)


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.floats(0.5, 9), st.floats(0.3, 1.2))
def test_a_spacing_gives_the_fewest_centred_stiffeners(breadth, spacing):
    _, geometry = read(PLATE | {"breadth": breadth, "longitudinals": {"spacing": spacing, "profile": "FB 100x9"}})
    gaps = np.diff(geometry.lines(1))
    assert gaps.max() <= spacing * (1 + 2e-6) and (len(gaps) - 1) * spacing < breadth
    assert gaps == pytest.approx(gaps[::-1]) and gaps[1:-1] == pytest.approx(spacing, rel=2e-6)


@settings(derandomize=True, max_examples=30, deadline=None)
@given(st.floats(0.05, 0.6), st.floats(0.0, 0.3), st.floats(0.05, 1.0))
def test_section_properties_against_a_sum_of_fibres(height, flange, breadth):
    found = section_properties(Section(height, 0.01, flange, 0.02 if flange else 0.0), breadth, 0.014)
    ends = np.cumsum([-0.007, 0.014, height, 0.02 if flange else 0.0])
    z = np.concatenate([low + (high - low) * (np.arange(2000) + 0.5) / 2000 for low, high in pairwise(ends)])
    area = np.repeat(np.diff(ends) * [breadth, 0.01, flange] / 2000, 2000)
    centroid, halving = area @ z / area.sum(), z[np.searchsorted(area.cumsum(), area.sum() / 2)]
    assert found.inertia == pytest.approx(area @ (z - centroid) ** 2, rel=1e-5)
    assert found.section_modulus == pytest.approx(found.inertia / np.abs(ends - centroid).max())
    assert found.plastic_modulus == pytest.approx(area @ np.abs(z - halving), rel=1e-4)


def at(*places, profile=TEE, **keys):
    return {"longitudinals": [{"at": list(places), "profile": profile, **keys}]}


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (at(0.7, 700), "700 m is not inside the panel"),
        (at(0.0), "not inside the panel"),
        (at(0.7, 0.7), "0.7 m and 0.7 m overlap"),
        (at(0.7, 0.78), "overlap"),
        (at(0.7, 0.73, profile="FB 100x9"), "too close to resolve"),
        (at(0.7, count=1), "give one of them"),
        (at(0.7, corrosion=1), "leaves nothing of the profile"),
        ({"longitudinals": {"profile": TEE}}, "count is missing"),
        ({"longitudinals": {"spacing": "7 mm", "profile": TEE}}, "over the limit of 100"),
        ({"longitudinals": 3}, "should be a table of keys"),
        ({"strakes": [{"breadth": 2.1, "thickness": 0.01}]}, "give one of them"),
        ({"radius": 0}, "leave the key out"),
        ({"radius": 0.5}, "over half a circle"),
        ({"inner_bottom": {"height": 0.4, "thickness": 0.01, **at(0.7)}}, "reaches the structure below"),
    ],
)
def test_a_geometry_that_cannot_be_built_is_refused(keys, message):
    with pytest.raises(hullslam.InputError, match=rf"panel\.0.*{message}"):
        read(STIFFENED | keys)


def test_strakes_must_fill_the_panel():
    with pytest.raises(hullslam.InputError, match=r"add up to 3\.4 m") as caught:
        read(AS_BUILT | {"breadth": 3.5})
    assert caught.value.path == ("panel", 0, "strakes")
