"""Draws panels at random from the whole range of the structure's keys, each with a static load and probes."""

from itertools import accumulate, count, pairwise
from random import Random

import hullslam
from hullslam._case.case import read_case
from hullslam._structure.panel import panel_geometry

SEED = 1706
BULBS = ((120, 7), (160, 8), (200, 10), (240, 11), (280, 12), (340, 14))
STEELS, ALLOYS = ("A", "AH32", "AH36", "S355"), ("5083-H116", "6082-T6")


def mm(metres):
    return round(metres, 3)


def profile(random, height, shapes=("T", "L", "HP", "FB")):
    """A profile of ordinary proportions, whose height is near the given one in millimetres."""
    shape, height = random.choice(shapes), 10 * round(height / 10)
    if shape == "HP":
        return "HP {}x{}".format(*min(BULBS, key=lambda bulb: abs(bulb[0] - height)))
    if shape == "FB":
        return f"FB {height}x{max(8, round(height / random.uniform(10, 20)))}"
    width = 10 * round(height * random.uniform(0.3, 0.5) / 10)
    web = max(7, round(height / random.uniform(20, 45)))
    return f"{shape} {height}x{web} + {width}x{web + random.randint(2, 7)}"


def group(random, keys, other_metals):
    if random.random() < 0.25:
        keys["corrosion"] = random.choice((0.0005, 0.001, 0.0015))
    if random.random() < 0.2:
        keys["material"] = random.choice(other_metals)
    return keys


def stiffeners(random, number, gap, draw_profile, other_metals):
    """Returns the panel's size across the stiffeners, and their keys: by count, by spacing or each in its place."""
    way = random.choice(("count", "spacing", "at", "at"))
    if way == "count":
        return mm(gap * (number + 1)), group(random, {"count": number, "profile": draw_profile()}, other_metals)
    if way == "spacing":
        keys = group(random, {"spacing": mm(gap), "profile": draw_profile()}, other_metals)
        return mm(mm(gap) * (number + random.uniform(0.3, 1))), keys
    *places, size = map(mm, accumulate(gap * random.uniform(0.65, 1.25) for _ in range(number + 1)))
    return size, [group(random, {"at": place, "profile": draw_profile()}, other_metals) for place in places]


def double_bottom(random, panel, spacing, span, height):
    """Gives the panel a girder between two longitudinals, an inner bottom and perhaps a floor."""
    depth = 100 * random.randint(8, 15)
    *places, panel["breadth"] = map(mm, accumulate(spacing * random.uniform(0.85, 1.15) for _ in range(4)))
    girder = {"at": places.pop(1), "profile": f"FB {depth}x{random.randint(10, 14)}"}
    panel["longitudinals"] = [{"at": places, "profile": profile(random, height)}, girder]
    panel["inner_bottom"] = {"height": depth / 1000, "thickness": random.randint(9, 14) / 1000}
    if random.random() < 0.6:
        panel["inner_bottom"]["longitudinals"] = [{"at": places, "profile": profile(random, 0.85 * height)}]
    if random.random() < 0.6:
        panel["length"] = mm(span * random.uniform(1.7, 2.3))
        panel["frames"] = [{"at": mm(span), "profile": f"FB {depth}x{random.randint(10, 13)}"}]


