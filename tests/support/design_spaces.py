"""Seeded spaces of designs, and the optimum by running every design through the public interface."""

from itertools import product

import numpy as np

import hullslam
from hullslam._structure.profile import parse_profile
from hullslam._structure.profile_catalogue import CATALOGUES


def seeded_space(seed, criteria=("von_mises",), profiles=10, thicknesses=8):
    """A panel under one of five kinds of load, with three spacings. Some are dry, simply supported or in a patch."""
    random = np.random.default_rng(seed)
    length, breadth = random.uniform(1.6, 3.6), random.uniform(1.8, 3.0)
    family = random.choice([*CATALOGUES, "all"])
    names = [name for key, some in CATALOGUES.items() if family in (key, "all") for name in some]
    names = [name for name in names if 0.11 < parse_profile(name).height < 0.36]
    chosen = [str(name) for name in random.choice(names, profiles, replace=False)]
    peak, duration = random.uniform(120e3, 300e3), float(np.exp(random.uniform(np.log(0.003), np.log(0.06))))
    load = [
        {"kind": "half_sine", "peak": peak, "duration": duration},
        {"kind": "triangular", "peak": peak, "duration": duration, "rise": duration / 8},
        {"kind": "static", "pressure": 1.3 * peak},
        {"kind": "exponential", "peak": peak, "decay": duration / 2},
        {"kind": "half_sine", "peak": peak, "duration": duration},
    ][seed % 5]
    if seed % 7 == 6:
        load["region"] = {"x": [0.2 * length, 0.8 * length], "y": [0.1 * breadth, 0.55 * breadth]}
    panel = {
        "length": length,
        "breadth": breadth,
        "thickness": 0.014,
        "longitudinals": {"count": 2, "profile": chosen[0]},
        "wet": bool(random.random() < 0.7),
        "primary_stress": float(random.choice([0, 0, -50e6, 60e6])),
        "edges": "simple" if seed % 4 == 3 else "clamped",
    }
    placement = {"count": [2, 3, 4]} if seed % 3 else {"spacing": [0.55, 0.7, 0.85]}
    return {
        "material": "AH36",
        "panel": [panel],
        "load": [load],
        "criterion": [{"kind": kind} | ({"limit": 0.006} if kind == "deflection" else {}) for kind in criteria],
        "optimise": {
            "thickness": np.linspace(0.009, 0.023, thicknesses).round(4).tolist(),
            "longitudinals": placement | {"profile": chosen},
        },
    }


def every_design(case):
    """Each design of a `seeded_space`, as (mass per area, thickness, count, profile, grade) and a case of its own."""
    (panel,), choices = case["panel"], case["optimise"]
    members = choices["longitudinals"]
    placements = [(count, panel["breadth"]) for count in members.get("count", ())]
    placements += [(2, 3 * spacing) for spacing in members.get("spacing", ())]
    for thickness, (count, breadth), profile, grade in product(
        choices["thickness"], placements, members["profile"], choices.get("grade", ["AH36"])
    ):
        mass = 7850 * (thickness + count * parse_profile(profile).area / breadth)
        keys = {"thickness": thickness, "breadth": breadth, "longitudinals": {"count": count, "profile": profile}}
        own = {key: value for key, value in case.items() if key != "optimise"}
        yield (mass, thickness, count, profile, grade), own | {"panel": [panel | keys], "material": grade}


def lightest_by_running(case, count=3, exhaustive=False, **arguments):
    """The lightest designs that pass. Without `exhaustive` it stops there, which gives the same answer."""
    passing = []
    for design, own in sorted(every_design(case), key=lambda pair: round(pair[0][0], 7)):
        if hullslam.run(own, threads=1, **arguments).passed:
            passing.append(design)
        if len(passing) == count and not exhaustive:
            break
    return passing[:count]
