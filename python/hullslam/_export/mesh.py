"""A mesh of eight-node shells, in the panel's own coordinates: x, y along the girth, and z inward."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise, product

import numpy as np

from hullslam._export.cards import numbered_set, row
from hullslam._export.curvature import in_space
from hullslam._structure.geometry import PanelGeometry, Stiffener
from hullslam._structure.material import Material
from hullslam._util.arrays import Array

Point = tuple[float, float, float]
PLATING, INNER_BOTTOM = "PLATING", "INNER_BOTTOM"


@dataclass(frozen=True, eq=False)
class ShellPart:
    """A grid of elements of one thickness and metal, such as a strake, a web or a flange."""

    role: str
    """The name of its element set, as in LONG_WEB. Parts of another thickness or metal get a number after it."""
    thickness: float
    material: Material
    lines: tuple[Array, ...]
    """Its mesh lines along x, y and z. One of the three axes has a single line."""
    runs: tuple[int, ...]
    """The axes along which it reaches from edge to edge of the panel."""
    member: Stiffener | None = None
    is_strake: bool = False
    """Whether it is a strake of the plating, or the spring that continues one."""

    @property
    def cells(self) -> int:
        return int(np.prod([max(len(lines) - 1, 1) for lines in self.lines]))

    @cached_property
    def normal(self) -> int:
        return [len(lines) for lines in self.lines].index(1)

    def reaches(self, axis: int, at: float) -> bool:
        """Whether the part ends on the panel's edge that lies at this coordinate."""
        is_skin = self.role in (PLATING, INNER_BOTTOM)
        return (is_skin or axis in self.runs) and bool(np.isclose(self.lines[axis][[0, -1]], at, 0, 1e-9).any())

    def element_points(self) -> Iterator[list[Point]]:
        """Yields each element's corners and then its mid-sides, anticlockwise from its first axis to its second."""
        first, second = (axis for axis in range(3) if axis != self.normal)
        point = [float(lines[0]) for lines in self.lines]
        for (a, b), (c, d) in product(pairwise(self.lines[first].tolist()), pairwise(self.lines[second].tolist())):
            m, n, points = (a + b) / 2, (c + d) / 2, []
            for point[first], point[second] in ((a, c), (b, c), (b, d), (a, d), (m, c), (b, n), (m, d), (a, n)):
                points.append((point[0], point[1], point[2]))
            yield points


def _key(point: Sequence[float]) -> Point:
    return round(point[0], 8) + 0.0, round(point[1], 8) + 0.0, round(point[2], 8) + 0.0


@dataclass
class ElementSet:
    part: ShellPart
    """The first of the parts in the set, which all have one thickness and metal."""
    elements: list[tuple[int, ...]] = field(default_factory=list)
    """Each element's number, and then its nodes."""


@dataclass
class Mesh:
    geometry: PanelGeometry
    plan: tuple[Array, Array]
    """The mesh lines of the plating along x and along y."""
    blends_seams: bool = False
    """Whether the strakes' thickness is given at the nodes."""
    parts: list[ShellPart] = field(default_factory=list)
    nodes: dict[Point, int] = field(default_factory=dict)
    sets: dict[str, ElementSet] = field(default_factory=dict)
    _names: dict[str, dict[tuple[float, Material], str]] = field(default_factory=dict)
    _strakes: list[list[int]] = field(default_factory=list)
    _taken: set[frozenset[int]] = field(default_factory=set)
    _corners: dict[tuple[int, int], dict[int, int]] = field(default_factory=dict)

    @property
    def elements(self) -> int:
        return len(self._taken)

    @property
    def plating(self) -> list[int]:
        """The numbers of the plating's elements, in order of x and then y."""
        grids = [np.reshape(numbers, (len(self.plan[0]) - 1, -1)) for numbers in self._strakes]
        return list(np.hstack(grids).ravel().tolist())

    def node(self, point: Sequence[float]) -> int:
        return self.nodes[_key(point)]

    def corners(self, node: int, part: ShellPart) -> dict[int, int]:
        """Returns the elements in the part's plane that have a corner at the node, each with that corner's index."""
        return self._corners[node, part.normal]

    def _set_name(self, part: ShellPart) -> str:
        names = self._names.setdefault(part.role, {})
        is_numbered = bool(names) or (part.role == PLATING and len(self.geometry.strakes) > 1)
        return names.setdefault((part.thickness, part.material), part.role + f"_{len(names) + 1}" * is_numbered)

    def add(self, part: ShellPart) -> str:
        """Adds a part's elements, and returns the name of their set."""
        self.parts.append(part)
        name, first = self._set_name(part), self.elements + 1
        for points in part.element_points():
            nodes = [self.nodes.setdefault(_key(point), len(self.nodes) + 1) for point in points]
            # Flanges at one height share their elements where they cross.
            if frozenset(nodes) not in self._taken:
                self._taken.add(frozenset(nodes))
                self.sets.setdefault(name, ElementSet(part)).elements.append((self.elements, *nodes))
                for corner, node in enumerate(nodes[:4]):
                    self._corners.setdefault((node, part.normal), {})[self.elements] = corner
        if part.role == PLATING:
            self._strakes.append(list(range(first, self.elements + 1)))
        return name


def mesh_cards(mesh: Mesh) -> Iterator[str]:
    x, y, z = np.array(list(mesh.nodes)).T
    points = np.column_stack([x, *in_space(mesh.geometry, y, z)]).round(12) + 0.0
    yield "*NODE,NSET=EVERY_NODE"
    yield from (row(number, *point) for number, point in enumerate(points.tolist(), 1))
    for name, element_set in mesh.sets.items():
        yield f"*ELEMENT,TYPE=S8R,ELSET={name}"
        yield from (row(*element) for element in element_set.elements)
    if PLATING not in mesh.sets:
        yield from numbered_set("ELSET", PLATING, mesh.plating)
