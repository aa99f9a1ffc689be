"""Elastic buckling loads against CalculiX's *BUCKLE."""

import pytest

from buckling_references import REFERENCES, calculix_factor, our_factor
from calculix import needs_ccx

# These miss the target of 5 %. The validation page lists them, and this keeps its figures true.
MISSES = {"angle under pressure": 0.064, "grillage": -0.067, "double bottom": -0.097}


@pytest.mark.parametrize("name", [name for name in REFERENCES if name not in MISSES])
def test_the_load_is_within_five_per_cent_and_the_mode_has_its_name(name):
    reference = REFERENCES[name]
    assert our_factor(reference) == (pytest.approx(reference.factor, rel=0.05), reference.mode)


@pytest.mark.parametrize("name", MISSES)
def test_the_misses_are_as_the_manual_says(name):
    factor, _ = our_factor(REFERENCES[name])
    assert factor / REFERENCES[name].factor - 1 == pytest.approx(MISSES[name], abs=0.015)


@pytest.mark.parametrize("name", ["plating", "web", "tripping", "flat bar under pressure", "web in shear"])
def test_the_default_degrees_have_converged(name):
    assert our_factor(REFERENCES[name])[0] == pytest.approx(our_factor(REFERENCES[name], resolution=1.5)[0], rel=0.01)


@needs_ccx
@pytest.mark.slow
def test_calculix_gives_a_stored_factor_again(tmp_path):
    reference = REFERENCES["both loads"]
    assert calculix_factor(reference, reference.factor, tmp_path) == pytest.approx(reference.factor, rel=5e-3)
