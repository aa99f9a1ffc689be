"""The dent from an impulse, by Greenspon's energy method (DTMB 1706, appendix G)."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hullslam._backend.formulas import EnergyMembers, EnergyProblems
from hullslam._util.arrays import Array
from hullslam._util.errors import InputError
from hullslam.formulas._arguments import checked, formula

_MEMBERS = ("count", "area", "inertia")


def _parts(name: str, given: Any, parts: tuple[str, ...]) -> dict[str, Any]:
    if not isinstance(given, list | tuple) or len(given) != len(parts):
        raise InputError(f"{name}: {given!r:.40} is not valid; give ({', '.join(parts)})")
    return {f"{name}.{part}": value for part, value in zip(parts, given, strict=True)}


@formula
def impulse_set(
    impulse: ArrayLike,
    length: ArrayLike,
    breadth: ArrayLike,
    thickness: ArrayLike,
    yield_stress: ArrayLike,
    mass: ArrayLike,
) -> Array:
    """The dent that an impulse per area leaves in a rigid-plastic membrane: the closed form of `energy_set`.

    It is I / √(σ h μ π² (1/a² + 1/b²) / (2√3)), where μ is the `mass` per area.

    Args:
        impulse: The impulse per area, in Pa s. Where it is uneven, give its root mean square over the plate.
        length: The side along x, in m.
        breadth: The side along y, in m.
        thickness: The thickness of the plate, in m.
        yield_stress: The yield stress, in Pa.
        mass: The mass per area of all that moves, in kg/m².

    Returns:
        The depth of the dent, in m.

    Example:
        ```python
        hullslam.formulas.impulse_set(2000, 2.4, 0.8, 0.012, 235e6, mass=94.2)
        ```
    """
    impulse, a, b, thickness, stress, mass = checked(
        impulse=impulse, length=length, breadth=breadth, thickness=thickness, yield_stress=yield_stress, mass=mass
    )
    stiffness = stress * thickness * np.pi**2 * (1 / a**2 + 1 / b**2) / (2 * np.sqrt(3))
    return np.asarray(np.abs(impulse) / np.sqrt(stiffness * mass))


@formula
def energy_set(
    impulse: ArrayLike,
    length: ArrayLike,
    breadth: ArrayLike,
    thickness: ArrayLike,
    yield_stress: ArrayLike,
    mass: ArrayLike,
    youngs_modulus: ArrayLike,
    *,
    tangent_modulus: ArrayLike = 0.0,
    longitudinals: Sequence[ArrayLike] = (0, 0.0, 0.0),
    frames: Sequence[ArrayLike] = (0, 0.0, 0.0),
    inner_bottom: Sequence[ArrayLike] = (0.0, 0.0),
    neutral_axis: Sequence[ArrayLike] = (0.0, 0.0),
) -> Array:
    """The depth of a half-sine dent whose work of bending and stretching equals an impulse's kinetic energy.

    The metal is elastic, then hardens linearly. Spring-back is not taken off.

    Args:
        impulse: The impulse per area, in Pa s. Where it is uneven, give its root mean square over the plate.
        length: The side along x, in m.
        breadth: The side along y, in m.
        thickness: The thickness of the plate, in m.
        yield_stress: The yield stress, in Pa.
        mass: The mass per area of all that moves, in kg/m².
        youngs_modulus: Young's modulus, in Pa.
        tangent_modulus: The slope of stress against strain past yield, in Pa.
        longitudinals: The count, the area and the second moment of area (about its own centroid) of evenly spaced
            members along `length`.
        frames: The same for members along `breadth`.
        inner_bottom: The height and the thickness of a second skin.
        neutral_axis: The heights about which the skins bend along x and along y. All heights are measured from the
            plating's mid-surface.

    Returns:
        The depth of the dent, in m.

    Example:
        ```python
        hullslam.formulas.energy_set(2000, 2.4, 0.8, 0.012, 235e6, mass=94.2, youngs_modulus=206e9)
        ```
    """
    given = dict(
        impulse=impulse,
        mass=mass,
        thickness=thickness,
        length=length,
        breadth=breadth,
        **_parts("inner_bottom", inner_bottom, ("height", "thickness")),
        **_parts("neutral_axis", neutral_axis, ("x", "y")),
        youngs_modulus=youngs_modulus,
        yield_stress=yield_stress,
        tangent_modulus=tangent_modulus,
        **_parts("longitudinals", longitudinals, _MEMBERS),
        **_parts("frames", frames, _MEMBERS),
    )
    arrays = checked(**given)
    flat = {name: np.ravel(array) for name, array in zip(given, arrays, strict=True)}
    if (flat["tangent_modulus"] > flat["youngs_modulus"]).any():
        raise InputError("tangent_modulus: it is above youngs_modulus; lower it")
    problems = EnergyProblems(
        energy=flat["impulse"] ** 2 / (2 * flat["mass"]),
        length=flat["length"],
        breadth=flat["breadth"],
        thickness=flat["thickness"],
        inner_height=flat["inner_bottom.height"],
        inner_thickness=flat["inner_bottom.thickness"],
        neutral_axis_x=flat["neutral_axis.x"],
        neutral_axis_y=flat["neutral_axis.y"],
        youngs_modulus=flat["youngs_modulus"],
        yield_stress=flat["yield_stress"],
        tangent_modulus=flat["tangent_modulus"],
        longitudinals=EnergyMembers(**{part: flat[f"longitudinals.{part}"] for part in _MEMBERS}),
        frames=EnergyMembers(**{part: flat[f"frames.{part}"] for part in _MEMBERS}),
    )
    return problems.depths().reshape(arrays[0].shape)
