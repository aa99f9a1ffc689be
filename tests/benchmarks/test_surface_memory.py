"""The memory of a series of surfaces, against the size of the hull around the same panel. Linux only."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor

import numpy as np

from surface_memory import measured
from surfaces import centres, grid, vtp, write_pvd

INSTANTS, FACE = 200, 0.1
PANEL = {"length": 2.4, "breadth": 2.1, "thickness": "14 mm", "origin": [4, 0, 0]}


def _hull(folder, length):
    """A hull 20 m in girth with a V-shaped bottom. A length of 25 m gives 50,000 faces."""
    folder.mkdir()
    girth = np.linspace(-10, 10, round(20 / FACE) + 1)
    points = grid(np.linspace(0, length, round(length / FACE) + 1), 0.96 * girth, 0.28 * np.abs(girth))
    peak = 1e5 + 1e3 * centres(points)[:, 0]
    path = write_pvd(folder, [(k, vtp(points, part * peak, appended=True)) for k, part in enumerate((0, 1))])
    # The instants share two files, which keeps the benchmark off the disk. Each is read in full every time.
    entries = "".join(f'<DataSet timestep="{k * 1e-4}" file="hull_{int(50 < k < 150)}.vtp"/>' for k in range(INSTANTS))
    path.write_text(f'<VTKFile type="Collection"><Collection>{entries}</Collection></VTKFile>')
    return path, len(peak)


def test_ten_times_the_hull(benchmark, figure, tmp_path):
    def measure():
        found = {}
        for length in (25, 250):
            path, faces = _hull(tmp_path / str(length), length)
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
                found[faces] = process.submit(measured, PANEL, path).result()
        return found

    found = benchmark.pedantic(measure, rounds=1)
    for faces, (kept, peak, seconds) in found.items():
        figure(f"{faces:,} faces: MB kept", kept / 1e6)
        figure(f"{faces:,} faces: MB at the peak", peak / 1e6)
        figure(f"{faces:,} faces: MB of all pressures", 8 * faces * INSTANTS / 1e6)
        figure(f"{faces:,} faces: CPU seconds", seconds)
    small, large = (kept for kept, _, _ in found.values())
    assert large < 1.2 * small
