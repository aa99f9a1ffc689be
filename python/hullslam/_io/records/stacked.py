"""Gauges that share one pressure column, and are told apart by a column of labels or by titles between them."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np
import polars as pl

from hullslam._io.records import clock, column_choice
from hullslam._io.records.curves import side_by_side
from hullslam._io.records.grid import Index
from hullslam._io.records.headings import Column
from hullslam._io.records.raw_table import SAMPLE_ROWS, RawTable
from hullslam._util.arrays import Array

_MAX_GAUGES = 1000
_MAX_COLUMNS = 40
Groups = dict[str, Index]
"""The rows of each label."""


def _are_gauges(time: Array, groups: Groups) -> bool:
    """Whether each group is a record of its own that covers mostly the same times as the next."""
    if len(groups) < 2 or any(len(rows) < 3 or (np.diff(time[rows]) > 0).mean() < 0.7 for rows in groups.values()):
        return False
    spans = [(time[rows].min(), time[rows].max()) for rows in groups.values()]
    return all(min(b, d) - max(a, c) > 0.7 * min(b - a, d - c) for (a, b), (c, d) in pairwise(spans))


def _by_label(cells: pl.Series) -> Groups:
    if cells.n_unique() > min(_MAX_GAUGES, len(cells) // 3):
        return {}
    labels = cells.cast(pl.String).str.strip_suffix(".0")
    # Some lists give the label in the first row of each gauge only.
    labels = labels.replace("", None).forward_fill().fill_null("")
    rows = pl.DataFrame({"label": labels}).with_row_index().group_by("label", maintain_order=True).agg("index")
    return {label: np.array(indices, dtype=np.intp) for label, indices in rows.iter_rows()}


def _by_title(table: RawTable, time: Array) -> Groups:
    starts = [0, *(np.flatnonzero(np.diff(time) < 0) + 1).tolist()]
    if table.text_above is None or len(starts) > _MAX_GAUGES:
        return {}
    # The header of a restarted run may differ from the first by its date.
    texts = [[re.sub(clock.PATTERN, "", line).strip('#%!*/",;\t ') for line in table.text_above(i)] for i in starts]
    common = set(texts[0]).intersection(*texts) | {""}
    titles = [next((line for line in reversed(lines) if line not in common), "") for lines in texts]
    if not all(titles[1:]) or len(set(titles)) < len(titles) or re.search("(?i)restart|continu", " ".join(titles)):
        return {}
    blocks = pairwise([*starts, len(time)])
    return {title: np.arange(*block) for title, block in zip(titles, blocks, strict=True)} if titles[0] else {}


def _gauge(table: RawTable, label: str, rows: Index, cells: dict[int, pl.Series]) -> RawTable:
    """One gauge's rows. The first of `cells` is the time."""
    time, *values = (table.columns[i] for i in cells)
    columns = [replace(time, group=label)]
    columns += [Column(label, "".join(value.units[:1]) or value.below, value.heading) for value in values]
    own, lines = list(cells.values()), table.lines
    return RawTable(
        table.label,
        columns,
        sample=[column.gather(rows[:SAMPLE_ROWS]) for column in own],
        fetch=lambda chosen: [own[i].gather(rows) for i in chosen],
        lines=lambda _: lines(0)[rows] if lines else rows + 1,
    )


def unstacked(table: RawTable, time_column: int | None) -> RawTable | None:
    """The table followed by a curve for each gauge, or None if it holds no stacked gauges."""
    if table.curves or len(table.columns) > _MAX_COLUMNS or table.header_fault:
        return None
    times = column_choice.time_candidates(replace(table, notes=[]), []) if time_column is None else [time_column]
    if len(times) != 1:
        return None
    cells = dict(enumerate(table.fetch(range(len(table.columns)))))
    time = table.numbers(times[0], cells[times[0]], None, "use one decimal mark")
    if not (np.abs(time) < 1e30).all() or (np.diff(time) > 0).all():
        return None
    values = [i for i in table.numeric if i != times[0]]
    # Rows that differ by their x or y are the points of a map.
    is_map = len(values) > 1 and any(table.columns[i].axis in (0, 1) and cells[i].n_unique() > 1 for i in values)
    if is_map and len(table.numeric) == len(cells):
        return None
    labels = [i for i in cells if i != times[0] and not table.columns[i].is_pressure and values != [i]]
    for label in [*sorted(labels, key=lambda i: i in values), None]:
        groups = _by_title(table, time) if label is None else _by_label(cells[label])
        if _are_gauges(time, groups):
            own = {i: cells[i] for i in [*times, *values] if i != label}
            place = "the titles between them" if label is None else table.title(label)
            hint = f"it holds stacked gauges, with their labels in {place}"
            gauges = [_gauge(table, name, rows, own) for name, rows in groups.items()]
            return replace(side_by_side([table, *gauges], table.form, hint), stacked=range(len(table.columns)))
    return None
