"""A result as the data that the page draws. Lengths are in m, stresses in MPa, deflections in mm and times in ms."""

import io
import json
from collections.abc import Sequence
from typing import Any

import numpy as np
import polars as pl
from matplotlib.figure import Figure

import hullslam
from hullslam._web.case_files import Keys

_SKINS = ("outer", "inner", "inner_bottom")
_UNITS = {"Pa": (1e6, "MPa"), "m": (1e-3, "mm")}
_MAX_ROWS, _MAX_MAP_POINTS, _MAX_CURVE_POINTS = 300, 161, 2000
_FRAMES, _FRAME_POINTS = 120, (17, 41)
"""The instants of the time slider, and its points along the direction with fewer and with more detail."""


def _check(row: dict[str, Any], criterion: hullslam.Criterion) -> dict[str, Any]:
    size, unit = _UNITS.get(criterion.unit, (1.0, criterion.unit))
    figures = {key: None if row[key] is None else row[key] / size for key in ("value", "limit")}
    title = criterion.report_title or criterion.kind.replace("_", " ")
    failure = json.loads(row["details"]).get("failure")
    return (
        {key: row[key] for key in ("panel", "utilisation", "passed")}
        | figures
        | {"check": title, "unit": unit, "failure": failure}
    )


def _spread(values: Any, count: int) -> Any:
    """At most `count` of the values, with the first and the last."""
    return values if len(values) <= count else values[np.linspace(0, len(values) - 1, count).round().astype(int)]


def _grid(rows: pl.DataFrame) -> dict[str, Any]:
    """A face's greatest stress by x and y. A point that is kept takes the maximum of those left out around it."""
    axes, cells = [], []
    for key in "xy":
        values = rows[key].to_numpy()
        axes.append(kept := _spread(np.unique(values), _MAX_MAP_POINTS))
        cells.append(np.searchsorted((kept[1:] + kept[:-1]) / 2, values))
    stress = np.zeros([len(axis) for axis in axes])
    np.maximum.at(stress, (cells[0], cells[1]), rows["von_mises"].to_numpy() / 1e6)
    return {"x": axes[0].tolist(), "y": axes[1].tolist(), "stress": stress.round(1).tolist()}


def _panel(result: hullslam.Result, name: str) -> dict[str, Any] | None:
    rows = result.envelope.filter(panel=name)
    if rows.is_empty():
        return None
    faces = {face: some for (face,), some in rows.partition_by("face", as_dict=True).items()}
    members = rows.filter(~pl.col("face").is_in(_SKINS)).group_by("x", "y").agg(pl.col("von_mises").max() / 1e6)
    spot = rows.row(rows["von_mises"].arg_max() or 0, named=True)
    return {
        "name": name,
        "faces": {face: _grid(faces[face]) for face in _SKINS if face in faces},
        "members": np.round(members.head(20_000).to_numpy(), 4).tolist(),
        "spot": {key: spot[key] for key in ("x", "y", "face")}
        | {"stress": spot["von_mises"] / 1e6, "time": 1e3 * spot["time"]},
    }


def summary(result: hullslam.Result, panel: str | None) -> dict[str, Any]:
    """The verdict, the checks with the worst first, the warnings, and the stress map of one panel."""
    kinds = {criterion.kind: criterion for criterion in result.case.criterion}
    checks = result.checks.sort("passed", "utilisation", descending=[False, True], maintain_order=True)
    names = result.checks["panel"].unique(maintain_order=True).to_list()
    warnings = result.warnings.sort(pl.col("code") != "suspicious_unit", maintain_order=True)
    shown = str(panel if panel in names else checks["panel"][0])
    return {
        "passed": result.passed,
        "checks": [_check(row, kinds[row["criterion"]]) for row in checks.head(_MAX_ROWS).to_dicts()],
        "warnings": warnings.head(_MAX_ROWS).to_dicts(),
        "counts": {"checks": len(checks), "failed": int((~checks["passed"]).sum()), "warnings": len(warnings)},
        "panels": names,
        "shown": shown,
        "map": _panel(result, shown),
        "has_dent": "permanent_set" in kinds,
    }


