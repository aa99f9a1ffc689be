"""The dent that the loads leave in a panel, from the elastoplastic solvers."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Annotated, Any, ClassVar, Literal

from pydantic import Field, PlainSerializer, PlainValidator

from hullslam._backend.errors import Refused
from hullslam._backend.plastic import Dent, PanelDent
from hullslam._criteria.supports import check_supports, supported, supports_yield
from hullslam._plasticity import validity
from hullslam._plasticity.field_plates import DentOptions
from hullslam._plasticity.tables import attach_dent
from hullslam._plasticity.whole_panel import (
    Corner,
    coupled_entry,
    missing_structure,
    needs_shells,
    panel_dents,
    shell_field_dents,
)
from hullslam._plasticity.worst_field import field_dents
from hullslam._plugin_api.criterion import Check, Criterion, PanelResponse
from hullslam._structure.geometry import PanelGeometry, PlateField
from hullslam._structure.material import plausible
from hullslam._util.errors import InputError
from hullslam._util.keys import Count, Keys, Number, SparseKeys
from hullslam.units import Length

Part = Literal["plating", "panel"]


class CowperSymonds(Keys):
    """The flow stress grows by the factor 1 + (strain rate / c)^(1 / q)."""

    c: Annotated[Number, Field(ge=1)]
    """The strain rate at which the flow stress doubles, per second."""
    q: Annotated[Number, Field(ge=1, le=20)] = 5.0


def _strain_rate(value: Any) -> bool | CowperSymonds:
    if isinstance(value, Mapping | CowperSymonds):
        return CowperSymonds.model_validate(value)
    if not isinstance(value, bool):
        raise InputError(f"{value!r} is not valid; give true, false or Cowper and Symonds' {{ c = 40.4, q = 5 }}")
    return value


class PermanentSet(Criterion, SparseKeys):
    """The deepest dent that the loads leave in the plating, or in the whole panel with its stiffeners."""

    kind = "permanent_set"
    unit = "m"
    allows_yield = True
    report_title = "Permanent set"
    report_method = (
        "The deepest dent after unloading, by elastoplastic analysis with large deflection and von Mises yield. "
        "It covers either one plate field on rigid supports, or the whole panel with its webs and flanges."
    )
    report_details: ClassVar = {
        "part": ("Part analysed", ""),
        "peak": ("Peak deflection", "m"),
        "stiffener_set": ("Set of the stiffeners", "m"),
        "plastic_strain": ("Greatest plastic strain", "%"),
        "carried": ("Share of the load carried", "%"),
        "sets": ("", ""),
    }
    _stored_if_given: ClassVar[frozenset[str]] = frozenset({"part"})

    part: Part | None = None
    """One field on rigid supports, or the whole panel. Default: the whole panel where a stiffener may yield."""
    limit: Annotated[Length, plausible(1e-6, 1, "m", "5 mm")] | None = None
    """Default: a hundredth of the short side of the field in which the dent is deepest."""
    pull_in: bool = False
    """The edges of the field or the panel slide freely in its plane, which deepens a dent. By default they are held."""
    strain_rate: Annotated[
        bool | CowperSymonds,
        PlainValidator(_strain_rate, json_schema_input_type=bool | CowperSymonds),
        PlainSerializer(lambda value: value if isinstance(value, bool) else value.model_dump()),
    ] = False
    """Strain-rate hardening. True takes q = 5, with c = 40.4 for mild steel and 3200 for stronger steels."""
    slams: Annotated[Count, Field(ge=1, le=1000)] = 1
    """How many times the loads are applied."""

    def check(self, response: PanelResponse) -> Check:
        if self.strain_rate is True:
            validity.warn_of_steel_constants(response)
        missing = missing_structure(response.panel, response.geometry)
        if self.part == "panel" and missing:
            raise InputError(f'part = "panel" needs the whole structure; {missing}, or use part = "plating"')
        if self.part == "panel" or (self.part is None and not missing and _needs_whole_panel(response)):
            try:
                return self._deepest(
                    response, "panel", panel_dents(response, dent_options(self, response.geometry, "panel"))
                )
            except Refused as error:
                if self.part:
                    raise InputError(str(error)) from None
                response.warn("plating_only", f"permanent_set solved the plating alone, because {error}")
        validity.warn_of_missing_fields(response)
        solve = shell_field_dents if needs_shells(response) else field_dents
        check = self._deepest(response, "plating", solve(response, dent_options(self, response.geometry, "plating")))
        return supported(response, self.kind, check)

    def _deepest(self, response: PanelResponse, part: Part, dents: Iterable[tuple[Corner, Dent]]) -> Check:
        found = []
        for corner, dent in dents:
            found.append((corner, dent))
            if dent.failure:
                break
        corner, worst = found[-1] if found[-1][1].failure else max(found, key=lambda at: (at[1].sets[-1], at[1].peak))
        attach_dent(response, corner, worst)
        (x, y), field = _place(corner, worst), _field_of(response, corner, worst)
        check = Check(worst.set, self.limit or min(field.size) / 100, x, y)
        if worst.failure:
            return replace(check, details={**_failure(response, part, worst), "sets": worst.sets, "part": part})

        peak, strain = max(dent.peak for _, dent in found), max(dent.plastic_strain for _, dent in found)
        on_stiffener = worst.stiffener_set if isinstance(worst, PanelDent) else 0.0
        validity.warn_of_dent(response, field, peak - on_stiffener, strain)
        details = {"peak": peak, "plastic_strain": strain, "sets": worst.sets, "stiffener_set": on_stiffener}
        if on_stiffener > 0.01 * check.limit:
            validity.warn_of_slender_stiffeners(response)
        if any(isinstance(dent, PanelDent) and dent.traps_air for _, dent in found):
            validity.warn_of_trapped_air(response)
        if check.value and check.value <= check.limit and self.limit is None and part == "plating":
            narrower = [(_field_of(response, *at), at[1].sets[-1]) for at in found]
            validity.warn_of_narrower_fields(response, [at for at in narrower if at[1] > min(at[0].size) / 100])
        return replace(check, details={**details, "part": part})


def dent_options(criterion: PermanentSet, geometry: PanelGeometry, part: Part) -> DentOptions:
    """Returns the criterion's keys as the solvers take them."""
    rate = None
    if isinstance(criterion.strain_rate, CowperSymonds):
        rate = criterion.strain_rate.c, criterion.strain_rate.q
    elif criterion.strain_rate:
        # A stronger steel hardens less, so the strongest one gives the constants that are safe for all.
        metals = [geometry.material, *(member.material for member in geometry.stiffeners if part == "panel")]
        rate = 40.4 if max(metal.yield_stress for metal in metals) < 290e6 else 3200.0, 5.0
    return DentOptions(criterion.pull_in, rate, criterion.slams)


