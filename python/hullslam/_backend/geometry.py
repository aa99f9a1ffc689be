"""A panel's geometry as the core reads it. Each class has the fields of its namesake in `rust/core/src/geometry`."""

import math
from dataclasses import dataclass

from hullslam._structure import geometry as built
from hullslam._structure.edges import Restraint
from hullslam._structure.material import Material
from hullslam._structure.panel import Panel
from hullslam._structure.profile import Section

Compliance = float | None
"""D / (k L) of an edge: 0 is clamped, and None is simply supported."""
Compliances = tuple[tuple[Compliance, Compliance], tuple[Compliance, Compliance]]


@dataclass(frozen=True, slots=True)
class CoreMaterial:
    youngs_modulus: float
    poisson: float
    density: float
    yield_stress: float
    tangent_modulus: float


@dataclass(frozen=True, slots=True)
class CoreSection:
    web_height: float
    web_thickness: float
    flange_width: float
    flange_thickness: float
    flange_offset: float


@dataclass(frozen=True, slots=True)
class CoreStiffener:
    position: float
    section: CoreSection | None
    material: CoreMaterial
    joins_skins: bool


@dataclass(frozen=True, slots=True)
class CoreStrake:
    breadth: float
    thickness: float


@dataclass(frozen=True, slots=True)
class CoreInnerBottom:
    height: float
    thickness: float
    longitudinals: tuple[CoreStiffener, ...]


@dataclass(frozen=True, slots=True)
class CoreRigidities:
    dx: float
    dy: float
    d1: float
    dxy: float
    mass: float
    neutral_axis: tuple[float, float]


@dataclass(frozen=True, slots=True)
class CoreGeometry:
    size: tuple[float, float]
    radius: float | None
    material: CoreMaterial
    strakes: tuple[CoreStrake, ...]
    stiffeners: tuple[tuple[CoreStiffener, ...], tuple[CoreStiffener, ...]]
    """The longitudinals, then the frames."""
    inner_bottom: CoreInnerBottom | None
    rigidities: CoreRigidities | None
    compliances: Compliances
    """Aft and fore, then starboard and port."""


def core_material(metal: Material, elastic: bool = False) -> CoreMaterial:
    strength = (math.inf, 0.0) if elastic else (metal.yield_stress, metal.tangent_modulus)
    return CoreMaterial(metal.youngs_modulus, metal.poisson, metal.density, *strength)


def core_section(section: Section) -> CoreSection:
    return CoreSection(
        section.web_height, section.web_thickness, section.flange_width, section.flange_thickness, section.flange_offset
    )


def _compliance(edge: Restraint) -> Compliance:
    return {"clamped": 0.0, "simple": None}[edge] if isinstance(edge, str) else edge


def core_geometry(panel: Panel, geometry: built.PanelGeometry, elastic: bool = False) -> CoreGeometry:
    """Converts `geometry`, and adds the panel's edges and rigidities.

    With `elastic`, strengths are left out, so that panels which differ only in grade compare equal.
    """

    def row(members: tuple[built.Stiffener, ...]) -> tuple[CoreStiffener, ...]:
        return tuple(
            CoreStiffener(
                member.position,
                core_section(member.section) if member.section else None,
                core_material(member.material, elastic),
                member.joins_skins,
            )
            for member in members
        )

    edges, inner = panel.edges, geometry.inner_bottom
    return CoreGeometry(
        size=(geometry.length, geometry.breadth),
        radius=geometry.radius,
        material=core_material(geometry.material, elastic),
        strakes=tuple(CoreStrake(strake.y[1] - strake.y[0], strake.thickness) for strake in geometry.strakes),
        stiffeners=(row(geometry.longitudinals), row(geometry.frames)),
        inner_bottom=CoreInnerBottom(inner.height, inner.thickness, row(inner.longitudinals)) if inner else None,
        rigidities=CoreRigidities(**dict(panel.rigidities)) if panel.rigidities else None,
        compliances=(
            (_compliance(edges.aft), _compliance(edges.fore)),
            (_compliance(edges.starboard), _compliance(edges.port)),
        ),
    )
