"""A result's tables, ranked as a reader wants them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import polars as pl

from hullslam._criteria import hullslam_criteria
from hullslam._export.dent_grids import dent_rows
from hullslam._export.envelope_grids import PanelEnvelope
from hullslam._report.result_source import Facts, ResultSource, SavedSource
from hullslam._results.hot_spots import WORST_PANELS, HotSpots
from hullslam._results.kinds import Kind, describe_kind
from hullslam._structure.geometry import PanelGeometry
from hullslam._structure.material import Material
from hullslam._structure.panel import Panel, panel_geometry
from hullslam._util.errors import InputError, suggest

Row = dict[str, Any]


def _worded(name: str, kind: Kind) -> Kind:
    """A result of the first release has no wording for its checks, so a built-in criterion lends its own."""
    built_in = next((cls for cls in hullslam_criteria() if cls.kind == name), None)
    if kind.title or kind.package != "hullslam" or built_in is None:
        return kind
    # The method stays as it was saved, since today's may be another.
    return describe_kind(built_in).model_copy(update={"about": kind.about, "method": ""})


@dataclass(eq=False)
class Ranking:
    origin: ResultSource
    tables: Mapping[str, pl.DataFrame]
    _geometries: dict[int, PanelGeometry] = field(default_factory=dict)

    @property
    def keys(self) -> dict[str, Any]:
        """The resolved case."""
        return self.origin.keys

    @cached_property
    def checks(self) -> pl.DataFrame:
        """The checks, with the worst first. A check that found no value is the worst of all."""
        # Utilisations are rounded, so that mirror images keep the case's order.
        order = [pl.col("passed"), -pl.col("utilisation").round(9)]
        return self.tables["checks"].sort(order, nulls_last=False, maintain_order=True)

    @cached_property
    def governing(self) -> dict[str, Row]:
        """Each panel's worst check, with the worst panel first."""
        return {row["panel"]: row for row in self.checks.filter(pl.col("panel").is_first_distinct()).to_dicts()}

    @cached_property
    def panels(self) -> dict[str, Row]:
        """Each panel's keys, with its own place in `x`, `y` and `z`."""
        return {row["panel"]: self.keys["panel"][row["entry"]] | row for row in self.origin.layout.to_dicts()}

    @cached_property
    def names(self) -> set[str]:
        """The names that the user gave to panels and probes."""
        return {*self.panels, *(keys["name"] for keys in (*self.keys["panel"], *self.keys["probe"]))}

    @cached_property
    def material(self) -> Material:
        """The case's metal, which a panel has unless it gives its own."""
        return Material.model_validate(self.keys["material"])

    def geometry(self, panel: str) -> PanelGeometry:
        if (entry := self.panels[panel]["entry"]) not in self._geometries:
            self._geometries[entry] = panel_geometry(Panel.model_validate(self.keys["panel"][entry]), self.material)
        return self._geometries[entry]

    def mass(self, panel: str) -> float:
        """Returns a panel's mass as built. A panel that is given by its rigidities states its own."""
        keys = self.panels[panel]
        given = keys.get("rigidities")
        return float(given["mass"] * keys["length"] * keys["breadth"]) if given else self.geometry(panel).mass

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.panels)}

    def panel_envelope(self, panel: str) -> PanelEnvelope:
        x, y, z = (self.panels[panel][axis] for axis in "xyz")
        table, dent = self.envelopes[panel], self.dents.get(panel)
        return PanelEnvelope(self._numbers[panel], (x, y, z), self.geometry(panel), table, dent)

    @cached_property
    def dents(self) -> dict[str, pl.DataFrame]:
        """The dented shape of each panel that `permanent_set` found to yield."""
        return dent_rows(self.origin.attachments)

    @property
    def panel_envelopes(self) -> list[PanelEnvelope]:
        return list(map(self.panel_envelope, self.envelopes))

    @cached_property
    def envelopes(self) -> dict[str, pl.DataFrame]:
        """Each panel's rows of the envelope, which are not copied. A panel that buckled has none."""
        table, found, start = self.tables["envelope"], {}, 0
        for count, name in table["panel"].rle().struct.unnest().iter_rows():
            found[name], start = table.slice(start, count), start + count
        return found

    @cached_property
    def hot_spot(self) -> Row | None:
        """The envelope's row of greatest stress."""
        table = self.tables["envelope"]
        return None if (index := table["von_mises"].arg_max()) is None else table.row(index, named=True)

    def hot_spots(self, panel: str) -> dict[str, Row]:
        """Returns the row of greatest stress on each face of a panel, with its `yield_stress`, the greatest first."""
        yield_stress = self.panel_envelope(panel).yield_stresses()
        rows = (
            self.envelopes[panel]
            .with_columns(yield_stress=yield_stress)
            .sort("von_mises", descending=True, maintain_order=True)
        )
        return {row["face"]: row for row in rows.filter(pl.col("face").is_first_distinct()).to_dicts()}

    @property
    def girder_vibrates(self) -> bool:
        """Whether there is a girder that was solved here, not imported."""
        return "girder" in self.keys and "moments" not in self.keys["girder"]

    @cached_property
    def worst(self) -> list[str]:
        """The few panels that the report shows in detail: the most utilised, and the most stressed."""
        if isinstance(self.origin, SavedSource):
            return self.origin.facts.worst_panels
        # One panel stands for all that have the same response.
        distinct: dict[tuple[str, str], str] = {}
        for name, check in self.governing.items():
            if name in self.envelopes and len(distinct) < WORST_PANELS:
                stress = self.envelopes[name]["von_mises"].to_numpy().max()
                distinct.setdefault((f"{check['utilisation'] or 0:.9g}", f"{stress:.9g}"), name)
        names = list(distinct.values())
        if self.hot_spot and self.hot_spot["panel"] not in names:
            names = [*names[: WORST_PANELS - 1], self.hot_spot["panel"]]
        return names or list(self.governing)[:1]

    @cached_property
    def facts(self) -> Facts:
        return self.origin.facts if isinstance(self.origin, SavedSource) else self.origin.facts(self.worst)

    @cached_property
    def kinds(self) -> dict[str, dict[str, Kind]]:
        """The description of each kind of `load` and of `criterion` in the case."""
        saved = self.facts.kinds
        return {**saved, "criterion": {name: _worded(name, kind) for name, kind in saved["criterion"].items()}}

    def panel_named(self, name: str | None) -> str:
        """Returns the name if a panel has it, and for None the name of the worst panel."""
        if name is not None and name not in self.panels:
            raise InputError(f"no panel is named {name!r}; {suggest(str(name), self.panels):.200}")
        return self.worst[0] if name is None else name

    def solved_panel(self, name: str | None) -> str:
        if (name := self.panel_named(name)) not in self.envelopes:
            raise InputError(f"panel {name!r} buckled, so it has no stresses or modes; see the checks")
        return name

    def hot_spot_data(self, panel: str | None = None) -> HotSpots:
        """Returns the figures' data for the worst panels, or for a set of panels that includes the named one."""
        return self.origin.hot_spot_data(self.worst if panel is None or panel in self.worst else [panel])
