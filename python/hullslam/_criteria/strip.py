"""Bending of a strip of plating, as the hull girder's stress changes it (Klitchieff)."""

from typing import Annotated, NamedTuple

import numpy as np
from pydantic import Field

from hullslam import formulas
from hullslam._criteria.equivalent_plate import field_ends
from hullslam._criteria.formula_validity import warn_if_dynamic
from hullslam._plugin_api.criterion import Check, Criterion, PanelResponse
from hullslam._util.arrays import Array
from hullslam._util.keys import Number
from hullslam.formulas._strip import Ends

# From this aspect on, a clamped field's greatest moment is a strip's.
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


def _loading(response: PanelResponse, x: float, y: float) -> _Loading:
    """Over time: where the pressure peaks, and abreast of there at the panel's ends, where primary stress may."""
    aft, columns = response.panel.origin[0], []
    primary = response.envelope["primary"].to_numpy()[response.envelope["face"].to_numpy() == "outer"]
    varies = (primary != response.primary_stress(x, -np.inf)).any()
    girder_times = response.history(x, y)["time"].to_numpy() if varies else np.empty(0)
    for at in (x, aft, aft + response.panel.length):
        times = np.r_[-np.inf, response.pressure_times(at, y), girder_times]
        columns.append((response.pressure(at, y, times), response.primary_stress(at, times), np.full(len(times), at)))
    return _Loading(*np.concatenate(columns, axis=1))


class Strip(Criterion):
    """The greatest stress in a strip across a plate field's short side, against the yield stress."""

    kind = "strip"
    unit = "Pa"

    modulus_ratio: Annotated[Number, Field(ge=0, le=1)] = 0.0
    """The hull's section modulus without the bottom plating over that with it. Above 0, bulging adds tension."""

    def check(self, response: PanelResponse) -> Check:
        (length, breadth), material = response.panel.field_size, response.material
        along_x = length <= breadth * (1 + 1e-9)
        strip = min(length, breadth), response.panel.net_thickness, material.youngs_modulus, material.poisson
        supports = field_ends(response.panel, 0 if along_x else 1)
        _, x, y = response.peak_pressure()
        loading = _loading(response, x, y)
        warn_if_dynamic(response, self.kind)
        _warn_of_field(response, along_x, supports)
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
                    "neighbouring strips can buckle in and out by turns, no longer clamped; thicken the plating",
                )
        worst = max(self._worst(loading, strip, ends, along_x) for ends in supports)
        details = {"k": worst.k, "in_plane_stress": worst.in_plane_stress}
        return Check(worst.stress, material.yield_stress, worst.x, y, details)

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


def _warn_of_field(response: PanelResponse, along_x: bool, supports: tuple[Ends, ...]) -> None:
    length, breadth = size = response.panel.field_size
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
    if len(supports) > 1:
        response.warn(
            "strip_ends",
            "the fields' ends are neither all clamped nor all simple, so strip takes the worse of the two; "
            "use von_mises",
        )
