"""LS-PrePost's curve files, in which the curves follow one another."""

import polars as pl

from hullslam._io.records.curves import side_by_side
from hullslam._io.records.headings import Column
from hullslam._io.records.raw_table import RawTable, within_limits
from hullslam._io.records.text import read_text
from hullslam._util.errors import InputError

SIGNATURE = rb"(?s)\A.{0,200}Curveplot"


def read(label: str, lines: pl.Series, ends_line: bool) -> RawTable | None:
    """Each curve becomes a column of times and a column of values."""
    starts = lines.str.contains(r"#pts\s*=").arg_true().to_list()
    if not starts:
        return None
    within_limits(label, 0, 2 * len(starts))
    _, _, abscissa, ordinate, *_ = [line.strip() for line in lines.head(starts[0]).to_list()] + [""] * 4
    curves = []
    for start, end in zip(starts, [*starts[1:], len(lines)], strict=True):
        curve, _ = read_text(label, lines.slice(start + 1, end - start - 1), offset=start + 1)
        if len(curve.columns) != 2:
            raise InputError(f"{label}, line {start + 1}: this curve does not have two columns; save it again")
        name, unit = lines[start].partition("#pts")[0].strip(), "".join(Column(ordinate).units[:1])
        values = Column(ordinate, unit, name) if len(starts) == 1 and ordinate else Column(name, unit, ordinate)
        curve.columns = [Column(abscissa or "Time"), values]
        curves.append(curve)
    return side_by_side(curves, "LS-PrePost curves")
