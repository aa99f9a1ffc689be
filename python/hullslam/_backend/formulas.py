"""The parts of `hullslam.formulas` that have no closed form."""

from dataclasses import dataclass

from hullslam import _core
from hullslam._backend.threads import current_control, on_worker
from hullslam._util.arrays import Array


@dataclass(frozen=True)
class ResponseRange:
    least: Array
    greatest: Array


@dataclass(frozen=True)
class PulseOscillators:
    """Each row of `omega` and `weights`, with its `damping`, is one set of oscillators under the same pulse."""

    times: Array
    forces: Array
    omega: Array
    weights: Array
    damping: Array

    def response_range(self) -> ResponseRange:
        """The extremes over time of each set's weighted sum of responses."""
        return ResponseRange(**on_worker(lambda: _core.response_range(self, current_control())))


@dataclass(frozen=True)
class EnergyMembers:
    """Evenly spaced stiffeners, with the inertia of one about its own centroid."""

    count: Array
    area: Array
    inertia: Array


@dataclass(frozen=True, kw_only=True)
class EnergyProblems:
    """Grillages for Greenspon's energy method. Each array is flat, with an entry for each problem."""

    energy: Array
    """The kinetic energy per area."""
    length: Array
    breadth: Array
    thickness: Array
    inner_height: Array
    inner_thickness: Array
    neutral_axis_x: Array
    neutral_axis_y: Array
    youngs_modulus: Array
    yield_stress: Array
    tangent_modulus: Array
    longitudinals: EnergyMembers
    frames: EnergyMembers

    def depths(self) -> Array:
        """The depth of the dent that absorbs each problem's energy."""
        return on_worker(lambda: _core.energy_sets(self, current_control()))
