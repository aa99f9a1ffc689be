"""What the criterion `buckling` costs, against the same run without it."""

import pytest

import hullslam
from cases import CROSSED, STIFFENED, case, pulse


@pytest.mark.parametrize("panel", [STIFFENED, CROSSED], ids=["longitudinals", "grillage"])
def test_buckling_against_a_plain_run(race, figure, panel):
    plain = case({**panel, "wet": True}, pulse(0.03, 5e4))
    both = plain | {"criterion": [{"kind": "von_mises"}, {"kind": "buckling"}]}
    (with_buckling, result), (without, _) = race(
        lambda: hullslam.run(both, threads=1), lambda: hullslam.run(plain, threads=1)
    )
    assert result.passed
    figure("with buckling over without", with_buckling / without)
