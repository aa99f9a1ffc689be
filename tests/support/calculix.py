"""Runs an exported deck in CalculiX, and reads what it prints about the probes.

HULLSLAM_CCX names the program, or several with the system's path separator between them. The default is `ccx`.
"""

import os
import re
import resource
import shutil
import subprocess
from dataclasses import dataclass

import numpy as np
import polars as pl
import pytest

from hullslam._case.case import read_case
from hullslam._export.deck import panel_deck

_NAMED = os.environ.get("HULLSLAM_CCX")
PROGRAMS = _NAMED.split(os.pathsep) if _NAMED else ["ccx"]
# A program that was asked for by name must be there, so its tests fail and are not skipped.
needs_ccx = pytest.mark.skipif(not (_NAMED or shutil.which("ccx")), reason="CalculiX's ccx is not installed")

_THREADS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBER_OF_CPUS")
_CORNERS = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
# The signs of an S8R's eight integration points, in the order of printing. They lie at 1/√3 of each half-side.
_POINTS = np.array([(x, y, z) for z in (-1, 1) for y in (-1, 1) for x in (-1, 1)])
_TENSOR = np.array([[0, 3, 4], [3, 1, 5], [4, 5, 2]])
_STATE = re.compile(r"displacements \(.*\n\n((?: .*\n)+)\n stresses \(.*\n\n((?: .*\n)+)")


@dataclass(frozen=True)
class Shells:
    """`modes` and `histories` have the columns of a result's that they share. Each step's load acts alone."""

    eigenvalues: np.ndarray
    modes: pl.DataFrame
    histories: pl.DataFrame
    """The response, or else the last static step."""
    statics: list[pl.DataFrame]
    """Each static step, those of the primary stress included."""
    cpu_seconds: float


def deck_of(case, **options):
    return panel_deck(read_case(case), **options)


def _at_probes(probes, state):
    """Yields each probe's row, in the axes of the plating there. In a web, `tau_xy` is the web's own shear."""
    moves, stresses = ([line.split() for line in block.splitlines()] for block in state)
    displacements = {int(line[0]): np.array(line[1:4], dtype=float) for line in moves}
    points = {}
    for line in stresses:
        points.setdefault(int(line[0]), []).append([float(text) for text in line[2:8]])
    for probe in probes:
        found = []
        for element, corner in probe.corners.items():
            weights = ((1 + np.sqrt(3) * _POINTS * (*_CORNERS[corner], probe.side)) / 2).prod(axis=1)
            found.append(weights @ points[element])
        cos, sin = np.cos(probe.slope), np.sin(probe.slope)
        axes = np.array([[1, 0, 0], [0, cos, sin], [0, -sin, cos]])
        tensor = axes @ np.mean(found, axis=0)[_TENSOR] @ axes.T
        shear = tensor[tuple(axis for axis in range(3) if axis != probe.normal)]
        columns = {"sigma_x": tensor[0, 0], "sigma_y": tensor[1, 1], "tau_xy": shear, "primary": 0.0}
        yield {"probe": probe.name, "w": axes[2] @ displacements[probe.node], **columns}


def _children_cpu():
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def solve(deck, folder, program=PROGRAMS[0]):
    """Solves a deck on one thread."""
    (folder / "panel.inp").write_text(deck.text)
    before = _children_cpu()
    environment = os.environ | dict.fromkeys(_THREADS, "1")
    done = subprocess.run([program, "-i", "panel"], cwd=folder, env=environment, capture_output=True, text=True)
    seconds = _children_cpu() - before
    assert done.returncode == 0 and "*ERROR" not in done.stdout, done.stdout[-2000:]
    static, _, rest = (folder / "panel.dat").read_text().partition("E I G E N V A L U E   O U T P U T")
    listed = re.findall(r"^ +\d+ +(\S+) +\S+ +(\S+) +\S+$", rest.partition("P A R T I C")[0], re.MULTILINE)
    eigenvalues, frequencies = np.array(listed, dtype=float).T
    modes = pl.DataFrame({"part": "panel", "mode": np.arange(len(listed)) + 1, "frequency": frequencies})
    statics = [pl.DataFrame(_at_probes(deck.probe_nodes, state)) for state in _STATE.findall(static)]
    response = _STATE.findall(rest)[len(listed) :]
    rows = [{"step": k, **row} for k, state in enumerate(response, 1) for row in _at_probes(deck.probe_nodes, state)]
    loaded = statics[1::2] if ",PERTURBATION" in deck.text else statics
    histories = loaded[-1] if loaded and not rows else pl.DataFrame(rows)
    return Shells(eigenvalues, modes, histories, statics, seconds)


def buckling_stress(case, near, folder):
    """The compression at which the lowest eigenvalue passes zero, which must be within 4 % of `near`."""
    stresses = near * np.array([0.96, 1.04])
    (panel,) = case["panel"]
    decks = [deck_of(case | {"panel": [panel | {"primary_stress": -stress}]}, modes=2) for stress in stresses]
    before, after = (solve(deck, folder).eigenvalues.min() for deck in decks)
    assert before > 0 > after
    return float(np.interp(0, [after, before], stresses[::-1]))
