"""Steady primary stress, modelled as the stress in a heated panel whose edges are held."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from hullslam._export.cards import row
from hullslam._export.curvature import girth_per_width
from hullslam._export.edges import Edge
from hullslam._export.mesh import PLATING, Mesh
from hullslam._structure.material import Material

_STRESS_PER_DEGREE = -1e6
"""The stress along x that one degree gives in the plating."""
UNHEATED = ("*INITIAL CONDITIONS,TYPE=TEMPERATURE", "EVERY_NODE,0")


def heated_metal(metal: Material, plating: Material) -> list[str]:
    """Returns the cards of a metal that, heated and held still, has stress along x and none across.

    Every metal gets the strain of the plating. The elastic constants are isotropic but are written as orthotropic
    ones, because CalculiX 2.23 gives wrong answers for isotropic elasticity with orthotropic expansion.
    """
    modulus, poisson = metal.youngs_modulus, metal.poisson
    shear, strain = modulus / (2 + 2 * poisson), -_STRESS_PER_DEGREE / plating.youngs_modulus
    return [
        "*ELASTIC,TYPE=ENGINEERING CONSTANTS",
        row(modulus, modulus, modulus, poisson, poisson, poisson, shear, shear),
        row(shear, 0),
        "*EXPANSION,TYPE=ORTHO",
        row(strain, -poisson * strain, -poisson * strain),
    ]


def preload(mesh: Mesh, edges: Sequence[Edge], stress: float) -> list[str]:
    """Returns the heating, and the forces that the rest of the hull puts on the ends of members that can turn."""
    forces: dict[int, float] = defaultdict(float)
    strain = stress / mesh.geometry.material.youngs_modulus
    for edge in (edge for edge in edges if edge.axis == 0 and not edge.clamped):
        for part in (part for part in mesh.parts if part.role != PLATING and 0 in part.runs):
            point = [edge.at, part.lines[1][0], part.lines[2][0]]
            along = 1 if len(part.lines[1]) > 1 else 2
            line_force = edge.outward * strain * part.material.youngs_modulus * part.thickness
            line_force /= girth_per_width(mesh.geometry, point[2]) if along == 1 else 1
            for low, high in pairwise(part.lines[along].tolist()):
                for point[along], share in ((low, 1 / 6), ((low + high) / 2, 2 / 3), (high, 1 / 6)):
                    forces[mesh.node([float(value) for value in point])] += line_force * (high - low) * share
    ends = ["*CLOAD", *(row(node, 1, force) for node, force in forces.items())] if forces else []
    return ["*TEMPERATURE", row("EVERY_NODE", stress / _STRESS_PER_DEGREE), *ends]
