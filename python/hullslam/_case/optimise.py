"""The keys of `[optimise]`: the scantlings to choose from."""

import math
from collections.abc import Mapping
from itertools import product
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, TypeAdapter, model_validator

from hullslam._structure.grades import grade_name
from hullslam._structure.material import plausible
from hullslam._structure.panel import Thickness
from hullslam._structure.profile import parse_profile
from hullslam._structure.profile_catalogue import CATALOGUES
from hullslam._util import limits
from hullslam._util.errors import InputError, at
from hullslam._util.keys import Count, Keys
from hullslam.units import Length


class Steps(Keys):
    """Evenly spaced values, with both ends."""

    start: Length = Field(alias="from")
    to: Length
    step: Annotated[Length, Field(gt=0)]

    def values(self) -> list[float]:
        if self.to < self.start:
            raise InputError("'to' is less than 'from'; exchange them")
        if (steps := (self.to - self.start) / self.step) >= limits.CHOICES:
            raise InputError(f"that is over the limit of {limits.CHOICES:,} values; give a greater step")
        return [round(self.start + k * self.step, 12) for k in range(math.floor(steps + 1e-6) + 1)]


def _listed(value: Any) -> Any:
    if isinstance(value, Mapping):
        return Steps.model_validate(value).values()
    return [value] if isinstance(value, str | int | float) else value


def _distinct(values: tuple[Any, ...]) -> tuple[Any, ...]:
    return tuple(dict.fromkeys(values))


_LENGTHS = BeforeValidator(_listed, json_schema_input_type=list[Length] | Steps)
_SOME = Field(min_length=1, max_length=limits.CHOICES)
_DISTINCT = AfterValidator(_distinct)
_Size = Annotated[Length, plausible(5e-4, 10, "m", "200 mm")]
_Sizes = Annotated[tuple[_Size, ...], _SOME, _LENGTHS, _DISTINCT]
_Spacings = Annotated[tuple[Annotated[Length, plausible(0.01, 20, "m", "700 mm")], ...], _SOME, _LENGTHS, _DISTINCT]
_Counts = Annotated[
    tuple[Annotated[Count, Field(ge=0, le=limits.STIFFENERS)], ...],
    _SOME,
    BeforeValidator(_listed, json_schema_input_type=list[int]),
    _DISTINCT,
]


class BuiltProfiles(Keys):
    """Every combination of these sizes. The web's height does not include the flange."""

    kind: Literal["T", "L", "FB"]
    web_height: _Sizes
    web_thickness: _Sizes
    flange_width: _Sizes | None = None
    flange_thickness: _Sizes | None = None

    def names(self) -> list[str]:
        sizes = [self.web_height, self.web_thickness, *filter(None, (self.flange_width, self.flange_thickness))]
        if len(sizes) != (2 if self.kind == "FB" else 4):
            raise InputError("a T or an L needs flange_width and flange_thickness, and an FB has neither; correct them")
        if (count := math.prod(map(len, sizes))) > limits.CHOICES:
            raise InputError(f"that is {count:,} profiles, over the limit of {limits.CHOICES:,}; give fewer sizes")
        form = "FB {:g}x{:g}" if self.kind == "FB" else self.kind + " {:g}x{:g} + {:g}x{:g}"
        return [form.format(*(round(1e3 * size, 4) for size in each)) for each in product(*sizes)]


def _profile_names(value: Any) -> list[str]:
    if isinstance(value, Mapping):
        return BuiltProfiles.model_validate(value).names()
    names = TypeAdapter(list[str]).validate_python([value] if isinstance(value, str) else value)
    return [each for name in names for each in CATALOGUES.get(name.strip().upper(), [name])]


def _known_profiles(names: tuple[str, ...]) -> tuple[str, ...]:
    """The first name of each section."""
    return tuple(reversed({parse_profile(name): name for name in reversed(names)}.values()))


_Profiles = Annotated[
    tuple[str, ...],
    _SOME,
    BeforeValidator(_profile_names, json_schema_input_type=str | list[str] | BuiltProfiles),
    AfterValidator(_known_profiles),
]


class StiffenerChoices(Keys):
    """The stiffeners to choose from. What is left out stays as the panel has it."""

    count: _Counts | None = None
    """The numbers of evenly spaced stiffeners."""
    spacing: _Spacings | None = None
    """The spacings, in place of `count`. The panel keeps its count, and its size follows."""
    profile: _Profiles | None = None
    """A catalogue ("HP", "L", "FB" or "T"), a list of profiles and catalogues, or a table of sizes to combine."""

    @model_validator(mode="after")
    def _one_placement(self) -> Self:
        if self.count and self.spacing:
            raise at(("spacing",), "count and spacing both place the stiffeners; give one of them")
        return self


class Optimise(Keys):
    """The scantlings from which `optimise` chooses. What is left out stays as each panel has it."""

    thickness: Annotated[tuple[Thickness, ...], _SOME, _LENGTHS, _DISTINCT] | None = None
    """The as-built thicknesses of the plating, or of its thinnest strake: a list, or { from, to, step }."""
    longitudinals: StiffenerChoices | None = None
    frames: StiffenerChoices | None = None
    grade: (
        Annotated[
            tuple[Annotated[str, AfterValidator(grade_name)], ...],
            _SOME,
            BeforeValidator(_listed, json_schema_input_type=list[str]),
            _DISTINCT,
        ]
        | None
    ) = None
    """The grades of the panel's metal."""
    ranks: Annotated[Count, Field(ge=1, le=100)] = 3
    """How many of each panel's lightest designs to give."""
