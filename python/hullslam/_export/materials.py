"""The metals of a deck, and the thickness and metal of each set of shells."""

from collections.abc import Iterator

from hullslam._export.cards import comment, row
from hullslam._export.mesh import Mesh
from hullslam._export.prestress import heated_metal
from hullslam._export.seams import section_cards
from hullslam._structure.material import Material

PLATING_METAL = "STEEL"


def _constants(material: Material) -> tuple[float, float, float]:
    return material.youngs_modulus, material.poisson, material.density


def material_cards(mesh: Mesh, is_stressed: bool) -> Iterator[str]:
    """Grades with the same stiffness and density are one material, since the deck is elastic."""
    metals = {_constants(part.material): part.material for part in mesh.parts}
    names = {constants: f"METAL_{k}" if k > 1 else PLATING_METAL for k, constants in enumerate(metals, 1)}
    if is_stressed:
        yield from comment("Primary stress: each degree of heat compresses the plating by 1 MPa, along x alone")
    for constants, metal in metals.items():
        density = "*DENSITY", row(metal.density)
        yield from (f"*MATERIAL,NAME={names[constants]}", "*ELASTIC", row(*constants[:2]), *density)
        if is_stressed:
            heated = heated_metal(metal, mesh.geometry.material)
            yield from (f"*MATERIAL,NAME=HEATED_{names[constants]}", *heated, *density)
    for name, element_set in mesh.sets.items():
        part = element_set.part
        metal_name = "HEATED_" * (is_stressed and 0 in part.runs) + names[_constants(part.material)]
        yield from section_cards(name, metal_name, part.thickness, mesh)
