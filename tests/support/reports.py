"""A result of every kind that a report must cope with. The cases are small, and each is run once."""

import base64
import datetime
import re
from functools import cache
from html import unescape
from typing import ClassVar

import numpy as np

import hullslam
from cases import CROSSED, PLATE, STATIC, case, pulse, uniform_girder
from hullslam.units import Length

SCRIPT = "<script>document.title='run'</script>"
FORMULA = "=1+1 $\\frac$ 船底\x1b[31m"
WET = {**PLATE, "wet": True}
FORWARD = {**WET, "origin": [80, -0.35, 0]}
ON_THE_BOW = pulse(0.03, region={"x": [75, 95], "y": [-5, 5]})
ONE_STIFFENER = {**WET, "breadth": 1.2, "longitudinals": {"count": 1, "profile": "FB 160x12"}}


class Clearance(hullslam.Criterion):
    """The plating must not touch a pipe."""

    kind = "clearance"
    unit = "m"
    gap: Length

    def check(self, response):
        return hullslam.Check(response.worst("w_max")["w_max"], self.gap, details={"pipe": SCRIPT, "all": [1] * 40})


class Hopeless(hullslam.Criterion):
    kind = "hopeless"

    def check(self, response):
        return hullslam.Check(None, 1.0, details={"failure": "the solver gave up"})


class Hinge(hullslam.Criterion):
    kind = "hinge_moment"
    unit = "Pa"
    report_title = "Plastic hinge"
    report_method = "Rules for Ships, 4.2.1."
    report_details: ClassVar = {"m_p": ("Hinge moment", "N m"), "internal": ("", "")}
    allows_yield = True

    def check(self, response):
        return hullslam.Check(response.peak_pressure()[0], 5e5, details={"m_p": 12500.0, "internal": 1e-7})


class Bump(hullslam.Load):
    """A pressure that is highest amidships."""

    kind = "bump"

    def pressure(self, x, y, t):
        return 1e5 * np.sin(np.pi * np.clip(t / 0.01, 0, 1)) * np.exp(-((x - 0.8) ** 2))

    def corners(self):
        return [0, 0.01]


PLUGINS = [Clearance, Hopeless, Hinge, Bump]
_MOMENTS = {"time": [0, 0, 0.1, 0.1, 0.2, 0.2], "x": [0, 100] * 3, "moment": [0, 0, -1e8, -2e8, 0, 0]}
_BUCKLING = {**PLATE, "name": "thin", "thickness": 0.005, "primary_stress": -150e6}
_FIELDS = [
    {**PLATE, "name": f"row-{k}", "origin": [1.6 * k, -7, 0], "thickness": 0.009 + 0.001 * (k % 5), "repeat": [1, 20]}
    for k in range(25)
]
_RECORD = {"time (ms)": [0, 2, 5, 20], "pressure (kPa)": [0, 120, 40, 0]}
_DOUBLE = {**CROSSED, "frames": {"count": 1}, "longitudinals": {"count": 1}, "edges": {"aft": 0.1, "port": "simple"}}
AS_BUILT = {
    "name": "bilge",
    "origin": [10, 2, 0.5],
    "length": 2.4,
    "breadth": 1.8,
    "radius": 3.0,
    "wet": False,
    "strakes": [{"breadth": 0.8, "thickness": "14 mm"}, {"breadth": 1.0, "thickness": "11 mm"}],
    "longitudinals": [
        {"at": 0.5, "profile": "HP 160x8", "material": "AH36", "corrosion": "1 mm"},
        {"at": 1.2, "profile": "T 150x9 + 70x12"},
    ],
    "frames": [{"at": 1.0, "profile": "T 350x10 + 120x14"}],
}
DOUBLE_BOTTOM = {
    "name": "tank",
    "length": 1.6,
    "breadth": 1.8,
    "thickness": "12 mm",
    "wet": False,
    "longitudinals": [{"at": 0.6, "profile": "L 150x9 + 70x12"}, {"at": 1.2, "profile": "FB 800x11"}],
    "inner_bottom": {"height": 0.8, "thickness": "10 mm", "longitudinals": [{"at": 0.5, "profile": "T 120x8 + 60x10"}]},
}

CASES = {
    "ship": case(
        [{**FORWARD, **ONE_STIFFENER}, {**FORWARD, "name": "q", "origin": [81.6, 0, 0], "thickness": 0.02}],
        [ON_THE_BOW, {"kind": "static", "pressure": 2e4}],
        [(80.8, 0.0)],
        girder={"stations": uniform_girder() | {"static_moment": [0, 1e8, 2e8, 1e8, 0]}},
        title="Bow",
    ),
    "plate": case(WET, {"kind": "table", "file": _RECORD}, [(0.8, 0.35)]),
    "static": case(FORWARD, STATIC, [(80.8, 0.0)], girder={"stations": uniform_girder()}),
    "all buckled": case(_BUCKLING, pulse(), [(0.8, 0.35)], criterion=[{"kind": "deflection", "limit": 0.005}]),
    "one buckled": case([_BUCKLING, {**WET, "origin": [1.6, 0, 0], "edges": {"frequency": 40}}], pulse()),
    "imported": case(FORWARD, ON_THE_BOW, girder={"stations": uniform_girder(), "moments": _MOMENTS}),
    "dtmb1706": case(
        {**_DOUBLE, "wet": [[0, 0.004]], "inner_bottom": {"height": 1, "thickness": 0.01}},
        {"kind": "ramp", "peak": 5e4, "rise": 0},
        model="dtmb1706",
        modes=[5, 5],
    ),
    "plugins": case(PLATE, {"kind": "bump"}, criterion=[{"kind": "clearance", "gap": "2 mm"}, {"kind": "hopeless"}]),
    "plastic": case(
        PLATE,
        pulse(0.02, 3e5),
        criterion=[{"kind": "hinge_moment"}],
        material="AH36",
        title="Fore peak",
        report={"project": "Yard no. 412", "author": "Hull office", "revision": 2, "date": datetime.date(2031, 3, 1)},
    ),
    "as built": case(AS_BUILT, pulse(0.01, 2e5), [(11.7, 3.2, "web")], material="AH32"),
    "double bottom": case(DOUBLE_BOTTOM, pulse(0.01)),
    "unloaded": case({**PLATE, "length": 0.3, "breadth": 3.0}, pulse(region={"x": [5, 6], "y": [0, 1]})),
    "500 panels": case(_FIELDS, pulse(0.02, 1.3e5), grid=[7, 5]),
    "odd names": case(
        [{**PLATE, "name": SCRIPT}, {**PLATE, "name": FORMULA, "origin": [1.6, 0, 0], "thickness": 0.006}],
        pulse(),
        probe=[{"name": f"@{SCRIPT}", "x": 0.8, "y": 0.35}],
        title=f"</title>{SCRIPT} {{{{ 7 * 7 }}}}",
        report={"project": f'"; }} </style>{SCRIPT}', "author": "=cmd|x", "revision": "<r><t>x</t></r>"},
    ),
}


@cache
def result_of(kind):
    return hullslam.run(CASES[kind], threads=1, plugins=PLUGINS)


def words(path):
    """The text of a report, without its markup."""
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", path.read_text("utf-8").partition("</head>")[2])).split())


def images(path):
    return [base64.b64decode(data) for data in re.findall(r'base64,([^"]*)"', path.read_text("utf-8"))]
