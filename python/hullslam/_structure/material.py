"""Steel and water."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from hullslam._util.errors import InputError, suggest
from hullslam._util.keys import Keys, Number
from hullslam.units import Density, Pressure, Speed

# Least yield stress and tensile strength of hull steels (IACS UR W11).
_STRENGTHS = {"": (235e6, 400e6), "H32": (315e6, 440e6), "H36": (355e6, 490e6), "H40": (390e6, 510e6)}
GRADES = {
    toughness + level: strength for level, strength in _STRENGTHS.items() for toughness in ("ADEF" if level else "ABDE")
}


def plausible(low: float, high: float, unit: str, example: str) -> AfterValidator:
    """Refuses a figure that only a forgotten or mistaken unit explains."""

    def check(value: float) -> float:
        if not low <= value <= high:
            raise InputError(
                f"{value:g} {unit} is outside {low:g} to {high:g} {unit}; "
                f'a bare number is in {unit}, so write the unit, as in "{example}"'
            )
        return value

    return AfterValidator(check)


Strength = Annotated[Pressure, plausible(1e5, 1e13, "Pa", "355 MPa")]


class Material(Keys):
    """An isotropic metal: a grade of hull steel, with any figure replaced."""

    grade: str = "A"
    """A, B, D, E, or AH32 to FH40."""
    youngs_modulus: Annotated[Pressure, plausible(1e8, 1e13, "Pa", "206 GPa")] = 206e9
    poisson: Annotated[Number, Field(ge=0, le=0.5)] = 0.3
    """Poisson's ratio."""
    density: Annotated[Density, plausible(50, 1e5, "kg/m3", "7.85 t/m3")] = 7850.0
    yield_stress: Strength = 235e6
    """Default: the grade's."""
    ultimate_stress: Strength = 400e6
    """Default: the grade's, but at least the yield stress; the yield stress itself for a weaker metal with no grade."""
    tangent_modulus: Annotated[Pressure, Field(ge=0)] = 1e9
    """Slope of stress against strain past yield."""

    @model_validator(mode="before")
    @classmethod
    def _known_grade(cls, data: Any) -> Any:
        if isinstance(data, Mapping) and isinstance(data.get("grade"), str):
            grade = data["grade"].upper().replace(" ", "")
            if grade not in GRADES:
                raise InputError(f"unknown grade {data['grade']!r}; {suggest(grade, GRADES)}")
            return {**data, "grade": grade}
        return data

    @model_validator(mode="after")
    def _fill_from_grade(self) -> Self:
        given, (yield_stress, ultimate) = self.model_fields_set, GRADES[self.grade]
        if "yield_stress" not in given:
            self.__dict__["yield_stress"] = yield_stress
        if "ultimate_stress" not in given:
            # Grade A's ultimate stress says nothing of a metal known only by a lower yield stress.
            unknown = "grade" not in given and self.yield_stress < yield_stress
            self.__dict__["ultimate_stress"] = self.yield_stress if unknown else max(ultimate, self.yield_stress)
        if self.ultimate_stress < self.yield_stress:
            raise InputError("ultimate_stress is below yield_stress; raise it or leave it out")
        if "tangent_modulus" not in given:
            self.__dict__["tangent_modulus"] = min(self.tangent_modulus, self.youngs_modulus / 10)
        if self.tangent_modulus >= self.youngs_modulus:
            raise InputError("tangent_modulus is not below youngs_modulus; lower it")
        return self


class Water(Keys):
    """The water outside wet panels and around the girder."""

    model: Literal["impedance", "piston"] = "impedance"
    """`piston` is DTMB 1706's low-frequency shortcut, for that model only."""
    density: Annotated[Density, Field(gt=0, le=2e4)] = 1025.0
    sound_speed: Annotated[Speed, plausible(10, 1e12, "m/s", "1500 m/s")] = 1500.0
    radiation_damping: bool = True
    """Whether the sound that a wet panel radiates damps it."""
