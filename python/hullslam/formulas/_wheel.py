"""A moving wheel as the uniform pressure that leaves the same set (Konieczny, after Hughes)."""

import numpy as np
from numpy.typing import ArrayLike

from hullslam._util.arrays import Array
from hullslam.formulas._arguments import checked, formula


@formula
def wheel_factor(concentration: ArrayLike) -> Array:
    """Hughes' factor r = 0.88 / (0.44 + λ²).

    Args:
        concentration: λ, the square root of the footprint's area over the plate's short side.

    Returns:
        The factor r.

    Example:
        ```python
        hullslam.formulas.wheel_factor(0.6)
        ```
    """
    (concentration,) = checked(concentration=concentration)
    return 0.88 / (0.44 + concentration**2)


@formula
def wheel_pressure(load: ArrayLike, span: ArrayLike, footprint_area: ArrayLike = 0.0) -> Array:
    """The equivalent uniform pressure r P / s² of a wheel's `load` P on a plate of short side `span`.

    The footprint's shape does not matter. If its area is unknown, give the load over the tyre pressure.

    Args:
        load: The force on the wheel, in N.
        span: The short side of the plate, in m.
        footprint_area: The area of the footprint, in m². Default: a point load, which is the worst.

    Returns:
        The pressure, in Pa.

    Example:
        ```python
        hullslam.formulas.wheel_pressure(140e3, 0.7, footprint_area=0.2)
        ```
    """
    load, span, area = checked(load=load, span=span, footprint_area=footprint_area)
    return wheel_factor(np.sqrt(area) / span) * load / span**2


@formula
def wheel_thickness(
    equivalent_pressure: ArrayLike, length: ArrayLike, breadth: ArrayLike, permissible_stress: ArrayLike
) -> Array:
    """The thickness that a `wheel_pressure` needs: 0.569 s (1 − 0.27 s/l)² √(p / σ), with s and l the two sides.

    The permissible stress is a rule's nominal figure, above yield: for mild steel, 320 MPa at sea and 370 MPa in port.

    Args:
        equivalent_pressure: The pressure that `wheel_pressure` gives, in Pa.
        length: The side along x, in m.
        breadth: The side along y, in m.
        permissible_stress: A rule's nominal stress, in Pa.

    Returns:
        The thickness, in m.

    Example:
        ```python
        hullslam.formulas.wheel_thickness(300e3, 1.75, 0.7, 370e6)
        ```
    """
    pressure, length, breadth, stress = checked(
        equivalent_pressure=equivalent_pressure, length=length, breadth=breadth, permissible_stress=permissible_stress
    )
    short, long = np.minimum(length, breadth), np.maximum(length, breadth)
    # Equation 9 gives millimetres from metres, kilopascals and megapascals.
    return 18e-3 * short * (1 - 0.27 * short / long) ** 2 * np.sqrt(1e3 * pressure / stress)
