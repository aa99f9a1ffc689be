"""The limits of the elastic panel model: snap-through of a curved panel, and panels that are very large."""

import logging
import math

import numpy as np

from hullslam._backend.job import FACES, PanelModel, Response
from hullslam._backend.panel import PanelDesign
from hullslam._backend.threads import current_control
from hullslam._structure.geometry import PanelGeometry

NEAR_SNAP_THROUGH = 0.5
"""From this share of the snap-through load on, linear theory understates the response."""
AT_SNAP_THROUGH = 0.85
"""The estimate of that share is this low when a pinned sinusoidal arch snaps, at the worst."""

# These two follow from the closed form of a pinned sinusoidal arch; see docs/theory/panel.md.
_LEAST_RISE = 2 / math.sqrt(12)
"""In thicknesses. A flatter arch has no limit point."""
_SNAP_DEFLECTION = 0.22
"""The linear deflection at the limit load of a shallow arch, over its rise."""

_MANY_FIELDS = 20
_LONG_SOLVE_UNKNOWNS = 100_000
"""A travelling pulse of a few milliseconds takes about a minute at this size, and a long pulse a few seconds."""


def snap_through_share(geometry: PanelGeometry, structure: PanelModel, response: Response) -> float:
    """Estimates the load over the load at which a curved panel snaps through. It is 0 for a flat panel.

    A deep arch buckles when its hoop compression reaches the buckling stress. A shallow one snaps earlier, when its
    deflection has taken away enough of its rise.
    """
    if geometry.radius is None:
        return 0.0
    thickness = geometry._least_thickness
    rise = 2 * abs(geometry.radius) * math.sin(geometry.breadth / geometry.radius / 4) ** 2
    if rise < _LEAST_RISE * thickness:
        return 0.0
    envelope, plating = response.envelope, response.faces == FACES.index("outer")
    deflection = envelope["w_max"][plating].max() if geometry.radius > 0 else -envelope["w_min"][plating].min()
    share = max(float(deflection) / (_SNAP_DEFLECTION * rise), 0.0)
    # The highest tenth is left out, since the corners concentrate the stress over too small an area to buckle.
    compression = float(np.quantile(-envelope["secondary_y"][plating], 0.9))
    # The buckling stress is solved only if it can matter. No panel is weaker than one simply supported strip.
    strip = math.pi**2 * geometry.material.youngs_modulus / 12 * (thickness / geometry.breadth) ** 2
    if compression > NEAR_SNAP_THROUGH * strip and (limit := structure.hoop_buckling_stress(current_control())):
        share = max(share, compression / limit)
    return share


def snap_through_message(share: float) -> str:
    return (
        f"the pressure on the convex side is about {share:.2f} of that at which the curved panel snaps through, and "
        "linear theory gives too little deflection and stress from half of it on; thicken the plating or add frames"
    )


def solve_panel(design: PanelDesign) -> PanelModel:
    """Builds a panel's model. If it may take minutes, this is logged first."""
    longitudinals, frames = design.geometry.stiffeners
    if (fields := (len(longitudinals) + 1) * (len(frames) + 1)) > _MANY_FIELDS or design.geometry.radius:
        outline = PanelModel.outline(design)
        if (unknowns := outline.unknowns * outline.classes) > _LONG_SOLVE_UNKNOWNS:
            logging.getLogger("hullslam").warning(
                f"hullslam: a panel of {fields:,} fields has {unknowns:,} unknowns, and may take minutes to solve, "
                "above all under a short pulse. To save time, split it at its girders or floors, or lower "
                "analysis.resolution."
            )
    return PanelModel(design, current_control())
