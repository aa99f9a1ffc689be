"""The dent in a panel's worst plate field, from the elastoplastic solver."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import Field, PlainSerializer, PlainValidator

from hullslam._plasticity.field_plates import field_plate, is_bare
from hullslam._plasticity.worst_field import dents
from hullslam._plugin_api.criterion import Check, Criterion, PanelResponse
from hullslam._structure.material import plausible
from hullslam._util.errors import InputError
from hullslam._util.keys import Count, Keys, Number
from hullslam.units import Length

# Hull steels begin to neck at about this strain.
_MAX_STRAIN = 0.15
# Peak over short side, up to which von Kármán's strains are within a few per cent.
_MAX_DEPTH = 0.125
# Short side over thickness, below which transverse shear adds to the dent.
_MIN_SLENDERNESS = 20


class CowperSymonds(Keys):
    """The flow stress grows by the factor 1 + (strain rate / c)^(1 / q)."""

    c: Annotated[Number, Field(ge=1)]
    """Per second."""
    q: Annotated[Number, Field(ge=1, le=20)] = 5.0


def _strain_rate(value: Any) -> bool | CowperSymonds:
    if isinstance(value, Mapping | CowperSymonds):
        return CowperSymonds.model_validate(value)
    if not isinstance(value, bool):
        raise InputError(f"{value!r} will not do; give true, false or Cowper and Symonds' {{ c = 40.4, q = 5 }}")
    return value


class PermanentSet(Criterion):
    """The deepest dent that the loads leave in the plating between stiffeners."""

    kind = "permanent_set"
    unit = "m"

    limit: Annotated[Length, plausible(1e-6, 1, "m", "5 mm")] | None = None
    """Default: a hundredth of the field's short side."""
    pull_in: bool = False
    """The field's edges slide freely in its plane, which gives much deeper dents. By default they are held."""
    strain_rate: Annotated[
        bool | CowperSymonds,
        PlainValidator(_strain_rate, json_schema_input_type=bool | CowperSymonds),
        PlainSerializer(lambda value: value if isinstance(value, bool) else value.model_dump()),
    ] = False
    """Strain-rate hardening. True takes q = 5, with c = 40.4 for mild steel and 3200 for stronger steels."""
    slams: Annotated[Count, Field(ge=1, le=1000)] = 1
    """How many times the loads are applied."""

    def check(self, response: PanelResponse) -> Check:
        limit = min(response.panel.field_size) / 100 if self.limit is None else self.limit
        _warn_of_structure(response)
        plate = field_plate(response, self.pull_in, self._cowper_symonds(response.material.yield_stress))
        found = []
        for corner, dent in dents(response, plate, self.slams):
            x, y = corner[0] + dent.at[0], corner[1] + dent.at[1]
            if dent.failure:
                return Check(None, limit, x, y, {"failure": dent.failure, "sets": dent.sets})
            found.append((x, y, dent))
        x, y, worst = max(found, key=lambda place: (place[2].sets[-1], place[2].peak))
        peak, strain = max(dent.peak for *_, dent in found), max(dent.plastic_strain for *_, dent in found)
        _warn_of_dent(response, peak, strain)
        details = {"peak": peak, "plastic_strain": strain, "sets": worst.sets}
        return Check(worst.set, limit, x, y, details)

    def _cowper_symonds(self, yield_stress: float) -> tuple[float, float] | None:
        if isinstance(self.strain_rate, CowperSymonds):
            return self.strain_rate.c, self.strain_rate.q
        return (40.4 if yield_stress < 290e6 else 3200.0, 5.0) if self.strain_rate else None


def _warn_of_structure(response: PanelResponse) -> None:
    panel, yield_stress = response.panel, response.material.yield_stress
    for face, name in (("flange", "stiffeners"), ("inner_bottom", "inner bottom")):
        worst = None if is_bare(panel) else response.worst("von_mises", face)
        if worst and worst["von_mises"] > yield_stress:
            response.warn(
                "supports_yield",
                f"permanent_set takes the plating's supports as rigid, but the stress in the {name} reaches "
                f"{worst['von_mises'] / 1e6:.0f} MPa, above the yield stress of {yield_stress / 1e6:.0f} MPa, so the "
                "whole panel may take a set as well; strengthen the supports, or check them by finite elements",
            )
    if not (is_bare(panel) or panel.longitudinals.count or panel.frames.count):
        response.warn(
            "no_plate_fields",
            "with no longitudinals or frames, permanent_set takes the plating as one clamped field "
            f"{panel.length:g} by {panel.breadth:g} m with nothing behind it; give the count of its supports",
        )


def _warn_of_dent(response: PanelResponse, peak: float, strain: float) -> None:
    material, short, thickness = response.material, min(response.panel.field_size), response.panel.net_thickness
    most = _MAX_STRAIN
    if material.tangent_modulus and material.ultimate_stress > material.yield_stress:
        most = min(most, (material.ultimate_stress - material.yield_stress) / material.tangent_modulus)
    if strain > most:
        response.warn(
            "plastic_strain",
            f"the plastic strain reaches {strain:.3f}, but the material hardens only up to {most:.3f}, so the dent may "
            "be deeper and the plate may tear; thicken it, or check tangent_modulus and membrane_rupture",
        )
    if peak > _MAX_DEPTH * short:
        response.warn(
            "deep_dent",
            f"the peak deflection is {peak / short:.2f} of the field's short side, and the elastoplastic solver holds "
            f"to {_MAX_DEPTH}; thicken the plate, or check it by finite elements",
        )
    if strain > 0 and short < _MIN_SLENDERNESS * thickness:
        response.warn(
            "thick_plate",
            f"the field is only {short / thickness:.0f} thicknesses wide, and below {_MIN_SLENDERNESS} shear adds to "
            "the dent, which the elastoplastic solver leaves out; check it by solid finite elements",
        )
