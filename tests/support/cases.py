"""Small cases that several test files share."""

import numpy as np
import polars as pl

import hullslam

E, NU, RHO = 206e9, 0.3, 7850.0
PLATE = {"name": "p", "length": 1.6, "breadth": 0.7, "thickness": 0.012, "wet": False}
TEE = "T 220x10 + 90x14"
STIFFENED = {**PLATE, "length": 2.0, "breadth": 2.1, "longitudinals": {"count": 2, "profile": TEE}}
CROSSED = {**STIFFENED, "length": 3.0, "frames": {"count": 1, "profile": "T 450x12 + 150x16"}}
STATIC = {"kind": "static", "pressure": 1e5}
MODELS = ("coupled", "dtmb1706")


def rigidity(thickness):
    return E * thickness**3 / 12 / (1 - NU**2)


def pulse(duration=0.005, peak=1e5, **keys):
    return {"kind": "half_sine", "peak": peak, "duration": duration, **keys}


def case(panel=PLATE, load=STATIC, probes=(), **sections):
    """Probes are (x, y) or (x, y, face). Keys of `analysis` may be given directly."""
    analysis = {key: sections.pop(key) for key in list(sections) if key not in hullslam.Case.model_fields}
    return {
        "panel": panel if isinstance(panel, list) else [panel],
        "load": load if isinstance(load, list) else [load],
        "probe": [dict(zip(("x", "y", "face"), probe, strict=False)) for probe in probes],
        "analysis": analysis,
        **sections,
    }


def run(*arguments, **keys):
    return hullslam.run(case(*arguments, **keys))


def uniform_girder(length=100.0, **columns):
    values = {"mass": 6e4, "added_mass": 4e4, "inertia": 20.0, "shear_area": 0.4, "neutral_axis": 4.0, "breadth": 15.0}
    given = {name: value for name, value in (values | columns).items() if value is not None}
    return {"x": np.linspace(0, length, 5).tolist(), **{name: [value] * 5 for name, value in given.items()}}


def peaks(result):
    """The greatest stress in the plating, on any face, and the greatest deflection."""
    rows = result.envelope
    plating = rows.filter(pl.col("face") != "flange")
    return np.array([plating["von_mises"].max(), rows["von_mises"].max(), rows["w_max"].max()])


def frequencies(result, part="panel"):
    return result.modes.filter(pl.col("part") == part)["frequency"].to_numpy()


def codes(result):
    return set(result.warnings["code"])
