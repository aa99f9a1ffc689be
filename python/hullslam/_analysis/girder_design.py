"""The hull girder of a case, in the form that the core takes."""

from hullslam._backend.girder import GirderDesign
from hullslam._case.case import Case
from hullslam._structure.girder import Girder

# These columns give the panels' primary stress, and play no part in the girder's vibration.
_FOR_STRESS = ("neutral_axis", "static_moment")


def girder_design(case: Case, girder: Girder) -> GirderDesign:
    return GirderDesign(
        **{name: tuple(values.tolist()) for name, values in girder.columns.items() if name not in _FOR_STRESS},
        youngs_modulus=case.material.youngs_modulus,
        poisson=case.material.poisson,
        water_density=case.water.density,
        damping=girder.damping,
    )
