"""Plugins and helpers for the tests of sweeps. Worker processes import this module too."""

import copy
import json
import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import polars as pl

import hullslam
from cases import PLATE, case, pulse
from hullslam import _core
from hullslam._analysis import modal_cache
from hullslam._backend.threads import current_control

BASE = case(PLATE, pulse())
ENVIRONMENT = os.environ | {"PYTHONPATH": os.pathsep.join([str(Path(__file__).parent), *sys.path])}


class Fickle(hullslam.Criterion):
    """The greatest stress, found by a polars query. It can dawdle, wait at a gate, and fail in several ways."""

    kind = "fickle"
    pause: float = 0
    fault: str = ""
    gate: str = ""

    def check(self, response):
        time.sleep(self.pause)
        while self.gate and (gate := Path(self.gate)).exists() and any(gate.parent.glob("*/part-*.parquet")):
            time.sleep(0.01)
        if self.fault == "raise":
            raise ZeroDivisionError("no good")
        if self.fault == "exit":
            sys.exit(3)
        worst = response.envelope.filter(pl.col("von_mises") > 0).sort("von_mises")["von_mises"][-1]
        return hullslam.Check(worst, 235e6, details={"process": os.getpid()})


def peaks(count):
    return {"load.0.peak": np.linspace(1e4, 2e5, count)}


def with_keys(base, changes):
    """The case as a user would have rewritten it."""
    node = edited = copy.deepcopy(base)
    for key, value in changes.items():
        *above, last = (int(step) if step.isdigit() else step for step in key.split("."))
        for step in above:
            node = node[step] if isinstance(step, int) else node.setdefault(step, {})
        node[last], node = value, edited
    return edited


def solve_with(monkeypatch, solve):
    """Puts a function in the place of the call that solves a panel."""
    monkeypatch.setattr(modal_cache, "solve_panel", lambda design: solve(design, current_control()))


def solved_designs(monkeypatch):
    """A list that grows with each solve."""
    designs = []
    solve_with(monkeypatch, lambda design, control: designs.append(design) or _core.Panel(design, control))
    return designs


def write_record(path, peak=100.0):
    path.write_text(f"time (s),a (kPa),b (kPa)\n0,0,0\n0.002,{peak},30\n0.006,0,0\n0.01,50,70\n0.012,0,0\n")
    return path


def write_held_case(keys, folder):
    """A case whose sweep into a subfolder stands still after its first part, until the gate is removed."""
    # A folder, since a file that a case names is part of the sweep's fingerprint.
    (gate := folder / "gate").mkdir()
    criterion = {"kind": "fickle", "pause": 0.02, "gate": str(gate)}
    (folder / "case.json").write_text(json.dumps(keys | {"criterion": [criterion]}))
    return gate


def command(folder, *arguments, **keys):
    """`hullslam sweep` as a process of its own in `folder`, where `Fickle` is installed for it."""
    (package := folder / "fickle-1.dist-info").mkdir()
    (package / "METADATA").write_text("Name: fickle\nVersion: 1\n")
    (package / "entry_points.txt").write_text("[hullslam]\nfickle = sweeping:Fickle\n")
    keys |= {"cwd": folder, "env": ENVIRONMENT, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "-m", "hullslam", "sweep", *map(str, arguments)], **keys)


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return found


def assert_each_once(table, count, base=BASE):
    """Of a sweep over `peaks`, in which the stress is proportional to the peak."""
    assert table["variant"].to_list() == list(range(count))
    np.testing.assert_array_equal(table["load.0.peak"], peaks(count)["load.0.peak"])
    unit = hullslam.run(base, threads=1).checks["value"][0] / base["load"][0]["peak"]
    np.testing.assert_allclose(table["value"], unit * table["load.0.peak"], rtol=1e-9)


def memory_beyond_results(count, folder):
    """For a process of its own, on Linux: resident bytes at the peak, less the table's."""
    table = hullslam.sweep(BASE, peaks(count), threads=1, output=folder)
    peak = 1024 * int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0])
    assert_each_once(table, count)
    return peak - table.estimated_size()
