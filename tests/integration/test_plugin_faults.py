"""A faulty plugin is named, and stops only the cases that use it."""

import ast
import json
import math
import sys
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

import hullslam
from cases import PLATE, case, peaks, pulse
from hullslam._cli import main
from hullslam.units import Pressure, Time
from installing import install

OFFER = """
import hullslam

class Bump(hullslam.Load):
    kind = "{kind}"
    {keys}
    def history(self, t):
        return 1e5 * (t < 0.01)

@hullslam.hookimpl
def {hook}():
    return {answer}
"""


def source(kind="bump", hook="hullslam_load_models", answer="[Bump]", keys=""):
    return OFFER.format(kind=kind, hook=hook, answer=answer, keys=keys)


@pytest.fixture
def installed(tmp_path, monkeypatch):
    modules = []

    def add(package, text):
        modules.append(package.replace("-", "_"))
        install(tmp_path / package, package, modules[-1], text)
        monkeypatch.syspath_prepend(tmp_path / package)

    yield add
    for module in modules:
        sys.modules.pop(module, None)


def run(load=None, **keys):
    plugins = keys.pop("plugins", ())
    return hullslam.run(case(PLATE, load or pulse(), **keys), threads=1, plugins=plugins)


def listing(*options):
    result = CliRunner().invoke(main, ["plugins", *options])
    assert result.exit_code == 0, result.output
    return result.stdout


def load_class(**members):
    return type("Mine", (hullslam.Load,), {"kind": "mine", "__module__": "yard", **members})


def criterion_class(check):
    return type("Mine", (hullslam.Criterion,), {"kind": "mine", "__module__": "yard", "check": check})


def test_an_installed_kind_is_found(installed):
    installed("yard-good", "print('hello')\n" + source())
    assert {"kind": "bump", "package": "yard-good"}.items() <= json.loads(listing("--json"))["loads"][0].items()
    twin = {"kind": "rectangular", "peak": 1e5, "duration": 0.01}
    assert peaks(run({"kind": "bump"})) == pytest.approx(peaks(run(twin)), rel=2e-3)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("import no_such_module", "no_such_module"),
        ("def broken(:", "SyntaxError"),
        ("raise SystemExit(3)", "SystemExit"),
        ("", "offers nothing"),
        (source(hook="hullslam_loads"), "hullslam_loads"),
        (source(answer="Bump"), "brackets"),
        (source(answer="[Bump()]"), "class itself"),
        (source(hook="hullslam_criteria"), "not a subclass of hullslam.Criterion"),
        (source(answer="1 / 0"), "ZeroDivisionError"),
    ],
)
def test_a_broken_plugin_is_reported_and_stops_only_its_own_cases(installed, text, reason):
    installed("yard-broken", text)
    assert run().checks.height == 1
    with pytest.raises(hullslam.InputError, match=f"'bump'.*yard-broken.*{reason}"):
        run({"kind": "bump"})
    (fault,) = json.loads(listing("--json"))["faults"]
    assert fault["package"] == "yard-broken" and reason in fault["message"]
    assert "yard-broken: failed to load" in listing()


@pytest.mark.slow
def test_keys_that_pydantic_cannot_build_spoil_no_other_kind(installed):
    installed("yard-keys", source(keys='size: "Undefined"'))
    assert "faulty keys" in json.loads(listing("--json"))["faults"][0]["message"]
    assert "half_sine" in listing("--schema")
    with pytest.raises(hullslam.InputError, match=r"yard_keys\.Bump"):
        run({"kind": "bump", "size": 1})


def test_two_claims_to_one_kind(installed):
    installed("yard-a", source())
    installed("yard-b", source())
    with pytest.raises(hullslam.InputError, match=r"yard-[ab] .* and yard-[ab] .*'bump'"):
        run({"kind": "bump"})
    assert "claim the same kind" in json.loads(listing("--json"))["faults"][0]["message"]
    assert run().checks.height == 1


def test_a_built_in_kind_cannot_be_taken_over():
    with pytest.raises(hullslam.InputError, match=r"hullslam .* and plugin yard\.Mine"):
        run(plugins=[load_class(kind="half_sine", history=lambda self, t: t)])


@pytest.mark.parametrize("kind", ["half_sin", "zzz", None, 3, ["a"]])
def test_an_unknown_kind_lists_the_known_ones(kind):
    with pytest.raises(hullslam.InputError, match=r"load\.0.*exponential, half_sine"):
        run({"kind": kind})


def test_a_class_passed_in_lasts_for_that_call_alone():
    mine = load_class(history=lambda self, t: 1e5 * (t < 0.01))
    model = hullslam.prepare(case(), plugins=[mine])
    assert model.run({"kind": "mine"}).envelope.equals(model.run(mine()).envelope)
    with pytest.raises(hullslam.InputError, match="unknown kind 'mine'"):
        run({"kind": "mine"})


