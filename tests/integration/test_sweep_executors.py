"""Sweeps on pools and on a Dask cluster give what this process gives."""

import json
import multiprocessing
import pickle
import socket
import subprocess
import sys
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import polars as pl
import pytest
from click.testing import CliRunner
from polars.testing import assert_frame_equal

import hullslam
from cases import PLATE, case
from hullslam._cli import main
from hullslam._studies.sweep import batch
from sweeping import (
    BASE,
    ENVIRONMENT,
    Fickle,
    assert_each_once,
    command,
    peaks,
    solved_designs,
    wait_for,
    write_held_case,
    write_record,
)

FICKLE = BASE | {"criterion": [{"kind": "fickle"}]}
# Forking beside threads is what these tests are about.
pytestmark = pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")


class Elsewhere(Executor):
    """Runs a copy of each task, as another machine would."""

    def __init__(self, workers=None, before=lambda task: None):
        self._max_workers, self.before, self.sizes = workers, before, []

    def submit(self, job, task):
        future, (job, task) = Future(), pickle.loads(pickle.dumps((job, task)))
        self.sizes.append(len(task.variants))
        try:
            self.before(task)
            future.set_result(pickle.loads(pickle.dumps(job(task))))
        except Exception as error:
            future.set_exception(error)
        return future


@pytest.fixture
def recorded(tmp_path):
    files = [str(write_record(tmp_path / f"{peak}.csv", peak)) for peak in (100, 120)]
    base = case(PLATE, {"kind": "table", "file": files[0], "pressure": "a"})
    return base, {"load.0.file": files, "load.0.scale": [1, 2, 3], "panel.0.thickness": [0.01, -1, 0.014]}


@pytest.mark.parametrize(
    "start", ["threads", *sorted({"fork", "spawn"} & set(multiprocessing.get_all_start_methods()))]
)
@pytest.mark.slow
def test_pools(recorded, start):
    base, lists = recorded
    base["criterion"] = [{"kind": "von_mises"}, {"kind": "fickle"}]
    wanted = hullslam.sweep(base, lists, plugins=[Fickle], threads=1)
    pool = ThreadPoolExecutor(2) if start == "threads" else ProcessPoolExecutor(2, multiprocessing.get_context(start))
    with pool:
        found = hullslam.sweep(base, lists, pool, plugins=[Fickle])
        assert pool.submit(abs, -1).result() == 1
    assert_frame_equal(found.drop("details"), wanted.drop("details"), check_exact=True)
    assert found["status"].to_list().count("ok") == 24


@pytest.mark.slow
def test_workers_need_no_disk(recorded, tmp_path):
    base, lists = recorded
    wanted = hullslam.sweep(base, lists)
    gone = Elsewhere(1, lambda task: [path.unlink() for path in tmp_path.iterdir()])
    assert_frame_equal(hullslam.sweep(base, lists, gone), wanted, check_exact=True)


@pytest.mark.parametrize(("workers", "sizes"), [(1, [48]), (None, [16, 16, 16])])
def test_work_is_batched_by_structure(monkeypatch, workers, sizes):
    designs, executor = solved_designs(monkeypatch), Elsewhere(workers)
    monkeypatch.setattr(batch, "_TRIP_SECONDS", 60)
    hullslam.sweep(BASE, peaks(16) | {"panel.0.thickness": [0.01, 0.012, 0.014]}, executor)
    assert executor.sizes == sizes and len(designs) == 3


def test_what_a_worker_hands_back_is_run_later(monkeypatch):
    monkeypatch.setattr(batch, "_MAX_SECONDS", 0)
    assert_each_once(hullslam.sweep(BASE, peaks(20), executor := Elsewhere(3)), 20)
    assert len(executor.sizes) == 20


def test_variants_that_a_slow_stage_drops_are_run_later(monkeypatch):
    monkeypatch.setattr(batch, "_IN_STEP_SECONDS", 1e3)
    monkeypatch.setattr(batch, "_SECONDS", 0)
    assert_each_once(hullslam.sweep(BASE, peaks(20), Elsewhere(1)), 20)


def test_a_worker_with_another_release_is_refused():
    with pytest.raises(hullslam.InputError, match="install the same"):
        hullslam.sweep(BASE, peaks(2), Elsewhere(1, lambda task: setattr(task, "release", "0.0")))


def test_a_broken_pool_ends_the_sweep_and_leaves_no_error_rows(tmp_path, monkeypatch):
    def break_later(task):
        if task.variants[0].number >= 3:
            raise BrokenExecutor

    monkeypatch.setattr(batch, "_MAX_SECONDS", 0)
    with pytest.raises(BrokenExecutor, match="resumes"):
        hullslam.sweep(BASE, peaks(6), Elsewhere(1, break_later), output=tmp_path)
    assert sorted(pl.read_parquet(tmp_path / "*.parquet")["variant"]) == [0, 1, 2]
    assert_each_once(hullslam.sweep(BASE, peaks(6), output=tmp_path), 6)


