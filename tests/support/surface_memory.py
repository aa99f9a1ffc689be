"""The memory of reading a series of surfaces, for a process of its own. Linux only."""

import re
import time
from pathlib import Path

import hullslam


def _status(key):
    return 1024 * int(re.search(rf"{key}:\s*(\d+)", Path("/proc/self/status").read_text())[1])


def measured(panel, path):
    """The bytes of pressures that are kept, the rise in peak memory, and the CPU time."""
    import matplotlib.tri  # noqa: F401

    hullslam.Case(panel=[panel], load=[{"kind": "half_sine", "peak": 1, "duration": 1}])
    before, start = _status("VmRSS"), time.process_time()
    case = hullslam.Case(panel=[panel], load=[{"kind": "table", "file": path, "pressure_unit": "Pa"}])
    return case.load[0]._samples.pressure.nbytes, _status("VmHWM") - before, time.process_time() - start
