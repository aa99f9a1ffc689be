"""Whole panels past yield: references from CalculiX solids, random cases, and a runner for the nonlinear deck."""

import json
import os
import resource
import subprocess

import numpy as np

import hullslam
from hullslam._case.case import read_case
from hullslam._export.nonlinear import nonlinear_deck


def panel_case(size, thickness, stiffeners, yield_stress, load, keys=None, metal=None, **panel):
    """A dry panel without damping. The thickness is in mm, the stress in MPa, and a bare load is static, in kPa."""
    if stiffeners:
        panel["longitudinals"] = dict(zip(("count", "profile"), stiffeners, strict=True))
    return {
        "analysis": {"damping": 0},
        "material": {"yield_stress": yield_stress * 1e6, "ultimate_stress": yield_stress * 2e6, **(metal or {})},
        "panel": [{"length": size[0], "breadth": size[1], "thickness": thickness / 1e3, "wet": False, **panel}],
        "load": [load if isinstance(load, dict) else {"kind": "static", "pressure": load * 1e3}],
        "criterion": [{"kind": "permanent_set", "part": "panel", **(keys or {})}],
    }


def half_sine(peak, duration):
    return {"kind": "half_sine", "peak": peak * 1e3, "duration": duration / 1e3}


BARS = (3.0, 2.1), 15, (2, "FB 180x14"), 235
_ALUMINIUM = {"youngs_modulus": 70e9, "density": 2660}
_PATCH = {"kind": "static", "pressure": 7e5, "region": {"x": [0.65, 1.95], "y": [0.975, 2.275]}}
_FRAME = {"count": 1, "profile": "T 260x10 + 100x14"}

# The set, the peak and the stiffeners' set in mm, from CalculiX 2.20 with three layers of C3D20R solids in the plating.
REFERENCES = {
    "flat bars": (panel_case(*BARS, 250), 16.615, 26.095, 14.729),
    "tees": (panel_case((2.4, 2.1), 14, (2, "T 220x10 + 90x14"), 315, 700), 10.946, 21.882, 8.047),
    "aluminium": (panel_case((1.2, 0.9), 6, (2, "T 70x5 + 40x6"), 215, 360, metal=_ALUMINIUM), 8.116, 17.568, 7.331),
    "angles": (panel_case((2.8, 2.25), 13, (2, "L 200x9 + 90x12"), 355, 540), 20.637, 35.278, 18.745),
    "patch": (panel_case((2.6, 3.25), 12, (4, "T 160x8 + 70x11"), 355, _PATCH), 23.442, 38.546, 21.533),
    "pulse": (panel_case(*BARS, half_sine(300, 20)), 33.240, 48.364, 30.816),
    "frame": (panel_case((3.6, 2.1), 13, (2, "FB 140x12"), 355, 480, frames=_FRAME), 13.182, 25.528, 12.208),
    "bulb flat": (panel_case((2.4, 1.3), 11, (1, "HP 160x8"), 315, 330), 8.638, 14.866, 8.631),
    "curved": (panel_case((2.4, 2.1), 12, (2, "FB 140x12"), 235, 300, radius=8), 66.155, 78.303, 32.378),
    "primary stress": (panel_case(*BARS, 200, primary_stress=-120e6), 15.143, 23.400, 12.645),
}


def checked(case, **options):
    """The first check with its details, and the result."""
    result = hullslam.run(case, threads=1, **options)
    row = result.checks.row(0, named=True)
    return row | json.loads(row["details"]) | {"result": result, "codes": set(result.warnings["code"])}


def random_case(seed):
    """A small panel of any kind, under a load from elastic to far past collapse."""
    random = np.random.default_rng(seed)
    spacing, count, yield_stress = random.uniform(0.4, 0.9), int(random.integers(1, 3)), random.choice([235.0, 355.0])
    length, thickness = spacing * random.uniform(1.5, 4), 1e3 * spacing / random.uniform(30, 90)
    height = int(1e3 * length / random.uniform(10, 22)) + 40
    web = max(4, int(height / random.uniform(12, 45)))
    flanged = f"{height}x{web} + {height // 2}x{web + 2}"
    profile = random.choice([f"FB {height}x{max(web, height // 22)}", f"T {flanged}", f"L {flanged}"])
    size, panel = (length, spacing * (count + 1)), {"edges": ["clamped", "clamped", "simple", 0.05][random.integers(4)]}
    if random.random() < 0.2:
        panel["radius"] = float(random.choice([-1, 1]) * random.uniform(3, 10) * size[1])
    if random.random() < 0.25:
        panel["primary_stress"] = random.uniform(-0.2, 0.5) * yield_stress * 1e6
    pressure = (
        1e-3 * yield_stress * (thickness / spacing) ** 2 * 10 ** random.uniform(-0.3, 2.5) * random.choice([1, 1, -1])
    )
    load = {"kind": "static", "pressure": 1e3 * pressure}
    if random.random() < 0.2:
        load, panel["wet"] = half_sine(pressure, 10 ** random.uniform(0, 1.3)), bool(random.integers(2))
    if random.random() < 0.25:
        load["region"] = {
            axis: (side * random.uniform([0, 0.6], [0.4, 1])).tolist() for axis, side in zip("xy", size, strict=True)
        }
    keys, metal = {"pull_in": bool(random.random() < 0.25)}, {"tangent_modulus": random.choice([0, 1e9, 1e9])}
    return panel_case(size, thickness, (count, str(profile)), yield_stress, load, keys, metal, **panel)


def solve_with_solids(case, folder, halvings=1, program="ccx"):
    """Runs the nonlinear deck on one thread. Returns the set and the peak in mm, and the seconds of processor time."""
    (folder / "job.inp").write_text(nonlinear_deck(read_case(case), halvings=halvings).text)
    before, threads = (
        resource.getrusage(resource.RUSAGE_CHILDREN),
        {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"},
    )
    run = subprocess.run([program, "job"], cwd=folder, env=os.environ | threads, capture_output=True, text=True)
    seconds = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - sum(before[:2])
    assert "Job finished" in run.stdout, run.stdout[-2000:]
    panel, states = case["panel"][0], []
    for block in (folder / "job.dat").read_text().split("and time")[1:]:
        rows = [row for row in map(str.split, block.splitlines()[1:]) if row and row[0].isdigit()]
        states.append([1e3 * float(row[1 if "radius" in panel else 3]) for row in rows])
    deflections = np.abs(np.array(states) - (states[0] if "primary_stress" in panel else 0))
    return deflections[-1].max(), deflections.max(), seconds
