"""A case's panel as the core reads it. A design is also the key under which a panel is solved once."""

from hullslam._backend.geometry import core_geometry
from hullslam._backend.panel import CoreWater, CoupledMethod, Dtmb1706Method, PanelDesign
from hullslam._case.case import Case
from hullslam._structure.panel import Panel, panel_geometry


def panel_design(case: Case, panel: Panel, primary_stress: float) -> PanelDesign:
    analysis, water = case.analysis, case.water
    coupled = analysis.model == "coupled"
    return PanelDesign(
        geometry=core_geometry(panel, panel_geometry(panel, case.material), elastic=True),
        method=CoupledMethod(analysis.resolution) if coupled else Dtmb1706Method(analysis.modes),
        water=CoreWater(water.density, water.sound_speed, water.radiation_damping, water.model == "piston")
        if panel.wet
        else None,
        emerges=not isinstance(panel.wet, bool),
        damping=analysis.damping_ratio,
        primary_stress=primary_stress if coupled else 0.0,
        measured_frequency=panel.edges.frequency,
        grid=analysis.grid,
    )
