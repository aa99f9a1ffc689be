"""The memory that a run takes, in a process of its own. Linux only."""

import multiprocessing
import re
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

import polars as pl

import hullslam


class Footprint(NamedTuple):
    peak: int
    """Resident bytes of the whole process."""
    beyond_results: int
    stress: float


def _bytes_of(table):
    # polars' estimate leaves out the 16 bytes with which each text is held.
    return table.height * sum(16 if kind == pl.String else 8 for kind in table.dtypes)


def _measured(case):
    result = hullslam.run(case, threads=1)
    peak = 1024 * int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1])
    results = sum(map(_bytes_of, (result.modes, result.histories, result.envelope, result.girder)))
    return Footprint(peak, peak - results, result.envelope["von_mises"].max())


def footprint(case):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(_measured, case).result()
