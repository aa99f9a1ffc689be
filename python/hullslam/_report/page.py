"""The HTML report of a run: its figures, and the values that its templates need."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import polars as pl

from hullslam._export.envelope_grids import MEMBER_FACES
from hullslam._report import curves, figures, girder, inputs, maps, modes, scantlings, section_drawing
from hullslam._report.dent import dent_sections
from hullslam._report.entry import entry_figures
from hullslam._report.heading import result_heading
from hullslam._report.ranking import Ranking, Row
from hullslam._report.result_tables import equivalents_table, probe_peaks
from hullslam._report.templating import write_page
from hullslam._structure.geometry import PanelGeometry

# The report's tables have at most this many rows. The saved tables and the saved case hold the rest.
_MOST = {"checks": 24, "cautions": 4, "warnings": 5, "panels": 600, "sections": 300, "names": 12}
_MOST |= {"probes": 100, "stations": 120, "items": 100, "named": maps.MAX_NAMED}


def _panel_details(ranking: Ranking, name: str) -> Row:
    spots = ranking.hot_spots(name)
    # The most stressed face of the plating is drawn, and that of the stiffeners.
    faces = list({face in MEMBER_FACES: face for face in reversed(spots)}.values())
    shape = maps.shape(maps.extents([ranking.panels[name]]))
    share = 1 / len(faces) if shape > 0.35 else 1
    draw = partial(maps.stress, ranking=ranking, panel=name)
    rows = ranking.hot_spot_data().hot_spots.filter(panel=name)
    # A stiffener is stressed along itself only.
    directions = [along for along in "xy" if len(rows) > 1 and rows[f"sigma_{along}"].to_numpy().any()]
    history = partial(curves.history, ranking=ranking, panel=name, probe=None)
    parts = ("panel", "plating")
    return {
        "name": name,
        "row": inputs.panel_row(ranking, name),
        "spots": list(spots.values()),
        "deflections": ranking.envelopes[name].select(pl.col("w_max").max(), pl.col("w_min").min()).row(0),
        "frequencies": {part: sets for part in parts if len((sets := modes.dry_and_wet(ranking, name, part))["dry"])},
        "maps": {
            face: figures.top_view(partial(draw, face=face), shape, 2.0, share) for face in spots if face in faces
        },
        "maps_abreast": share < 1,
        "histories": {along: figures.graph(partial(history, along=along)) for along in directions},
    }


def _sections(ranking: Ranking) -> tuple[list[Row], int]:
    """Returns a drawing and a table for each distinct structure, the worst first, and the number left out."""
    names: dict[tuple[PanelGeometry, float], dict[str, None]] = {}
    for panel in ranking.governing:
        names.setdefault((ranking.geometry(panel), ranking.mass(panel)), {})[ranking.panels[panel]["name"]] = None

    def shown() -> Iterator[Row]:
        for (geometry, mass), entries in list(names.items())[: _MOST["sections"]]:
            axis = section_drawing.usual_axis(geometry)
            yield {
                "names": list(entries),
                "image": section_drawing.image(geometry),
                "view": section_drawing.VIEWS[axis],
                "has_members_behind": bool((geometry.frames, geometry.longitudinals)[axis]),
                "outline": scantlings.outline(geometry, mass),
                "members": list(scantlings.members(geometry)),
            }

    return list(shown()), len(names) - _MOST["sections"]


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
    """Returns each probe's keys, with its row of greatest stress as `peak`."""
    by_name = {row["probe"]: row for row in probe_peaks(ranking).to_dicts()}
    return [keys | {"peak": by_name.get(keys["name"])} for keys in ranking.keys["probe"]]


def write_report(ranking: Ranking, path: Path) -> None:
    by_entry: dict[int, Row] = {}
    for name, check in ranking.governing.items():
        by_entry.setdefault(ranking.panels[name]["entry"], check)
    moments = ranking.tables["girder"]
    geometries = [ranking.geometry(check["panel"]) for check in by_entry.values()]
    write_page(
        path,
        "report.html",
        result_heading(ranking),
        ranking=ranking,
        most=_MOST,
        figures=_figures(ranking),
        sections=_sections(ranking),
        equivalents=equivalents_table(ranking),
        details=[_panel_details(ranking, name) for name in ranking.worst if name in ranking.envelopes],
        dents=dent_sections(ranking),
        entries=entry_figures(ranking),
        extremes=[*moments.top_k(1, by="moment").to_dicts(), *moments.bottom_k(1, by="moment").to_dicts()],
        probes=_probes(ranking),
        worst_by_entry=[by_entry[entry] for entry in sorted(by_entry)],
        is_curved=any(geometry.radius for geometry in geometries),
        has_bulbs=any(scantlings.is_bulb(member) for geometry in geometries for member in geometry.stiffeners),
    )