def _needs_whole_panel(response: PanelResponse) -> bool:
    """Whether the supports cannot be taken as rigid. Their give matters to an arch's thrust and to an entry's flow."""
    if response.geometry.radius or coupled_entry(response):
        return True
    return supports_yield(response) or check_supports(response).failure is not None


def _place(corner: Corner, dent: Dent) -> tuple[float, float]:
    return corner[0] + dent.at[0], corner[1] + dent.at[1]


def _field_of(response: PanelResponse, corner: Corner, dent: Dent) -> PlateField:
    """Returns the field in which a dent is deepest. On a stiffener, that is the narrower one beside it."""
    x, y = (at - origin for at, origin in zip(_place(corner, dent), response.panel.origin, strict=False))

    def holds(field: PlateField) -> bool:
        reach = field.thickness / 2
        return field.x[0] - reach <= x <= field.x[1] + reach and field.y[0] - reach <= y <= field.y[1] + reach

    return min(filter(holds, response.geometry.fields), key=lambda field: min(field.size))


def _failure(response: PanelResponse, part: Part, dent: Dent) -> dict[str, Any]:
    if not isinstance(dent, PanelDent):
        return {"failure": dent.failure}
    name, share = "panel" if part == "panel" else "plate", f"{float(f'{100 * dent.carried:.2g}'):g} %"
    carried = f"it lasts for {share} of the entry" if coupled_entry(response) else f"it carries {share} of the load"
    reasons = {
        "primary_stress": f"the primary stress alone yields the {name}",
        "collapse": f"the {name} collapses: its deflection passes an eighth of its short side; {carried}",
        "tripping": f"the {name} collapses: a stiffener trips and leans over by more than 30 degrees; {carried}",
        "no_equilibrium": f"the solver did not converge, so the {name} may be at or near collapse; {carried}",
    }
    return {"failure": reasons[str(dent.failure)], "carried": dent.carried}
