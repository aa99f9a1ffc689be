"""The limits of the elastoplastic solvers' theory, as warnings."""

from hullslam._backend.geometry import core_geometry
from hullslam._backend.plastic import slender_stiffeners
from hullslam._plugin_api.criterion import PanelResponse
from hullslam._structure.geometry import PlateField

# Hull steels begin to neck at about this strain.
_MAX_STRAIN = 0.15
# Von Kármán's strains are within a few per cent up to this deflection over the short side.
_MAX_DEPTH = 0.125
# Below this short side over thickness, transverse shear adds to the dent.
_MIN_SLENDERNESS = 20


def warn_of_missing_fields(response: PanelResponse) -> None:
    panel = response.panel
    if (panel.inner_bottom or panel.rigidities) and len(response.geometry.fields) == 1:
        response.warn(
            "no_plate_fields",
            "with no longitudinals or frames, permanent_set takes the plating as one clamped field "
            f"{panel.length:g} by {panel.breadth:g} m with nothing behind it; give the count of its supports",
        )


def warn_of_steel_constants(response: PanelResponse) -> None:
    """Warns that `strain_rate = true` does not suit a metal of the panel."""
    geometry = response.geometry
    if not all(metal.is_steel for metal in (geometry.material, *(member.material for member in geometry.stiffeners))):
        response.warn(
            "strain_rate_metal",
            "strain_rate = true takes the strain-rate constants of steel, but the panel is not all of steel, and "
            "aluminium hardens far less; leave strain_rate out, or give the metal's own { c = ..., q = ... }",
        )


def warn_of_dent(response: PanelResponse, field: PlateField, depth: float, strain: float) -> None:
    """`depth` is the deflection of the dented field from its own edges."""
    material, short = response.geometry.material, min(field.size)
    most = _MAX_STRAIN
    if material.tangent_modulus and material.ultimate_stress > material.yield_stress:
        most = min(most, (material.ultimate_stress - material.yield_stress) / material.tangent_modulus)
    if strain > most:
        response.warn(
            "plastic_strain",
            f"the plastic strain reaches {strain:.3f}, but the material hardens only up to {most:.3f}, so the dent may "
            "be deeper and the plate may tear; thicken it, or check tangent_modulus and membrane_rupture",
        )
    if depth > _MAX_DEPTH * short:
        response.warn(
            "deep_dent",
            f"the peak deflection is {depth / short:.2f} of the field's short side, and the elastoplastic solver holds "
            f"to {_MAX_DEPTH}; thicken the plate, or check it by finite elements",
        )
    if strain > 0 and short < _MIN_SLENDERNESS * field.thickness:
        response.warn(
            "thick_plate",
            f"the field is only {short / field.thickness:.0f} thicknesses wide, and below {_MIN_SLENDERNESS} shear "
            "adds to the dent, which the elastoplastic solver leaves out; check it by solid finite elements",
        )


def warn_of_trapped_air(response: PanelResponse) -> None:
    response.warn(
        "dent_traps_air",
        "the dent cancels the deadrise during the entry, so air is trapped, which the theory leaves out; "
        "stiffen the panel, or check it with the load impact too",
    )


def warn_of_narrower_fields(response: PanelResponse, exceeding: list[tuple[PlateField, float]]) -> None:
    """`exceeding` lists the fields whose set is not the deepest, but is over their own default limit."""
    for field, depth in exceeding[:1]:
        response.warn(
            "narrow_field",
            f"the deepest dent is within its limit, but a field {min(field.size):g} m wide has a set of "
            f"{1e3 * depth:.1f} mm, which is over a hundredth of its own width; give a limit that suits both",
        )


def warn_of_slender_stiffeners(response: PanelResponse) -> None:
    """Warns, of stiffeners that have taken a set, that they may have buckled."""
    geometry = response.geometry
    for index in slender_stiffeners(core_geometry(response.panel, geometry))[:1]:
        response.warn(
            "slender_stiffeners",
            f"the stiffeners take a set, and {geometry.stiffeners[index].profile} is slender enough to buckle, so the "
            "dent depends on the assumed imperfection and can grow suddenly with the load; thicken the web, or check "
            "the panel under a load that is a tenth greater",
        )