def _probed(case: Keys, plugins: Sequence[Any], probes: list[Keys], **analysis: float) -> pl.DataFrame:
    """The histories at some points. The case's own criteria are left out, since they may take long."""
    changes = {"probe": probes, "criterion": [{"kind": "von_mises"}], "analysis": case.get("analysis", {}) | analysis}
    return hullslam.run(case | changes, plugins=plugins).histories


def _active(history: pl.DataFrame) -> pl.DataFrame:
    """The part of a history up to where it has settled, but no more than a few times as long as it took to peak."""
    time, stress = history["time"].to_numpy(), history["von_mises"].to_numpy()
    swing = np.abs(stress - stress[-1])
    settled = time[np.flatnonzero(swing >= 0.1 * swing.max())[-1]]
    loaded = time[np.flatnonzero(np.diff(history["pressure"].to_numpy(), prepend=np.inf))[-1]]
    peak = time[stress.argmax()]
    end = max(min(settled, time[0] + max(4 * (peak - time[0]), 1.5 * (loaded - time[0]))), peak)
    return history.head(int(np.searchsorted(time, end)) + 2)


def curve(time: Any, **series: Any) -> dict[str, Any]:
    """Curves against time, thinned so that the peaks of the first are kept."""
    first = next(iter(series.values()))
    parts = np.array_split(np.arange(len(time)), min(len(time), _MAX_CURVE_POINTS // 2))
    kept = np.unique([part[pick(first[part])] for part in parts for pick in (np.argmin, np.argmax)])
    return {"time": (1e3 * time[kept]).tolist()} | {name: values[kept].tolist() for name, values in series.items()}


def history(case: Keys, plugins: Sequence[Any], probe: Keys) -> dict[str, Any]:
    rows = _active(_probed(case, plugins, [probe]))
    time, stress, w, pressure = (rows[key].to_numpy() for key in ("time", "von_mises", "w", "pressure"))
    return curve(time, stress=stress / 1e6, deflection=1e3 * w, pressure=pressure / 1e3)


def frames(case: Keys, plugins: Sequence[Any], result: hullslam.Result, panel: str, face: str) -> dict[str, Any]:
    """A face's stress by time, x and y."""
    rows = result.envelope.filter(panel=panel, face=face)
    if rows.is_empty():
        raise hullslam.InputError(f"there is no stress on the face {face!r} of {panel!r}; choose another")
    spot, common = rows.row(rows["von_mises"].arg_max() or 0, named=True), {"panel": panel, "face": face}
    span = _active(_probed(case, plugins, [common | {"x": spot["x"], "y": spot["y"]}]))["time"].to_numpy()
    axes = [np.unique(rows[key].to_numpy()) for key in "xy"]
    counts = _FRAME_POINTS if len(axes[0]) <= len(axes[1]) else _FRAME_POINTS[::-1]
    x, y = (_spread(axis, count).tolist() for axis, count in zip(axes, counts, strict=True))
    step = float(span[-1] - span[0]) / _FRAMES
    settings = {"duration": float(span[-1]), "time_step": step} if span[-1] > step > 0 else {}
    found = _probed(case, plugins, [common | {"x": a, "y": b} for a in x for b in y], **settings)
    stress = found["von_mises"].to_numpy().reshape(len(x), len(y), -1).transpose(2, 0, 1) / 1e6
    times = 1e3 * found["time"].to_numpy()[: len(stress)]
    return {"x": x, "y": y, "times": times.tolist(), "stress": stress.round(1).tolist()}


def figure(result: hullslam.Result, panel: str, name: str) -> bytes:
    """The cross-section or the dent, as a PNG image."""
    image, sheet = io.BytesIO(), Figure(figsize=(7, 1.9 if name == "section" else 3.6), layout="constrained")
    (result.plot.section if name == "section" else result.plot.dent)(panel, ax=sheet.add_subplot())
    sheet.savefig(image, format="png", dpi=140)
    return image.getvalue()
