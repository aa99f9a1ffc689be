"""A curved panel near snap-through gets a warning, and one that may have reached it cannot pass."""

import json

import pytest

from cases import STATIC, codes, run

ARCH = {"length": 6.0, "breadth": 1.0, "thickness": 0.006, "radius": 6.0, "wet": False, "edges": "simple"}
ANY_DEFLECTION = [{"kind": "deflection", "limit": 1.0}]


@pytest.mark.parametrize(("pressure", "warns", "passes"), [(1e3, False, True), (1e5, True, False), (-1e5, False, True)])
def test_pressure_on_the_convex_side_alone_can_fail_it(pressure, warns, passes):
    result = run(ARCH, STATIC | {"pressure": pressure}, criterion=ANY_DEFLECTION)
    assert ("snap_through" in codes(result), result.passed) == (warns, passes)
    assert passes or {"failure", "unreliable_value"} <= json.loads(result.checks["details"][0]).keys()
