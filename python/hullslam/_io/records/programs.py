"""Text files whose programs name their columns in a way of their own.

Fluent, STAR-CCM+, ParaView and DualSPHysics need nothing here: the general rules read them.
"""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
import polars as pl

from hullslam._io.records import regular_text
from hullslam._io.records.cells import as_lines, split_few
from hullslam._io.records.headings import Column, is_unit, unwrapped
from hullslam._io.records.layout import Layout
from hullslam._io.records.numerals import is_number
from hullslam._io.records.raw_table import RawTable, within_limits
from hullslam._io.records.text import read_text
from hullslam._util.errors import InputError


def _openfoam(table: RawTable, above: list[str], layout: Layout) -> None:
    numbers = [match[1] for line in above if (match := re.match(r"(?i)#\s*Probe (\d+) \(", line))]
    listed = [line.split()[2:] for line in above if re.fullmatch(r"(?i)#\s+(Probe|Time)(\s+\d+)+\s*", line)]
    numbers = listed[-1] if listed else numbers
    # Older versions list the probes' x, y and z on three lines instead.
    if not numbers and re.search(r"(?im)^#\s+x\s.*\n#\s+y\s.*\n#\s+z\s.*\n#\s+Time\s*$", table.preamble):
        numbers = [str(i) for i in range(len(table.columns) - 1)]
    if numbers and len(numbers) == len(table.columns) - 1:
        table.columns = [Column("Time"), *(Column(f"probe {number}") for number in numbers)]
        table.form, table.header_fault = "OpenFOAM probes", ""
    elif numbers and any("(" in cell for cell in layout.row):
        raise InputError(f"{table.label} holds a vector at each probe; use the file of the pressure, named p")


def _abaqus(table: RawTable, above: list[str], layout: Layout) -> None:
    """An XY report, in which long names wrap upwards over several lines."""
    block = re.split(r"\n\s*\n", "\n".join(above).rstrip())[-1].split("\n")
    heading = re.match(r"\s+X\s\s", block[-1])
    pieces = [list(re.finditer(r"\S+(?: \S+)*", line)) for line in block]
    if layout.separator != " " or not heading or len(pieces[-1]) != len(table.columns):
        return
    middles = np.array([sum(piece.span()) for piece in pieces[-1]])
    names = [""] * len(middles)
    for piece in (piece for line in pieces for piece in line):
        column = int(np.argmin(np.abs(middles - sum(piece.span()))))
        names[column] = f"{names[column]} {piece[0]}".strip()
    table.columns = [Column(name) for name in names]
    table.form, table.header_fault = "Abaqus report", ""


