"""The table `[seaway]`: the ship's speeds, headings and seas, and the source of its motions."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    PlainValidator,
    SerializerFunctionWrapHandler,
    ValidationInfo,
    WrapValidator,
    model_serializer,
    model_validator,
)

from hullslam._backend.seaway import PeriodKind
from hullslam._case.seaway.motion_table import FULL_TURN, read_motions
from hullslam._case.seaway.seas import NORTH_ATLANTIC, Gamma, Sea, Spreading, is_north_atlantic, read_seas
from hullslam._io.records.named_columns import Columns
from hullslam._io.shipx import ShipxMotions
from hullslam._structure.girder import AS_LISTS, GivenTable, read_stations
from hullslam._util.errors import InputError, at
from hullslam._util.keys import Keys, Number
from hullslam._util.quantities import GRAVITY
from hullslam.units import Angle, Length, Speed, Time

HULL_COLUMNS = ("x", "breadth", "draught", "area")
MAX_SPEEDS, MAX_HEADINGS = 100, 361


def default_shortest_period(length: float) -> float:
    """Returns the period of a wave that is a tenth as long as the hull."""
    return math.sqrt(math.tau * length / 10 / GRAVITY)


def _in_one_turn(heading: float) -> float:
    if abs(heading) > FULL_TURN:
        raise InputError(f'{heading:g} rad is more than a full turn; give degrees with their unit, as in "180 deg"')
    return heading


def _hull_stations(source: Any, info: ValidationInfo) -> Columns:
    return read_stations(source, info.context, HULL_COLUMNS)


def _as_list(value: Any) -> Any:
    return [value] if isinstance(value, str | int | float) else value


_Ascending = AfterValidator(lambda values: tuple(sorted(set(values))))
_Span = Annotated[Time, Field(gt=0, le=1e11)]


class Seaway(Keys):
    """The seas that the ship meets. They set the velocity of each load that has such a key."""

    draught: Annotated[Length, Field(ge=-100, le=100)]
    """The z of the still water at the panels."""
    speeds: Annotated[
        tuple[Annotated[Speed, Field(ge=0, le=100)], ...],
        Field(min_length=1, max_length=MAX_SPEEDS),
        BeforeValidator(_as_list),
        _Ascending,
    ]
    """The ship's speeds."""
    headings: Annotated[
        tuple[Annotated[Angle, AfterValidator(_in_one_turn)], ...],
        Field(min_length=1, max_length=MAX_HEADINGS),
        BeforeValidator(_as_list),
        _Ascending,
    ] = (math.pi,)
    """Equally likely headings to the waves. 180 degrees is head seas, and 0 following seas."""
    period_kind: PeriodKind | None = None
    """Which period the seas give. Default: zero_crossing."""
    seas: Annotated[tuple[Sea, ...], WrapValidator(read_seas, json_schema_input_type=str | list[Sea])]
    """A list of sea states, the file of a scatter diagram, or "north_atlantic"."""
    gamma: Gamma = 1.0
    """The peak enhancement of a JONSWAP spectrum. 1 gives the Pierson-Moskowitz spectrum."""
    spreading: Spreading | None = None
    """The exponent n of a short-crested sea's spreading, cosⁿ. Default: long-crested."""
    duration: _Span | None = None
    """The time at sea: a voyage or a life. Default: one storm."""
    storm: _Span = 10_800.0
    """The stay in one sea state, for the table of slams and the safe speeds."""
    risk: Annotated[Number, Field(ge=1e-30, lt=1)] = 0.01
    """The accepted probability that a check fails."""
    shortest_period: Annotated[Time, Field(ge=0.05, le=100)] | None = None
    """Shorter waves are left out. Default: the period of a wave a tenth as long as the hull."""
    motions: Annotated[Columns, PlainValidator(read_motions, json_schema_input_type=GivenTable), AS_LISTS] | None = None
    """A ShipX file (.re1) or a table. Default: strip theory on the stations."""
    reference_x: Annotated[Length, Field(ge=-1e4, le=1e4)] | None = None
    """The point to which the motions refer. A table of motions requires it."""
    stations: Annotated[Columns, PlainValidator(_hull_stations, json_schema_input_type=GivenTable), AS_LISTS] | None = (
        None
    )
    """x, breadth, draught and area. Default: the girder's stations."""
    gyradius: Annotated[Length, Field(gt=0, le=1e4)] | None = None
    """The radius of gyration in pitch. Default: from the girder's mass, or a quarter of the length."""

    @property
    def time_at_sea(self) -> float:
        return self.duration or self.storm

    @property
    def kind_of_period(self) -> PeriodKind:
        """IACS calls the periods of its diagram mean ones, but they are energy periods. That holds for a copy too."""
        if self.period_kind == "mean" and is_north_atlantic(self.seas):
            return "energy"
        return self.period_kind or "zero_crossing"

    @model_validator(mode="before")
    @classmethod
    def _name_the_built_in_period(cls, keys: Any) -> Any:
        if not (isinstance(keys, Mapping) and isinstance(keys.get("seas"), str) and keys["seas"] == NORTH_ATLANTIC):
            return keys
        if keys.get("period_kind") in ("zero_crossing", "peak"):
            raise at(("period_kind",), "the North Atlantic's periods are mean ones, T0m1; leave period_kind out")
        return {**keys, "period_kind": keys.get("period_kind") or "mean"}

    @model_validator(mode="after")
    def _has_a_reference(self) -> Self:
        if self.motions is not None and self.reference_x is None and not isinstance(self.motions, ShipxMotions):
            raise at(("reference_x",), "a table of motions needs reference_x; give the x at which it has the heave")
        return self

    @model_serializer(mode="wrap")
    def _stored(self, handler: SerializerFunctionWrapHandler):  # type: ignore[no-untyped-def]
        """A ShipX file is stored as a table, so the keys that its header stood for are filled in."""
        keys = handler(self)
        if isinstance(self.motions, ShipxMotions):
            keys["reference_x"] = self.motions.reference_x if self.reference_x is None else self.reference_x
            keys["shortest_period"] = self.shortest_period or default_shortest_period(self.motions.length)
        if "seas" in keys and self.kind_of_period == "energy" and is_north_atlantic(self.seas):
            keys["seas"] = NORTH_ATLANTIC if not any(sea.gamma or sea.spreading for sea in self.seas) else keys["seas"]
        return keys
