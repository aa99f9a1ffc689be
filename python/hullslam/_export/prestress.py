"""Steady primary stress, as the stress of a heated panel whose edges are held."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from hullslam._export.cards import row
from hullslam._export.edges import Edge
from hullslam._export.mesh import Mesh
from hullslam._structure.material import Material

_DEGREE = -1e6
"""The stress along x that one degree gives."""
UNHEATED = ("*INITIAL CONDITIONS,TYPE=TEMPERATURE", "EVERY_NODE,0")


def expansion(material: Material) -> list[str]:
    """Held still, such steel has stress along x and none across."""
    strain = -_DEGREE / material.youngs_modulus
    return ["*EXPANSION,TYPE=ORTHO", row(strain, -material.poisson * strain, -material.poisson * strain)]


def preload(mesh: Mesh, edges: Sequence[Edge], stress: float) -> list[str]:
    """The heating, and the forces of the hull beyond on the ends of members that are free to turn."""
    forces: dict[int, float] = defaultdict(float)
    for edge in (edge for edge in edges if edge.axis == 0 and not edge.clamped):
        for shell_part in (shell_part for shell_part in mesh.shell_parts[1:] if 0 in shell_part.runs):
            point = [edge.at, shell_part.lines[1][0], shell_part.lines[2][0]]
            along = 1 if len(shell_part.lines[1]) > 1 else 2
            for low, high in pairwise(shell_part.lines[along].tolist()):
                for point[along], share in ((low, 1 / 6), ((low + high) / 2, 2 / 3), (high, 1 / 6)):
                    force = edge.outward * stress * shell_part.thickness * (high - low) * share
                    forces[mesh.node([float(value) for value in point])] += force
    ends = ["*CLOAD", *(row(node, 1, force) for node, force in forces.items())] if forces else []
    return ["*TEMPERATURE", row("EVERY_NODE", stress / _DEGREE), *ends]
