"""Bending of a strip of plating, as the hull girder's stress changes it (Klitchieff)."""

from typing import Annotated, ClassVar, NamedTuple

import numpy as np
from pydantic import Field

from hullslam import formulas
from hullslam._criteria.fields import LoadedField, field_ends, loaded_fields, worst_of
from hullslam._criteria.formula_validity import failed, snap_through, warn_if_dynamic
from hullslam._criteria.supports import supported
from hullslam._plugin_api.criterion import Check, Criterion, PanelResponse
from hullslam._structure.geometry import PlateField
from hullslam._structure.position import TOUCHING
from hullslam._util.arrays import Array
from hullslam._util.keys import Number
from hullslam.formulas._strip import Ends

# From this ratio of its sides on, a clamped field's greatest moment is a strip's.
_MIN_ASPECT = 2.0


class _Loading(NamedTuple):
    """Pressure and primary stress that act together, and where along the panel."""

    pressure: Array
    primary: Array
    x: Array


class _Worst(NamedTuple):
    stress: float
    k: float
    in_plane_stress: float
    x: float


def _loading(response: PanelResponse, loaded: LoadedField, girder_times: Array) -> _Loading:
    """The loads over time where the pressure peaks, and at both ends of the field, where primary stress may peak."""
    geometry, columns = response.geometry, []
    ends = (0.0, geometry.length) if geometry.is_regular else loaded.field.x
    # A load on the next field must not count.
    margin = 0.0 if geometry.is_regular else 2 * TOUCHING
    for at in (loaded.x, response.panel.origin[0] + ends[0] + margin, response.panel.origin[0] + ends[1] - margin):
        times = np.r_[-np.inf, response.pressure_times(at, loaded.y), girder_times]
        pressures = response.pressure(at, loaded.y, times)
        columns.append((pressures, response.primary_stress(at, times), np.full(len(times), at)))
    return _Loading(*np.concatenate(columns, axis=1))


def _girder_times(response: PanelResponse) -> Array:
    """Times that follow the primary stress, or none if it is steady and uniform."""
    _, x, y = response.peak_pressure()
    primary = response.envelope.filter(face="outer")["primary"].to_numpy()
    varies = (primary != response.primary_stress(x, -np.inf)).any()
    return response.history(x, y)["time"].to_numpy() if varies else np.empty(0)


def _spans_along_x(field: PlateField) -> bool:
    return field.size[0] <= field.size[1] * (1 + 1e-9)


class Strip(Criterion):
    """The greatest stress in a strip across a plate field's short side, against the yield stress."""

    kind = "strip"
    unit = "Pa"
    report_title = "Bending of a strip of plating"
    report_method = (
        "The greatest stress in a strip across a plate field under the peak pressure, with Klitchieff's magnification "
        "by the hull girder's stress, against the yield stress."
    )
    report_details: ClassVar = {
        "modulus_ratio": ("Hull's section modulus without the bottom plating", "%"),
        "k": ("Magnification of the bending stress", ""),
        "in_plane_stress": ("Stress in the plane of the plating", "Pa"),
        "buckling_stress": ("Buckling stress", "Pa"),
    }

    modulus_ratio: Annotated[Number, Field(ge=0, le=1)] = 0.0
    """The hull's section modulus without the bottom plating over that with it. Above 0, bulging adds tension."""

    def check(self, response: PanelResponse) -> Check:
        times = _girder_times(response)
        warn_if_dynamic(response, self.kind)
        check, field = worst_of((self._of_field(response, each, times), each.field) for each in loaded_fields(response))
        _warn_of_field(response, field)
        return supported(response, self.kind, check)

    def _of_field(self, response: PanelResponse, loaded: LoadedField, girder_times: Array) -> Check:
        field, material, along_x = loaded.field, response.material, _spans_along_x(loaded.field)
        strip = min(field.size), field.thickness, material.youngs_modulus, material.poisson
        supports, loading = field_ends(response, 0 if along_x else 1), _loading(response, loaded, girder_times)
        if along_x:
            compression, euler = -loading.primary.min(), float(formulas.strip_buckling_stress(*strip, ends="simple"))
            buckling = float(formulas.strip_buckling_stress(*strip, ends=supports[-1]))
            if compression >= buckling:
                why = f"buckled: a compression of {compression / 1e6:.1f} MPa against {buckling / 1e6:.1f} MPa"
                return Check(None, material.yield_stress, details={"failure": why, "buckling_stress": buckling})
            if compression >= euler:
                response.warn(
                    "strip_buckling",
                    f"a compression of {compression / 1e6:.0f} MPa is past the {euler / 1e6:.0f} MPa at which "
                    "neighbouring strips can buckle in opposite directions, and are then not clamped; thicken the "
                    "plating",
                )
        worst = max(self._worst(loading, strip, ends, along_x) for ends in supports)
        details = {"k": worst.k, "in_plane_stress": worst.in_plane_stress}
        check = Check(worst.stress, material.yield_stress, worst.x, loaded.y, details)
        return failed(check, snap_through(response, self.kind, field.size[1], field.thickness))

    def _worst(self, loading: _Loading, strip: tuple[float, float, float, float], ends: Ends, along_x: bool) -> _Worst:
        pressure, in_plane, x = loading
        if along_x:
            in_plane = formulas.strip_in_plane_stress(
                pressure, in_plane, *strip, modulus_ratio=self.modulus_ratio, ends=ends
            )
        along_span = in_plane if along_x else np.zeros_like(in_plane)
        stress = formulas.strip_stress(pressure, along_span, *strip, ends=ends) + np.abs(in_plane - along_span)
        at = stress.argmax()
        return _Worst(stress[at], float(formulas.strip_factor(along_span[at], *strip, ends=ends)), in_plane[at], x[at])


def _warn_of_field(response: PanelResponse, field: PlateField) -> None:
    size, along_x = field.size, _spans_along_x(field)
    length, breadth = size
    if not along_x:
        response.warn(
            "strip_direction",
            f"the field is {length:.3g} m along x and {breadth:.3g} m along y, so it spans across the primary stress: "
            "strip takes K = 1 and adds the sizes of the two stresses; use von_mises for their true combination",
        )
    if (aspect := max(size) / min(size)) < _MIN_ASPECT:
        response.warn(
            "short_field",
            f"the field is {aspect:.2g} times as long as wide, and below {_MIN_ASPECT:g} strip gives too high a "
            "stress; use von_mises",
        )
    if len(field_ends(response, 0 if along_x else 1)) > 1:
        response.warn(
            "strip_ends",
            "the fields' ends are neither all clamped nor all simple, so strip takes the worse of the two; "
            "use von_mises",
        )
