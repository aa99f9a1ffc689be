"""A figure that would be ordinary in another unit gets a warning that names that unit."""

from pathlib import Path

import pytest

import hullslam
from cases import PLATE, STIFFENED, case, pulse, uniform_girder
from hullslam._case.case import read_case
from hullslam._case.suspicious_units import unit_warnings

WHEEL = {"kind": "wheel", "load": "50 kN", "permissible_stress": "320 MPa"}
REGION = {"region": {"x": [0, 5], "y": [0, 1]}}
SLIPS = [
    (case(load=pulse(peak=200)), "load.0.peak", "200 kPa"),
    (case(load=pulse(peak=0.3)), "load.0.peak", "0.3 MPa"),
    (case(load=pulse(peak="200 MPa")), "load.0.peak", "200 kPa"),
    (case(load={"kind": "static", "pressure": -150}), "load.0.pressure", "-150 kPa"),
    (case(load=pulse(duration=10)), "load.0.duration", "10 ms"),
    (case(load={"kind": "exponential", "peak": 1e5, "decay": 5}), "load.0.decay", "5 ms"),
    (case(load=[pulse(), pulse(start=20)]), "load.1.start", "20 ms"),
    (case(load=pulse(region={"x": [0, 1600]})), "load.0.region.x", "1600 mm"),
    (case(load={"kind": "polynomial", "coefficients": [150], "duration": 0.01}), "load.0 peaks", "150 kPa"),
    (case(load={"kind": "table", "file": {"time (s)": [0, 0.01], "p (Pa)": [0, 90]}}), "load.0 peaks", "90 kPa"),
    (case(load={"kind": "wagner", "deadrise": 1, "velocity": 5}), "load.0.deadrise", "1 deg"),
    (case(PLATE | {"primary_stress": -120}), "panel.0.primary_stress", "-120 MPa"),
    (case(PLATE | {"thickness": "0.5 mm"}), "panel.0.thickness", "0.5 in"),
    (case(PLATE | {"length": 160, "breadth": 3}), "panel.0.length", "160 cm"),
    (case(PLATE | {"radius": 6000}), "panel.0.radius", "6000 mm"),
    (case(PLATE | {"origin": [2800, 0, 0]}), "panel.0.origin", "2800 mm"),
    (case(PLATE | {"wet": [[5, 50]]}), "panel.0.wet", "5 ms"),
    (case(PLATE | {"material": {"yield_stress": "355 GPa"}}), "panel.0.material.yield_stress", "355 MPa"),
    (case(STIFFENED | {"frames": {"spacing": 70, "profile": "FB 100x9"}}), "panel.0.frames.spacing", "70 cm"),
    (case(PLATE | {"frames": [{"at": 0.5, "profile": "FB 6x0.5"}]}), "panel.0.frames.0.profile", "FB 6x0.5 in"),
    (case(damping=2), "analysis.damping", "2 %, write 0.02"),
    (case(duration=50), "analysis.duration", "50 ms"),
    (case(water={"density": 1.025}), "water.density", "1.025 t/m3"),
    (case(water={"density": 64}), "water.density", "64 lb/ft3"),
    (case(water={"sound_speed": 4900}), "water.sound_speed", "4900 ft/s"),
    (case(material={"youngs_modulus": 206e6}), "material.youngs_modulus", "2.06e+08 kPa"),
    (case(material={"density": 490}), "material.density", "490 lb/ft3"),
    (case(criterion=[{"kind": "deflection", "limit": 2}]), "criterion.0.limit", "2 mm"),
    (case(criterion=[{"kind": "von_mises", "factor": 90}]), "criterion.0.factor", "90 %"),
    (case(criterion=[WHEEL | {"load": 250}]), "criterion.0.load", "250 kN"),
    (case(girder={"stations": uniform_girder(), "damping": 2}), "girder.damping", "2 %"),
    (case(girder={"stations": uniform_girder(mass=60)}), "girder.stations: mass", "60 t/m"),
    (case(girder={"stations": uniform_girder(static_moment=4e5)}), "girder.stations: static_moment", "kNm"),
]


@pytest.mark.parametrize(("keys", "place", "meant"), SLIPS, ids=[f"{slip[1]} {slip[2]}" for slip in SLIPS])
def test_the_warning_names_the_key_and_the_likely_unit(keys, place, meant):
    ((_, code, message),) = unit_warnings(read_case(keys))
    assert code == "suspicious_unit" and message.startswith(place) and meant in message


@pytest.mark.parametrize(
    "keys",
    [
        case(STIFFENED, pulse(peak="2 MPa", duration="0.3 s"), damping=0.2, material="5083-H116"),
        case(load=pulse(start=8, **REGION), girder={"stations": uniform_girder(static_moment=4e8)}, duration=20),
        case(water={"sound_speed": 1e12, "density": 1000}),
        case(criterion=[{"kind": "fatigue", "strength": "90 MPa", "limit": 1}, WHEEL]),
        case(PLATE | {"thickness": "1.37 mm", "frames": {"count": 1, "profile": "FB 12.7x6.35"}}),
        *sorted((Path(__file__).parents[2] / "examples").glob("*.toml")),
    ],
    ids=lambda keys: getattr(keys, "name", None),
)
def test_sound_cases_get_no_warning(keys):
    assert unit_warnings(read_case(keys)) == []


def test_the_warning_reaches_the_result():
    assert "suspicious_unit" in hullslam.run(case(load=pulse(peak=200))).warnings["code"]
