"""Lower bounds on the utilisation of designs that have not been run, from those that have.

Under a slam a stronger design can respond more, so no design is simply taken as better than another. Instead, each way
of failing has a range of exponents with which its utilisation can follow each measure of the scantlings. From one run,
the most favourable exponents give a lower bound for every other design. The tests check these bounds against every
design of seeded spaces.
"""

from collections.abc import Mapping

import numpy as np

from hullslam._util.arrays import Array

MEMBER_MEASURES = ("closeness", "modulus", "inertia", "shear area", "height", "web", "width", "flange", "offset")
"""The reciprocal of the spacing, three section properties, the profile's four sizes, and the offset of its flange."""
_MEMBERS = ("longitudinal", "frame")
MEASURES = ("thickness", *(f"{member} {measure}" for member in _MEMBERS for measure in MEMBER_MEASURES), "yield")
MARGIN = 0.03
"""A design is ruled out only if its bound exceeds 1 by this share, which covers the noise between meshes."""

Exponents = tuple[float, float, float]
"""The least, the usual and the greatest n, where the utilisation goes as a measure to the power of -n."""


def _both(**exponents: Exponents) -> dict[str, Exponents]:
    return {f"{member} {name.replace('_', ' ')}": each for member in _MEMBERS for name, each in exponents.items()}


def _with(*tables: dict[str, Exponents], **exponents: Exponents) -> dict[str, Exponents]:
    """The tables together, with exponents for the measures that are no member's."""
    return {name: each for table in (*tables, exponents) for name, each in table.items()}


def _member_modes(own: str, other: str) -> dict[str, dict[str, Exponents]]:
    common = {
        f"{own} closeness": (0.0, 0.9, 1.9),
        f"{own} offset": (-9.0, 0.0, 9.0),
        f"{other} inertia": (-0.5, 0.0, 0.9),
    }
    common = _with(common, _YIELD, thickness=(-0.6, 0.2, 1.5))
    return {
        f"{own} flange": common | {f"{own} modulus": (0.1, 0.9, 1.4)},
        f"{own} shear": common | {f"{own} shear area": (0.1, 0.9, 1.3), f"{own} inertia": (-0.3, 0.0, 0.4)},
        f"{own} web": common | {f"{own} modulus": (0.0, 0.6, 1.3), f"{own} shear area": (0.0, 0.3, 1.1)},
    }


_YIELD: dict[str, Exponents] = {"yield": (0.0, 1.0, 1.0)}
_PLATING = _with({"longitudinal closeness": (0.0, 1.7, 3.0)}, _YIELD, thickness=(0.0, 1.8, 3.2))
_STIFFENERS = _with({"longitudinal closeness": (-0.2, 0.9, 2.0)}, _YIELD, thickness=(-0.6, 0.2, 1.5))
# A profile's buckling follows each of its sizes, in either direction.
_SIZES = _both(height=(-3.0, 0.5, 2.5), web=(-0.5, 1.0, 3.6), width=(-1.5, 0.4, 3.0), flange=(-0.5, 0.3, 2.0))
_SHAPES = _SIZES | _both(offset=(-9.0, 0.0, 9.0))
_DENTED_MEMBERS = _both(modulus=(0.0, 0.7, 1.3), shear_area=(0.0, 0.2, 1.0), offset=(-2.0, 0.0, 2.0))
EXPONENTS: dict[str, dict[str, Exponents]] = {
    "plating": _both(inertia=(-0.3, 0.1, 0.7), offset=(-0.5, 0.0, 0.5)) | _PLATING,
    "plate bending": _both(inertia=(-0.2, 0.05, 0.6)) | _PLATING,
    **_member_modes("longitudinal", "frame"),
    **_member_modes("frame", "longitudinal"),
    "deflection": _with(
        _both(inertia=(-0.1, 0.4, 1.2), shear_area=(0.0, 0.0, 0.5), offset=(-1.5, 0.0, 1.0)),
        {"longitudinal closeness": (0.0, 2.0, 4.2)},
        thickness=(-0.2, 1.8, 3.6),
    ),
    "plating buckling": _both(modulus=(-0.3, 0.4, 1.4), web=(-0.2, 0.0, 0.8))
    | _PLATING
    | {"thickness": (0.0, 2.0, 3.6)},
    "web buckling": _SHAPES | _STIFFENERS,
    "tripping buckling": _SHAPES | _STIFFENERS,
    "panel buckling": _SHAPES | _PLATING,
    "steady buckling": _with(_SHAPES, {"longitudinal closeness": (-0.5, 2.0, 2.5)}, thickness=(-1.0, 2.0, 2.5)),
    "plating dent": _both(inertia=(-0.2, 0.0, 0.3)) | _PLATING,
    "stiffener dent": _DENTED_MEMBERS | _STIFFENERS,
    "dent": _DENTED_MEMBERS | _PLATING | {"thickness": (-0.3, 1.0, 3.2)},
}
"""By way of failing. A measure that is left out has no effect of its own."""
_TABLES = [
    np.array([exponents.get(measure, (0.0, 0.0, 0.0)) for measure in MEASURES], np.float32).T
    for exponents in EXPONENTS.values()
]
MODES = tuple(EXPONENTS)


def logarithms(demands: Mapping[str, float]) -> Array:
    """The logarithm of a run's utilisation in each of `MODES`. It is far below 0 where the run gave none."""
    return np.log([min(max(demands.get(mode, 0.0), 1e-30), 1e30) for mode in MODES])


_LEAST, _USUAL, _GREATEST = (np.array([table[k] for table in _TABLES]).T for k in range(3))


def lower_bounds(known: Array, changes: Array) -> Array:
    """The logarithm of the least utilisation of other designs, whose `MEASURES` differ by these logarithms."""
    bounds: Array = (known - np.maximum(changes, 0) @ _GREATEST - np.minimum(changes, 0) @ _LEAST).max(axis=-1)
    return bounds


def forecasts(known: Array, changes: Array) -> Array:
    """The likely logarithms of other designs' utilisations, by mode. They only guide the order of the runs."""
    likely: Array = known - changes @ _USUAL
    return likely
