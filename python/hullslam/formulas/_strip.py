"""A strip of plating under pressure and a stress along its span (Klitchieff)."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from hullslam._util.arrays import Array
from hullslam._util.errors import InputError
from hullslam.formulas._arguments import checked, formula

Ends = Literal["clamped", "simple"]

# Below this u², the closed forms cancel and their series take over.
_SMALL = 1e-4


def _is_clamped(ends: Ends) -> bool:
    if not isinstance(ends, str) or ends not in ("clamped", "simple"):
        raise InputError(f'ends: {ends!r:.40} is not valid; give "clamped" or "simple"')
    return ends == "clamped"


@formula
def strip_buckling_stress(
    span: ArrayLike,
    thickness: ArrayLike,
    youngs_modulus: ArrayLike,
    poisson: ArrayLike = 0.3,
    *,
    ends: Ends = "clamped",
) -> Array:
    """The compression that buckles a strip: π² D / (a² h) between simple ends, and four times that if clamped.

    Args:
        span: The short side of the plate, in m.
        thickness: The thickness of the plate, in m.
        youngs_modulus: Young's modulus, in Pa.
        poisson: Poisson's ratio.
        ends: The supports of the strip: "clamped" or "simple".

    Returns:
        The size of the compression, in Pa.

    Example:
        ```python
        hullslam.formulas.strip_buckling_stress(0.8, 0.016, 206e9)
        ```
    """
    span, thickness, modulus, poisson = checked(
        span=span, thickness=thickness, youngs_modulus=youngs_modulus, poisson=poisson
    )
    return (4 if _is_clamped(ends) else 1) * np.pi**2 * modulus / (12 * (1 - poisson**2)) * (thickness / span) ** 2


def _share_of_buckling(name: str, stress: Array, buckling: Array) -> Array:
    if (buckled := stress <= -buckling).any():
        first = np.argmax(buckled)
        raise InputError(
            f"{name}: a compression of {-stress.flat[first] / 1e6:.4g} MPa is at or beyond the strip's buckling stress "
            f"of {buckling.flat[first] / 1e6:.4g} MPa; keep it below strip_buckling_stress"
        )
    return stress / buckling


@formula
def strip_factor(
    in_plane_stress: ArrayLike,
    span: ArrayLike,
    thickness: ArrayLike,
    youngs_modulus: ArrayLike,
    poisson: ArrayLike = 0.3,
    *,
    ends: Ends = "clamped",
) -> Array:
    """The factor K on a strip's greatest bending moment: below 1 in tension (positive), above 1 in compression.

    With u² = σ h a² / (4 D), it is 3 (u coth u − 1) / u² at clamped ends, and 2 (1 − sech u) / u² midway between
    simple ones. In compression u is imaginary.

    Args:
        in_plane_stress: The stress along the strip, in Pa. Tension is positive.
        span: The short side of the plate, in m.
        thickness: The thickness of the plate, in m.
        youngs_modulus: Young's modulus, in Pa.
        poisson: Poisson's ratio.
        ends: The supports of the strip: "clamped" or "simple".

    Returns:
        The factor K.

    Example:
        ```python
        hullslam.formulas.strip_factor(-100e6, 0.8, 0.016, 206e9)
        ```
    """
    stress, *strip = checked(
        in_plane_stress=in_plane_stress, span=span, thickness=thickness, youngs_modulus=youngs_modulus, poisson=poisson
    )
    share = _share_of_buckling("in_plane_stress", stress, strip_buckling_stress(*strip, ends=ends))
    u2 = share * (np.pi if ends == "clamped" else np.pi / 2) ** 2
    u = np.sqrt(np.abs(u2))
    if ends == "clamped":
        closed, series = 3 * (u / np.where(u2 > 0, np.tanh(u), np.tan(u)) - 1) / u2, 1 - u2 / 15 + 2 * u2**2 / 315
    else:
        closed, series = 2 * (1 - 1 / np.where(u2 > 0, np.cosh(u), np.cos(u))) / u2, 1 - 5 * u2 / 12 + 61 * u2**2 / 360
    return np.where(np.abs(u2) < _SMALL, series, closed)


@formula
def strip_in_plane_stress(
    pressure: ArrayLike,
    primary_stress: ArrayLike,
    span: ArrayLike,
    thickness: ArrayLike,
    youngs_modulus: ArrayLike,
    poisson: ArrayLike = 0.3,
    *,
    modulus_ratio: ArrayLike,
    ends: Ends = "clamped",
) -> Array:
    """The hull girder's `primary_stress` plus the tension that the strip's own bulging adds.

    This is the limit of Klitchieff's iteration of his equation 18.

    Args:
        pressure: The uniform pressure, in Pa.
        primary_stress: The hull girder's stress along the strip, in Pa. Tension is positive.
        span: The short side of the plate, in m.
        thickness: The thickness of the plate, in m.
        youngs_modulus: Young's modulus, in Pa.
        poisson: Poisson's ratio.
        modulus_ratio: The hull's section modulus without the bottom plating, over that with it. It is 0 if the strip's
            ends move freely, and 1 if they are held.
        ends: The supports of the strip: "clamped" or "simple".

    Returns:
        The stress along the strip, in Pa. Tension is positive.

    Example:
        ```python
        hullslam.formulas.strip_in_plane_stress(1e5, -100e6, 0.8, 0.016, 206e9, modulus_ratio=0.5)
        ```
    """
    pressure, primary, ratio, span, thickness, modulus, poisson = checked(
        pressure=pressure,
        primary_stress=primary_stress,
        modulus_ratio=modulus_ratio,
        span=span,
        thickness=thickness,
        youngs_modulus=youngs_modulus,
        poisson=poisson,
    )
    buckling = strip_buckling_stress(span, thickness, modulus, poisson, ends=ends)
    start = 1 + _share_of_buckling("primary_stress", primary, buckling)
    # The deflection over the thickness, with no stress in the plane.
    bulge = (1 if ends == "clamped" else 5) * (1 - poisson**2) / 32 * pressure / modulus * (span / thickness) ** 4
    stretch = (0.75 if ends == "clamped" else 3) * ratio * bulge**2
    # With y = 1 + stress / buckling, the equation is y = start + stretch / y²: a cubic with one real root.
    s = 1.5 * np.sqrt(3 * stretch / start**3)
    y = start * (1 + 4 / 3 * np.sinh(np.arcsinh(s) / 3) ** 2)
    return np.asarray(primary + buckling * stretch / y**2)


@formula
def strip_stress(
    pressure: ArrayLike,
    in_plane_stress: ArrayLike,
    span: ArrayLike,
    thickness: ArrayLike,
    youngs_modulus: ArrayLike,
    poisson: ArrayLike = 0.3,
    *,
    ends: Ends = "clamped",
) -> Array:
    """The greatest size of the stress in a strip: that in its plane, plus `strip_factor` times that of bending.

    Pressure alone gives p (a/h)² / 2 at clamped ends, and 3 p (a/h)² / 4 midway between simple ones. The in-plane
    stress is the primary stress, or more exactly `strip_in_plane_stress`.

    Args:
        pressure: The uniform pressure, in Pa.
        in_plane_stress: The stress along the strip, in Pa. Tension is positive.
        span: The short side of the plate, in m.
        thickness: The thickness of the plate, in m.
        youngs_modulus: Young's modulus, in Pa.
        poisson: Poisson's ratio.
        ends: The supports of the strip: "clamped" or "simple".

    Returns:
        The stress, in Pa.

    Example:
        ```python
        hullslam.formulas.strip_stress(1e5, -100e6, 0.8, 0.016, 206e9)
        ```
    """
    pressure, stress, span, thickness, modulus, poisson = checked(
        pressure=pressure,
        in_plane_stress=in_plane_stress,
        span=span,
        thickness=thickness,
        youngs_modulus=youngs_modulus,
        poisson=poisson,
    )
    factor = strip_factor(stress, span, thickness, modulus, poisson, ends=ends)
    return np.abs(stress) + factor * (0.5 if ends == "clamped" else 0.75) * np.abs(pressure) * (span / thickness) ** 2