def processes(table):
    return {json.loads(details)["process"] for details in table["details"]}


class Cluster:
    """A scheduler on loopback with no dashboard, and workers that are plain processes in a folder of their own."""

    WORKER = """
import asyncio, sys, distributed
from hullslam._studies.sweep import batch
# A busy machine would make the first solve look slow, and one batch would then take a whole sweep.
batch._MOST_SECONDS = 0.3
async def work():
    async with distributed.Worker(sys.argv[1], nthreads=1, host="127.0.0.1", dashboard_address="127.0.0.1:0") as worker:
        await worker.finished()
asyncio.run(work())
"""

    def __init__(self, client, folder):
        self.client, self.address, self.folder, self.workers = client, client.scheduler.address, folder, []

    def grow_to(self, count):
        for _ in range(count - sum(worker.poll() is None for worker in self.workers)):
            line = [sys.executable, "-c", self.WORKER, self.address]
            self.workers.append(subprocess.Popen(line, cwd=self.folder, env=ENVIRONMENT, stderr=subprocess.DEVNULL))
        wait_for(lambda: len(self.client.nthreads()) == count)


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    distributed = pytest.importorskip("distributed")
    keys = {"host": "127.0.0.1", "protocol": "tcp://", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
    options = {"dashboard": False, "allowed_failures": 1}
    with (
        distributed.LocalCluster(n_workers=0, scheduler_kwargs=options, **keys) as local,
        distributed.Client(local, set_as_default=False) as client,
    ):
        cluster = Cluster(client, tmp_path_factory.mktemp("workers"))
        try:
            yield cluster
        finally:
            for worker in cluster.workers:
                worker.kill()
                worker.wait()


@pytest.mark.slow
def test_the_command_outlives_a_killed_worker_and_sends_its_table_along(cluster, tmp_path):
    cluster.grow_to(2)
    count, out, record = 200, tmp_path / "out", write_record(tmp_path / "p.csv")
    keys, scales = case(PLATE, {"kind": "table", "file": str(record), "pressure": "a"}), np.linspace(0.01, 0.5, count)
    gate = write_held_case(keys, tmp_path)
    unit = hullslam.run(keys).checks["value"][0]
    pl.DataFrame({"load.0.scale": scales}).write_csv(tmp_path / "v.csv")
    with command(tmp_path, "case.json", "--table", "v.csv", "-o", out, "--scheduler", cluster.address) as process:
        try:
            wait_for((out / "sweep.json").exists)
            record.unlink()
            wait_for(lambda: list(out.glob("*.parquet")) and all(cluster.client.processing().values()))
            cluster.workers[0].kill()
            assert pl.read_parquet(out / "*.parquet").height < count
            gate.rmdir()
            shown, complaints = process.communicate(timeout=120)
        finally:
            process.kill()
    assert process.returncode == 0 and "200 variants: 200 passed" in shown
    # Dask says so if the worker died holding a finished batch.
    assert all("rescheduling" in line for line in complaints.splitlines())
    table = pl.read_parquet(out / "*.parquet").sort("variant")
    assert table["variant"].to_list() == list(range(count))
    np.testing.assert_allclose(table["value"], unit * scales, rtol=1e-9)
    assert processes(table) <= {worker.pid for worker in cluster.workers}
    assert len(cluster.client.nthreads()) == 1


def test_a_client_serves_as_an_executor(cluster):
    cluster.grow_to(1)
    table = hullslam.sweep(FICKLE, peaks(5), cluster.client, plugins=[Fickle])
    assert_each_once(table, 5)
    assert processes(table) == {cluster.workers[-1].pid}


def test_a_variant_that_kills_its_workers_is_a_row():
    distributed = pytest.importorskip("distributed")

    def die_on_five(task):
        if any(variant.number == 5 for variant in task.variants):
            raise distributed.KilledWorker("batch", type("Worker", (), {"address": "here"}), 3)

    table = hullslam.sweep(BASE, peaks(12), Elsewhere(1, die_on_five))
    assert table["status"].to_list() == ["ok"] * 5 + ["error"] + ["ok"] * 6
    assert table["error"][5].startswith("KilledWorker")


def test_a_scheduler_that_does_not_answer_is_bad_input(tmp_path, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(sys.modules["hullslam._cli.sweep"], "_CONNECT_SECONDS", 0.2)
    (path := tmp_path / "case.json").write_text(json.dumps(BASE))
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        outcome = CliRunner().invoke(main, ["sweep", str(path), "load.0.peak=1", "--scheduler", address])
    assert outcome.exit_code == 2 and f"no Dask scheduler answers at {address}" in outcome.stderr
