"""Eight-node shells on the mid-surfaces of plating, webs and flanges, in the panel's own coordinates."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise, product

import numpy as np

from hullslam._export.cards import row
from hullslam._export.lines import graded, halved
from hullslam._structure.panel import Panel
from hullslam._structure.profile import Section
from hullslam._util import limits
from hullslam._util.arrays import Array
from hullslam._util.errors import InputError

Point = tuple[float, float, float]
_FAMILIES = ("longitudinals", "frames")
_PREFIXES = ("LONG", "FRAME")


@dataclass(frozen=True)
class ShellPart:
    """A flat grid of elements: its lines along x, y and z, of which one axis has a single line."""

    part: str
    thickness: float
    lines: tuple[Array, ...]
    runs: tuple[int, ...]
    """The axes along which it reaches from edge to edge."""

    @property
    def cells(self) -> int:
        return int(np.prod([max(len(lines) - 1, 1) for lines in self.lines]))

    @cached_property
    def normal(self) -> int:
        return [len(lines) for lines in self.lines].index(1)

    def rings(self) -> Iterator[list[Point]]:
        """Each element's corners and then its mid-sides, anticlockwise from the first of its axes to the second."""
        first, second = (axis for axis in range(3) if axis != self.normal)
        point = [float(lines[0]) for lines in self.lines]
        for (a, b), (c, d) in product(pairwise(self.lines[first].tolist()), pairwise(self.lines[second].tolist())):
            m, n, ring = (a + b) / 2, (c + d) / 2, []
            for point[first], point[second] in ((a, c), (b, c), (b, d), (a, d), (m, c), (b, n), (m, d), (a, n)):
                ring.append((point[0], point[1], point[2]))
            yield ring


def _key(point: Sequence[float]) -> Point:
    return round(point[0], 8) + 0.0, round(point[1], 8) + 0.0, round(point[2], 8) + 0.0


@dataclass
class Mesh:
    shell_parts: list[ShellPart] = field(default_factory=list)
    nodes: dict[Point, int] = field(default_factory=dict)
    parts: dict[str, list[tuple[int, ...]]] = field(default_factory=dict)
    """Each element's number and nodes. The plating's come first, by x and then y."""
    _taken: set[frozenset[int]] = field(default_factory=set)
    _corners: dict[tuple[int, int], dict[int, int]] = field(default_factory=dict)

    @property
    def elements(self) -> int:
        return len(self._taken)

    def node(self, point: Sequence[float]) -> int:
        return self.nodes[_key(point)]

    def corners(self, node: int, shell_part: ShellPart) -> dict[int, int]:
        """The elements in the sheet's plane that have a corner at the node, each with that corner's index."""
        return self._corners[node, shell_part.normal]

    def add(self, shell_part: ShellPart) -> None:
        self.shell_parts.append(shell_part)
        for ring in shell_part.rings():
            nodes = [self.nodes.setdefault(_key(point), len(self.nodes) + 1) for point in ring]
            # Flanges of one height share the steel where they cross.
            if frozenset(nodes) not in self._taken:
                self._taken.add(frozenset(nodes))
                self.parts.setdefault(shell_part.part, []).append((self.elements, *nodes))
                for corner, node in enumerate(nodes[:4]):
                    self._corners.setdefault((node, shell_part.normal), {})[self.elements] = corner


def sections(panel: Panel) -> tuple[Section | None, Section | None]:
    return panel.longitudinals.section, panel.frames.section


def members(panel: Panel, axis: int) -> Array:
    """Where the stiffeners that run along an axis lie on the other."""
    size, count = ((panel.breadth, panel.longitudinals.count), (panel.length, panel.frames.count))[axis]
    return np.linspace(0, size, count + 2)[1:-1]


def _depths(panel: Panel) -> dict[int, float]:
    """From the plating's mid-surface to the top of each family's webs."""
    if panel.rigidities:
        raise InputError("rigidities say nothing of the steel that shells would model; give the profiles instead")
    depths = {
        axis: panel.net_thickness / 2 + section.web_height + section.flange_thickness / 2
        for axis, section in enumerate(sections(panel))
        if section
    }
    if panel.inner_bottom:
        return _between_skins(panel, panel.inner_bottom.height, depths)
    if len(depths) == 2 and abs(depths[0] - depths[1]) < 0.01 * depths[0]:
        return dict.fromkeys(depths, (depths[0] + depths[1]) / 2)
    return depths


