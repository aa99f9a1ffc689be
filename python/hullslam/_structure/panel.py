"""The keys of a panel: its plating, stiffeners, edges and inner bottom."""

from collections.abc import Mapping
from functools import cache, lru_cache
from itertools import accumulate, pairwise
from typing import Annotated, Any, Self

from pydantic import AfterValidator, Field, PlainSerializer, PlainValidator, TypeAdapter, model_validator

from hullslam._structure.edges import EdgeConditions, Edges
from hullslam._structure.geometry import InnerSkin, PanelGeometry, Strake, placed_stiffeners
from hullslam._structure.geometry_checks import geometry_mistakes
from hullslam._structure.material import GradeOrMaterial, Material, at_thickness, plausible
from hullslam._structure.stiffeners import StiffenerKeys, Stiffeners, groups_of, positions, with_counts
from hullslam._util import limits
from hullslam._util.errors import InputError, at
from hullslam._util.keys import Count, Keys, SparseKeys, quantity, refuse_all
from hullslam._util.quantities import MISSING
from hullslam.units import Length, Pressure, Time

Side = Annotated[Length, plausible(0.01, 200, "m", "800 mm")]
Thickness = Annotated[Length, plausible(1e-4, 0.3, "m", "14 mm")]
Rigidity = Annotated[float, quantity("moment")]
Coordinate = Annotated[Length, plausible(-1e4, 1e4, "m", "2800 mm")]
_STRAKE_TOLERANCE = 2e-3
"""Metres by which the strakes' breadths may miss the panel's, since drawings round them."""
Wetness = bool | tuple[tuple[float, float], ...]


def _wetness(value: Any) -> Wetness:
    if isinstance(value, bool):
        return value
    if not isinstance(value, list | tuple) or not value:
        raise InputError(f"{value!r} is not valid here; give true, false or a list of [from, to] times in the water")
    intervals = TypeAdapter(tuple[tuple[Time, Time], ...]).validate_python(value)
    times = [time for interval in intervals for time in interval]
    if times != sorted(times) or any(start == end for start, end in intervals):
        raise InputError("the intervals are empty, overlap or are out of order; list [from, to] pairs by time")
    return intervals


def _radius(radius: float) -> float:
    if not 0.01 <= abs(radius) <= 1e9:
        raise InputError(f"a radius of {radius:g} m is not possible; leave the key out for a flat panel")
    return radius


# Panels share these defaults, which spares validating and comparing them for each panel.
@cache
def _no_stiffeners() -> Stiffeners:
    return Stiffeners(count=0)


@cache
def _clamped() -> Edges:
    return Edges()


class StrakeKeys(Keys):
    """A strip of plating that runs along the whole panel."""

    breadth: Side
    thickness: Thickness
    """The thickness as built."""


class InnerBottom(SparseKeys):
    """The far skin of a double bottom or sandwich."""

    height: Annotated[Length, plausible(1e-3, 10, "m", "1200 mm")]
    """The distance between the mid-surfaces of the two skins."""
    thickness: Thickness
    longitudinals: StiffenerKeys = Field(default_factory=_no_stiffeners)
    """Stiffeners along x, on the underside of this skin."""

    _stored_if_given = frozenset({"longitudinals"})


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


