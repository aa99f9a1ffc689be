"""The HTML report: its figures, and what its tables need."""

from functools import partial
from pathlib import Path
from typing import Any

import polars as pl

from hullslam._report import curves, figures, girder, inputs, maps, modes
from hullslam._report.heading import result_heading
from hullslam._report.ranking import Ranking, Row
from hullslam._report.templating import write_page

# Rows of the report's tables. The saved tables and case hold the rest.
_MOST = {"checks": 24, "warnings": 5, "panels": 600, "probes": 100, "stations": 120, "items": 100}


def _closeup(ranking: Ranking, name: str) -> Row:
    panel, spots = ranking.panels[name], ranking.hot_spots(name)
    skins = [face for face in spots if face != "flange"]
    faces = [face for face in spots if face in (skins[0], "flange")]
    shape = maps.shape(maps.extents([panel]))
    share = 1 / len(faces) if shape > 0.35 else 1
    draw = partial(maps.stress, ranking=ranking, panel=name)
    rows = ranking.hot_spot_data().hot_spots.filter(panel=name)
    # A flange is stressed along itself only.
    directions = [along for along in "xy" if len(rows) > 1 and rows[f"sigma_{along}"].to_numpy().any()]
    history = partial(curves.history, ranking=ranking, panel=name, probe=None)
    parts = ("panel", "plating")
    return {
        "name": name,
        "scantlings": inputs.scantlings(panel),
        "spot": next(iter(spots.values())),
        "deflections": ranking.envelopes[name].select(pl.col("w_max").max(), pl.col("w_min").min()).row(0),
        "frequencies": {part: sets for part in parts if len((sets := modes.dry_and_wet(ranking, name, part))["dry"])},
        "maps": {face: figures.top_view(partial(draw, face=face), shape, 2.0, share) for face in faces},
        "maps_abreast": share < 1,
        "histories": {along: figures.graph(partial(history, along=along)) for along in directions},
    }


def _figures(ranking: Ranking) -> dict[str, str]:
    def graph(draw: Any, share: float = 1, **keys: Any) -> str:
        return figures.graph(partial(draw, ranking=ranking, **keys), share)

    shape = maps.shape(maps.extents(list(ranking.panels.values())))
    height = 2.8 if len(ranking.panels) > 1 else 1.3
    found = {"plan": figures.top_view(partial(maps.plan, ranking=ranking), shape, height)}
    if ranking.hot_spot_data().pressures["time"].n_unique() > 1:
        found["load"] = graph(curves.load, panel=None)
    if "girder" in ranking.keys:
        found["moments"] = graph(girder.moments)
        if ranking.tables["girder"]["time"].n_unique() > 1:
            found["whipping"] = graph(girder.whipping, x=None)
    share = 0.5 if ranking.envelopes and ranking.girder_vibrates else 1
    if ranking.envelopes:
        found["panel_modes"] = graph(modes.frequencies, share, panel=None, girder=False)
    if ranking.girder_vibrates:
        found["girder_modes"] = graph(modes.frequencies, share, panel=None, girder=True)
    return found


def _probes(ranking: Ranking) -> list[Row]:
    """Each probe's keys, and its row of greatest stress."""
    stress = pl.col("von_mises")
    peaks = (
        ranking.tables["histories"]
        .group_by("probe")
        .agg(pl.col("panel", "time", "von_mises").get(stress.arg_max()), w=pl.col("w").get(pl.col("w").abs().arg_max()))
    )
    by_name = {row["probe"]: row for row in peaks.to_dicts()}
    return [keys | {"peak": by_name.get(keys["name"])} for keys in ranking.keys["probe"]]


def write_report(ranking: Ranking, path: Path) -> None:
    by_entry: dict[int, Row] = {}
    for name, check in ranking.governing.items():
        by_entry.setdefault(ranking.panels[name]["entry"], check)
    moments = ranking.tables["girder"]
    write_page(
        path,
        "report.html",
        result_heading(ranking),
        ranking=ranking,
        most=_MOST | {"named": maps.MAX_NAMED},
        figures=_figures(ranking),
        hot_spot_data=[_closeup(ranking, name) for name in ranking.worst if name in ranking.envelopes],
        extremes=[*moments.top_k(1, by="moment").to_dicts(), *moments.bottom_k(1, by="moment").to_dicts()],
        probes=_probes(ranking),
        by_entry=by_entry,
    )
