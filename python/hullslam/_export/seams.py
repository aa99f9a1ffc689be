"""Seams between strakes that CalculiX can follow through a modal response of a curved panel.

CalculiX joins shells of different thickness by a rigid knot. On an inclined surface it adds an equation to that knot,
and *MODAL DYNAMIC then crashes in versions 2.20 and 2.23. A thickness that is given at the nodes needs no knot.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from statistics import fmean

from hullslam._export.cards import comment, row
from hullslam._export.mesh import Mesh


def section_cards(name: str, material: str, thickness: float, mesh: Mesh) -> list[str]:
    """Returns the cards that give a set of shells its material and thickness."""
    nodal = ",NODAL THICKNESS" if _is_blended(mesh, name) else ""
    return [f"*SHELL SECTION,ELSET={name},MATERIAL={material}{nodal}", row(thickness)]


def _is_blended(mesh: Mesh, name: str) -> bool:
    return mesh.blends_seams and mesh.sets[name].part.is_strake


def _thicknesses(mesh: Mesh, names: Iterable[str]) -> dict[int, set[float]]:
    found = defaultdict(set)
    for element_set in (mesh.sets[name] for name in names):
        for _, *nodes in element_set.elements:
            for node in nodes:
                found[node].add(element_set.part.thickness)
    return found


def nodal_thicknesses(mesh: Mesh) -> Iterator[str]:
    if found := _thicknesses(mesh, (name for name in mesh.sets if _is_blended(mesh, name))):
        yield from comment("A node on a seam has the mean thickness of its two strakes")
        yield from ("*NODAL THICKNESS", *(row(node, fmean(both)) for node, both in found.items()))
