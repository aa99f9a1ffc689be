"""The keys of the metal and of the water."""

from bisect import bisect_left
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from hullslam._structure.grades import GRADES, THICKNESS_BANDS, grade_name
from hullslam._util.errors import InputError, at
from hullslam._util.keys import Keys, Number, SparseKeys
from hullslam.units import Density, Pressure, Speed


def plausible(low: float, high: float, unit: str, example: str) -> AfterValidator:
    """A validator that refuses a figure which no real structure has, and which must be in another unit."""

    def check(value: float) -> float:
        if not low <= value <= high:
            raise InputError(
                f"{value:g} {unit} is outside {low:g} to {high:g} {unit}; "
                f'a bare number is in {unit}, so write the unit, as in "{example}"'
            )
        return value

    return AfterValidator(check)


Strength = Annotated[Pressure, plausible(1e5, 1e13, "Pa", "355 MPa")]


class Material(SparseKeys):
    """An isotropic metal. The grade gives every figure that is left out."""

    grade: Annotated[str, AfterValidator(grade_name), Field(examples=list(GRADES))] = "A"
    """A hull steel such as AH36, a structural steel such as S355, or an aluminium alloy such as 5083-H116."""
    youngs_modulus: Annotated[Pressure, plausible(1e8, 1e13, "Pa", "206 GPa")] = 206e9
    """Default: the grade's."""
    poisson: Annotated[Number, Field(ge=0, le=0.5)] = 0.3
    """Poisson's ratio."""
    density: Annotated[Density, plausible(50, 1e5, "kg/m3", "7.85 t/m3")] = 7850.0
    """Default: the grade's."""
    yield_stress: Strength = 235e6
    """Default: the grade's."""
    ultimate_stress: Strength = 400e6
    """Default: the grade's, but at least the yield stress; the yield stress itself for a weaker metal with no grade."""
    tangent_modulus: Annotated[Pressure, Field(ge=0)] = 1e9
    """The slope of stress against strain past yield."""
    welded: bool = True
    """Whether an aluminium alloy takes its strength beside a weld. It has no effect on steel."""

    _stored_if_given = frozenset({"welded"})

    @property
    def is_steel(self) -> bool:
        """Whether the metal has the stiffness and the density of steel."""
        return 180e9 <= self.youngs_modulus <= 230e9 and 7400 <= self.density <= 8300

    @model_validator(mode="after")
    def _fill_from_grade(self) -> Self:
        given, grade = self.model_fields_set, GRADES[self.grade]
        yield_stress, ultimate = (self.welded and grade.welded) or (grade.yield_stress, grade.ultimate_stress)
        defaults = {"yield_stress": yield_stress, "youngs_modulus": grade.youngs_modulus, "density": grade.density}
        self.__dict__.update({key: value for key, value in defaults.items() if key not in given})
        if "ultimate_stress" not in given:
            # Grade A's ultimate stress says nothing of a metal known only by a lower yield stress.
            unknown = "grade" not in given and self.yield_stress < yield_stress
            self.__dict__["ultimate_stress"] = self.yield_stress if unknown else max(ultimate, self.yield_stress)
        if self.ultimate_stress < self.yield_stress:
            raise at(("ultimate_stress",), "ultimate_stress is below yield_stress; raise it or leave it out")
        if "tangent_modulus" not in given:
            self.__dict__["tangent_modulus"] = min(self.tangent_modulus, self.youngs_modulus / 10)
        if self.tangent_modulus >= self.youngs_modulus:
            raise at(("tangent_modulus",), "tangent_modulus is not below youngs_modulus; lower it")
        return self


def _grade_alone(value: Any) -> Any:
    if isinstance(value, str):
        return {"grade": grade_name(value)}
    if not isinstance(value, Mapping | Material):
        raise InputError(f'should be a grade such as "AH36", or a table of keys, not {value!r:.60}')
    return value


GradeOrMaterial = Annotated[Material, BeforeValidator(_grade_alone, json_schema_input_type=str | Material)]


def grade_of(material: Material) -> str | None:
    """The metal's grade, or None if it was given by figures that the default grade does not have."""
    grade = GRADES[material.grade]
    strengths = {grade.yield_stress, *grade.yield_by_thickness, *(grade.welded or ())[:1]}
    is_as_stiff = 0.9 < material.youngs_modulus / grade.youngs_modulus < 1.1
    return material.grade if material.yield_stress in strengths and is_as_stiff else None


def at_thickness(material: Material, thickness: float) -> Material:
    """The metal in a part of this as-built thickness. The yield stress of an EN 10025 steel falls with thickness."""
    stresses = GRADES[material.grade].yield_by_thickness
    if not stresses or material.yield_stress != stresses[0]:
        return material
    band = bisect_left(THICKNESS_BANDS, thickness - 1e-9)
    if band == len(stresses):
        raise InputError(
            f"the yield stress of {material.grade} is known up to a thickness of 100 mm, and a part is "
            f"{1e3 * thickness:g} mm thick; give material.yield_stress"
        )
    return material.model_copy(update={"yield_stress": stresses[band]})


class Water(Keys):
    """The water outside wet panels and around the girder."""

    model: Literal["impedance", "piston"] = "impedance"
    """`piston` is DTMB 1706's low-frequency shortcut, for that model only."""
    density: Annotated[Density, Field(gt=0, le=2e4)] = 1025.0
    sound_speed: Annotated[Speed, plausible(10, 1e12, "m/s", "1500 m/s")] = 1500.0
    radiation_damping: bool = True
    """Whether the sound that a wet panel radiates damps it."""
