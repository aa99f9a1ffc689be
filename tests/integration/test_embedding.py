"""hullslam as a guest in another program: pickling, threads, fork and Ctrl-C."""

import multiprocessing
import os
import pickle
import random
import signal
import subprocess
import sys
import threading
import time
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal

import hullslam
from cases import CROSSED, PLATE, STIFFENED, case, pulse, uniform_girder
from hullslam import _core
from sweeping import BASE, ENVIRONMENT, assert_each_once, peaks, solve_with, write_record

TABLES = ("modes", "histories", "envelope", "girder", "checks", "warnings")
needs_fork = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
# Forking beside threads is what these tests are about.
pytestmark = pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")


def assert_same(found, wanted):
    for name in TABLES:
        assert_frame_equal(getattr(found, name), getattr(wanted, name), check_exact=True)


@pytest.fixture
def ship(tmp_path):
    """A case that reads two files."""
    pl.DataFrame(uniform_girder()).write_csv(tmp_path / "stations.csv")
    record = {"kind": "table", "file": write_record(tmp_path / "p.csv"), "pressure": "a"}
    load = record | {"region": {"x": [0, 10], "y": [-4, 4]}}
    return case(PLATE, load, [(0.5, 0.3)], girder={"stations": tmp_path / "stations.csv"}, duration=0.05)


def test_cases_models_and_results_pickle_with_their_data(ship, tmp_path):
    model = hullslam.prepare(ship)
    wanted = model.run()
    pickled = pickle.dumps((model.case, model, wanted))
    for path in tmp_path.iterdir():
        path.unlink()
    copy, model, result = pickle.loads(pickled)
    for found in (hullslam.run(copy), model.run(), result, hullslam.run(result.case)):
        assert_same(found, wanted)


@pytest.mark.slow
def test_many_threads_share_a_model():
    wet = case({**STIFFENED, "wet": True}, pulse(), [(0.5, 0.3)])
    loads = [pulse(0.002 * k, region={"y": [0, 0.3 * k]}) for k in range(1, 8)]
    model, start = hullslam.prepare(wet), threading.Barrier(len(loads))

    def run(load):
        start.wait()
        return model.run(load, threads=1), hullslam.sweep(BASE, peaks(4), threads=2)

    with ThreadPoolExecutor(len(loads)) as pool:
        found = list(pool.map(run, loads))
    alone = hullslam.prepare(wet, threads=1)
    for load, (result, table) in reversed(list(zip(loads, found, strict=True))):
        assert_same(result, alone.run(load, threads=1))
        assert_each_once(table, 4)


def in_a_fork(job):
    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe()
    child = context.Process(target=lambda: theirs.send(job()))
    child.start()
    theirs.close()
    try:
        assert ours.poll(120), "the forked child hangs"
        return ours.recv()
    finally:
        child.kill()
        child.join()


@needs_fork
@pytest.mark.slow
def test_a_forked_child_runs_and_sweeps(ship, tmp_path):
    model, lists = hullslam.prepare(ship, threads=2), {"load.0.scale": [1, 2]}

    def job():
        tables = [hullslam.sweep(ship, lists, output=tmp_path / "out", threads=2) for _ in range(2)]
        return hullslam.run(ship, threads=2), model.run(threads=2), *tables

    wanted = model.run()
    whole, prepared, swept, resumed = in_a_fork(job)
    assert_same(whole, wanted)
    assert_same(prepared, wanted)
    assert_frame_equal(swept, resumed)
    assert swept["value"][0] == wanted.checks["value"][0]


@needs_fork
@pytest.mark.slow
def test_a_forked_child_shows_saves_and_loads_a_result(tmp_path):
    result = hullslam.run(BASE)
    text, loaded = in_a_fork(lambda: (repr(result), hullslam.load(result.save(tmp_path / "out", report=False))))
    assert text == repr(result)
    assert_same(loaded, result)


def test_the_core_releases_the_gil():
    """With switching put off, this thread gets a turn during the solve only if the core lets go."""
    solving, seen, solve = [], [], _core.Panel

    def watched(*arguments):
        solving.append(None)
        try:
            return solve(*arguments)
        finally:
            solving.pop()

    interval = sys.getswitchinterval()
    with pytest.MonkeyPatch.context() as patch, ThreadPoolExecutor(1) as pool:
        solve_with(patch, watched)
        sys.setswitchinterval(100)
        try:
            # A busy machine may give this thread no turn in any one solve.
            for _ in range(20):
                future = pool.submit(hullslam.run, case({**CROSSED, "wet": True}, pulse()), threads=1)
                while not future.done():
                    seen += solving
                    time.sleep(1e-4)
                if seen:
                    break
        finally:
            sys.setswitchinterval(interval)
    assert future.result().checks.height == 1 and seen


@pytest.mark.slow
def test_runs_print_nothing_and_leave_nothing_behind(ship, capfd):
    def state():
        settings = np.geterr(), np.get_printoptions(), random.getstate(), list(warnings.filters), dict(os.environ)
        return *settings, os.getcwd(), signal.getsignal(signal.SIGINT), set(threading.enumerate())

    first = hullslam.run(ship)
    before = state()
    hullslam.sweep(ship, {"load.0.scale": [1e3, "x"], "analysis.model": ["dtmb1706"]}, threads=2)
    assert_same(hullslam.run(ship), first)
    *settings, threads = state()
    assert settings == list(before[:-1]) and threads <= before[-1]
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("sweeping", [False, True])
def test_as_many_threads_work_at_once_as_were_asked_for(threads, sweeping):
    busy, counts, together = [], [], threading.Barrier(threads, timeout=120)

    class Counting(hullslam.Criterion):
        kind = "counting"

        def check(self, response):
            busy.append(None)
            counts.append(len(busy))
            if len(counts) <= threads:
                together.wait()
            time.sleep(0.005)
            busy.pop()
            return hullslam.Check(0, 1)

    panels = [{**PLATE, "name": str(k), "thickness": 0.01 + k / 1000} for k in range(6)]
    hull = case(panels, pulse(), criterion=[Counting()])
    checks = hullslam.sweep(hull, peaks(3), threads=threads) if sweeping else hullslam.run(hull, threads=threads).checks
    assert checks["passed"].all() and max(counts) == threads


ENDLESS = """
import os, signal, threading, time
import hullslam
from cases import CROSSED, case, pulse
signal.signal(signal.SIGINT, signal.default_int_handler)
travelling = case(CROSSED, pulse(30.0, speed_x=0.1), duration=60.0, time_step=1e-5, damping=0.0, grid=[101, 101])
ringing = case(load=pulse(), duration=2000, time_step=5e-5, damping=0.0)
hullslam.prepare(travelling), hullslam.run(case()), hullslam.sweep
due = time.process_time() + 0.7

def interrupt():
    while time.process_time() < due:
        time.sleep(0.01)
    os.kill(os.getpid(), signal.SIGINT)

threading.Thread(target=interrupt, daemon=True).start()
try:
    hullslam.{}
except KeyboardInterrupt:
    while threading.active_count() > 1:
        time.sleep(0.01)
    print(time.process_time() - due)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
@pytest.mark.parametrize("call", ["run(travelling)", "run(ringing)", "sweep(travelling, {'load.0.peak': [1, 2, 3]})"])
@pytest.mark.slow
def test_ctrl_c_returns_and_stops_the_work(call):
    """Processor time is counted, which a busy machine does not stretch."""
    line = [sys.executable, "-c", ENDLESS.format(call)]
    printed = subprocess.run(line, env=ENVIRONMENT, stdout=subprocess.PIPE, check=True, timeout=180).stdout
    assert float(printed) < 2
