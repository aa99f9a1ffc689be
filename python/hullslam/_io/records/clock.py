"""Clock times and dates, which count in seconds from the first row."""

import re

import numpy as np
import polars as pl

from hullslam._util.arrays import Array

# Each pattern is read by both Python and polars.
_DATE = r"[0-9]{1,4}[-/.](?:[0-9]{1,2}|[A-Za-z]{3})[-/.][0-9]{1,4}"
_ZONE = r"Z|[-+][0-9]{2}:?[0-9]{2}"
_HOURS = rf"(?:{_DATE}(?:T| +))?[0-9]{{1,2}}:[0-9]{{2}}:[0-9]{{2}}(?:[.,][0-9]+)?(?: ?[AaPp][Mm])?(?:{_ZONE})?"
# Without its fraction, 12:30 could be hours and minutes.
PATTERN = rf"{_HOURS}|[0-9]{{1,3}}:[0-5][0-9][.,][0-9]+"
_PARTS = (
    rf"^(?:(?<date>{_DATE})(?:T| +))?(?:(?<h>[0-9]+):)?(?<m>[0-9]+):(?<s>[0-5][0-9])(?:[.,](?<fraction>[0-9]+))?"
    rf" ?(?<half>[AaPp])?[Mm]?(?<zone>{_ZONE})?$"
)
_IS_CLOCK = re.compile(PATTERN)
_ORDERS = ("%Y-%m-%d", "%d-%m-%Y", "%m-%d-%Y", "%d-%b-%Y", "%Y-%b-%d")
_DAY = 86_400


def is_clock(cell: str) -> bool:
    return _IS_CLOCK.fullmatch(cell) is not None


def _days(dates: pl.Series) -> Array:
    """The day number of each date. A record is short, so the order of day and month is the one that spans least."""
    dates = dates.str.replace_all("[/.]", "-")
    readings = [dates.str.to_date(order, strict=False).cast(pl.Float64).to_numpy() for order in _ORDERS]

    def badness(days: Array) -> tuple[int, float]:
        known = days[~np.isnan(days)]
        return len(days) - len(known), float(np.abs(np.diff(known)).sum())

    return min(readings, key=badness)


def _from_text(cells: pl.Series) -> Array:
    parts = cells.str.extract_groups(_PARTS).struct.unnest()
    hours, minutes, seconds = (parts[name].cast(pl.Float64).to_numpy() for name in "hms")
    has_hours = parts["h"].count() > 0
    if parts["half"].count():
        hours = hours % 12 + 12 * parts["half"].is_in(["P", "p"]).fill_null(False).to_numpy()
    whole = 3600 * np.nan_to_num(hours) + 60 * minutes + seconds
    if parts["zone"].count():
        offset = parts["zone"].str.replace(":", "").cast(pl.Float64, strict=False).fill_null(0).to_numpy()
        whole -= 3600 * np.trunc(offset / 100) + 60 * np.fmod(offset, 100)
    if parts["date"].count():
        whole += _DAY * _days(parts["date"])
    else:
        period = _DAY if has_hours else 3600
        whole += period * np.cumsum(np.diff(whole, prepend=whole[:1]) < -period / 2)
    digits = parts["fraction"].fill_null("").str.head(9).str.pad_end(9, "0")
    nanoseconds = digits.cast(pl.Float64).to_numpy()
    first = int(np.argmax(~np.isnan(whole)))
    return np.asarray(((whole - whole[first]) * 1e9 + (nanoseconds - nanoseconds[first])) / 1e9)


def as_seconds(cells: pl.Series) -> Array:
    """Durations in seconds, and dates or clock times in seconds from the first. Any other cell gives NaN."""
    if not cells.count():
        return np.full(len(cells), np.nan)
    if cells.dtype == pl.String:
        return _from_text(cells)
    if cells.dtype != pl.Duration:
        cells = cells - cells.drop_nulls().head(1)
    return np.asarray(cells.dt.total_nanoseconds().cast(pl.Float64).to_numpy() / 1e9)
