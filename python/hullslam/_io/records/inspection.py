"""What `hullslam inspect` reports of a file."""

from contextlib import suppress
from typing import Any

from hullslam._io.records.pulse_figures import figures
from hullslam._io.records.reader import read_record, with_gauges
from hullslam._io.records.reading_keys import Reading
from hullslam._io.records.record import Record
from hullslam._io.records.sources import located, open_tables
from hullslam._io.records.surfaces.reader import read_peaks
from hullslam._io.records.surfaces.series import find_series
from hullslam._util.errors import InputError


def inspected(file: str, options: dict[str, Any]) -> tuple[Record, dict[str, Any]]:
    """The record in a file, and the facts about it. A series of surfaces gives its greatest pressure."""
    keys = Reading(**options)
    series = find_series(located(file, None), keys)
    record = read_peaks(series, keys) if series else read_record(file, keys)
    record.require_valid()
    warnings = [{"code": code, "message": message} for code, message in (*record.notes, *record.whole_plausibility)]
    return record, {"file": file, **record.found, **figures(record.time, record.pressure[0]), "warnings": warnings}


def choices(file: str, options: dict[str, Any]) -> dict[str, Any]:
    """The sheets and columns of a file that was refused, as far as they are known, for the user to choose from."""
    found: dict[str, Any] = {"form": None, "columns": [], "units": [], "sheets": []}
    with suppress(InputError):
        tables = open_tables(file)
        found["sheets"] = [table.sheet for table in tables if table.sheet is not None]
        if (sheet := options["sheet"]) is not None:
            tables = [table for table in tables if str(table.sheet).casefold() == sheet.casefold()]
        if len(tables) == 1:
            found |= (with_gauges(tables[0], Reading(time=options["time"])) or tables[0]).description()
    return found
