"""Several curves in one file, each with its own times, presented as the columns of one table."""

from collections.abc import Sequence
from itertools import accumulate

import numpy as np
import polars as pl

from hullslam._io.records.grid import Index
from hullslam._io.records.raw_table import RawTable, within_limits
from hullslam._util.errors import InputError


def side_by_side(tables: Sequence[RawTable], form: str, hint: str = "") -> RawTable:
    """The columns of all the tables, in order. `hint` tells the user why there is more than one curve."""
    owners = [(table, i) for table in tables for i in range(len(table.columns))]
    label, ends = tables[0].label, list(accumulate(len(table.columns) for table in tables))
    within_limits(label, 0, len(owners))

    def fetch(chosen: Sequence[int]) -> list[pl.Series]:
        found = [table.fetch([i])[0] for table, i in (owners[column] for column in chosen)]
        if len(set(map(len, found))) > 1:
            raise InputError(f"{label}: the chosen columns differ in length; choose the time of the same curve")
        return found

    def lines(column: int) -> Index:
        table, i = owners[column]
        return table.lines(i) if table.lines else np.arange(len(table.fetch([i])[0])) + 1

    return RawTable(
        label,
        [table.columns[i] for table, i in owners],
        sample=[table.sample[i] for table, i in owners],
        fetch=fetch,
        lines=lines,
        line_word=tables[0].line_word if tables[0].lines else "row",
        form=form,
        separator=tables[0].separator,
        curves=[range(end - len(table.columns), end) for table, end in zip(tables, ends, strict=True)],
        choice_hint=hint,
        preamble_units=tables[0].preamble_units,
        notes=list(dict.fromkeys(note for table in tables for note in table.notes)),
    )