def structure(random, layout):
    metals = ALLOYS if random.random() < 0.2 else STEELS
    # One group in four that has a metal of its own takes it from the other family, so that its stiffness differs.
    others = (*metals * (12 // len(metals)), *(STEELS if metals is ALLOYS else ALLOYS * 2))
    spacing = random.uniform(0.4, 0.9)
    span = spacing * random.uniform(2, 5)
    height = max(100, 1000 * span / random.uniform(7, 16))
    panel = {"length": mm(span), "breadth": mm(spacing), "material": random.choice(metals), "wet": False}
    if layout in ("longitudinals", "both"):
        number = random.randint(1, 4 if layout == "longitudinals" else 3)
        panel["breadth"], panel["longitudinals"] = stiffeners(
            random, number, spacing, lambda: profile(random, height * random.uniform(0.8, 1.25)), others
        )
    if layout == "both":
        panel["length"], panel["frames"] = stiffeners(
            random, 1, span, lambda: profile(random, height * random.uniform(1.3, 2.6), ("T", "T", "L")), others
        )
    if layout == "frames":
        panel["breadth"] = mm(span)
        panel["length"], panel["frames"] = stiffeners(
            random, random.randint(1, 3), spacing, lambda: profile(random, height * random.uniform(0.8, 1.25)), others
        )
    if layout == "double bottom":
        double_bottom(random, panel, spacing, span, height)
    return panel, spacing / random.uniform(30, 70)


def plating(random, panel, thickness):
    thickness, breadth = round(2000 * thickness) / 2000, panel["breadth"]
    if random.random() < 0.4:
        seams = sorted(mm(breadth * share / 10) for share in random.sample(range(2, 9), random.randint(1, 2)))
        panel["strakes"] = [
            {"breadth": mm(high - low), "thickness": round(thickness + k * random.choice((0.001, 0.002, 0.003)), 4)}
            for k, (low, high) in enumerate(pairwise([0, *seams, breadth]))
        ]
    else:
        panel["thickness"] = thickness
    if random.random() < 0.3:
        panel["corrosion"] = random.choice((0.0005, 0.001, 0.002))
    if random.random() < 0.4:
        panel["radius"] = round(random.choice((1, 1, -1)) * 2 * 15 ** random.random(), 1)


def edge(random):
    return random.choice(("clamped", "simple", round(0.01 * 30 ** random.random(), 3)))


def primary_stress(random, geometry):
    """Tension up to a third of yield, or compression up to about a third of the buckling stress of a plate field."""
    if random.random() < 0.5:
        return round(geometry.material.yield_stress * random.uniform(0.1, 0.35), -6)
    buckling = min(
        0.9 * geometry.material.youngs_modulus * (field.thickness / min(field.size)) ** 2 * (4 if long else 1)
        for field in geometry.fields
        for long in [field.size[0] > field.size[1]]
    )
    return -round(min(buckling, geometry.material.yield_stress) * random.uniform(0.15, 0.35), -5)


def static_load(random, geometry, field):
    """A uniform pressure, one that varies linearly, or a patch that covers most of the probed field."""
    load, way = {"kind": "static", "pressure": 1e5}, random.choice(("uniform", "uniform", "linear", "patch"))
    if way == "linear":
        return load | {"along_x": [1, mm(-0.5 / geometry.length)], "along_y": [0.5, mm(0.5 / geometry.breadth)]}
    if way == "patch":
        ends = zip("xy", (field.x, field.y), (geometry.length, geometry.breadth), strict=True)
        return load | {
            "region": {
                axis: [mm(low + 0.2 * (high - low)), mm(min(high + 0.4 * (high - low), size))]
                for axis, (low, high), size in ends
            }
        }
    return load


def probes(geometry, field):
    """Probes in the middle of a field, and on a longitudinal and a frame beside it, away from ends and crossings."""
    (x0, x1), (y0, y1) = field.x, field.y
    x, y = (x0 + x1) / 2, (y0 + y1) / 2
    # A seam is a joint to CalculiX, whose stress along it is wrong. So the field is read within one strake.
    parts = [(max(y0, strake.y[0]), min(y1, strake.y[1])) for strake in geometry.strakes]
    within = sum(max(parts, key=lambda part: part[1] - part[0])) / 2
    places = {"field outer": (x, within, "outer"), "field inner": (x, within, "inner")}
    for member in geometry.longitudinals + geometry.frames:
        name = ("longitudinal", "frame")[member.axis]
        if member.position in (field.y, field.x)[member.axis] and f"{name} outer" not in places:
            middle = (member.position, y) if member.axis else (x, member.position)
            near_end = (member.position, y0 + 0.22 * (y1 - y0)) if member.axis else (x0 + 0.22 * (x1 - x0), middle[1])
            # Between longitudinals, a frame's shear is even, and 0.22 of a field would be beside a crossing.
            web = middle if member.axis and geometry.longitudinals else near_end
            places |= {f"{name} outer": (*middle, "outer"), f"{name} web": (*web, "web")}
            places |= {} if member.joins_skins else {f"{name} flange": (*middle, "flange")}
    return [{"name": name, "x": round(x, 6), "y": round(y, 6), "face": face} for name, (x, y, face) in places.items()]


def random_case(random, layout):
    panel, thickness = structure(random, layout)
    plating(random, panel, thickness)
    if random.random() < 0.5:
        sides = ("aft", "fore", "starboard", "port")
        panel["edges"] = edge(random) if random.random() < 0.4 else {side: edge(random) for side in sides}
    case = read_case({"panel": [panel], "load": [{"kind": "static", "pressure": 1e5}]})
    geometry = panel_geometry(case.panel[0], case.material)
    if random.random() < 0.25:
        panel["primary_stress"] = primary_stress(random, geometry)
    field = random.choice(geometry.fields)
    return {"panel": [panel], "load": [static_load(random, geometry, field)], "probe": probes(geometry, field)}


def random_cases():
    """Yields each case with its layout. A draw is repeated only if the keys describe no structure that can be built."""
    layouts = ["longitudinals"] * 11 + ["both"] * 8 + ["frames"] * 4 + ["double bottom"] * 4 + ["plate"] * 3
    for number, layout in enumerate(layouts):
        for attempt in count():
            try:
                yield layout, random_case(Random(f"{SEED} {number} {attempt}"), layout)
                break
            except hullslam.InputError:
                continue
