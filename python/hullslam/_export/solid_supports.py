"""The supports of the nonlinear deck: its edges, its planes of symmetry and its primary stress."""

from collections.abc import Iterator, Sequence

import numpy as np

from hullslam._export.cards import row
from hullslam._export.edges import Edge
from hullslam._export.solids import SolidMesh


class SolidSupports:
    """Directions are numbered 0 along x, 1 along the girth and 2 inward. Nodes are given by their indices."""

    def __init__(self, mesh: SolidMesh, edges: Sequence[Edge], pull_in: bool) -> None:
        self._mesh = mesh
        self._held: set[tuple[int, int]] = set()
        self._tied: dict[tuple[int, int], list[tuple[int, float]]] = {}
        lattice = mesh.nodes[0]
        for axis in np.flatnonzero(mesh.mirrored).tolist():
            self._held |= {(node, axis) for node in np.flatnonzero(lattice[:, axis] == lattice[:, axis].max()).tolist()}
        for edge in edges:
            if edge.outward < 0 or not mesh.mirrored[edge.axis]:
                on_edge = lattice[:, edge.axis] == (0 if edge.outward < 0 else lattice[:, edge.axis].max())
                for column in np.unique(lattice[on_edge, 1 - edge.axis]):
                    self._support(
                        edge, np.flatnonzero(on_edge & (lattice[:, 1 - edge.axis] == column)).tolist(), pull_in
                    )
        if pull_in:
            # A sliding panel is pinned at its corners just enough to stop it from drifting and turning.
            fore = int(np.flatnonzero((lattice[:, 0] == lattice[:, 0].max()) & (lattice[:, 1] == 0))[0])
            self._held |= {(0, axis) for axis in (0, 1) if not mesh.mirrored[axis]}
            self._held |= set() if any(mesh.mirrored) else {(fore, 1)}

    def _support(self, edge: Edge, column: list[int], pull_in: bool) -> None:
        """Supports the nodes of an edge that lie above each other. The lowest is the first."""
        lowest, heights = column[0], self._mesh.places[column, 2]
        middle = column[int(np.abs(heights).argmin())]
        for node, height in zip(column, heights, strict=True):
            self._held.add((node, 2))
            for direction in (0, 1) if edge.clamped else (1 - edge.axis,):
                if not pull_in:
                    self._held.add((node, direction))
                elif node != lowest:
                    self._tied.setdefault((node, direction), [(lowest, 1.0)])
            if not (edge.clamped or pull_in) and node == middle:
                self._held.add((node, edge.axis))
            elif not (edge.clamped or pull_in) and heights[0] < height <= -1.0001 * heights[0]:
                # The plating's edge stays straight, so that no single line of nodes takes its whole pull.
                share = height / heights[0]
                self._tied.setdefault((node, edge.axis), [(lowest, share), (middle, 1 - share)])

    def _freedom(self, direction: int) -> int:
        """A curved panel's nodes have cylindrical axes: radial, around, and along x."""
        return 3 - direction if self._mesh.geometry.radius else direction + 1

    def equations(self) -> Iterator[str]:
        free = {key: terms for key, terms in self._tied.items() if key not in self._held}
        yield from ["*EQUATION"] * bool(free)
        for (node, direction), terms in free.items():
            weights = [(node, -1.0), *terms]
            yield row(len(weights))
            yield row(*(each for other, weight in weights for each in (other + 1, self._freedom(direction), weight)))

    def boundary(self, strain: float = 0.0) -> Iterator[str]:
        """Yields the held displacements, as those of a free panel that is stretched along x by `strain`."""
        geometry, places = self._mesh.geometry, self._mesh.places
        moves = (
            strain * (places - (geometry.length / 2, geometry.breadth / 2, 0)) * (1, *[-geometry.material.poisson] * 2)
        )
        if radius := geometry.radius:
            moves[:, 1], moves[:, 2] = 0, -geometry.material.poisson * strain * np.abs(radius - places[:, 2])
        yield "*BOUNDARY"
        for node, direction in sorted(self._held):
            yield row(node + 1, *[self._freedom(direction)] * 2, *([moves[node, direction]] if strain else []))

    def end_loads(self, stress: float) -> list[str]:
        """Returns the primary stress as a pressure on the panel's ends. It acts wherever they are free to move."""
        mesh, modulus = self._mesh, self._mesh.geometry.material.youngs_modulus
        faces = {0: "P6"} if mesh.mirrored[0] else {0: "P6", len(mesh.lines[0]) - 2: "P4"}
        loads = [
            row(number, faces[cell[0]], -stress * mesh.blocks[mesh.owners[*cell]].material.youngs_modulus / modulus)
            for number, cell in enumerate(mesh.cells.tolist(), 1)
            if cell[0] in faces
        ]
        return ["*DLOAD", *loads] if stress else []
