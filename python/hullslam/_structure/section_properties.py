"""The properties of a stiffener's cross-section together with its plating."""

from dataclasses import dataclass

from hullslam._structure.profile import Section


@dataclass(frozen=True)
class SectionProperties:
    """The properties of a stiffener with the full breadth of its plating, for bending in the plane of its web."""

    area: float
    """The area of plating, web and flange, in m²."""
    neutral_axis: float
    """The height of the elastic neutral axis above the plating's mid-surface, in m."""
    inertia: float
    """The second moment of area about that axis, in m⁴."""
    section_modulus: float
    """The elastic section modulus at the fibre farthest from that axis, in m³."""
    plastic_modulus: float
    """The plastic section modulus about the axis that halves the area, in m³."""
    shear_area: float
    """The web's thickness times the depth of the whole section, in m²."""


def section_properties(section: Section, breadth: float, thickness: float) -> SectionProperties:
    """The properties of a section on a strip of plating of this breadth and thickness."""
    foot, top = thickness / 2, thickness / 2 + section.height
    shoulder = foot + section.web_height
    layers = [(breadth, -foot, foot), (section.web_thickness, foot, shoulder), (section.flange_width, shoulder, top)]
    area = sum(width * (high - low) for width, low, high in layers)
    centroid = sum(width * (high**2 - low**2) / 2 for width, low, high in layers) / area
    inertia = sum(width * ((high - centroid) ** 3 - (low - centroid) ** 3) / 3 for width, low, high in layers)
    below, halving = 0.0, top
    for width, low, high in layers:
        if below + width * (high - low) >= area / 2:
            halving = low + (area / 2 - below) / width
            break
        below += width * (high - low)
    plastic = sum(
        width * ((high - halving) * abs(high - halving) - (low - halving) * abs(low - halving)) / 2
        for width, low, high in layers
    )
    modulus = inertia / max(top - centroid, centroid + foot)
    return SectionProperties(area, centroid, inertia, modulus, plastic, section.web_thickness * (top + foot))
