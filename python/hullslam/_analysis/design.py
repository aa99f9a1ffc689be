"""A panel and the girder as the core reads them. The text is also the key under which each is solved once."""

import json
from dataclasses import asdict
from typing import Any

from hullslam._case.case import Case
from hullslam._structure.girder import Girder
from hullslam._structure.panel import Panel, Restraint, Stiffeners


def _compliance(edge: Restraint) -> float | None:
    return {"clamped": 0.0, "simple": None}[edge] if isinstance(edge, str) else edge


def _members(members: Stiffeners) -> dict[str, Any]:
    return {"count": members.count, "section": members.section and asdict(members.section)}


def panel_design(case: Case, panel: Panel, primary_stress: float) -> str:
    analysis, material, edges = case.analysis, panel.material or case.material, panel.edges
    coupled = analysis.model == "coupled"
    water = {**dict(case.water), "piston": case.water.model == "piston"}
    scantlings = {
        "size": (panel.length, panel.breadth),
        "thickness": panel.net_thickness,
        "material": {key: getattr(material, key) for key in ("youngs_modulus", "poisson", "density")},
        "stiffeners": (_members(panel.longitudinals), _members(panel.frames)),
        "inner_bottom": panel.inner_bottom and dict(panel.inner_bottom),
        "rigidities": panel.rigidities and dict(panel.rigidities),
        "compliances": [
            list(map(_compliance, pair)) for pair in ((edges.aft, edges.fore), (edges.starboard, edges.port))
        ],
    }
    return json.dumps(
        {
            "scantlings": scantlings,
            "method": {analysis.model: {"resolution": analysis.resolution} if coupled else {"modes": analysis.modes}},
            "water": water if panel.wet else None,
            "emerges": not isinstance(panel.wet, bool),
            "damping": analysis.damping_ratio,
            "primary_stress": primary_stress if coupled else 0.0,
            "measured_frequency": edges.frequency,
            "grid": analysis.grid,
        }
    )


def girder_design(case: Case, girder: Girder) -> str:
    columns = {name: values.tolist() for name, values in girder.columns.items()}
    elastic = {"youngs_modulus": case.material.youngs_modulus, "poisson": case.material.poisson}
    return json.dumps(columns | elastic | {"water_density": case.water.density, "damping": girder.damping})
