"""`hullslam plugins`: the list of kinds, and a JSON Schema that agrees with what a run accepts."""

import json
import tomllib
from pathlib import Path

import pytest
from click.testing import CliRunner
from jsonschema import Draft202012Validator

import hullslam
from cases import CROSSED, PLATE, case, pulse, uniform_girder
from hullslam._cli import main

ROOT = Path(__file__).parents[2]


def listing(*options):
    result = CliRunner().invoke(main, ["plugins", *options])
    assert result.exit_code == 0, result.output
    return result.stdout


@pytest.fixture(scope="module")
def schema():
    found = json.loads(listing("--schema"))
    Draft202012Validator.check_schema(found)
    return found


def faults(schema, keys):
    return [f"{error.json_path}: {error.message}" for error in Draft202012Validator(schema).iter_errors(keys)]


def test_the_list_has_keys_units_and_packages():
    found = json.loads(listing("--json"))
    kinds = {kind["kind"]: kind for kind in found["loads"] + found["criteria"]}
    assert (kinds["von_mises"]["package"], kinds["exponential"]["package"], found["faults"]) == (
        "hullslam",
        "hullslam",
        [],
    )
    keys = [(key["name"], key["unit"], key["required"], key["default"]) for key in kinds["exponential"]["keys"]]
    assert keys == [
        ("peak", "Pa", True, None),
        ("decay", "s", True, None),
        ("rise", "s", False, 0),
        ("duration", "s", False, None),
    ]
    assert {key["name"] for key in found["common_load_keys"]} == set(hullslam.Load.model_fields)
    words = " ".join(listing().split())
    assert all(f"{name} ({kind['package']}) {kind['description']}" in words for name, kind in kinds.items())
    assert "decay s required The time constant of the decay." in words


def test_the_schema_accepts_every_case_file_in_the_project(schema):
    files = [*ROOT.glob("examples/**/*.toml"), *ROOT.glob("python/hullslam/_cli/starters/*.toml")]
    assert files
    assert {
        file.name: found for file in files if (found := faults(schema, tomllib.loads(file.read_text("utf-8"))))
    } == {}


RECORD = {"time (ms)": [0, 1, 2], "pressure (kPa)": [0, 50, 0]}
GOOD = [
    case({**CROSSED, "thickness": "14 mm", "origin": ["120 m", -2.8, 0], "wet": [["0 ms", "50 ms"]], "repeat": [2, 1]}),
    case({**PLATE, "edges": {"frequency": "95 Hz"}, "material": {"yield_stress": "50 ksi"}}, duration="60 ms"),
    case(
        {**PLATE, "edges": {"aft": "simple", "port": 0.05}}, pulse("5 ms", "3 bar", speed_x="20 kn"), [("80 cm", 0.3)]
    ),
    case(load=pulse(along_x={"at": [0, "1 m"], "values": [1, 2]}, region={"y": ["0 mm", "500 mm"]})),
    case(load={"kind": "polynomial", "coefficients": {"at": [0, "5 ms"], "values": [0, "1 bar"]}, "duration": "5 ms"}),
    case(load={"kind": "table", "file": RECORD, "pressure": 1, "window": [0, "2 ms"], "baseline": "initial"}),
    case(girder={"stations": uniform_girder()}, criterion=[{"kind": "deflection", "limit": "5 mm"}]),
]


@pytest.mark.parametrize("keys", GOOD)
def test_the_schema_accepts_a_case_as_typed_and_as_resolved(schema, keys):
    assert faults(schema, keys) == []
    assert faults(schema, json.loads(hullslam.Case(**keys).model_dump_json())) == []


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (case({**PLATE, "thicknes": 0.01}), "thicknes"),
        (case({**PLATE, "corrosion": -1}), "corrosion"),
        (case(load={"kind": "half_sine", "peak": 1e5}), "'duration' is a required"),
        (case(load=pulse(decay=1)), "decay"),
        (case(load={"kind": "sine"}), "half_sine"),
        (case(load={"peak": 1}), "'kind' is a required"),
        (case(criterion=[{"kind": "half_sine"}]), "von_mises"),
        ({"panel": [PLATE]}, "'load' is a required"),
    ],
)
def test_the_schema_gives_one_fault_where_a_run_refuses(schema, keys, words):
    (fault,) = faults(schema, keys)
    assert words in fault
    with pytest.raises(hullslam.InputError):
        hullslam.Case(**keys)


def test_the_schema_describes_keys_with_their_units(schema):
    described = schema["$defs"]["Panel"]["properties"]["corrosion"]["description"]
    assert described == "The thickness that is taken off the plating. In m, or text with a unit."
    assert "time constant" in schema["$defs"]["Exponential"]["properties"]["decay"]["description"]
