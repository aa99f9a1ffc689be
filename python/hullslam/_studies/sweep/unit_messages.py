"""The messages of a sweep's warnings about units. The rows keep only their code."""

from contextlib import suppress

import numpy as np
import polars as pl

from hullslam._case.suspicious_units import CODE, unit_warnings
from hullslam._studies.sweep.plan import Plan
from hullslam._util.errors import InputError

_MAX_VARIANTS, _MAX_MESSAGES = 12, 4


def flagged_variants(part: pl.DataFrame) -> set[int]:
    """Some of the variants in these rows that have the warning, spread evenly among them."""
    rows = zip(part["variant"].to_list(), part["warnings"].to_list(), strict=True)
    return _some({number for number, codes in rows if CODE in codes})


def _some(numbers: set[int]) -> set[int]:
    ordered = sorted(numbers)
    return {ordered[round(k)] for k in np.linspace(0, len(ordered) - 1, min(len(ordered), _MAX_VARIANTS))}


def unit_messages(plan: Plan, flagged: set[int]) -> dict[str, str]:
    """Rebuilds a few variants' cases without solving them, and joins the first message about each key."""
    by_key: dict[str, str] = {}
    for number in sorted(_some(flagged)):
        # A variant's file may have gone since it ran.
        with suppress(InputError):
            for _, _, message in unit_warnings(plan.case_of(number)):
                by_key.setdefault(message.partition(" ")[0], f"in variant {number}, {message}")
    return {CODE: "; ".join(list(by_key.values())[:_MAX_MESSAGES])} if by_key else {}
