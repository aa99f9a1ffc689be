"""The keys of a panel's edge conditions."""

from collections.abc import Mapping
from numbers import Real
from typing import Annotated, Any, Literal, Self

from pydantic import Field, PlainSerializer, PlainValidator, model_validator

from hullslam._util.errors import InputError
from hullslam._util.keys import Keys
from hullslam.units import Frequency

Restraint = Literal["clamped", "simple"] | float


def _restraint(value: Any) -> Restraint:
    if isinstance(value, str) and value.lower() in ("clamped", "simple"):
        return "clamped" if value.lower() == "clamped" else "simple"
    if isinstance(value, Real) and not isinstance(value, bool) and 0 <= float(value) < float("inf"):
        return float(value)
    raise InputError(f'{value!r} is not an edge condition; use "clamped", "simple" or a compliance of 0 or more')


_Edge = Annotated[Restraint, PlainValidator(_restraint, json_schema_input_type=Restraint)]


class Edges(Keys):
    """The restraint of each edge against rotation: "clamped", "simple" or the compliance D/(k L)."""

    aft: _Edge = "clamped"
    fore: _Edge = "clamped"
    starboard: _Edge = "clamped"
    port: _Edge = "clamped"
    frequency: Annotated[Frequency, Field(gt=0)] | None = None
    """A measured first mode, to which one compliance for all edges is fitted."""

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if self.frequency is not None and {self.aft, self.fore, self.starboard, self.port} != {"clamped"}:
            raise InputError("'frequency' sets all four edges; leave the others out")
        return self


def _edges(value: Any) -> Edges:
    if isinstance(value, Mapping | Edges):
        return Edges.model_validate(value)
    edge = _restraint(value)
    return Edges(aft=edge, fore=edge, starboard=edge, port=edge)


EdgeConditions = Annotated[
    Edges,
    PlainValidator(_edges, json_schema_input_type=Restraint | Edges),
    PlainSerializer(lambda edges: edges.model_dump()),
]
