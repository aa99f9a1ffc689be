"""Clarkson's allowable pressure (DTMB 940, equations 4 and 5)."""

import numpy as np
from numpy.typing import ArrayLike

from hullslam._util.arrays import Array
from hullslam.formulas._arguments import checked, formula


@formula
def clarkson_pressure(
    span: ArrayLike, thickness: ArrayLike, yield_stress: ArrayLike, youngs_modulus: ArrayLike, *, square: bool = False
) -> Array:
    """The static pressure allowed on a clamped plate whose edges cannot pull in. It leaves a small set.

    It is 4.56 σ² / (E β^(4/3)) for a long plate of short side `span`, and 6.46 σ² / (E β^(4/3)) for a
    `square` one, with the slenderness β = span / thickness · √(σ / E). Other plates lie between the two.

    Args:
        span: The short side of the plate, in m.
        thickness: The thickness of the plate, in m.
        yield_stress: The yield stress, in Pa.
        youngs_modulus: Young's modulus, in Pa.
        square: Whether the plate is square. Otherwise it is long.

    Returns:
        The allowable pressure, in Pa.

    Example:
        ```python
        hullslam.formulas.clarkson_pressure(0.8, 0.012, 235e6, 206e9)
        ```
    """
    span, thickness, stress, modulus = checked(
        span=span, thickness=thickness, yield_stress=yield_stress, youngs_modulus=youngs_modulus
    )
    slenderness = span / thickness * np.sqrt(stress / modulus)
    return (6.46 if square else 4.56) * stress**2 / modulus / slenderness ** (4 / 3)
