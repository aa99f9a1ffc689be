"""The pressure on a plate field or a whole panel, sampled on as few cells as its loads allow."""

import hashlib
import math
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, pairwise, product

import numpy as np

from hullslam._backend.plastic import CellLoading
from hullslam._plasticity.shared_times import shared_histories
from hullslam._plugin_api.criterion import PanelResponse
from hullslam._plugin_api.load import Load
from hullslam._util.arrays import Array

# The number of cells in a short side, where the load varies along one axis and where it varies along both.
_FINEST = {1: 24, 2: 12}
_MAX_CELLS_A_SIDE = 240
# A long record gets up to three times coarser cells, to stay near this many samples.
_SAMPLES = 4_000_000
_BATCH = 250_000

Seeds = dict[tuple[float, float], Array]
"""The times of a few points, where a load is not separable."""


@dataclass(frozen=True)
class FieldPressure:
    cuts: tuple[Array, Array]
    """The ends of the cells along x and y, from the field's aft starboard corner."""
    cells: list[tuple[Array, Array]]
    """Each cell's times and pressures, with y changing fastest. The first pressure is the steady one."""

    @cached_property
    def _rounded(self) -> "FieldPressure":
        """Returns the pressure with its start at 0, and without the round-off in which equal fields differ."""
        start, peak = min(times[0] for times, _ in self.cells), self._peak()
        grain = math.ldexp(1, max(math.frexp(peak)[1], 0) - 28)
        cells = [((t - start).round(9), np.rint(p / grain) * grain + 0.0) for t, p in self.cells]
        return FieldPressure((self.cuts[0].round(9), self.cuts[1].round(9)), cells)

    @cached_property
    def loading(self) -> CellLoading:
        along, across = self._rounded.cuts
        return CellLoading((along.tolist(), across.tolist()), self._rounded.cells)

    @cached_property
    def fingerprint(self) -> bytes:
        """A digest that is equal for fields with the same `loading`."""
        digest = hashlib.blake2b()
        for values in chain(self._rounded.cuts, *self._rounded.cells):
            digest.update(len(values).to_bytes(8) + values.tobytes())
        return digest.digest()

    def _peak(self) -> float:
        return float(max(np.abs(pressures).max() for _, pressures in self.cells))

    def is_dynamic(self) -> bool:
        return any((pressures != pressures[0]).any() for _, pressures in self.cells)

    def spells(self) -> Array | None:
        """Returns the intervals of time in which the load acts, as rows. Returns None if it never ends."""
        peak = self._peak()
        lasts = any(abs(p[-1] - p[0]) > 0.1 * peak or abs(p[0]) > 0.5 * peak for _, p in self.cells)
        if lasts or not self.is_dynamic():
            return None
        spells = []
        for times, pressures in self.cells:
            acts = np.concatenate([[False], np.abs(pressures - pressures[0]) > 0.05 * peak, [False]])
            first, past = np.flatnonzero(acts[1:] != acts[:-1]).reshape(-1, 2).T
            spells.append(np.column_stack([times[first - 1], times[np.minimum(past, len(times) - 1)]]))
        return np.concatenate(spells)


def _varies(load: Load, axis: int) -> bool:
    series, speed = ((load.along_x, load.speed_x), (load.along_y, load.speed_y))[axis]
    return any(series[1:]) or speed is not None or not load.separable


def _borders(loads: tuple[Load, ...], axis: int, corner: float, side: float) -> Array:
    """The field's edges, and those of the loads' regions between them."""
    ends = sorted(end - corner for load in loads for end in (load.region.x, load.region.y)[axis] or ())
    borders = [0.0]
    for end in ends:
        if borders[-1] + 1e-7 * side < end < side * (1 - 1e-7):
            borders.append(end)
    return np.array([*borders, side])


def varies_over_panel(response: PanelResponse) -> list[bool]:
    """Whether the pressure may differ from field to field, along x and along y."""
    loads, panel = response.loads, response.panel
    return [
        any(_varies(load, axis) for load in loads) or len(_borders(loads, axis, panel.origin[axis], side)) > 2
        for axis, side in enumerate((panel.length, panel.breadth))
    ]


def _divided(borders: Array, width: float) -> Array:
    width = max(width, borders[-1] / _MAX_CELLS_A_SIDE)
    pieces = [np.linspace(a, b, max(1, math.ceil((b - a) / width - 1e-6)) + 1)[1:] for a, b in pairwise(borders)]
    return np.concatenate([borders[:1], *pieces])


def _middles(cuts: Array, corner: float) -> Array:
    return corner + (cuts[:-1] + cuts[1:]) / 2


def _seeds(response: PanelResponse, corner: tuple[float, float], borders: list[Array]) -> Seeds:
    """The times at a field's corners, under each set of loads, and nearest to the greatest pressure."""
    ends = np.array([at + side[-1] * np.array([1e-6, 1 - 1e-6]) for at, side in zip(corner, borders, strict=True)])
    nearest = np.clip(response.peak_pressure()[1:], *ends.T)
    points = dict.fromkeys([*product(*ends), *product(*map(_middles, borders, corner)), tuple(nearest)])
    return {(x, y): response.pressure_times(x, y) for x, y in points}


