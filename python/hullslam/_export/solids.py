"""A panel as twenty-node bricks on a rectangular grid, for the nonlinear deck.

CalculiX gives a shell only two points through its thickness, which is too few for a plastic hinge.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from hullslam._export.curvature import girth_per_width
from hullslam._structure.geometry import PanelGeometry
from hullslam._structure.material import Material
from hullslam._util.arrays import Array
from hullslam._util.errors import InputError

MAX_BRICKS = 200_000
_MAX_GRID = 20_000_000
# Lines that are closer than this, in metres, are one line.
_SAME = 5e-5
_CORNERS, _SIDES = [(0, 0), (2, 0), (2, 2), (0, 2)], [(1, 0), (2, 1), (1, 2), (0, 1)]
_RINGS = [(_CORNERS, 0), (_CORNERS, 2), (_SIDES, 0), (_SIDES, 2), (_CORNERS, 1)]
# A brick's nodes in CalculiX's order, on a lattice of half cells.
_BRICK = np.array([(i, j, k) for ring, k in _RINGS for i, j in ring])

Indices = NDArray[np.intp]


@dataclass(frozen=True)
class Block:
    """A strake, an inner bottom, a web or a flange, with its extent along x, the girth and the height."""

    extent: tuple[tuple[float, float], ...]
    material: Material
    member: int | None = None
    """The index of its stiffener among the geometry's. It is None for a skin."""


def blocks(geometry: PanelGeometry) -> Iterator[Block]:
    """Yields the skins and then the stiffeners. Where two blocks overlap, the earlier one counts."""
    size, inner = ((0.0, geometry.length), (0.0, geometry.breadth)), geometry.inner_bottom
    for strake in geometry.strakes:
        yield Block((size[0], strake.y, (-strake.thickness / 2, strake.thickness / 2)), geometry.material)
    if inner:
        yield Block((*size, (inner.height - inner.thickness / 2, inner.height + inner.thickness / 2)), inner.material)
    for index, member in enumerate(geometry.stiffeners):
        assert member.section
        section, half = member.section, min(strake.thickness for strake in geometry.strakes) / 2
        top = member.plate_thickness / 2 + section.web_height
        parts = [(0.0, section.web_thickness, (half, top))]
        if inner and member.joins_skins:
            parts = [(0.0, section.web_thickness, (half, inner.height - inner.thickness / 2))]
        elif section.flange_width:
            parts.append((section.flange_offset, section.flange_width, (top, top + section.flange_thickness)))
        if inner and index >= len(geometry.longitudinals + geometry.frames):
            parts[0] = (0.0, section.web_thickness, (inner.thickness / 2, top))
            parts = [(offset, width, (inner.height - z[1], inner.height - z[0])) for offset, width, z in parts]
        # One scale for the web and the flange keeps the face of an angle in one plane.
        scale = 1.0 if member.axis else girth_per_width(geometry, sum(parts[0][2]) / 2)
        for offset, width, heights in parts:
            low, high = (member.position + scale * (offset + side * width / 2) for side in (-1, 1))
            plan = ((low, high), size[1]) if member.axis else (size[0], (low, high))
            yield Block((*plan, heights), member.material, index)


def _lines(fixed: Sequence[float], hinges: Sequence[float], first: float, widest: float) -> Array:
    """Returns lines through every fixed place. Cells grow from the width `first` at the hinges to `widest`."""
    places = np.sort(fixed)
    places = places[np.r_[True, np.diff(places) > _SAME]]
    lines = [places[:1]]
    for low, high in pairwise(places):
        samples = np.linspace(low, high, 401)
        middles = (samples[1:] + samples[:-1]) / 2
        widths = np.minimum(widest, first + 0.7 * np.abs(middles[:, None] - hinges).min(axis=1))
        counts = np.r_[0, np.cumsum(np.diff(samples) / widths)]
        lines.append(
            np.interp(np.linspace(0, counts[-1], max(math.ceil(counts[-1] - 0.35), 1) + 1)[1:], counts, samples)
        )
    return np.concatenate(lines)


