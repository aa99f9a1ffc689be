"""Sea states, as a list, a scatter diagram or the built-in North Atlantic."""

import math
import os
from collections.abc import Mapping, Sequence
from typing import Annotated, Any

from pydantic import Field, ValidationInfo, ValidatorFunctionWrapHandler

from hullslam._case.seaway import north_atlantic
from hullslam._io.records.sources import located
from hullslam._io.scatter_diagram import read_scatter_diagram
from hullslam._util.errors import InputError, suggest
from hullslam._util.keys import Keys, Number
from hullslam._util.quantities import GRAVITY
from hullslam.units import Length, Time

NORTH_ATLANTIC = "north_atlantic"
MAX_SEAS = 10_000
BREAKING_STEEPNESS = 1 / 7

Gamma = Annotated[Number, Field(ge=1, le=20)]
Spreading = Annotated[Number, Field(gt=0, le=50)]


class Sea(Keys):
    """One sea state."""

    height: Annotated[Length, Field(ge=1e-4, le=50)]
    """The significant wave height."""
    period: Annotated[Time, Field(ge=0.1, le=100)]
    """The period, of the kind that `period_kind` names."""
    gamma: Gamma | None = None
    """The peak enhancement of a JONSWAP spectrum. Default: the seaway's."""
    share: Annotated[Number, Field(ge=0, le=1e30)] | None = None
    """Its share of the time. The shares are scaled to sum to one. Default: equal shares."""
    spreading: Spreading | None = None
    """The exponent n of a short-crested sea's spreading, cosⁿ. Default: the seaway's."""


def steepness(height: float, period: float) -> float:
    """Returns a wave's height over its length."""
    return math.tau * height / (GRAVITY * period**2)


def is_north_atlantic(seas: Sequence[Sea]) -> bool:
    """Whether the seas are the built-in ones, or a copy of them."""
    return [(sea.height, sea.period, sea.share) for sea in seas] == list(north_atlantic.CELLS)


def _from_diagram(source: Any, info: ValidationInfo) -> Sequence[tuple[float, float, float]]:
    place = located(source, info.context)
    if isinstance(source, str) and not os.path.splitext(source)[1] and not os.path.exists(place):
        raise InputError(f"{source[:80]!r} is neither a file nor a built-in sea; {suggest(source, [NORTH_ATLANTIC])}")
    diagram = read_scatter_diagram(place)
    steep = sum(count for height, period, count in diagram.cells if steepness(height, period) > BREAKING_STEEPNESS)
    if steep > sum(count for *_, count in diagram.cells) / 4:
        fault = "many of its seas are steeper than water can stand"
        raise InputError(f"{diagram.label}: {fault}; give heights in metres down, and periods in seconds across")
    given = info.data.get("period_kind") or "zero_crossing"
    is_built_in = tuple(diagram.cells) == north_atlantic.CELLS and given == "mean"
    if diagram.period_kind not in (None, given) and not is_built_in and "period_kind" in info.data:
        fault = f"names {diagram.period_kind.replace('_', '-')} periods, but period_kind is {given!r}"
        raise InputError(f'{diagram.label} {fault}; set period_kind = "{diagram.period_kind}", or correct the file')
    return diagram.cells


def read_seas(value: Any, handler: ValidatorFunctionWrapHandler, info: ValidationInfo) -> Any:
    """Validates the key `seas`, in any of its forms, as a list of sea states."""
    if isinstance(value, Mapping):
        raise InputError("should be a list; write seas = [{ height = 7, period = 9 }], with the square brackets")
    if isinstance(value, str | os.PathLike) or hasattr(value, "columns"):
        is_built_in = isinstance(value, str) and value == NORTH_ATLANTIC
        cells = north_atlantic.CELLS if is_built_in else _from_diagram(value, info)
        value = [{"height": height, "period": period, "share": count} for height, period, count in cells]
    if isinstance(value, list | tuple) and not 0 < len(value) <= MAX_SEAS:
        raise InputError(f"has {len(value):,} sea states; give from 1 to the limit of {MAX_SEAS:,}")
    seas = handler(value)
    if len({sea.share is None for sea in seas}) > 1:
        raise InputError("some seas have a share and others have none; give one to all of them, or to none")
    if all(sea.share == 0 for sea in seas):
        raise InputError("every share is zero; give at least one sea a share of the time")
    return seas
