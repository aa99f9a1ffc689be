"""A flat rectangular panel: plating, stiffeners and edges."""

from collections.abc import Mapping
from numbers import Real
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, PlainSerializer, PlainValidator, TypeAdapter, model_validator

from hullslam._structure.material import Material, plausible
from hullslam._structure.profile import Section, parse_profile
from hullslam._util import limits
from hullslam._util.errors import InputError
from hullslam._util.keys import Count, Keys, quantity
from hullslam.units import Frequency, Length, Pressure, Time

Side = Annotated[Length, plausible(0.01, 200, "m", "800 mm")]
Thickness = Annotated[Length, plausible(1e-4, 0.3, "m", "14 mm")]
Rigidity = Annotated[float, quantity("moment")]
Coordinate = Annotated[Length, plausible(-1e4, 1e4, "m", "2800 mm")]
Restraint = Literal["clamped", "simple"] | float


def _restraint(value: Any) -> Restraint:
    if isinstance(value, str) and value.lower() in ("clamped", "simple"):
        return "clamped" if value.lower() == "clamped" else "simple"
    if isinstance(value, Real) and not isinstance(value, bool) and 0 <= float(value) < float("inf"):
        return float(value)
    raise InputError(f'{value!r} is no edge condition; use "clamped", "simple" or a compliance of 0 or more')


_Edge = Annotated[Restraint, PlainValidator(_restraint, json_schema_input_type=Restraint)]


class Edges(Keys):
    """Restraint against rotation: "clamped", "simple" or the compliance D/(k L)."""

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


Wetness = bool | tuple[tuple[float, float], ...]


def _wetness(value: Any) -> Wetness:
    if isinstance(value, bool):
        return value
    if not isinstance(value, list | tuple) or not value:
        raise InputError(f"{value!r} will not do; give true, false or a list of [from, to] times in the water")
    intervals = TypeAdapter(tuple[tuple[Time, Time], ...]).validate_python(value)
    times = [time for interval in intervals for time in interval]
    if times != sorted(times) or any(start == end for start, end in intervals):
        raise InputError("the intervals are empty, overlap or are out of order; list [from, to] pairs by time")
    return intervals


def _profile(name: str) -> str:
    parse_profile(name)
    return name


class Stiffeners(Keys):
    """Evenly spaced members of one section."""

    count: Annotated[Count, Field(ge=0, le=limits.STIFFENERS)]
    """Between the panel's edges, which have none."""
    profile: Annotated[str, AfterValidator(_profile)] | None = None
    """Web, then flange, in mm: "T 220x10 + 90x14", "L 200x9 + 90x12", "FB 160x12" or "HP 200x10"."""

    @property
    def section(self) -> Section | None:
        """The profile's sizes in metres; a bulb as its equivalent angle."""
        return parse_profile(self.profile) if self.profile and self.count else None


class InnerBottom(Keys):
    """The far skin of a double bottom or sandwich."""

    height: Annotated[Length, plausible(1e-3, 10, "m", "1200 mm")]
    """Between the mid-surfaces of the two skins."""
    thickness: Thickness


class Rigidities(Keys):
    """An orthotropic plate given directly."""

    dx: Annotated[Rigidity, Field(gt=0)]
    dy: Annotated[Rigidity, Field(gt=0)]
    d1: Annotated[Rigidity, Field(ge=0)]
    dxy: Annotated[Rigidity, Field(ge=0)]
    mass: Annotated[float, quantity("mass per area"), Field(gt=0)]
    neutral_axis: tuple[Coordinate, Coordinate] = (0.0, 0.0)
    """Heights above the plating's mid-surface, for bending along x and along y."""

    @model_validator(mode="after")
    def _stable(self) -> Self:
        if self.d1 * self.d1 >= self.dx * self.dy:
            raise InputError("d1 must be less than the square root of dx times dy; lower it")
        return self


class Panel(Keys):
    """A flat rectangle of bottom structure, supported along its edges."""

    name: Annotated[str, Field(min_length=1)] | None = None
    """Default: panel-1, panel-2 and so on."""
    origin: tuple[Coordinate, Coordinate, Coordinate] = (0.0, 0.0, 0.0)
    """The aft starboard corner."""
    length: Side
    """Along x."""
    breadth: Side
    """Along y."""
    thickness: Thickness
    """Of the plating, as built."""
    corrosion: Annotated[Length, Field(ge=0)] = 0.0
    """Taken off the plating."""
    edges: Annotated[
        Edges,
        PlainValidator(_edges, json_schema_input_type=Restraint | Edges),
        PlainSerializer(lambda edges: edges.model_dump()),
    ] = Field(default_factory=Edges)
    longitudinals: Stiffeners = Field(default_factory=lambda: Stiffeners(count=0))
    """Stiffeners along x."""
    frames: Stiffeners = Field(default_factory=lambda: Stiffeners(count=0))
    """Stiffeners along y."""
    wet: Annotated[
        Wetness,
        PlainValidator(_wetness, json_schema_input_type=bool | list[tuple[Time, Time]]),
        PlainSerializer(lambda wet: wet),
    ] = True
    """False: loaded, but with no water reaction. A list of [from, to]: in the water at those times only."""
    primary_stress: Annotated[Pressure, Field(gt=-1e11, lt=1e11)] = 0.0
    """Steady hull-girder stress, tension positive, for a case without a girder."""
    material: Material | None = None
    """Default: the case's."""
    inner_bottom: InnerBottom | None = None
    rigidities: Rigidities | None = None
    repeat: tuple[Annotated[Count, Field(ge=1)], Annotated[Count, Field(ge=1)]] = (1, 1)
    """Copies side by side along x and y, named as in `name[2,1]`."""

    @property
    def net_thickness(self) -> float:
        """The plating's thickness less corrosion, which all stresses use."""
        return self.thickness - self.corrosion

    @property
    def field_size(self) -> tuple[float, float]:
        """Length and breadth of one plate field between stiffeners."""
        return self.length / (self.frames.count + 1), self.breadth / (self.longitudinals.count + 1)

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        if self.net_thickness < 5e-5:
            raise InputError('corrosion leaves no plating; a bare number is in m, so write it as in "1 mm"')
        if self.net_thickness > min(self.field_size) / 3:
            raise InputError(
                f"a thickness of {self.thickness:g} m is too great for a plate field {min(self.field_size):g} m "
                'across; check the stiffener counts and the units (as in "14 mm")'
            )
        if max(self.field_size) > 100 * min(self.field_size):
            raise InputError("a plate field is over 100 times as long as it is wide; check length and breadth")
        for key, spacing in zip(("frames", "longitudinals"), self.field_size, strict=True):
            self._check_members(key, getattr(self, key), spacing)
        if self.inner_bottom and self.inner_bottom.height < (self.net_thickness + self.inner_bottom.thickness) / 2:
            raise InputError("the two skins overlap; inner_bottom.height is between their mid-surfaces, so raise it")
        return self

    def _check_members(self, key: str, members: Stiffeners, spacing: float) -> None:
        if members.count and not members.profile and not (self.inner_bottom or self.rigidities):
            raise InputError(f'{key}.profile is missing; add one, such as "T 220x10 + 90x14"')
        if members.section and members.section.flange_width >= spacing:
            raise InputError(f"the flanges of the {key} overlap at a spacing of {spacing:g} m; lower their count")
