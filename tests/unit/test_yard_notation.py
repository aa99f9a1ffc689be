"""Grades, profiles and lengths as yards write them, and every mistake of a case at once."""

import pickle
from dataclasses import astuple

import pytest

import hullslam
from cases import PLATE, case
from hullslam._case.case import read_case
from hullslam._structure.grades import GRADES
from hullslam._structure.panel import panel_geometry
from hullslam._structure.profile import parse_profile
from hullslam._util.quantities import parse


def metal(given):
    return read_case(case(material=given)).material


@pytest.mark.parametrize(
    ("written", "plain"),
    [
        ("L200x90x9/14", "L 186x9 + 90x14"),
        ("L 200 x 90 x 9 x 14", "L 186x9 + 90x14"),
        ("L 150x90x10", "L 140x10 + 90x10"),
        ("T400x150x12x20", "T 380x12 + 150x20"),
        ("T 220x10/90x14", "T 220x10 + 90x14"),
        ("150x12 FB", "FB 150x12"),
        ("150×12mm fb", "FB 150x12"),
        ("HP-200x10", "HP 200x10"),
        ("HP200*11,5", "HP 200x11.5"),
        ("FB 6x0.5 in", "FB 152.4x12.7"),
        ('FB 6"x1/2"', "FB 152.4x12.7"),
        ("FB 6 x ½ in", "FB 152.4x12.7"),
        ("L 6x4x3/8 in", "L 142.875x9.525 + 101.6x9.525"),
        ("T 8 1/2x3/8 + 4x1/2 in", "T 215.9x9.525 + 101.6x12.7"),
        ("FB 16x1.2 cm", "FB 160x12"),
    ],
)
def test_a_profile_means_its_plain_form(written, plain):
    assert astuple(parse_profile(written)) == pytest.approx(astuple(parse_profile(plain)))


@pytest.mark.parametrize("written", ["T 400x12x150x20", "L 6x4x3/8", "150x12", "FB 150x12 FB", 'FB 6"x12 mm', "L 90x9"])
def test_a_profile_with_no_clear_meaning_is_refused(written):
    with pytest.raises(hullslam.InputError, match="profile"):
        parse_profile(written)


@pytest.mark.parametrize(
    ("written", "inches"),
    [
        ("9/16 in", 9 / 16),
        ("1 1/2 in", 1.5),
        ('1-1/2"', 1.5),
        ("1½″", 1.5),
        ("7 ft 10 in", 94),
        ("7'-10 1/2\"", 94.5),
        ("-7 ft 10 in", -94),
        ("8'", 96),
        ("0.5 in", 0.5),
    ],
)
def test_feet_inches_and_fractions(written, inches):
    assert parse(written, "length") == pytest.approx(0.0254 * inches)


@pytest.mark.parametrize("written", ["9/0 in", "11/2 in", "9/16", "7 ft 10"])
def test_a_length_with_no_clear_meaning_is_refused(written):
    with pytest.raises(hullslam.InputError):
        parse(written, "length")


@pytest.mark.parametrize(
    ("written", "grade", "megapascals"),
    [
        ("AH32", "AH32", 315),
        ("NV A36", "AH36", 355),
        ("LR AH36", "AH36", 355),
        ("VL-D40", "DH40", 390),
        ("AB/EH36", "EH36", 355),
        ("ABS Grade B", "B", 235),
        ("Grade A", "A", 235),
        ("NV A27S", "AH27S", 265),
        ("s355j2+n", "S355", 355),
        ("S235JR", "S235", 235),
        ("EN AW-5083 H116", "5083-H116", 125),
        ("5754-O", "5754-O", 80),
        ("6082 T6", "6082-T6", 115),
    ],
)
def test_grades(written, grade, megapascals):
    assert (metal(written).grade, metal({"grade": written}).yield_stress) == (grade, 1e6 * megapascals)


def test_every_grade_reads_as_itself():
    assert [metal(name).grade for name in GRADES] == list(GRADES)


def test_aluminium_has_its_own_constants_and_its_welded_strength():
    welded, unwelded = metal("5083-H116"), metal({"grade": "5083-H116", "welded": False})
    assert (welded.youngs_modulus, welded.density, welded.is_steel) == (70e9, 2660, False)
    assert (welded.ultimate_stress, unwelded.yield_stress, unwelded.ultimate_stress) == (270e6, 215e6, 305e6)
    assert metal({"grade": "5083", "welded": False}).yield_stress == 125e6


@pytest.mark.parametrize(("millimetres", "megapascals"), [(16, 355), (16.5, 345), (40, 345), (45, 335)])
def test_structural_steel_is_weaker_when_thick(millimetres, megapascals):
    keys = read_case(case(PLATE | {"thickness": f"{millimetres} mm", "corrosion": "1 mm"}, material="S355"))
    for again in (keys, read_case(keys.model_dump())):
        assert panel_geometry(again.panel[0], again.material).material.yield_stress == 1e6 * megapascals


@pytest.mark.parametrize("written", ["A36", "Grade A36"])
def test_a36_alone_is_ambiguous(written):
    with pytest.raises(hullslam.InputError, match=r"ambiguous.*AH36.*250 MPa"):
        metal(written)


@pytest.mark.parametrize("written", ["AH30", "AH35", "S350", "5083-H12", "AH", "steel"])
def test_an_unknown_grade_gets_no_suggestion(written):
    with pytest.raises(hullslam.InputError, match="unknown grade") as caught:
        metal(written)
    assert "did you mean" not in str(caught.value)


def test_all_mistakes_are_reported_with_their_paths():
    panels = [{"lenght": 2, "breadth": "1 furlong", "colour": "red"}, PLATE | {"corrosion": 1}]
    with pytest.raises(hullslam.InputError) as caught:
        hullslam.run(case(panels, {"kind": "half_sine", "peak": "x"}, material="A36") | {"titel": ""})
    error = pickle.loads(pickle.dumps(caught.value))
    assert {mistake.path for mistake in error.mistakes} == {
        ("titel",),
        ("material",),
        *(("panel", 0, key) for key in ("lenght", "breadth", "colour", "thickness")),
        ("panel", 1, "corrosion"),
        ("load", 0, "peak"),
        ("load", 0, "duration"),
    }
    assert all(str(mistake) in str(error) for mistake in error.mistakes) and error.path == error.mistakes[0].path


def test_a_mistake_found_in_the_run_has_its_path_too():
    with pytest.raises(hullslam.InputError) as caught:
        hullslam.run(case(probes=[(0.1, 0.1), (9, 9)]))
    assert caught.value.path == ("probe", 1)
