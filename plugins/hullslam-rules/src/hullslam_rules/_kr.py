"""Stiffeners under bottom slamming in the Korean Register's rules, part 14, chapter 10, section 1."""

import math
from collections.abc import Callable
from typing import Annotated, Any, ClassVar

from pydantic import Field

import hullslam
from hullslam.units import Number
from hullslam_rules._rules import warn_unless_steel, worst
from hullslam_rules._spans import Span, spans

_SHEAR_FACTOR = 0.7
_MODULUS_FACTOR = 1.2
_CLAUSE = "Korean Register, Rules for the Classification of Steel Ships, part 14, chapter 10, section 1"
_DETAILS = {
    "pressure_share": ("Share of the pressure that is applied", "%"),
    "profile": ("Stiffener", ""),
    "pressure": ("Pressure", "Pa"),
    "span": ("Span", "m"),
    "spacing": ("Spacing", "m"),
    "fixed_ends": ("Fixed ends", ""),
}

Share = Annotated[Number, Field(gt=0, le=1)]


def _checked(
    response: hullslam.PanelResponse, kind: str, required_and_actual: Callable[[Span], tuple[float, float]]
) -> hullslam.Check:
    """The worst span of any stiffener."""
    checks = []
    for span in spans(response):
        member = span.stiffener
        warn_unless_steel(response, kind, member.material)
        details = {
            "profile": member.profile,
            "pressure": span.pressure,
            "span": span.length,
            "spacing": member.spacing,
            "fixed_ends": span.fixed_ends,
        }
        checks.append(hullslam.Check(*required_and_actual(span), span.x, span.y, details))
    if not checks:
        # A case may hold bare plates beside stiffened panels, and these must not fail it.
        response.warn("no_stiffeners", f"{kind} finds no stiffener with a profile on the plating, so it checks nothing")
        checks.append(hullslam.Check(0.0, 1.0))
    return response.check_supports(worst(checks))


def _plastic_modulus(member: Any) -> float:
    """The modulus about the plating's mid-surface, or about the true plastic axis if that gives less."""
    section, foot = member.section, member.plate_thickness / 2
    web = section.web_height * section.web_thickness * (foot + section.web_height / 2)
    flange = (
        section.flange_width * section.flange_thickness * (foot + section.web_height + section.flange_thickness / 2)
    )
    return float(min(web + flange, member.properties.plastic_modulus))


class KrStiffenerWeb(hullslam.Criterion):
    """The Korean Register's net web thickness of stiffeners for slamming. A screening figure, not class approval."""

    kind = "kr_stiffener_web"
    unit = "m"
    allows_yield = True
    report_title = "Rule thickness of stiffeners' webs"
    report_method = (
        f"The net web thickness for bottom slamming under the case's peak pressure ({_CLAUSE}). It is a screening "
        "figure, not class approval."
    )
    report_details: ClassVar = _DETAILS

    pressure_share: Share = 1.0
    """The share of the pressure that is applied. The Korean Register applies 0.5, and DNV all of it."""

    def check(self, response: hullslam.PanelResponse) -> hullslam.Check:
        return _checked(response, self.kind, self._thicknesses)

    def _thicknesses(self, span: Span) -> tuple[float, float]:
        member = span.stiffener
        force = _SHEAR_FACTOR * self.pressure_share * span.pressure * member.spacing * span.length
        depth, strength = member.section.height + member.plate_thickness, member.material.yield_stress / math.sqrt(3)
        return force / (depth * strength), member.section.web_thickness


class KrStiffenerModulus(hullslam.Criterion):
    """The Korean Register's net plastic modulus of stiffeners for slamming. A screening figure, not class approval."""

    kind = "kr_stiffener_modulus"
    unit = "m3"
    allows_yield = True
    report_title = "Rule section modulus of stiffeners"
    report_method = (
        f"The net plastic section modulus for bottom slamming under the case's peak pressure ({_CLAUSE}). It is a "
        "screening figure, not class approval."
    )
    report_details: ClassVar = _DETAILS

    pressure_share: Share = 1.0
    """The share of the pressure that is applied. The Korean Register applies 0.5, and DNV all of it."""

    def check(self, response: hullslam.PanelResponse) -> hullslam.Check:
        return _checked(response, self.kind, self._moduli)

    def _moduli(self, span: Span) -> tuple[float, float]:
        member, bending_factor = span.stiffener, 8 * (1 + span.fixed_ends / 2)
        moment = self.pressure_share * span.pressure * member.spacing * span.length**2 / bending_factor
        return _MODULUS_FACTOR * moment / member.material.yield_stress, _plastic_modulus(member)
