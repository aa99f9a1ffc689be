"""The metals that hullslam knows by name, and the ways in which drawings and certificates write those names."""

import re
from dataclasses import dataclass

from hullslam._util.errors import InputError
from hullslam._util.quantities import plain

THICKNESS_BANDS = (0.016, 0.040, 0.063, 0.080, 0.100)
"""The upper ends, in metres, of the ranges of thickness for which EN 10025-2 gives a yield stress."""


@dataclass(frozen=True)
class Grade:
    """The minimum strengths of a metal, in pascals, and its elastic constants."""

    yield_stress: float
    ultimate_stress: float
    youngs_modulus: float = 206e9
    density: float = 7850.0
    welded: tuple[float, float] | None = None
    """The yield and ultimate stress beside a weld, for a metal that welding softens."""
    yield_by_thickness: tuple[float, ...] = ()
    """The yield stress in each of `THICKNESS_BANDS`, where it falls with thickness."""


# IACS UR W11, and the 265 MPa level that class rules add to it.
_HULL_LEVELS = {"": (235, 400), "H27S": (265, 400), "H32": (315, 440), "H36": (355, 490), "H40": (390, 510)}
# EN 10025-2, table 7: the yield stresses by thickness, and the tensile strength.
_STRUCTURAL = {
    "S235": ((235, 225, 215, 215, 215), 360),
    "S275": ((275, 265, 255, 245, 235), 410),
    "S355": ((355, 345, 335, 325, 315), 470),
    "S450": ((450, 430, 410, 390, 380), 550),
}
# ISO 12215-5:2008, annex F: proof and tensile stress, unwelded and then welded. The 6000 series are open extrusions.
# The weakest temper of each alloy comes first.
_ALUMINIUM = {
    "5052": {"H32": (160, 210, 65, 170), "H34": (180, 235, 65, 170)},
    "5754": {"O H111": (80, 190, 80, 190), "H24": (190, 240, 80, 190)},
    "5154A": {"O H111": (85, 215, 85, 215)},
    "5086": {"O H111": (100, 240, 100, 240), "H34": (185, 275, 100, 240)},
    "5083": {"O H111": (125, 275, 125, 270), "H32 H116 H321": (215, 305, 125, 270)},
    "5383": {"O H111": (145, 290, 145, 290), "H32 H34": (220, 305, 145, 290)},
    "5059": {"O H111": (160, 330, 160, 300), "H32 H34": (270, 370, 160, 300)},
    "6060": {"T5 T6": (150, 190, 65, 95)},
    "6061": {"T5 T6": (240, 260, 115, 165)},
    "6063": {"T5": (110, 150, 65, 100), "T6": (170, 205, 65, 100)},
    "6005A": {"T5 T6": (215, 260, 115, 165)},
    "6082": {"T5 T6": (260, 310, 115, 170)},
}


def _aluminium(alloy: str, megapascals: tuple[int, int, int, int]) -> Grade:
    proof, tensile, welded_proof, welded_tensile = (1e6 * stress for stress in megapascals)
    # Typical figures for the two series, from memory.
    return Grade(proof, tensile, 70e9, 2660.0 if alloy[0] == "5" else 2700.0, (welded_proof, welded_tensile))


GRADES: dict[str, Grade] = {
    **{
        toughness + level: Grade(1e6 * yield_stress, 1e6 * ultimate)
        for level, (yield_stress, ultimate) in _HULL_LEVELS.items()
        for toughness in ("ADEF" if level else "ABDE")
    },
    **{
        name: Grade(1e6 * yields[0], 1e6 * ultimate, yield_by_thickness=tuple(1e6 * stress for stress in yields))
        for name, (yields, ultimate) in _STRUCTURAL.items()
    },
    **{alloy: _aluminium(alloy, next(iter(tempers.values()))) for alloy, tempers in _ALUMINIUM.items()},
    **{
        f"{alloy}-{temper}": _aluminium(alloy, strengths)
        for alloy, tempers in _ALUMINIUM.items()
        for names, strengths in tempers.items()
        for temper in names.split()
    },
}

_SOCIETY = "DNVGL|DNV|NV|VL|GL|LR|ABS|AB|BV|NK|KR|CCS|RINA|RS|IRS|K|(?:ASTM)?A131"
_HULL_STEEL = re.compile(
    rf"(?P<society>(?:{_SOCIETY})*)(?:GRADE|GR)?(?P<toughness>[ABDEF])(?P<h>H?)(?P<level>27S?|\d\d|)"
)
_STRUCTURAL_STEEL = re.compile(r"(?:EN10025(?:2)?)?(?:GRADE)?(S\d{3})(?:JR|J[0O]|J2(?:G[34])?|K2)?(?:\+(?:N|AR|M))?")
_ALLOY = re.compile(r"(?:ALUMINI?UM|ALU|AL|AA|NV|VL|(?:EN)?AW)?([56]\d{3}A?)([O0]|[HT]\d+|)")
_KNOWN = (
    "use A, B, D, E, AH27S to FH40, S235, S275, S355, S450, or an aluminium alloy such as 5083-H116 or 6082-T6; "
    "for any other metal, leave out the grade and give yield_stress"
)


def _hull_steel(given: str, match: re.Match[str]) -> str:
    toughness, level = match["toughness"], match["level"]
    if toughness + level == "A36" and not (match["society"] or match["h"]):
        raise InputError(
            f"the grade {given!r} is ambiguous: it is 355 MPa in class rules but 250 MPa in ASTM A36; "
            'write "AH36" for the hull steel, or give yield_stress = "250 MPa" in place of the grade'
        )
    return toughness + (f"H{'27S' if level == '27' else level}" if level or match["h"] else "")


def _alloy(given: str, alloy: str, temper: str) -> str:
    name = f"{alloy}-{'O' if temper == '0' else temper}" if temper else alloy
    if name not in GRADES and alloy in _ALUMINIUM:
        tempers = ", ".join(" ".join(_ALUMINIUM[alloy]).split())
        raise InputError(
            f"unknown grade {given!r}; the known tempers of {alloy} are {tempers}. "
            f'For another, write "{alloy}", which is the weakest of them, and give yield_stress if you know it'
        )
    return name


def grade_name(given: str) -> str:
    """The key in `GRADES` of a grade as it is written. An unknown one gets no suggestion, which might be stronger."""
    name = re.sub(r"[\s._/-]", "", plain(given[:60]).upper())
    if match := _HULL_STEEL.fullmatch(name):
        name = _hull_steel(given, match)
    elif match := _STRUCTURAL_STEEL.fullmatch(name):
        name = match[1]
    elif match := _ALLOY.fullmatch(name):
        name = _alloy(given, match[1], match[2])
    if name not in GRADES:
        raise InputError(f"unknown grade {given[:60]!r}; {_KNOWN}")
    return name
