"""A pressure record drawn in the terminal or in an image file. Neither loses a peak that lasts one sample."""

import shutil
import warnings
from pathlib import Path

import numpy as np

from hullslam._io.atomic import replace_file
from hullslam._io.records.record import Record
from hullslam._util.arrays import Array
from hullslam._util.errors import InputError
from hullslam._util.paths import as_path
from hullslam._util.text import shortened

_HEIGHT, _MARGIN, _IMAGE_COLUMNS = 15, 10, 4000
_CREATOR = "hullslam inspect"
_CREATOR_KEYS = {".png": "Software", ".svg": "Creator", ".pdf": "Creator"}


def _ranges(time: Array, pressure: Array, count: int) -> tuple[Array, Array, Array]:
    """The middle, the least pressure and the greatest pressure of each of `count` equal intervals."""
    edges = np.linspace(time[0], time[-1], count + 1)
    at_edges, interval = np.interp(edges, time, pressure), np.searchsorted(edges[1:-1], time)
    low, high = np.minimum(at_edges[:-1], at_edges[1:]), np.maximum(at_edges[:-1], at_edges[1:])
    np.minimum.at(low, interval, pressure)
    np.maximum.at(high, interval, pressure)
    return (edges[:-1] + edges[1:]) / 2, low, high


def text_plot(time: Array, pressure: Array) -> str:
    """The record in ASCII, as wide as the terminal."""
    width = int(np.clip(shutil.get_terminal_size().columns - _MARGIN - 3, 30, 160))
    _, low, high = _ranges(time, pressure / 1e3, width)
    bottom = min(low.min(), 0)
    step = (max(high.max(), 0) - bottom) / (_HEIGHT - 1) or 1.0
    first, last = (np.round((values - bottom) / step) for values in (low, high))
    lines = [f"{'kPa':>{_MARGIN}}"]
    for row in reversed(range(_HEIGHT)):
        label = f"{bottom + row * step:.4g}" if row % (_HEIGHT // 2) == 0 else ""
        lines.append(f"{label:>{_MARGIN}} |{''.join(np.where((first <= row) & (row <= last), '*', ' '))}".rstrip())
    start, end = f"{time[0]:.6g}", f"{time[-1]:.6g} s"
    return "\n".join([*lines, f"{'':{_MARGIN}} +{'-' * width}", f"{'':{_MARGIN}}  {start}{end:>{width - len(start)}}"])


def _is_ours(path: Path) -> bool:
    return path.stat().st_size < 50e6 and _CREATOR.encode() in path.read_bytes()


def save_plot(place: str, record: Record) -> None:
    """Writes an image of the record, over no file except an earlier such image."""
    from matplotlib.figure import Figure

    path, time, pressure = as_path(place), record.time, record.pressure[0] / 1e3
    if (suffix := path.suffix.lower()) not in _CREATOR_KEYS:
        raise InputError(f"--plot: {place} is not the name of an image; end it in .png, .svg or .pdf")
    if len(time) > 2 * _IMAGE_COLUMNS:
        middles, low, high = _ranges(time, pressure, _IMAGE_COLUMNS)
        time, pressure = np.repeat(middles, 2), np.c_[low, high].ravel()
    figure = Figure(figsize=(8, 4), layout="constrained")
    axes = figure.subplots()
    axes.plot(time, pressure, linewidth=1)
    axes.set(xlabel="Time (s)", ylabel="Pressure (kPa)")
    axes.set_title(shortened(record.places[0], 90), fontsize="medium", parse_math=False)
    axes.grid(color="#e3e3e3")
    metadata = {_CREATOR_KEYS[suffix]: _CREATOR}
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        replace_file(path, lambda new: figure.savefig(new, format=suffix[1:], dpi=150, metadata=metadata), _is_ours)
