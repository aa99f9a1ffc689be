"""The built-in loads, offered through the same hook as any plugin's."""

from hullslam._loads.kinds import impact, polynomial, pulses, table, water_entry
from hullslam._plugin_api.hooks import hookimpl
from hullslam._plugin_api.load import Load


@hookimpl
def hullslam_load_models() -> list[type[Load]]:
    return [
        pulses.Static,
        polynomial.Polynomial,
        pulses.Exponential,
        pulses.HalfSine,
        pulses.Rectangular,
        pulses.Triangular,
        pulses.Ramp,
        table.Table,
        impact.Impact,
        water_entry.WaterEntry,
    ]
