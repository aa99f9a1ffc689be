"""Typed quantities and profiles give the right figure or an InputError, never anything else."""

import math
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import constants

from hullslam import InputError
from hullslam._structure.profile import parse_profile
from hullslam._util.quantities import UNITS, parse, parse_unit

seeded = settings(derandomize=True, max_examples=300, deadline=None, database=None)


@pytest.mark.parametrize(
    ("text", "quantity", "value"),
    [
        ("1,5 mm", "length", 0.0015),
        ("0,500m", "length", 0.5),
        ("1.500 m", "length", 1.5),
        ("1\u00a0500 MM", "length", 1.5),
        ("1,234.5 mm", "length", 1.2345),
        ("1.234,5 mm", "length", 1.2345),
        ("−2 ft", "length", -2 * constants.foot),
        ("２５０ µs", "time", 250e-6),
        ("1.5D2 kpa", "pressure", 1.5e5),
        ("72.5 psi", "pressure", 72.5 * constants.psi),
        ("355 N/mm^2", "pressure", 355e6),
        ("3 t/m²", "pressure", 3e3 * constants.g),
        ("2 kgf/cm2", "pressure", 2e4 * constants.kgf),
        ("2 m of water", "pressure", 2e3 * constants.g),
        ("2 mH₂O", "pressure", 2e3 * constants.g),
        ("760 torr", "pressure", constants.atm),
        ("5 kN·m", "moment", 5e3),
        ("12 knots", "speed", 12 * constants.knot),
        ("2 m s-1", "speed", 2),
        ("30°", "angle", math.pi / 6),
        ("4e8 cm⁴", "second moment of area", 4),
    ],
)
def test_known_values(text, quantity, value):
    assert parse(text, quantity) == pytest.approx(value, rel=1e-14)


@pytest.mark.parametrize(
    "value",
    [
        *("1,500 Pa", "1,5,0 Pa", "1.2.3 Pa", "1 5 Pa", "1/2 Pa", "10² Pa", "2-3 Pa", "½ Pa", "1e999 Pa", "1e305 GPa"),
        *("5 mPa", "5 Mbar", "5 mm", "5 psia", "Pa", "", "nan", True, None, math.inf, [1]),
        pytest.param(10**5000, id="huge"),
    ],
)
def test_doubtful_values_are_refused(value):
    with pytest.raises(InputError):
        parse(value, "pressure")


def test_a_unit_may_carry_a_positive_factor():
    assert [parse_unit(unit, "pressure") for unit in ("1025 Pa", "10⁵ Pa", "×0,5 bar")] == [1025, 1e5, 5e4]
    for unit in ("0 Pa", "-1 Pa", "1025", ""):
        with pytest.raises(InputError):
            parse_unit(unit, "pressure")


def test_no_two_units_of_a_quantity_differ_only_in_case():
    for quantity, units in UNITS.items():
        for name, size in units.items():
            assert parse_unit(name, quantity) == parse_unit(name.upper(), quantity) == size


@seeded
@given(st.integers(0, 99_999), st.text("0123456789", min_size=1, max_size=5))
def test_a_decimal_comma_is_never_dropped(whole, fraction):
    with suppress(InputError):
        assert parse(f"{whole},{fraction} m", "length") == float(f"{whole}.{fraction}")


@pytest.mark.slow
@seeded
@given(st.text() | st.lists(st.sampled_from([*"019.,-+eEd ^²'x", "10", "mm", "Pa", "000", "e308"])).map("".join))
def test_any_text_is_a_finite_quantity_or_refused(text):
    for reader in (parse, parse_unit):
        for quantity in ("length", "pressure"):
            with suppress(InputError):
                assert math.isfinite(reader(text, quantity))


@pytest.mark.parametrize("name", ["t220X10+90*14", " T 220 × 10 / 90 × 14 mm", "T\u00a0220x10,0 + 90x14"])
def test_spellings_of_a_profile(name):
    assert parse_profile(name) == parse_profile("T 220x10 + 90x14")


@pytest.mark.parametrize("name", ["T 220x10", "FB 10x160", "FB 1,200x12", "FB 0.16x0.012", "HP 60x59", "FB 99999x9"])
def test_profiles_that_make_no_section_are_refused(name):
    with pytest.raises(InputError):
        parse_profile(name)


SIZE = st.builds("{}{}".format, st.integers(0, 700), st.sampled_from(["", ".5", ",25", "000"]))
PROFILE = st.builds("{} {}x{}".format, st.sampled_from(["FB", "HP"]), SIZE, SIZE)
FLANGED = st.builds("{} {}x{} + {}x{}".format, st.sampled_from("TL"), SIZE, SIZE, SIZE, SIZE)


@seeded
@given(st.text() | PROFILE | FLANGED)
def test_any_text_is_a_sound_section_or_refused(name):
    with suppress(InputError):
        section = parse_profile(name)
        assert 0 < section.web_thickness < section.web_height <= 10
        assert section.flange_width == 0 or section.flange_width >= section.web_thickness
        assert section.flange_offset >= 0
