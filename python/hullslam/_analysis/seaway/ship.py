"""What a case says about its ship, for the motions."""

import math
from dataclasses import dataclass

import numpy as np

from hullslam._backend.errors import errors_at
from hullslam._backend.seaway import Hull, Motions, strip_theory
from hullslam._case.seaway.keys import HULL_COLUMNS, Seaway
from hullslam._io.shipx import ShipxMotions
from hullslam._structure.girder import Girder
from hullslam._util.arrays import Array
from hullslam._util.errors import InputError
from hullslam._util.quantities import GRAVITY

# More stations than this are resampled evenly.
_MAX_STATIONS = 101
# Strip theory is solved from waves of this many hull lengths, at frequencies that rise by this ratio.
_LONGEST_WAVE, _FREQUENCY_RATIO = 50, 1.025


@dataclass(frozen=True, eq=False)
class Ship:
    length: float
    ends: tuple[float, float] | None
    """The x of the stern and of the bow. None if the length is only an estimate."""
    stations: dict[str, Array] | None
    reference_x: float | None
    """The point to which a file's motions refer."""
    gyradius: float
    mass: float | None
    """The girder's mass."""


def _stations(keys: Seaway, girder: Girder | None) -> dict[str, Array] | None:
    table = keys.stations or (girder.stations if girder else None)
    missing = [name for name in HULL_COLUMNS if table is None or name not in table.values]
    if missing and keys.motions is None:
        fault = f"the girder's stations have no {' or '.join(missing)}" if table else "the ship has no hull"
        remedy = "give stations with x, breadth, draught and area, or motions from another program"
        raise InputError(f"seaway.stations: {fault}; {remedy}")
    return None if missing or table is None else table.values


def _mass_and_gyradius(girder: Girder | None) -> tuple[float, float] | None:
    columns = girder.stations.values if girder else {}
    if "mass" not in columns or not columns["mass"].any():
        return None
    x = np.union1d(columns["x"], np.linspace(columns["x"][0], columns["x"][-1], 2001))
    mass = np.interp(x, columns["x"], columns["mass"])
    total = float(np.trapezoid(mass, x))
    arm = x - np.trapezoid(mass * x, x) / total
    return total, math.sqrt(np.trapezoid(mass * arm**2, x) / total)


def describe_ship(keys: Seaway, girder: Girder | None, panels_x: Array) -> Ship:
    stations, reference_x, ends = _stations(keys, girder), keys.reference_x, None
    if isinstance(file := keys.motions, ShipxMotions):
        reference_x = file.reference_x if reference_x is None else reference_x
        ends = reference_x - file.reference_x, reference_x - file.reference_x + file.length
    elif table := keys.stations or (girder.stations if girder else None):
        ends = float(table.values["x"][0]), float(table.values["x"][-1])
    if ends:
        length = ends[1] - ends[0]
    else:
        # A table alone does not give the length. Its reference is near midships, and x begins there or at the stern.
        assert reference_x is not None
        length = 2 * max(abs(reference_x), float(np.abs(panels_x - reference_x).max()), 0.5)
    mass, gyradius = _mass_and_gyradius(girder) or (None, length / 4)
    if keys.gyradius and keys.motions is None and keys.gyradius > length / 2:
        fault = f"{keys.gyradius:g} m is more than half the hull's length of {length:g} m"
        raise InputError(f"seaway.gyradius: {fault}; it is usually about a quarter of the length")
    return Ship(length, ends, stations, reference_x, keys.gyradius or gyradius, mass)


def solve_motions(ship: Ship, speeds: tuple[float, ...], headings: Array, highest_omega: float) -> Motions:
    """Returns the motions by strip theory, at the centre of buoyancy."""
    assert ship.stations is not None
    known = ship.stations["x"]
    x = known if len(known) <= _MAX_STATIONS else np.linspace(known[0], known[-1], _MAX_STATIONS)
    columns = {name: tuple(np.interp(x, known, ship.stations[name]).tolist()) for name in HULL_COLUMNS}
    lowest = math.sqrt(math.tau * GRAVITY / (_LONGEST_WAVE * ship.length))
    steps = max(math.ceil(math.log(highest_omega / lowest, _FREQUENCY_RATIO)), 1)
    omega = highest_omega * _FREQUENCY_RATIO ** np.arange(-steps, 1)
    with errors_at("seaway.stations"):
        return strip_theory(Hull(**columns, gyradius=ship.gyradius), speeds, headings.tolist(), omega.tolist())