def _between_skins(panel: Panel, height: float, depths: dict[int, float]) -> dict[int, float]:
    remedy = f'give a flat bar as high as the double bottom, as in "FB {height * 1e3:.0f}x12"'
    for axis, (name, section) in enumerate(zip(_FAMILIES, sections(panel), strict=True)):
        if getattr(panel, name).count and not section:
            raise InputError(f"shells need the webs of the {name}, which have no profile; {remedy}")
        if section and depths[axis] > 0.9 * height:
            if section.flange_width or depths[axis] > 1.1 * height:
                raise InputError(f"the {name} run into the inner bottom; {remedy}")
            depths[axis] = height
    if height not in depths.values():
        raise InputError(f"no web joins the inner bottom to the plating; for longitudinals or frames, {remedy}")
    return depths


def _flange_lines(section: Section) -> Array:
    """From the web's mid-surface. An angle's heel is the top of its web."""
    toe = section.flange_offset + section.flange_width / 2
    heel = section.flange_offset - section.flange_width / 2
    return np.array([0, toe / 2, toe] if section.flange_offset else [heel, 0, toe])


def _shell_parts(panel: Panel, halvings: int, wanted: Sequence[Sequence[float]]) -> Iterator[ShellPart]:
    depths, size, short = _depths(panel), (panel.length, panel.breadth), min(panel.field_size)
    bays = (panel.frames.count + 1, panel.longitudinals.count + 1)
    places = [members(panel, axis) for axis in range(2)]
    flanges = {axis: _flange_lines(s) for axis, s in enumerate(sections(panel)) if s and s.flange_width}
    level = len(flanges) == 2 and depths[0] == depths[1]
    edges = [(places[1 - axis][:, None] + flanges[1 - axis]).ravel() if level else () for axis in range(2)]
    finer = halvings + (not depths)
    plan = [graded(size[axis], bays[axis], short, finer, [*edges[axis], *wanted[axis]]) for axis in range(2)]
    yield ShellPart("PLATING", panel.net_thickness, (*plan, np.zeros(1)), (0, 1))
    if panel.inner_bottom:
        yield ShellPart(
            "INNER_BOTTOM", panel.inner_bottom.thickness, (*plan, np.array([panel.inner_bottom.height])), (0, 1)
        )
    levels = np.array(sorted({0.0, *depths.values()}))
    for axis, section in enumerate(sections(panel)):
        if not section:
            continue
        heights = halved(levels[levels <= depths[axis]], halvings + 1)
        for place in places[axis]:
            parts = [("WEB", section.web_thickness, np.array([place]), heights)]
            if axis in flanges:
                across = place + flanges[axis]
                if level:
                    lines = plan[1 - axis]
                    ends = np.abs(lines - across[[0, -1], None]).argmin(axis=1)
                    across = lines[ends[0] : ends[1] + 1] if ends[1] > ends[0] else across
                parts.append(("FLANGE", section.flange_thickness, across, heights[-1:]))
            for name, thickness, across, up in parts:
                flat = (plan[0], across) if axis == 0 else (across, plan[1])
                yield ShellPart(f"{_PREFIXES[axis]}_{name}", thickness, (*flat, up), (axis,))


def shell_mesh(panel: Panel, halvings: int, wanted: Sequence[Sequence[float]] = ((), ())) -> Mesh:
    """With lines at the `wanted` x and y. Each halving gives four times the elements."""
    shell_parts, mesh = list(_shell_parts(panel, halvings, wanted)), Mesh()
    if (count := sum(shell_part.cells for shell_part in shell_parts)) > limits.SHELLS:
        raise InputError(
            f"its deck would have {count:,} shells, over the limit of {limits.SHELLS:,}; "
            "split the panel, or give it fewer probes and load regions, each of which adds mesh lines"
        )
    for shell_part in shell_parts:
        mesh.add(shell_part)
    return mesh


def mesh_cards(mesh: Mesh) -> Iterator[str]:
    yield "*NODE,NSET=EVERY_NODE"
    yield from (row(number, *point) for point, number in mesh.nodes.items())
    for part, elements in mesh.parts.items():
        yield f"*ELEMENT,TYPE=S8R,ELSET={part}"
        yield from (row(*element) for element in elements)
