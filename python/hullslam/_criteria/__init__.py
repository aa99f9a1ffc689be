"""The built-in criteria, offered through the same hook as any plugin's."""

from hullslam._criteria import buckling, clarkson, elastic, impulse_set, membrane_rupture, permanent_set, strip, wheel
from hullslam._plugin_api.criterion import Criterion
from hullslam._plugin_api.hooks import hookimpl


@hookimpl
def hullslam_criteria() -> list[type[Criterion]]:
    return [
        elastic.VonMises,
        elastic.Deflection,
        buckling.Buckling,
        permanent_set.PermanentSet,
        membrane_rupture.MembraneRupture,
        impulse_set.ImpulseSet,
        clarkson.Clarkson,
        wheel.Wheel,
        strip.Strip,
    ]
