"""The HTML report: its figures, and what its tables need."""

from functools import partial
from pathlib import Path
from typing import Any

import polars as pl

from hullslam._report import curves, figures, girder, inputs, maps, modes
from hullslam._report.ranking import Findings, Row
from hullslam._report.templating import templates

# Rows of the report's tables. The saved tables and case hold the rest.
_MOST = {"checks": 24, "warnings": 5, "panels": 600, "probes": 100, "stations": 120, "items": 100}


def _closeup(findings: Findings, name: str) -> Row:
    panel, spots = findings.panels[name], findings.hot_spots(name)
    skins = [face for face in spots if face != "flange"]
    faces = [face for face in spots if face in (skins[0], "flange")]
    shape = maps.shape(maps.extents([panel]))
    share = 1 / len(faces) if shape > 0.35 else 1
    draw = partial(maps.stress, findings=findings, panel=name)
    rows = findings.closeups().hot_spots.filter(panel=name)
    # A flange is stressed along itself only.
    directions = [along for along in "xy" if len(rows) > 1 and rows[f"sigma_{along}"].to_numpy().any()]
    history = partial(curves.history, findings=findings, panel=name, probe=None)
    parts = ("panel", "plating")
    return {
        "name": name,
        "scantlings": inputs.scantlings(panel),
        "spot": next(iter(spots.values())),
        "deflections": findings.envelopes[name].select(pl.col("w_max").max(), pl.col("w_min").min()).row(0),
        "frequencies": {part: sets for part in parts if len((sets := modes.dry_and_wet(findings, name, part))["dry"])},
        "maps": {face: figures.top_view(partial(draw, face=face), shape, 2.0, share) for face in faces},
        "maps_abreast": share < 1,
        "histories": {along: figures.graph(partial(history, along=along)) for along in directions},
    }


def _figures(findings: Findings) -> dict[str, str]:
    def graph(draw: Any, share: float = 1, **keys: Any) -> str:
        return figures.graph(partial(draw, findings=findings, **keys), share)

    shape = maps.shape(maps.extents(list(findings.panels.values())))
    height = 2.8 if len(findings.panels) > 1 else 1.3
    found = {"plan": figures.top_view(partial(maps.plan, findings=findings), shape, height)}
    if findings.closeups().pressures["time"].n_unique() > 1:
        found["load"] = graph(curves.load, panel=None)
    if "girder" in findings.keys:
        found["moments"] = graph(girder.moments)
        if findings.tables["girder"]["time"].n_unique() > 1:
            found["whipping"] = graph(girder.whipping, x=None)
    share = 0.5 if findings.envelopes and findings.girder_vibrates else 1
    if findings.envelopes:
        found["panel_modes"] = graph(modes.frequencies, share, panel=None, girder=False)
    if findings.girder_vibrates:
        found["girder_modes"] = graph(modes.frequencies, share, panel=None, girder=True)
    return found


def _probes(findings: Findings) -> list[Row]:
    """Each probe's keys, and its row of greatest stress."""
    stress = pl.col("von_mises")
    peaks = (
        findings.tables["histories"]
        .group_by("probe")
        .agg(pl.col("panel", "time", "von_mises").get(stress.arg_max()), w=pl.col("w").get(pl.col("w").abs().arg_max()))
    )
    by_name = {row["probe"]: row for row in peaks.to_dicts()}
    return [keys | {"peak": by_name.get(keys["name"])} for keys in findings.keys["probe"]]


def write_report(findings: Findings, path: Path) -> None:
    by_entry: dict[int, Row] = {}
    for name, check in findings.governing.items():
        by_entry.setdefault(findings.panels[name]["entry"], check)
    moments = findings.tables["girder"]
    page = templates().get_template("report.html")
    text = page.render(
        findings=findings,
        most=_MOST | {"named": maps.MOST_NAMED},
        figures=_figures(findings),
        closeups=[_closeup(findings, name) for name in findings.worst if name in findings.envelopes],
        extremes=[*moments.top_k(1, by="moment").to_dicts(), *moments.bottom_k(1, by="moment").to_dicts()],
        probes=_probes(findings),
        by_entry=by_entry,
    )
    path.write_bytes(text.encode())
