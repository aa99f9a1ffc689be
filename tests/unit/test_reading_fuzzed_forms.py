"""Damaged copies of every form that hullslam parses itself give a result or an InputError, within bounds."""

import os
import random
import time
import tracemalloc
import warnings
from contextlib import suppress

import numpy as np
import pytest

import hullslam
from hullslam import InputError
from hullslam._studies.sweep.variant_text import read_variants
from surfaces import centres, grid, legacy, raw, vtp, write_pvd
from unit.test_panel_lists import HEAD, KEPT, LOAD, ROWS, VARIANTS
from unit.test_reading_fuzzed import PIECES, assert_sound
from unit.test_reading_programs import FILES, FORMS

pytestmark = pytest.mark.slow
# Set these in the environment for a longer search.
ROUNDS, SEED = (int(os.environ.get(f"FUZZ_{name}", default)) for name, default in (("ROUNDS", 3), ("SEED", 0)))
WORDS = [*PIECES, "999999999", "-9999", "-1", "ZONE", "I=0", "X0\t", "  X  a\n", "=", "<", "/", "Total", "1e-320", "0"]
MAX_SECONDS, MAX_BYTES = 5, 100e6


def damaged(data, name):
    rng = random.Random(f"{SEED} {name}")
    for _ in range(ROUNDS):
        copy = data
        for _ in range(rng.randint(1, 3)):
            at, length = rng.randrange(len(copy) + 1), rng.choice([0, 1, 1, 3, 12, 60, len(copy)])
            word = rng.choice(WORDS).encode()
            piece = rng.choice([b"", word, word, word, rng.randbytes(2), copy[max(at - 80, 0) : at]])
            copy = copy[:at] + piece + copy[at + length :]
        yield copy


def within_bounds(read, *arguments):
    """The thread's own time is measured, since other tests may share the machine."""
    start = time.thread_time()
    with warnings.catch_warnings(action="error"), suppress(InputError):
        read(*arguments)
    assert time.thread_time() - start < MAX_SECONDS


def test_records(tmp_path):
    samples = {name: (text.encode(), keys) for name, (text, keys) in FORMS.items()}
    own = [file for file in sorted(FILES.glob("[a-z]*")) if file.suffix not in (".xlsx", ".tdms", ".uff")]
    samples |= {file.name: (file.read_bytes(), {"pressure": 1, "pressure_unit": "1 kPa"}) for file in own}
    for name, (data, keys) in samples.items():
        for copy in damaged(data, name):
            within_bounds(assert_sound, tmp_path / "record", copy, keys)


SURFACE = grid(np.arange(4), np.arange(3), np.arange(3) / 2)
VALUES = np.arange(6) * 1e4
SURFACES = [
    raw(centres(SURFACE), VALUES),
    *(write(SURFACE, VALUES, flag) for write in (legacy, vtp) for flag in (0, 1)),
]


def read_surfaces(path):
    load = {"kind": "table", "file": path, "pressure_unit": "Pa"}
    case = hullslam.Case(panel=[{"length": 2, "breadth": 1, "thickness": 0.01}], load=[load])
    assert np.isfinite(case.load[0].pressure(np.ones(1), np.ones(1), np.full(1, 0.005))).all()


def test_surfaces(tmp_path):
    for k, data in enumerate(SURFACES):
        for copy in (copy for repeat in range(10) for copy in damaged(data, (k, repeat))):
            within_bounds(read_surfaces, write_pvd(tmp_path, [(0, copy), (0.01, data)]))
    for copy in damaged((path := write_pvd(tmp_path, [(0, data), (0.01, data)])).read_bytes(), "pvd"):
        path.write_bytes(copy)
        within_bounds(read_surfaces, path)


def test_lists(tmp_path):
    path = tmp_path / "list.csv"
    texts = [HEAD + ROWS, *("".join(";".join(map(str, row)) + "\n" for row in rows) for rows in (KEPT, VARIANTS))]
    for copy in (copy for text in texts for repeat in range(10) for copy in damaged(text.encode(), (text, repeat))):
        path.write_bytes(copy)
        within_bounds(lambda: hullslam.Case(panel=path, load=LOAD))
        within_bounds(read_variants, path)


@pytest.mark.parametrize(
    "data",
    [
        *(piece * 30_000 for piece in (b"1", b" ", b"(", b'"', b"1,", b"1 ", b"a b ", b"dt ", b"1:", b"\n")),
        b"(" * 20_000 + b"\n0 0\n1 1\n",
        b"VARIABLES=" + b"\nVARIABLES=" * 2000,
        b'VARIABLES = "t" "p"\nZONE I=999999999, J=999999999, F=BLOCK\n0 1\n',
        b"Curveplot\n" + b"1 #pts=999999999\n" * 2000,
        b"# vtk DataFile Version 2.0\nx\nBINARY\nDATASET POLYDATA\nPOINTS 999999999 double\n",
        b'<VTKFile type="PolyData"><Piece NumberOfPoints="999999999999"/></VTKFile>',
    ],
    ids=lambda data: repr(data[:12]),
)
def test_long_runs_and_huge_counts_take_little_time_and_memory(tmp_path, data):
    tracemalloc.start()
    try:
        within_bounds(assert_sound, tmp_path / "record", data, {})
        within_bounds(read_surfaces, write_pvd(tmp_path, [(0, data), (1, data)]))
        within_bounds(lambda: hullslam.Case(panel=tmp_path / "record", load=LOAD))
        assert tracemalloc.get_traced_memory()[1] < MAX_BYTES
    finally:
        tracemalloc.stop()