class Panel(SparseKeys):
    """A rectangle of bottom structure, flat or curved across, that is supported along its edges."""

    name: Annotated[str, Field(min_length=1)] | None = None
    """Default: panel-1, panel-2 and so on."""
    origin: tuple[Coordinate, Coordinate, Coordinate] = (0.0, 0.0, 0.0)
    """The aft starboard corner."""
    length: Side
    """The size along x."""
    breadth: Side
    """The size along y. On a curved panel it is measured along the girth."""
    thickness: Thickness = 0.0
    """The thickness of the plating, as built. With `strakes` it is left out, and reads as the thinnest strake's."""
    strakes: Annotated[tuple[StrakeKeys, ...], Field(min_length=1, max_length=limits.STRAKES)] | None = None
    """Strips of plating from starboard to port, in place of `thickness`."""
    radius: Annotated[Length, AfterValidator(_radius)] | None = None
    """The radius of curvature across the panel. It is positive if the panel bulges into the water. Default: flat."""
    corrosion: Annotated[Length, Field(ge=0)] = 0.0
    """The thickness that is taken off the plating."""
    edges: EdgeConditions = Field(default_factory=_clamped)
    longitudinals: StiffenerKeys = Field(default_factory=_no_stiffeners)
    """Stiffeners along x."""
    frames: StiffenerKeys = Field(default_factory=_no_stiffeners)
    """Stiffeners along y."""
    wet: Annotated[
        Wetness,
        PlainValidator(_wetness, json_schema_input_type=bool | list[tuple[Time, Time]]),
        PlainSerializer(lambda wet: wet),
    ] = True
    """False: loaded, but with no water reaction. A list of [from, to]: in the water at those times only."""
    primary_stress: Annotated[Pressure, Field(gt=-1e11, lt=1e11)] = 0.0
    """Steady hull-girder stress, tension positive, for a case without a girder."""
    material: GradeOrMaterial | None = None
    """Default: the case's."""
    inner_bottom: InnerBottom | None = None
    rigidities: Rigidities | None = None
    repeat: tuple[Annotated[Count, Field(ge=1)], Annotated[Count, Field(ge=1)]] = (1, 1)
    """Copies side by side along x and y, named as in `name[2,1]`."""

    _stored_if_given = frozenset({"thickness", "strakes", "radius"})

    @property
    def net_thickness(self) -> float:
        """The plating's thickness less corrosion. With strakes, it is that of the thinnest."""
        return self.thickness - self.corrosion

    @property
    def field_size(self) -> tuple[float, float]:
        """The greatest length and the greatest breadth of any plate field between stiffeners."""
        return _widest_gap(self.frames, self.length), _widest_gap(self.longitudinals, self.breadth)

    @model_validator(mode="before")
    @classmethod
    def _needs_plating(cls, data: Any) -> Any:
        # A marker in place of the missing key lets it be reported together with the other keys' mistakes.
        if isinstance(data, Mapping) and "thickness" not in data and data.get("strakes") is None:
            return {**data, "thickness": MISSING}
        return data

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        if self.strakes:
            self._check_strakes(self.strakes)
            self.__dict__["thickness"] = min(strake.thickness for strake in self.strakes)
        if self.net_thickness < 5e-5:
            raise at(("corrosion",), 'corrosion leaves no plating; a bare number is in m, so write it as in "1 mm"')
        self.__dict__["frames"] = with_counts(self.frames, self.length, "frames")
        self.__dict__["longitudinals"] = with_counts(self.longitudinals, self.breadth, "longitudinals")
        if (inner := self.inner_bottom) and "longitudinals" in inner.model_fields_set:
            counted = with_counts(inner.longitudinals, self.breadth, "inner_bottom.longitudinals")
            self.__dict__["inner_bottom"] = inner.model_copy(update={"longitudinals": counted})
        refuse_all(geometry_mistakes(panel_geometry(self, _ANY_METAL), self.rigidities is not None))
        return self

    def _check_strakes(self, strakes: tuple[StrakeKeys, ...]) -> None:
        if "thickness" in self.model_fields_set:
            raise at(("thickness",), "thickness and strakes both describe the plating; give one of them")
        total = sum(strake.breadth for strake in strakes)
        if abs(total - self.breadth) > _STRAKE_TOLERANCE:
            raise at(
                ("strakes",),
                f"the strakes' breadths add up to {total:g} m, but the panel's is {self.breadth:g} m; make them equal",
            )


_ANY_METAL = Material.model_construct()


def _widest_gap(members: StiffenerKeys, extent: float) -> float:
    if isinstance(members, Stiffeners) and "count" in members.model_fields_set:
        return extent / (members.count + 1)
    lines = sorted(place for group in groups_of(members) for place in positions(group, extent))
    return max(high - low for low, high in pairwise([0.0, *lines, extent]))


def with_thickness(panel: Panel, thickness: float) -> Panel:
    """The panel with one amount added to all its plating, so that the thinnest is `thickness` as built."""
    if not panel.strakes:
        return panel.model_copy(update={"thickness": thickness})
    added = thickness - panel.thickness
    strakes = tuple(strake.model_copy(update={"thickness": strake.thickness + added}) for strake in panel.strakes)
    changed = panel.model_copy(update={"strakes": strakes})
    changed.__dict__["thickness"] = thickness
    return changed


def panel_geometry(panel: Panel, material: Material) -> PanelGeometry:
    """The panel's geometry. `material` is the case's, which applies unless the panel has its own."""
    plating = tuple((strake.breadth, strake.thickness) for strake in panel.strakes) if panel.strakes else None
    return _geometry(
        (panel.length, panel.breadth),
        panel.radius,
        plating or ((panel.breadth, panel.thickness),),
        panel.corrosion,
        (panel.longitudinals, panel.frames),
        panel.inner_bottom,
        panel.material or material,
    )


@lru_cache(maxsize=1024)
def _geometry(
    size: tuple[float, float],
    radius: float | None,
    plating: tuple[tuple[float, float], ...],
    corrosion: float,
    members: tuple[StiffenerKeys, StiffenerKeys],
    inner: InnerBottom | None,
    metal: Material,
) -> PanelGeometry:
    seams = [0.0, *accumulate(breadth for breadth, _ in plating[:-1]), size[1]]
    strakes = tuple(
        Strake(y, thickness - corrosion, thickness) for y, (_, thickness) in zip(pairwise(seams), plating, strict=True)
    )
    underside = inner.height - inner.thickness / 2 if inner else None
    longitudinals, frames = (placed_stiffeners(members[axis], axis, size, strakes, metal, underside) for axis in (0, 1))
    skin = None
    if inner:
        girders = [member.position for member in longitudinals if member.joins_skins]
        plate = (Strake((0.0, size[1]), inner.thickness, inner.thickness),)
        own = placed_stiffeners(inner.longitudinals, 0, size, plate, metal, girders=girders)
        skin = InnerSkin(inner.height, inner.thickness, at_thickness(metal, inner.thickness), own)
    plating_metal = at_thickness(metal, max(thickness for _, thickness in plating))
    return PanelGeometry(*size, radius, plating_metal, strakes, longitudinals, frames, skin)