@dataclass(frozen=True)
class SolidMesh:
    geometry: PanelGeometry
    blocks: tuple[Block, ...]
    lines: tuple[Array, ...]
    """The grid along x, the girth and the height."""
    mirrored: tuple[bool, bool] = (False, False)
    """Whether the mesh ends on a plane of symmetry, along x and along y."""

    @property
    def plan(self) -> tuple[Array, Array]:
        return self.lines[0], self.lines[1]

    @cached_property
    def owners(self) -> NDArray[np.int16]:
        """The index of the block that fills each cell of the grid, or -1."""
        shape = [len(lines) - 1 for lines in self.lines]
        owners = np.full(shape if math.prod(shape) <= _MAX_GRID else (0, 0, 0), -1, np.int16)
        middles = [(lines[1:] + lines[:-1]) / 2 for lines in self.lines]
        for index, block in reversed(list(enumerate(self.blocks))):
            owners[tuple(slice(*np.searchsorted(at, ends)) for at, ends in zip(middles, block.extent, strict=True))] = (
                index
            )
        if not 0 < (owners >= 0).sum() <= MAX_BRICKS:
            raise InputError(
                f"its nonlinear deck would have over {MAX_BRICKS:,} solids; use --mesh coarse, or a smaller panel"
            )
        return owners

    @cached_property
    def cells(self) -> Indices:
        """The place in the grid of each brick. Bricks are numbered from 1 in this order."""
        return np.argwhere(self.owners >= 0)

    @cached_property
    def plating(self) -> list[int]:
        """The number of the lowest brick in each column, with y changing fastest."""
        is_first = np.r_[True, np.diff(self.cells[:, :2], axis=0).any(axis=1)]
        return [int(number) for number in np.flatnonzero(is_first) + 1]

    @cached_property
    def nodes(self) -> tuple[Indices, Indices]:
        """The nodes' places on the lattice of half cells, and the indices of each brick's nodes."""
        shape = [2 * len(lines) - 1 for lines in self.lines]
        keys = np.ravel_multi_index(tuple(np.moveaxis(2 * self.cells[:, None] + _BRICK, -1, 0)), shape)
        unique, indices = np.unique(keys, return_inverse=True)
        return np.column_stack(np.unravel_index(unique, shape)), indices.reshape(-1, len(_BRICK))

    @cached_property
    def places(self) -> Array:
        """The x, girth and height of each node."""
        axes = zip(self.nodes[0].T, self.lines, strict=True)
        return np.column_stack([np.interp(at / 2, np.arange(len(lines)), lines) for at, lines in axes])

    def is_symmetric(self, axis: int) -> bool:
        """Whether the grid and the metal in it are their own mirror images."""
        lines, metals = self.lines[axis], [block.material for block in self.blocks]
        kinds = np.array([*map(metals.index, metals), -1])[self.owners]
        return bool(np.allclose(lines, lines[-1] - lines[::-1], atol=_SAME) and (kinds == np.flip(kinds, axis)).all())

    def halved(self, axis: int) -> "SolidMesh":
        lines = [each[: len(each) // 2 + 1] if k == axis else each for k, each in enumerate(self.lines)]
        return replace(
            self, lines=tuple(lines), mirrored=(self.mirrored[0] or axis == 0, self.mirrored[1] or axis == 1)
        )


def solid_mesh(
    geometry: PanelGeometry, borders: Sequence[Sequence[float]], slender: Sequence[int], layers: int, fineness: float
) -> SolidMesh:
    """Meshes a whole panel with lines along its loads' `borders`. `slender` lists the stiffeners that may buckle."""
    parts, members = tuple(blocks(geometry)), geometry.stiffeners
    webs = {block.member: block for block in reversed(parts) if block.member is not None}
    thickness, widest = (
        min(strake.thickness for strake in geometry.strakes),
        np.max([f.size for f in geometry.fields], 0),
    )
    lines = []
    for axis, size in enumerate((geometry.length, geometry.breadth)):
        faces = [end for block in parts for end in block.extent[axis]]
        hinges = [0, size, *(end for k, web in webs.items() if members[k].axis != axis for end in web.extent[axis])]
        ripples = [np.ptp(webs[k].extent[2]) / 4 for k in slender if members[k].axis == axis]
        usual = min([max(widest.min() / 5, widest[axis] / 14), *ripples])
        fixed = [*faces, size / 2, *(at for at in borders[axis] if 0 < at < size)]
        lines.append(_lines(fixed, hinges, 0.75 * thickness / fineness, usual / fineness))

    heights = [z for block in parts for z in block.extent[2]]
    for block in (
        min(parts[: len(geometry.strakes)], key=lambda strake: strake.extent[2][1]),
        *parts[len(geometry.strakes) :],
    ):
        heights += np.linspace(*block.extent[2], layers + 1).tolist() if block.member is None else []
    levels = _lines(heights, [0], math.inf, math.inf)
    for k, web in sorted(webs.items(), key=lambda item: np.ptp(item[1].extent[2])):
        (low, high), cells = web.extent[2], (6 if k in slender else 4) * fineness
        within = _lines(
            levels[(low - _SAME <= levels) & (levels <= high + _SAME)].tolist(), [0], math.inf, (high - low) / cells
        )
        levels = _lines([*levels, *within], [0], math.inf, math.inf)
    return SolidMesh(geometry, parts, (*lines, levels))
