"""What goes into a saved folder, and how it comes back."""

from collections.abc import Collection
from functools import partial
from pathlib import Path

import polars as pl
from pydantic import ValidationError

from hullslam._analysis.hot_spots import HotSpots
from hullslam._io.atomic import Writer, marked
from hullslam._report.ranking import Ranking
from hullslam._report.result_source import Facts, SavedSource
from hullslam._results import folder as disk
from hullslam._results.csv import write_csv
from hullslam._results.schemas import SCHEMAS
from hullslam._util.errors import InputError
from hullslam._util.paths import Place, as_path

REPORT, _MESH, _CASE = "report.html", "envelope.vtu", "case.json"
_FOR_FIGURES = [f"plot-{name.replace('_', '-')}.parquet" for name in ("panels", *HotSpots._fields)]


def optional_files(csv: bool, vtu: bool, report: bool) -> list[str]:
    wanted = {f"{name}.csv": csv for name in SCHEMAS} | {_MESH: vtu, REPORT: report}
    return [name for name in wanted if wanted[name]]


def check_place(place: Place, optional: Collection[str]) -> None:
    """Refuses a folder before the work of filling it."""
    disk.check_folder(place, [_CASE, *(f"{name}.parquet" for name in SCHEMAS), *_FOR_FIGURES, *optional])


def save(ranking: Ranking, place: Place, optional: Collection[str], threads: int | None) -> Path:
    check_place(place, optional)
    origin = ranking.origin
    frames = {f"{name}.parquet": table for name, table in ranking.tables.items()} | origin.records
    frames |= zip(_FOR_FIGURES, (origin.layout, *origin.hot_spot_data(ranking.worst, threads)), strict=True)
    files: dict[str, Writer] = {name: partial(disk.write_table, table) for name, table in frames.items()}
    files[_CASE] = partial(disk.write_json, ranking.keys)
    for name, table in ranking.tables.items():
        if f"{name}.csv" in optional:
            files[f"{name}.csv"] = partial(write_csv, table, origin.units)
    if _MESH in optional and ranking.envelopes:
        from hullslam._report.vtu import write_vtu

        files[_MESH] = marked(partial(write_vtu, ranking))
    if REPORT in optional:
        from hullslam._report.page import write_report

        files[REPORT] = marked(partial(write_report, ranking))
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
    layout, *kept = map(read, _FOR_FIGURES)
    records = {name: read(name) for name in manifest["files"] if name.startswith("input-")}
    return SavedSource(facts, records, layout, HotSpots(*kept)), {name: read(f"{name}.parquet") for name in SCHEMAS}
