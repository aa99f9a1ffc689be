"""What programs may rely on. Each release pins the names that it adds in tests/fixtures/public-names*.txt."""

import inspect
import json
from pathlib import Path

import click
import pydantic
import pytest
from click.testing import CliRunner

import hullslam
from cases import case
from hullslam._api.seaway_result import SeawayResult
from hullslam._cli import main
from hullslam._report.seaway.plots import SeawayPlots
from hullslam._results import seaway
from hullslam._structure import geometry

PINNED = sorted((Path(__file__).parents[1] / "fixtures").glob("public-names*.txt"))
GEOMETRY = {
    "geometry": geometry.PanelGeometry,
    "geometry.strakes": geometry.Strake,
    "geometry.fields": geometry.PlateField,
    "geometry.inner_bottom": geometry.InnerSkin,
    "geometry.stiffeners": geometry.Stiffener,
    "geometry.stiffeners.section": geometry.Section,
    "geometry.stiffeners.properties": geometry.SectionProperties,
}


def _parameters(function):
    """A line each, so that one more with a default changes no other line."""
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        default = "" if parameter.default is parameter.empty else f"={parameter.default!r}"
        if parameter.name != "self" and not parameter.name.startswith("_"):
            yield f"({'*' if parameter.kind is parameter.KEYWORD_ONLY else place}: {parameter.name}{default})"


def _members(name, thing):
    yield name
    if inspect.isfunction(thing):
        yield from (name + parameter for parameter in _parameters(thing))
    elif inspect.ismodule(thing):
        for member in thing.__all__:
            yield from _members(f"{name}.{member}", getattr(thing, member))
    elif inspect.isclass(thing):
        own = [base for base in thing.__mro__ if base.__module__.startswith("hullslam")]
        for member in {member for base in own for member in (*vars(base), *inspect.get_annotations(base))}:
            if not member.startswith(("_", "model_")):
                yield from _members(f"{name}.{member}", inspect.getattr_static(thing, member, None))


def _keys():
    catalogue = json.loads(CliRunner().invoke(main, ["plugins", "--json"]).stdout)
    for entry in (*catalogue["loads"], *catalogue["criteria"]):
        if entry["package"] == "hullslam":
            yield f"kind {entry['kind']}"
            yield from (f"kind {entry['kind']}: {key['name']}" for key in entry["keys"])


def _tables_of(place, model):
    for key, field in model.model_fields.items():
        yield f"key {place}{key}"
        inner = [field.annotation]
        while inner:
            if inspect.isclass(some := inner.pop()) and issubclass(some, pydantic.BaseModel):
                yield from _tables_of(f"{place}{key}.", some)
            else:
                inner += getattr(some, "__args__", ())


def _columns():
    result = hullslam.run(case())
    tables = {
        name: getattr(result, name) for name in ("modes", "histories", "envelope", "girder", "checks", "warnings")
    }
    tables |= {"sweep": hullslam.sweep(case(), {"title": ["a"]}).drop("title")}
    tables["optimise"] = hullslam.optimise(case(optimise={"thickness": [0.02]}))
    tables["size"] = hullslam.size(case(load={"kind": "impact", "velocity": 4, "coefficient": 5, "duration": 0.02}))
    for name, table in tables.items():
        yield from (f"column {name}.{column}: {kind}" for column, kind in table.schema.items())
    for name, units in seaway.UNITS.items():
        yield from (f"column seaway.{name}.{column}: {unit or 'text'}" for column, unit in units.items())
    yield from _members("SeawayResult", SeawayResult)
    yield from _members("SeawayResult.plot", SeawayPlots)
    yield from _members("Result.plot", type(result.plot))
    yield from _members("PanelResponse.panel", type(result.case.panel[0]))
    yield from _members("PanelResponse.panel.longitudinals", type(result.case.panel[0].longitudinals))
    yield from _members("PanelResponse.material", type(result.case.material))
    for name, cls in GEOMETRY.items():
        yield from _members(f"PanelResponse.{name}", cls)


def _flags():
    for name, command in main.commands.items():
        for parameter in command.params:
            is_option = isinstance(parameter, click.Option)
            yield from (f"hullslam {name} {flag if is_option else flag.upper()}" for flag in parameter.opts)


def public_names():
    return sorted({*_members("hullslam", hullslam), *_tables_of("", hullslam.Case), *_keys(), *_columns(), *_flags()})


@pytest.mark.slow
def test_the_public_names_are_those_that_are_pinned():
    assert public_names() == sorted(name for file in PINNED for name in file.read_text(encoding="utf-8").splitlines())
