"""The keys of a panel's stiffeners: one group of a single profile, or a list of such groups."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    PlainSerializer,
    PlainValidator,
    SerializationInfo,
    TypeAdapter,
    ValidationInfo,
    model_validator,
)

from hullslam._structure.material import GradeOrMaterial, plausible
from hullslam._structure.profile import Section, corroded, parse_profile
from hullslam._structure.profile_catalogue import CATALOGUES
from hullslam._structure.section_properties import section_properties
from hullslam._util import limits
from hullslam._util.errors import InputError, at
from hullslam._util.keys import Count, SparseKeys
from hullslam.units import Length

_EXAMPLES = [name for names in CATALOGUES.values() for name in names]
_PLACEMENTS = ("count", "spacing", "at")
_COMPARISON_PLATING = 0.7, 0.014
"""The breadth and thickness of the plating on which the profiles of a list are compared."""


def _profile(name: str) -> str:
    parse_profile(name)
    return name


def _as_list(value: Any) -> Any:
    return [value] if isinstance(value, str | int | float) else value


_Positions = Annotated[
    tuple[Length, ...],
    Field(min_length=1, max_length=limits.STIFFENERS),
    BeforeValidator(_as_list, json_schema_input_type=Length | list[Length]),
]


class Stiffeners(SparseKeys):
    """Stiffeners of one profile. One of `count`, `spacing` and `at` says where they are."""

    count: Annotated[Count, Field(ge=0, le=limits.STIFFENERS)] = 0
    """The number of evenly spaced stiffeners between the panel's edges. The edges themselves have none."""
    spacing: Annotated[Length, plausible(0.003, 200, "m", "700 mm")] | None = None
    """It gives the fewest stiffeners, centred on the panel, that leave no field wider than this."""
    at: _Positions | None = None
    """Distances from the starboard edge, or for frames from the aft edge."""
    profile: Annotated[str, AfterValidator(_profile), Field(examples=_EXAMPLES)] | None = None
    """The section in mm, such as "T 220x10 + 90x14", "L200x90x9/14", "FB 160x12" or "HP 200x10"."""
    corrosion: Annotated[Length, Field(ge=0)] = 0.0
    """The thickness that is taken off the web and off the flange."""
    material: GradeOrMaterial | None = None
    """Default: the panel's."""

    _stored_if_given = frozenset({*_PLACEMENTS, "corrosion", "material"})

    @property
    def section(self) -> Section | None:
        """The profile's sizes in metres, less corrosion. A bulb flat is given as its equivalent angle."""
        return corroded(parse_profile(self.profile), self.corrosion) if self.profile and self.count else None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        given = [key for key in _PLACEMENTS if key in self.model_fields_set and getattr(self, key) is not None]
        if not given:
            raise at(("count",), "count is missing; add it, or give spacing or at in its place")
        if len(given) > 1:
            raise at((given[1],), f"{given[0]} and {given[1]} both place the stiffeners; give one of them")
        if self.at:
            self.__dict__["count"] = len(self.at)
        if self.profile and self.corrosion:
            built = parse_profile(self.profile)
            if min(built.web_thickness, built.flange_thickness or 1.0) - self.corrosion < 1e-4:
                remedy = 'a bare number is in m, so write it as in "1 mm"'
                raise at(("corrosion",), f"corrosion leaves nothing of the profile {self.profile!r}; {remedy}")
        return self


class StiffenerGroups(tuple[Stiffeners, ...]):
    """A list of groups. It has the attributes of one group, on the safe side, for criteria that expect one."""

    __slots__ = ()

    @property
    def count(self) -> int:  # type: ignore[override]
        """The number of stiffeners in all groups."""
        return sum(group.count for group in self)

    @property
    def profile(self) -> str | None:
        """The profile with the lowest section modulus."""
        return self._weakest().profile

    @property
    def section(self) -> Section | None:
        """The sizes of that profile in metres, less corrosion."""
        return self._weakest().section

    def _weakest(self) -> Stiffeners:
        def modulus(group: Stiffeners) -> float:
            section = group.section
            return section_properties(section, *_COMPARISON_PLATING).section_modulus if section else math.inf

        return min(self, key=modulus, default=Stiffeners(count=0))


def _one_or_several(value: Any, info: ValidationInfo) -> Stiffeners | StiffenerGroups:
    if isinstance(value, Mapping | Stiffeners):
        return Stiffeners.model_validate(value, context=info.context)
    if not isinstance(value, list | tuple):
        example = '{ spacing = "700 mm", profile = "HP 200x10" }'
        raise InputError(f"should be a table of keys such as {example}, or a list of them, not {value!r:.60}")
    if len(value) > limits.STIFFENERS:
        raise InputError(f"has {len(value):,} entries, over the limit of {limits.STIFFENERS}; split the panel")
    return StiffenerGroups(TypeAdapter(tuple[Stiffeners, ...]).validate_python(value, context=info.context))


def _dumped(members: Stiffeners | StiffenerGroups, info: SerializationInfo) -> Any:
    dumps = [
        group.model_dump(mode=info.mode, exclude_none=info.exclude_none, exclude_unset=info.exclude_unset)
        for group in groups_of(members)
    ]
    return dumps[0] if isinstance(members, Stiffeners) else dumps


StiffenerKeys = Annotated[
    Stiffeners | StiffenerGroups,
    PlainValidator(_one_or_several, json_schema_input_type=Stiffeners | list[Stiffeners]),
    PlainSerializer(_dumped),
]


def groups_of(members: StiffenerKeys) -> tuple[Stiffeners, ...]:
    return (members,) if isinstance(members, Stiffeners) else members


def _count_for(spacing: float, extent: float) -> int:
    # A field may be wider than the spacing by a rounding error.
    return math.ceil(extent / spacing - 1e-6) - 1 if extent > spacing else 0


def positions(group: Stiffeners, extent: float) -> list[float]:
    """Where a group's stiffeners lie, across a panel that is `extent` wide."""
    if group.at:
        return list(group.at)
    count = _count_for(group.spacing, extent) if group.spacing else group.count
    if group.spacing and abs(extent / group.spacing - count - 1) > 1e-6:
        return [extent / 2 + (k - (count - 1) / 2) * group.spacing for k in range(count)]
    return [extent * (k + 1) / (count + 1) for k in range(count)]


def with_counts(members: StiffenerKeys, extent: float, key: str) -> StiffenerKeys:
    """The same keys, in which each group that has a spacing knows its count."""

    def counted(group: Stiffeners) -> Stiffeners:
        if group.spacing:
            group = group.model_copy()
            group.__dict__["count"] = _count_for(group.spacing or extent, extent)
        return group

    found = counted(members) if isinstance(members, Stiffeners) else StiffenerGroups(map(counted, members))
    if found.count > limits.STIFFENERS:
        fault = f"there are {found.count:,} {key}, over the limit of {limits.STIFFENERS}"
        raise at(key.split("."), f"{fault}; check the spacing and its unit, or split the panel")
    return found
