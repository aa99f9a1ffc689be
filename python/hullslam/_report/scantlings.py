"""A panel's scantlings in words: its plating and stiffeners, with their spacing, section modulus and mass."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from hullslam._report.wording import millimetres, number
from hullslam._structure.geometry import PanelGeometry, Stiffener
from hullslam._structure.grades import GRADES
from hullslam._structure.material import Material, grade_of
from hullslam._structure.profile import Section, parse_profile
from hullslam._structure.section_properties import SectionProperties, section_properties


class Member(NamedTuple):
    """A row of the table of scantlings. Lengths are in mm, stress in MPa and moduli in cm³."""

    name: str
    size: str
    corrosion: str
    grade: str
    yield_stress: str
    spacing: str
    elastic_modulus: str
    plastic_modulus: str


def grade_text(material: Material) -> str:
    """Returns the grade, or a dash for a metal that was given by its figures and so has the default grade."""
    if grade_of(material) is None:
        return "–"
    grade = GRADES[material.grade]
    is_softened = grade.welded and material.yield_stress == grade.welded[0] < grade.yield_stress
    return material.grade + ", welded" * bool(is_softened)


def _range(lengths: Iterable[float]) -> str:
    ordered = sorted(lengths)
    return " to ".join(dict.fromkeys(millimetres(length, 4) for length in (ordered[0], ordered[-1])))


def _metal(material: Material) -> tuple[str, str]:
    return grade_text(material), number(material.yield_stress / 1e6)


def _plate(name: str, gross: float, net: float, material: Material) -> Member:
    moduli = (f"{number(1e6 * net**2 / share, 3)} per m" for share in (6, 4))
    return Member(name, millimetres(gross), millimetres(gross - net), *_metal(material), "–", *moduli)


def _properties(geometry: PanelGeometry, member: Stiffener) -> SectionProperties | None:
    """Returns a member's properties. A girder or a floor has the inner bottom as its flange."""
    if not (member.joins_skins and member.section and (inner := geometry.inner_bottom)):
        return member.properties
    clear = inner.height - (member.plate_thickness + inner.thickness) / 2
    section = Section(clear, member.section.web_thickness, member.spacing, inner.thickness)
    return section_properties(section, member.spacing, member.plate_thickness)


def _stiffeners(geometry: PanelGeometry, members: Sequence[Stiffener], names: tuple[str, str]) -> Iterator[Member]:
    """Yields a row for each profile, with the lowest moduli among its members."""
    groups: dict[object, list[Stiffener]] = {}
    for member in members:
        groups.setdefault((member.profile, member.section, member.material), []).append(member)
    for group in groups.values():
        first, moduli, corrosion = group[0], ["–", "–"], "–"
        if first.section and first.profile:
            each = [found for member in group if (found := _properties(geometry, member))]
            least = min(found.section_modulus for found in each), min(found.plastic_modulus for found in each)
            moduli = [number(1e6 * modulus) for modulus in least]
            corrosion = millimetres(parse_profile(first.profile).web_thickness - first.section.web_thickness)
        size, spacing = f"{len(group)} × {first.profile or 'no profile'}", _range(each.spacing for each in group)
        yield Member(names[first.joins_skins], size, corrosion, *_metal(first.material), spacing, *moduli)


def members(geometry: PanelGeometry) -> Iterator[Member]:
    for index, strake in enumerate(geometry.strakes, 1):
        name = f"Strake {index}, {millimetres(strake.y[1] - strake.y[0])} wide" if geometry.strakes[1:] else "Plating"
        yield _plate(name, strake.gross_thickness, strake.thickness, geometry.material)
    yield from _stiffeners(geometry, geometry.longitudinals, ("Longitudinals", "Girders"))
    yield from _stiffeners(geometry, geometry.frames, ("Frames", "Floors"))
    if inner := geometry.inner_bottom:
        yield _plate(f"Inner bottom, {millimetres(inner.height)} up", inner.thickness, inner.thickness, inner.material)
        yield from _stiffeners(geometry, inner.longitudinals, ("Its longitudinals",) * 2)


def profiles(stiffeners: Sequence[Stiffener]) -> str:
    """Writes the number of stiffeners of each profile."""
    names = [member.profile for member in stiffeners]
    return ", ".join(
        f"{names.count(name)} × {name}" if name else str(names.count(name)) for name in dict.fromkeys(names)
    )


def plating(geometry: PanelGeometry) -> str:
    """Writes the thickness of each strake as built, in millimetres."""
    return " / ".join(millimetres(strake.gross_thickness) for strake in geometry.strakes)


def outline(geometry: PanelGeometry, mass: float) -> str:
    """Writes the panel's size, curvature and mass."""
    area = geometry.length * geometry.breadth
    size = f"{millimetres(geometry.length)} mm long and {millimetres(geometry.breadth)} mm wide"
    if radius := geometry.radius:
        size += f" along the girth, {'convex' if radius > 0 else 'hollow'} on a radius of {number(abs(radius))} m"
    return f"{size}. Mass {number(mass)} kg, or {number(mass / area)} kg/m²."


def is_bulb(member: Stiffener) -> bool:
    return any(letters in (member.profile or "").upper() for letters in ("HP", "BP"))