@pytest.mark.parametrize("method", ["history", "pressure"])
@pytest.mark.parametrize("corners", [None, (0, 0.01)])
@pytest.mark.parametrize(
    ("function", "words"),
    [
        (lambda t: np.where(t > 0.004, np.nan, 1e5), "NaN"),
        (lambda t: np.full_like(t, np.inf), "inf"),
        (lambda t: 1e5, "shape"),
        (lambda t: t[1:], "shape"),
        (lambda t: None, "None"),
        (lambda t: t * 1j, "real numbers"),
        (lambda t: math.sin(t), "arrays"),
        (lambda t: 1e5 if t < 0.01 else 0, "np.where"),
        (lambda t: (shape := t * np.exp(-1e3 * t)) / (shape.max() + 1e-99), "same points"),
    ],
)
def test_a_pressure_that_is_no_pressure(method, corners, function, words):
    mine = load_class(**{method: lambda self, *arguments: function(arguments[-1])}, corners=lambda self: corners)
    with pytest.raises(hullslam.InputError, match=rf"load\.0: kind 'mine' \(plugin yard\.Mine\).*{words}"):
        run(mine())


@pytest.mark.parametrize("corners", [(), (0.01, 0), (0, math.inf), [0, math.nan], "soon", 0.01])
def test_corners_that_are_no_times(corners):
    with pytest.raises(hullslam.InputError, match=r"yard\.Mine.*corners"):
        run(load_class(history=lambda self, t: 0 * t, corners=lambda self: corners)())


def test_a_load_that_writes_into_its_arguments_does_no_harm():
    def history(self, t):
        t -= 0.0025
        return np.where(np.abs(t) < 0.0025, 1e5 * np.cos(np.pi * t / 0.005), 0)

    assert peaks(run(load_class(history=history)())) == pytest.approx(peaks(run()), rel=2e-3)


@pytest.mark.parametrize(
    ("members", "words"),
    [
        ({}, "gives no pressure"),
        ({"kind": "", "history": lambda self, t: t}, "no kind"),
        ({"history": lambda self, t: t, "pressure": lambda self, x, y, t: t}, "both"),
        ({"history": lambda self, t: t, "__annotations__": {"start": Time}, "start": 0.0}, "start.*twice"),
    ],
)
def test_a_class_that_is_no_load(members, words):
    mine = load_class(**members)
    for keys in ({"plugins": [mine]}, {"load": mine()}):
        with pytest.raises(hullslam.InputError, match=rf"yard\.Mine.*{words}"):
            run(**keys)


def test_a_key_may_be_named_as_the_other_method_is():
    keys = {"__annotations__": {"history": Pressure}, "pressure": lambda self, x, y, t: self.history * (t < 0.01)}
    assert peaks(run(load_class(**keys)(history="1 bar")))[0] > 0


@pytest.mark.parametrize(
    ("check", "words"),
    [
        (lambda self, response: hullslam.Check(math.nan, 1), "NaN"),
        (lambda self, response: hullslam.Check(np.ones(3), 1), "finite number"),
        (lambda self, response: hullslam.Check(1, 0), "limit"),
        (lambda self, response: 0.5, "Check"),
        (lambda self, response: response.thickness, "AttributeError"),
    ],
)
def test_a_verdict_that_is_no_verdict(check, words):
    with pytest.raises(hullslam.InputError, match=rf"yard\.Mine.*{words}"):
        run(criterion=[criterion_class(check)()])


def test_a_criterion_sees_the_panel_its_loads_and_any_history():
    def check(self, response):
        seen = [
            response.panel.thickness,
            response.material.yield_stress,
            response.loads[0].peak,
            len(response.envelope),
        ]
        return hullslam.Check(response.history(0.53, 0.21, "inner")["sigma_y"].max(), 1e9, details={"seen": seen})

    result = run(criterion=[criterion_class(check)()], probes=[(0.53, 0.21, "inner")])
    assert json.loads(result.checks["details"][0]) == {"seen": [0.012, 235e6, 1e5, len(result.envelope)]}
    assert result.checks["value"][0] == pytest.approx(result.histories["sigma_y"].max())


def test_the_packaged_plugins_use_public_names_alone():
    files = list((Path(__file__).parents[2] / "plugins").glob("*/src/**/*.py"))
    nodes = [node for file in files for node in ast.walk(ast.parse(file.read_text(encoding="utf-8")))]
    modules = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    modules |= {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    assert {name for name in modules if name.split(".")[0] == "hullslam"} == {"hullslam", "hullslam.units"}
    attributes = [node for node in nodes if isinstance(node, ast.Attribute) and not node.attr.endswith("__")]
    owners = {ast.unparse(node.value) for node in attributes if node.attr[0] == "_"}
    assert owners == {"self"}
