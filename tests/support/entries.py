"""Cases of water entry and the outside data on it, for the tests and for the validation page."""

import numpy as np

import hullslam
from cases import TEE

PLATE = {"name": "p", "length": 2.4, "breadth": 0.7, "thickness": 0.016, "origin": [0, 0.35, 0]}
STIFFENED = {
    "name": "p",
    "length": 2.4,
    "breadth": 2.1,
    "thickness": 0.014,
    "longitudinals": {"count": 2, "profile": TEE},
}
FRESH = {"density": 1000, "radiation_damping": False}

# Deadrise in degrees: the peak pressure over ρV²/2 (Zhao and Faltinsen, 1993) and the force over ρV³t (Wen and
# others, 2022) of the exact similarity solution.
WEDGES = {10: (77.85, 212.8), 20: (17.77, 42.00), 30: (6.927, 13.83)}
# Milliseconds: the speed in m/s of a wedge of 25 degrees, 1.2 m wide and of 94 kg (Yettou and others, 2006).
YETTOU = {
    5.048: 4.814,
    9.770: 4.136,
    14.774: 3.209,
    19.796: 2.567,
    25.079: 2.327,
    30.480: 2.069,
    35.0: 1.862,
    39.927: 1.777,
}
# A wedge of 30 degrees, 0.5 m wide and of 241 kg/m (Zhao, Faltinsen and Aarsnes, 1996). Milliseconds: the measured
# speed in m/s; and the force in N on 0.2 m of its length, measured and by their two-dimensional theory.
ZHAO_SPEEDS = {
    2.5: 6.14,
    5: 6.08,
    7.5: 5.97,
    10: 5.80,
    12.5: 5.58,
    15: 5.35,
    17.5: 5.15,
    20: 5.02,
    22.5: 4.94,
    25: 4.90,
}
ZHAO_FORCES = {
    2.5: (1400, 1400),
    5: (2800, 2850),
    7.5: (3900, 4200),
    10: (4500, 5500),
    12.5: (4900, 6200),
    14.5: (5150, 6550),
    17.5: (3700, 5000),
    20: (2600, 3500),
    22.5: (2300, 3100),
    25: (1900, 2800),
}
# Milliseconds: the deflection in mm at the middle of an aluminium wedge (Scolan, 2004).
SCOLAN = {1.0: 2.93158, 1.5: 7.13238, 2.0: 10.1518}


def wedge(degrees=10, velocity=4.0, **keys):
    return {"kind": "water_entry", "deadrise": f"{degrees} deg", "velocity": velocity, **keys}


def by_offsets(y, z, velocity=4.0, **keys):
    return {"kind": "water_entry", "section": {"y": list(y), "z": list(z)}, "velocity": velocity, **keys}


def rigid(load):
    """Returns the flow of fresh water round a rigid section."""
    from hullslam._backend.entry import RigidEntry
    from hullslam._loads.kinds.water_entry import WaterEntry

    keys = WaterEntry(**{key: value for key, value in load.items() if key != "kind"})
    keys._water_density = 1000.0
    return RigidEntry(keys.entry)


def wedge_figures(degrees, theory="logvinovich"):
    """Returns the figures of `WEDGES`. The peak is a probe's."""
    load = wedge(degrees, 1.0, theory=theory)
    case = {"panel": [PLATE | {"wet": False}], "load": [load], "probe": [{"x": 1.2, "y": 0.7}], "water": FRESH}
    return hullslam.run(case, threads=1).histories["pressure"].max() / 500, rigid(load).motion(1.0).force[0] / 1000


def yettou_drop(mass):
    return rigid(wedge(25, 5.05, mass=mass, chine=0.6)).motion(np.array(list(YETTOU)) / 1e3)


def zhao_drop(milliseconds):
    return rigid(wedge(30, 6.15, mass=241, chine=0.25)).motion(np.array(list(milliseconds)) / 1e3)


def scolan_deflections():
    """Returns the deflections of `SCOLAN`, in mm. A long plate stands for the beam."""
    case = {
        "material": {"youngs_modulus": 67.5e9, "poisson": 0.34, "density": 2700, "yield_stress": 215e6},
        "water": FRESH,
        "analysis": {"damping": 0, "duration": 0.0022},
        "panel": [{"length": 6.0, "breadth": 0.6, "thickness": 0.04}],
        "load": [wedge(10, 30, theory="wagner")],
        "probe": [{"x": 3.0, "y": 0.3}],
    }
    rows = hullslam.run(case, threads=1).histories
    return 1e3 * np.interp(np.array(list(SCOLAN)) / 1e3, rows["time"], rows["w"])
