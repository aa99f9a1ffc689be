"""The field solver for one clamped plate under a uniform pressure, which the hand criteria compare with."""

from hullslam._backend.plastic import Dent
from hullslam._backend.plastic import FieldPlate as FieldPlate
from hullslam._structure.material import Material


def static_set(
    length: float,
    breadth: float,
    thickness: float,
    material: Material,
    pressure: float,
    *,
    pull_in: bool = False,
    primary_stress: float = 0.0,
) -> Dent:
    """Returns the dent that a uniform static pressure leaves in a clamped field."""
    plate = FieldPlate(
        (length, breadth),
        thickness,
        material,
        pull_in=pull_in,
        primary_stress=primary_stress,
        resting_stress=primary_stress,
    )
    return plate.dent(plate.uniform(pressure))