def _prepost(label: str, lines: pl.Series) -> RawTable:
    """Curves one after another, each of which becomes a time column and a value column."""
    starts = lines.str.contains(r"#pts\s*=").arg_true().to_list()
    within_limits(label, 0, 2 * len(starts))
    titles = [line.strip() for line in lines.head(starts[0]).to_list()] + [""] * 4
    curves, columns = [], []
    for start, end in zip(starts, [*starts[1:], len(lines)], strict=True):
        curve, _ = read_text(label, lines.slice(start + 1, end - start - 1), offset=start + 1)
        if len(curve.columns) != 2:
            raise InputError(f"{label}, line {start + 1}: this curve does not have two columns; save it again")
        curves.append(curve)
        unit = "".join(Column(titles[3]).units[:1])
        name = lines[start].partition("#pts")[0].strip()
        columns += [Column(titles[2] or "Time"), Column(titles[3] if len(starts) == 1 and titles[3] else name, unit)]

    def fetch(chosen: Sequence[int]) -> list[pl.Series]:
        found = [curves[i // 2].fetch([i % 2])[0] for i in chosen]
        if len(set(map(len, found))) > 1:
            raise InputError(f"{label}: these curves differ in length; save them at the same times")
        return found

    return RawTable(
        label,
        columns,
        sample=[cells for curve in curves for cells in curve.sample],
        fetch=fetch,
        lines=lambda i: (curves[i // 2].lines or np.arange)(0),
        form="LS-PrePost curves",
        notes=[note for curve in curves for note in curve.notes],
    )


def _labview(label: str, lines: pl.Series, ends_line: bool, names_at: int) -> RawTable:
    separator = lines[names_at][len("X_Value")]
    above = split_few(lines.head(names_at + 1).to_list(), separator)
    settings = {row[0]: row[1:] for row in above if row[0]}
    # Each segment repeats these keys, with other values.
    keyed = lines.str.contains("^[A-Za-z*]")
    keyed &= lines.str.split(separator).list.first().is_in(list(settings)) if keyed.sum() > len(settings) else True
    lines = pl.select(pl.when(keyed).then(pl.lit("")).otherwise(lines)).to_series()
    table, _ = read_text(label, lines, ends_line, separator)
    names, labels = above[-1], settings.get("Y_Unit_Label", [])
    channels = [i for i, name in enumerate(names) if name not in ("X_Value", "Comment", "")]
    spaced = "".join(settings.get("X_Columns", [])[:1]) == "Multi"
    units = dict(zip(channels, labels[::2] if spaced else labels, strict=False))
    columns = [Column(name, "s" if name == "X_Value" else unwrapped(units.get(i, ""))) for i, name in enumerate(names)]
    # LabVIEW labels every channel "Volts" until told otherwise, so a unit in the name comes first.
    columns = [Column(c.heading) if Column(c.heading).units and c.below == "Volts" else c for c in columns]
    count = len(table.columns)
    table.columns = (columns + [Column()] * count)[:count]
    table.form, table.header_fault = "LabVIEW measurement", ""
    if 0 in table.numeric:
        return table
    start, step = (
        {float(cell.replace(",", ".")) for cell in settings.get(key, []) if _is_plain(cell)}
        for key in ("X0", "Delta_X")
    )
    if len(start) != 1 or len(step) != 1 or min(step) <= 0:
        raise InputError(f"{label} has no times, nor one X0 and Delta_X for all channels; save it with an X column")
    time = pl.Series(min(start) + min(step) * np.arange(len((table.lines or np.arange)(0))))
    cells = table.fetch
    return replace(
        table,
        sample=[time.head(len(table.sample[0])), *table.sample[1:]],
        fetch=lambda chosen: [found if i else time for i, found in zip(chosen, cells(chosen), strict=True)],
    )


def _is_plain(cell: str) -> bool:
    return is_number(cell) and re.fullmatch(r"[-+]?[0-9]+([.,][0-9]*)?([eE][-+]?[0-9]+)?", cell) is not None


def _find_preamble_units(table: RawTable) -> None:
    """Units from a remark such as "time in ms, pressure in kPa", for columns that state none."""
    for match in re.finditer(r"(?i)\b(time|pressure)s?(?: units?)?(?: in |\s*[:=(\[]\s*)([^\s,;)\]]+)", table.preamble):
        if is_unit(unit := match[2].rstrip(".")):
            table.preamble_units.setdefault(match[1].lower(), unit)


def _general(label: str, lines: pl.Series, ends_line: bool) -> tuple[RawTable, Layout]:
    table, layout = read_text(label, lines, ends_line)
    above = lines.head(layout.first).to_list()
    _openfoam(table, above, layout)
    _abaqus(table, above[-50:], layout)
    _find_preamble_units(table)
    return table, layout


def read_program_text(label: str, data: bytes) -> RawTable:
    """The table in UTF-8 text, whichever program wrote it."""
    if not data or data.isspace():
        raise InputError(f"{label} is empty; check that it was saved whole")
    within_limits(label, data.count(b"\n") - 1)
    ends_line = data.endswith(b"\n")
    if len(data) > regular_text.LONG and not re.search(b"Curveplot|LabVIEW", data[:200]):
        with suppress(InputError):
            if table := regular_text.read_regular(
                data, *_general(label, as_lines(regular_text.both_ends(data)), ends_line)
            ):
                return table
    lines = as_lines(data)
    head = lines.head(200)
    if b"Curveplot" in data[:200] and head.str.contains(r"#pts\s*=").any():
        return _prepost(label, lines)
    if b"LabVIEW Measurement" in data[:200] and len(names := head.str.contains(r"^X_Value[\t,;]").arg_true()):
        return _labview(label, lines, ends_line, names[0])
    return _general(label, lines, ends_line)[0]
