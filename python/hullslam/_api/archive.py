"""Writes a result to a folder, and reads it back."""

from collections.abc import Collection
from functools import partial
from pathlib import Path

import polars as pl
from pydantic import ValidationError

from hullslam._analysis.figure_data import saved_dry_modes
from hullslam._io.atomic import Writer, marked
from hullslam._report.ranking import Ranking
from hullslam._report.result_source import Facts, SavedSource
from hullslam._results import folder as disk
from hullslam._results.csv import write_csv
from hullslam._results.equivalents import EQUIVALENTS
from hullslam._results.hot_spots import HotSpots
from hullslam._results.schemas import SCHEMAS
from hullslam._util.errors import InputError
from hullslam._util.paths import Place, as_path

REPORT, _MESH, _WORKBOOK, _CASE = "report.html", "envelope.vtu", "results.xlsx", "case.json"
_LAYOUT, _DRY_MODES = "plot-panels.parquet", "plot-dry-modes.parquet"
_HOT_SPOT_FILES = {"hot_spots": "plot-hot-spots.parquet", "pressures": "plot-pressures.parquet"}
_EQUIVALENTS = "plot-equivalents.parquet"
_DENT_MESH = "dent.vtu"
_ATTACHED = "attached-"


def optional_files(csv: bool, vtu: bool, report: bool, xlsx: bool) -> list[str]:
    wanted = {f"{name}.csv": csv for name in SCHEMAS} | {_MESH: vtu, REPORT: report, _WORKBOOK: xlsx}
    return [name for name in wanted if wanted[name]]


def check_place(place: Place, optional: Collection[str]) -> None:
    """Refuses a folder before the work of filling it."""
    figures = _LAYOUT, _DRY_MODES, _EQUIVALENTS, *_HOT_SPOT_FILES.values()
    disk.check_folder(place, [_CASE, *(f"{name}.parquet" for name in SCHEMAS), *figures, *optional])


def save(ranking: Ranking, place: Place, optional: Collection[str], threads: int | None) -> Path:
    check_place(place, optional)
    origin = ranking.origin
    frames = {f"{name}.parquet": table for name, table in ranking.tables.items()} | origin.records
    frames |= {f"{_ATTACHED}{name}.parquet": table for name, table in origin.attachments.items()}
    hot_spots = origin.hot_spot_data(ranking.worst, threads)
    frames |= {_LAYOUT: origin.layout} | {file: getattr(hot_spots, name) for name, file in _HOT_SPOT_FILES.items()}
    frames[_EQUIVALENTS] = hot_spots.equivalents
    # The dry modes take a solve that only a report needs. A folder without them finds them again from its case.
    wanted = REPORT in optional or hot_spots.known_dry_modes is not None
    frames[_DRY_MODES] = hot_spots.dry_modes if wanted else SCHEMAS["modes"].to_frame()
    files: dict[str, Writer] = {name: partial(disk.write_table, table) for name, table in frames.items()}
    files[_CASE] = partial(disk.write_json, ranking.keys)
    for name, table in ranking.tables.items():
        if f"{name}.csv" in optional:
            files[f"{name}.csv"] = partial(write_csv, table, origin.units)
    if _MESH in optional and ranking.envelopes:
        from hullslam._export.vtu import write_vtu

        files[_MESH] = marked(partial(write_vtu, ranking.panel_envelopes))
    if _MESH in optional and ranking.dents:
        from hullslam._export.dent_vtu import write_dent_vtu

        files[_DENT_MESH] = marked(partial(write_dent_vtu, ranking.panel_envelopes))
    if REPORT in optional:
        from hullslam._report.page import write_report

        files[REPORT] = marked(partial(write_report, ranking))
    if _WORKBOOK in optional:
        from hullslam._report.result_workbook import write_result_sheets

        files[_WORKBOOK] = partial(write_result_sheets, ranking)
    return disk.write_folder(place, files, ranking.facts.model_dump())


def load(place: Place) -> tuple[SavedSource, dict[str, pl.DataFrame]]:
    folder = as_path(place)
    manifest = disk.read_manifest(folder)
    try:
        facts = Facts.model_validate(manifest)
    except ValidationError as error:
        fault = f"{folder / disk.MANIFEST} is damaged at {error.errors()[0]['loc'][0]!r}"
        raise InputError(f"{fault}; restore it, or run the case again") from None
    read = partial(disk.read_table, folder, manifest)
    records = {name: read(name) for name in manifest["files"] if name.startswith("input-")}
    attached = (name for name in manifest["files"] if name.startswith(_ATTACHED))
    attachments = {name.removeprefix(_ATTACHED).removesuffix(".parquet"): read(name) for name in attached}
    hot_spots = HotSpots(
        **{name: read(file) for name, file in _HOT_SPOT_FILES.items()},
        equivalents=read(_EQUIVALENTS) if _EQUIVALENTS in manifest["files"] else EQUIVALENTS.to_frame(),
        find_dry_modes=partial(saved_dry_modes, facts.case, records, facts.worst_panels),
        known_dry_modes=dry_modes if len(dry_modes := read(_DRY_MODES)) else None,
    )
    source = SavedSource(facts, records, read(_LAYOUT), attachments, hot_spots)
    return source, {name: read(f"{name}.parquet") for name in SCHEMAS}