def _seen_to_vary(response: PanelResponse, x: Array, y: Array, seeds: Seeds) -> list[bool]:
    """Whether the pressure differs along each axis, at times that are typical of points all over the field."""
    typical = []
    for at, times in seeds.items():
        spread = np.linspace(0, len(times) - 1, 13).astype(int)
        typical += [times[spread], times[[np.abs(response.pressure(*at, times)).argmax()]]]
    samples = response.pressure(x[:, None, None], y[None, :, None], np.unique(np.concatenate(typical)))
    peak = np.abs(samples).max()
    return [bool(np.ptp(samples, axis=axis).max() >= 1e-9 * peak) for axis in (0, 1)]


def _histories(response: PanelResponse, points: list[tuple[float, float]], times: list[Array]) -> list[Array]:
    """The pressure at each point's own times, in few calls and bounded memory."""
    count = max(1, _BATCH // max(map(len, times)))
    pressures = []
    for start in range(0, len(points), count):
        sizes = [len(t) for t in times[start : start + count]]
        x, y = np.repeat(points[start : start + count], sizes, axis=0).T
        pressures += np.split(
            response.pressure(x, y, np.concatenate(times[start : start + count])), np.cumsum(sizes[:-1])
        )
    return pressures


def _sampled(
    response: PanelResponse, corner: tuple[float, float], cuts: list[Array], borders: list[Array], seeds: Seeds
) -> list[tuple[Array, Array]]:
    """The times and pressures at the middle of each cell."""
    loads, (x, y) = response.loads, (_middles(cuts[axis], corner[axis]) for axis in (0, 1))
    points = list(product(x.tolist(), y.tolist()))
    if seeds and (shared := shared_histories(response, np.array(points), list(seeds.values()), _SAMPLES)):
        return [(shared[0], pressures) for pressures in shared[1]]
    # Where no load travels, the cells within one rectangle of borders share their times.
    moves = [bool(seeds) or any((load.speed_x, load.speed_y)[axis] for load in loads) for axis in (0, 1)]
    zones = [
        range(len(c) - 1) if moving else np.searchsorted(b, c[1:])
        for c, b, moving in zip(cuts, borders, moves, strict=True)
    ]
    known: dict[tuple[int, ...], Array] = {}
    times = []
    for point, zone in zip(points, product(*zones), strict=True):
        if zone not in known:
            known[zone] = response.pressure_times(*point)
        times.append(known[zone])
    return list(zip(times, _histories(response, points, times), strict=True))


def _merged(cuts: list[Array], cells: list[tuple[Array, Array]]) -> FieldPressure:
    """Joins neighbouring rows, and columns, of cells that take the same pressure."""

    def same(a: int, b: int) -> bool:
        (t, p), (u, q) = cells[a], cells[b]
        return np.array_equal(p, q) and (t is u or np.array_equal(t, u))

    grid = np.arange(len(cells)).reshape(len(cuts[0]) - 1, -1)
    kept = []
    for ends in cuts:
        starts = [0, *(k for k in range(1, len(grid)) if not all(map(same, grid[k - 1], grid[k])))]
        kept.append(ends[[*starts, -1]])
        grid = grid[starts].T
    return FieldPressure((kept[0], kept[1]), [cells[k] for k in grid.flat])


def field_pressure(
    response: PanelResponse,
    corner: tuple[float, float],
    size: tuple[float, float] | None = None,
    short_side: float | None = None,
) -> FieldPressure:
    """Returns the pressure on the rectangle whose aft starboard corner is `corner`.

    Its size is by default that of the panel's fields. The cells are sized for `short_side`, by default its own.
    """
    loads, size = response.loads, size or response.panel.field_size
    short_side = short_side or min(size)
    borders = [_borders(loads, axis, corner[axis], size[axis]) for axis in (0, 1)]
    varies = [any(_varies(load, axis) for load in loads) for axis in (0, 1)]
    seeds = {} if all(load.separable for load in loads) else _seeds(response, corner, borders)
    if seeds:
        x, y = (_middles(_divided(borders[axis], short_side / 12), corner[axis]) for axis in (0, 1))
        varies = _seen_to_vary(response, x, y, seeds)
    cuts = list(borders)
    if axes := [axis for axis in (0, 1) if varies[axis]]:
        samples = max(map(len, seeds.values() or [response.pressure_times(*np.add(corner, np.divide(size, 2)))]))
        width = short_side / _FINEST[len(axes)]
        excess = samples * math.prod(size[axis] / width for axis in axes) / _SAMPLES
        for axis in axes:
            cuts[axis] = _divided(borders[axis], width * min(max(excess ** (1 / len(axes)), 1), 3))

    cells = _sampled(response, corner, cuts, borders, seeds)
    # A pressure that never changes needs no times, and then equals the same pressure elsewhere.
    first = min(t[:1] for t, _ in cells)
    return _merged(cuts, [(first, p[:1]) if (p == p[0]).all() else (t, p) for t, p in cells])
