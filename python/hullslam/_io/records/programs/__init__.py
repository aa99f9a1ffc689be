"""Text files, with one module for each program that writes a form of its own.

Fluent, STAR-CCM+, ParaView and DualSPHysics need no module, because the general rules read them.
"""

import re
from contextlib import suppress

import polars as pl

from hullslam._io.records import regular_text
from hullslam._io.records.cells import as_lines
from hullslam._io.records.layout import Layout
from hullslam._io.records.programs import abaqus, labview, openfoam, oscilloscopes, prepost, tecplot
from hullslam._io.records.raw_table import RawTable, within_limits
from hullslam._io.records.text import read_text
from hullslam._io.records.text_forms import single_column, with_one_separator
from hullslam._util.errors import InputError

_OWN_FORMS = (prepost, labview, tecplot, oscilloscopes, abaqus)
"""Each has `SIGNATURE`, which matches the head of its files, and `read`, which may still return None."""
_HEAD = 20_000


def _general(label: str, lines: pl.Series, ends_line: bool) -> tuple[RawTable, Layout]:
    if (column := single_column(lines)) is not None:
        table, layout = read_text(label, column, ends_line, separator="\t")
        table.form = "text, in one column"
    else:
        table, layout = read_text(label, lines, ends_line)
    openfoam.name_probes(table, lines.head(layout.first).to_list(), layout)
    return table, layout


def read_program_text(label: str, data: bytes) -> RawTable:
    """The table in UTF-8 text, whichever program wrote it."""
    if not data or data.isspace():
        raise InputError(f"{label} is empty; check that it was saved whole")
    within_limits(label, data.count(b"\n") - 1)
    ends_line = data.endswith(b"\n")
    for program in _OWN_FORMS:
        if re.search(program.SIGNATURE, data[:_HEAD]) and (table := program.read(label, as_lines(data), ends_line)):
            assert isinstance(table, RawTable)
            return table
    data = with_one_separator(data)
    if len(data) > regular_text.LONG:
        with suppress(InputError):
            ends = _general(label, as_lines(regular_text.both_ends(data)), ends_line)
            if regular := regular_text.read_regular(data, *ends):
                return regular
    return _general(label, as_lines(data), ends_line)[0]
