"""For each key of a case, the sizes that ships have, and the units in which other sizes would be ordinary."""

import math
from dataclasses import dataclass

from hullslam._util.quantities import GRAVITY, unit_size


@dataclass(frozen=True)
class UsualRange:
    """What is usual for one key. All figures are sizes in SI, without their sign."""

    quantity: str | None
    """It is None for a plain number."""
    possible: tuple[float, float]
    """A figure in this range gets no warning."""
    ordinary: tuple[float, float]
    """A unit is suggested if it brings the figure into this range."""
    readings: tuple[tuple[str, float, float], ...]
    """Each unit that may have been meant, with its size and the size of the unit that was taken in its place."""

    def allows(self, value: float) -> bool:
        """Whether the figure is zero or of a possible size."""
        return not value or self.possible[0] <= abs(value) <= self.possible[1]


_OTHER_SIZES = {"%": 0.01, "N/m3": 1 / GRAVITY}


def _usual(
    quantity: str | None, possible: tuple[float, float], ordinary: tuple[float, float], units: str
) -> UsualRange:
    """In `units`, "kPa" is a bare number that was meant in kPa, and "MPa<GPa" one that was given GPa by mistake."""

    def size(unit: str) -> float:
        found = _OTHER_SIZES.get(unit) or unit_size(unit, quantity or "")
        assert found is not None, unit
        return found

    pairs = (reading.partition("<")[::2] for reading in units.split())
    readings = tuple((meant, size(meant), size(taken) if taken else 1.0) for meant, taken in pairs)
    return UsualRange(quantity, possible, ordinary, readings)


_STRENGTH = _usual("pressure", (15e6, 1.5e9), (50e6, 1.2e9), "MPa kPa psi MPa<GPa MPa<kPa kgf/cm2<MPa")
_DAMPING = _usual(None, (0, 0.3), (1e-3, 0.3), "%")
_FACTOR = _usual(None, (0, 10), (0.1, 3), "%")
_POSITION = _usual("length", (0, 500), (0.1, 450), "mm")
_OFFSET = _usual("length", (0, 70), (0.05, 40), "mm")
_SIDE = _usual("length", (0, 40), (0.2, 12), "mm cm in")
_THICKNESS = _usual("length", (0.8e-3, 0.12), (3e-3, 0.05), "in in<mm mm<cm")
_CORROSION = _usual("length", (2e-5, math.inf), (2e-4, 6e-3), "m<mm")
_RIGIDITY = _usual("moment", (20, 2e11), (1e3, 5e10), "kNm MNm Nmm")
_PULSE_TIME = _usual("time", (0, 0.999), (5e-4, 0.5), "ms")
PRESSURE = _usual("pressure", (2000.1, 5e7), (1e4, 5e6), "kPa MPa bar psi kPa<MPa")
RECORDED_PRESSURE = _usual("pressure", (500, 5e7), (1e4, 5e6), "kPa MPa bar psi")
SHORT_TIME = _usual("time", (0, 4.999), (5e-3, 2), "ms")
"""For a time in the run, unless a girder or a record makes seconds usual."""
GIRDER_MASS = _usual("mass per length", (500, math.inf), (1e3, 2e6), "t/m")

MATERIAL = {
    "youngs_modulus": _usual("pressure", (3e9, 6e11), (40e9, 250e9), "kPa psi MPa<kPa dyn/cm2"),
    "density": _usual("density", (600, 2.5e4), (1500, 9000), "lb/ft3 N/m3"),
    "yield_stress": _STRENGTH,
    "ultimate_stress": _STRENGTH,
    "tangent_modulus": _usual("pressure", (1e6, math.inf), (2e8, 2e10), "MPa GPa"),
}
WATER = {
    "density": _usual("density", (500, 2000), (950, 1100), "t/m3 lb/ft3 slug/ft3 lb/in3 N/m3 t/mm3 kg/mm3"),
    "sound_speed": _usual("speed", (0, 3000), (1350, 1650), "ft/s mm/s cm/s"),
}
ANALYSIS = {
    "damping": _DAMPING,
    "log_decrement": _usual(None, (0, 1.999), (0.01, 0.6), "%"),
    "time_step": _usual("time", (0, 0.0499), (1e-5, 1e-2), "ms"),
}
GIRDER = {"damping": _DAMPING}
SEAWAY = {
    "draught": _usual("length", (0, 28), (1, 25), "ft dm"),
    "speeds": _usual("speed", (0, 19.9), (2, 26), "kn"),
    "duration": _usual("time", (599, math.inf), (3600, 2e9), "h days years"),
    "storm": _usual("time", (119, math.inf), (600, 3e5), "h min"),
    "risk": _usual(None, (0, 0.7), (1e-3, 0.1), "%"),
}
PANEL = {
    "origin": _POSITION,
    "length": _SIDE,
    "breadth": _SIDE,
    "thickness": _THICKNESS,
    "corrosion": _CORROSION,
    "radius": _usual("length", (0, 499), (0.5, 200), "mm"),
    "spacing": _usual("length", (0, 9.99), (0.1, 5), "mm cm in"),
    "height": _usual("length", (0, 4.5), (0.6, 3), "ft"),
    "primary_stress": _usual("pressure", (5e5, 1.5e9), (2e6, 4e8), "MPa kPa psi MPa<GPa"),
    "frequency": _usual("frequency", (1.5, math.inf), (10, 1500), "kHz"),
    "dx": _RIGIDITY,
    "dy": _RIGIDITY,
    "mass": _usual("mass per area", (1.5, math.inf), (15, 1500), "t/m2"),
}
"""It applies to the tables within a panel too."""
LOAD = {
    "peak": PRESSURE,
    "pressure": PRESSURE,
    "duration": _PULSE_TIME,
    "rise": _PULSE_TIME,
    "decay": _PULSE_TIME,
    "velocity": _usual("speed", (0, 50), (0.5, 20), "ft/s cm/s mm/s"),
    "keel": _OFFSET,
    "chine": _OFFSET,
    "mass": _usual("mass per length", (30, math.inf), (300, 1e5), "t/m"),
    "speed_x": _usual("speed", (0, 5000), (2, 500), "mm/s"),
    "speed_y": _usual("speed", (0, 5000), (2, 500), "mm/s"),
    "x": _POSITION,
    "y": _OFFSET,
    "z": _OFFSET,
}
"""A plugin's key is checked if it has one of these names and the same quantity."""
CRITERION = {
    "limit": _usual("length", (0, 0.2499), (2e-4, 0.2), "mm in"),
    "factor": _FACTOR,
    "ca": _FACTOR,
    "load": _usual("force", (500, math.inf), (2e3, 1e6), "kN tf"),
    "permissible_stress": _STRENGTH,
    "strength": _usual("pressure", (1e6, 1.5e9), (15e6, 300e6), "MPa kPa MPa<GPa"),
    "tyre_pressure": _usual("pressure", (2e4, 2e7), (1.5e5, 2.5e6), "kPa MPa bar psi"),
    "footprint": _usual("length", (0, 3), (0.03, 1.5), "mm cm"),
    "offset": _OFFSET,
}
