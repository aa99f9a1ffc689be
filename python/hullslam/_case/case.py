"""A whole case, and the ways in which one is given."""

import os
from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from hullslam._case.analysis import Analysis, Probe
from hullslam._case.files import read_keys
from hullslam._case.kinds import AnyCriterion, AnyLoad, installed
from hullslam._case.optimise import Optimise
from hullslam._case.panel_list import listed_panels
from hullslam._case.seaway.keys import Seaway
from hullslam._case.surface_loads import over_panels
from hullslam._case.title_block import TitleBlock
from hullslam._criteria.elastic import VonMises
from hullslam._plugin_api.load import Load
from hullslam._structure.girder import Girder
from hullslam._structure.material import GradeOrMaterial, Material, Water
from hullslam._structure.panel import Panel
from hullslam._util import limits
from hullslam._util.errors import InputError, at
from hullslam._util.keys import Count, Keys, SparseKeys, input_errors, refuse_all
from hullslam._util.paths import as_path

FORMAT = 1


def _readable(version: int) -> int:
    if version != FORMAT:
        raise InputError(f"this release reads format {FORMAT}, not {version}; upgrade hullslam or correct the number")
    return version


def _list_of(key: str, least: int, most: int) -> BeforeValidator:
    def check(items: Any) -> Any:
        if isinstance(items, Mapping):
            raise InputError(f"should be a list; in TOML write [[{key}]], with two brackets")
        if isinstance(items, list | tuple) and not least <= len(items) <= most:
            raise InputError(f"has {len(items):,} entries; give from {least} to the limit of {most:,}")
        return items

    return BeforeValidator(check)


def _named(key: str) -> AfterValidator:
    def fill(items: tuple[Any, ...]) -> tuple[Any, ...]:
        named = [it if it.name else it.model_copy(update={"name": f"{key}-{k}"}) for k, it in enumerate(items, 1)]
        for name, count in Counter(item.name for item in named).items():
            if count > 1:
                raise InputError(f"{count} are named {name!r}; give each its own name")
        return tuple(named)

    return AfterValidator(fill)


Loads = Annotated[tuple[AnyLoad, ...], _list_of("load", 1, limits.LOADS)]


class Case(SparseKeys):
    """A structure, its loads and what to check. Its attributes are the keys of a case file, in SI.

    Example:
        ```python
        case = hullslam.Case(
            panel=[{"length": 2.4, "breadth": 0.8, "thickness": "14 mm"}],
            load=[{"kind": "half_sine", "peak": "120 kPa", "duration": "20 ms"}],
        )
        ```
    """

    format: Annotated[Count, AfterValidator(_readable)] = FORMAT
    """The version of the case format."""
    title: str = ""
    """The heading of the report."""
    report: TitleBlock | None = None
    """The title block of the report."""
    material: GradeOrMaterial = Field(default_factory=Material)
    water: Water = Field(default_factory=Water)
    analysis: Analysis = Field(default_factory=Analysis)
    panel: Annotated[
        tuple[Panel, ...],
        _list_of("panel", 1, limits.PANELS),
        BeforeValidator(listed_panels, json_schema_input_type=list[Panel] | str),
        _named("panel"),
    ]
    """The panels to assess, or the path of a CSV file or a workbook that lists them."""
    # It comes before the loads, whose validation depends on it.
    seaway: Seaway | None = None
    """The seas that the ship meets. With them, a load may leave its velocity out."""
    load: Loads
    """The loads, whose pressures are added together."""
    girder: Girder | None = None
    """The hull girder, for whipping and primary stress."""
    probe: Annotated[tuple[Probe, ...], _list_of("probe", 0, limits.PROBES), _named("probe")] = ()
    """Points whose histories are wanted."""
    criterion: Annotated[tuple[AnyCriterion, ...], _list_of("criterion", 1, limits.LOADS)] = Field(
        default_factory=lambda: (VonMises(),)
    )
    optimise: Optimise | None = None
    """The scantlings from which `optimise` chooses."""

    _stored_if_given = frozenset({"optimise", "report", "seaway"})

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        mistakes = []
        if self.water.model == "piston" and self.analysis.model != "dtmb1706":
            message = 'water.model: "piston" is for analysis.model = "dtmb1706" only; use "impedance"'
            mistakes.append(at(("water", "model"), message))
        if sum(panel.repeat[0] * panel.repeat[1] for panel in self.panel) > limits.PANELS:
            message = f"panel: with repeat there are over {limits.PANELS:,}, the limit; split the case"
            mistakes.append(at(("panel",), message))
        for index, panel in enumerate(self.panel if self.girder else ()):
            if panel.primary_stress:
                remedy = "leave it out, and give the girder's stations a static_moment"
                message = f"panel.{index}.primary_stress: the girder gives the primary stress; {remedy}"
                mistakes.append(at(("panel", index, "primary_stress"), message))
        refuse_all(mistakes)
        self.__dict__["load"] = over_panels(self.load, self.panel)
        return self


CaseLike = Case | Mapping[str, Any] | str | os.PathLike[str]


def validation_context(plugins: Iterable[Any] = (), folder: Path | None = None) -> dict[str, Any]:
    """What validators see: the plugins, and the folder that paths are relative to."""
    if isinstance(plugins, str) or not isinstance(plugins, Iterable):
        raise InputError("plugins: should be a list of classes or modules; put it in brackets")
    return {"registry": installed().extended(plugins), "folder": folder or Path.cwd()}


def folder_of(source: CaseLike) -> Path | None:
    """The folder of a case that is given as a file."""
    return as_path(source).absolute().parent if isinstance(source, str | os.PathLike) else None


def read_case(source: CaseLike, plugins: Iterable[Any] = ()) -> Case:
    if isinstance(source, Case):
        return source
    if isinstance(source, Mapping):
        keys, place = source, ""
    elif isinstance(source, str | os.PathLike):
        keys, place = read_keys(as_path(source)), f"{source}: "
    else:
        raise InputError(f"a case is a path, a dict or a Case, not a {type(source).__name__}")
    context = validation_context(plugins, folder_of(source))
    with input_errors(place):
        return Case.model_validate(keys, context=context)


class _OnlyLoads(Keys):
    seaway: Seaway | None
    load: Loads
    """The loads, whose pressures are added together."""


def with_loads(case: Case, loads: Any, plugins: Iterable[Any], folder: Path | None) -> Case:
    """The case with other loads: one, or any number."""
    many = isinstance(loads, Iterable) and not isinstance(loads, Mapping | Load | str)
    with input_errors():
        checked = _OnlyLoads.model_validate(
            {"seaway": case.seaway, "load": list(loads) if many else [loads]},
            context=validation_context(plugins, folder),
        )
    return case.model_copy(update={"load": over_panels(checked.load, case.panel)})
