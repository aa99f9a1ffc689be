"""The designs from which one panel is chosen, with the mass and the section properties of each."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from hullslam._case.edits import given_keys
from hullslam._case.optimise import Optimise, StiffenerChoices
from hullslam._structure.material import Material
from hullslam._structure.panel import Panel, panel_geometry, with_thickness
from hullslam._structure.profile import corroded, parse_profile
from hullslam._structure.section_properties import section_properties
from hullslam._structure.stiffeners import Stiffeners, groups_of, positions
from hullslam._util import limits
from hullslam._util.arrays import Array
from hullslam._util.errors import InputError
from hullslam._util.keys import input_errors

_MEMBERS = ("longitudinals", "frames")
_EXTENTS = ("breadth", "length")


@dataclass(frozen=True)
class MemberOption:
    """One choice of the stiffeners that run along an axis. None keeps the panel's own placement or profile."""

    count: int | None
    spacing: float | None
    profile: str | None


class _Members:
    """The choices along one axis, and the figures of each."""

    def __init__(self, panel: Panel, metal: Material, axis: int, choices: StiffenerChoices | None, place: str) -> None:
        self.axis, self.groups = axis, groups_of(getattr(panel, _MEMBERS[axis])) or (Stiffeners(count=0),)
        inner = panel.inner_bottom
        self._on_inner_bottom = groups_of(inner.longitudinals) if inner and axis == 0 else ()
        geometry, self._extent = panel_geometry(panel, metal), getattr(panel, _EXTENTS[axis])
        members = (geometry.longitudinals, geometry.frames)[axis]
        self._girders = {member.profile for member in members if member.joins_skins}
        self._count = len(members)
        self.free = [group for group in self.groups if group.profile is None or group.profile not in self._girders]
        """The groups whose profile is chosen. Girders and floors keep theirs."""
        choices = choices or StiffenerChoices()
        self._check(choices, place)
        placements = product(choices.count or [None], choices.spacing or [None])
        self.options = [
            MemberOption(count, spacing, profile)
            for count, spacing in placements
            for profile in (choices.profile if choices.profile and self.count(count) else (None,))
        ]

    def _check(self, choices: StiffenerChoices, place: str) -> None:
        key = f"optimise.{_MEMBERS[self.axis]}"
        if (choices.count or choices.spacing) and len(self.groups) > 1:
            raise InputError(f"{key}: {place} has several groups of them, whose places stay; choose only the profile")
        if choices.spacing and not self._count:
            raise InputError(f"{key}.spacing: {place} has none to space; give the panel a count, or choose by count")
        if any(choices.count or ()) and not (choices.profile or self.groups[0].profile):
            raise InputError(f'{key}.profile: {place} has no profile of its own; give one, or a catalogue such as "HP"')

    def count(self, chosen: int | None) -> int:
        return self._count if chosen is None else chosen

    def extent(self, option: MemberOption) -> float:
        return round(option.spacing * (self._count + 1), 12) if option.spacing else self._extent

    def chosen_groups(self, option: MemberOption) -> list[Stiffeners]:
        """The groups under this option. They are not validated."""
        found = []
        for group in self.groups:
            keys = given_keys(group)
            if option.profile and group in self.free:
                keys["profile"] = option.profile
            if option.count is not None or option.spacing:
                keys = {key: keys[key] for key in keys.keys() - {"spacing", "at"}} | {"count": self.count(option.count)}
            found.append(Stiffeners.model_construct(**keys))
        return found

    def amounts(self) -> Array:
        """For each option and per area of panel: the volume of the panel's metal, and the mass of other metals."""
        found = np.zeros((len(self.options), 2))
        for row, option in zip(found, self.options, strict=True):
            for group in (*self.chosen_groups(option), *self._on_inner_bottom):
                count = len(positions(group, self.extent(option)))
                area = count * parse_profile(group.profile).area / self.extent(option) if group.profile else 0.0
                row += (0.0, area * group.material.density) if group.material else (area, 0.0)
        return found

    def measures(self, option: MemberOption, thickness: float) -> list[float]:
        """The figures that `bounds.MEMBER_MEASURES` names. They are 1 where nothing is chosen."""
        spacing = self.extent(option) / (self.count(option.count) + 1)
        if not option.profile:
            return [1 / spacing, *[1.0] * 8]
        section = corroded(parse_profile(option.profile), max((group.corrosion for group in self.free), default=0.0))
        if min(section.web_thickness, section.flange_thickness or 1.0) <= 0:
            return [1 / spacing, *[1e-9] * 8]
        # One breadth of plating serves all spacings, so that the measures of spacing and section stay apart.
        found = section_properties(section, self._extent / (max(self._count, 1) + 1), thickness)
        flange = max(section.flange_width, section.web_thickness), section.flange_thickness or section.web_thickness
        sizes = section.web_height, section.web_thickness, *flange, 1 + section.flange_offset / section.height
        return [1 / spacing, found.section_modulus, found.inertia, found.shear_area, *sizes]


class DesignSpace:
    """Every design of one panel. A design is an index into the arrays, which are in order of mass per area."""

    def __init__(self, panel: Panel, case_metal: Material, choices: Optimise, place: str) -> None:
        self.panel, own = panel, panel.material or case_metal
        if panel.rigidities:
            raise InputError(f"{place}: given rigidities do not follow the scantlings; describe its stiffeners instead")
        self.thicknesses = choices.thickness or (panel.thickness,)
        kept = {key: value for key, value in given_keys(own).items() if key in ("poisson", "tangent_modulus", "welded")}
        self.metals = [Material(grade=grade, **kept) for grade in choices.grade or ()] or [own]
        self.members = [_Members(panel, own, axis, getattr(choices, key), place) for axis, key in enumerate(_MEMBERS)]
        shape = len(self.thicknesses), *(len(members.options) for members in self.members), len(self.metals)
        if (count := math.prod(shape)) > limits.DESIGNS:
            raise InputError(f"optimise: there are {count:,} designs, over the limit of {limits.DESIGNS:,}; give fewer")
        strengths = np.array([metal.yield_stress for metal in self.metals])
        masses = self._masses_per_area().ravel()
        # Of designs with equal mass, that of the weaker and cheaper metal comes first.
        order = np.lexsort((np.resize(strengths, count), masses.round(7)))
        self.mass_per_area: Array = masses[order]
        self.choices = np.array(np.unravel_index(order, shape), np.int32)
        """For each design, the index of its thickness, longitudinals, frames and metal."""

    def __len__(self) -> int:
        return len(self.mass_per_area)

    def _masses_per_area(self) -> Array:
        """By thickness, longitudinals, frames and metal."""
        panel, inner = self.panel, self.panel.inner_bottom
        strakes = panel_geometry(panel, self.metals[0]).strakes
        mean = sum((strake.y[1] - strake.y[0]) * strake.gross_thickness for strake in strakes) / panel.breadth
        skins = np.array(self.thicknesses) + mean - panel.thickness + (inner.thickness if inner else 0.0)
        along, across = (members.amounts() for members in self.members)
        members = along[:, None] + across
        densities = np.array([metal.density for metal in self.metals])
        masses: Array = (skins[:, None, None, None] + members[..., :1]) * densities + members[..., 1:]
        return masses

    def measures(self) -> Array:
        """For each design, the logarithm of each figure in `bounds.MEASURES`."""
        net = np.array(self.thicknesses) - self.panel.corrosion
        plating = max(float(np.median(net)), 1e-4)
        tables = [
            np.maximum(net, 1e-6)[:, None],
            *(np.array([members.measures(option, plating) for option in members.options]) for members in self.members),
            np.array([[metal.yield_stress] for metal in self.metals]),
        ]
        return np.hstack(
            [np.log(table, dtype=np.float32)[rows] for table, rows in zip(tables, self.choices, strict=True)]
        )

    def families(self, across_spacings: bool) -> Array:
        """A number for each design. Bounds compare only designs with the same number."""
        placements = [
            [(o.count, o.spacing) if axis or not across_spacings else o.count == 0 for o in members.options]
            for axis, members in enumerate(self.members)
        ]
        moduli = [metal.youngs_modulus for metal in self.metals]
        kinds: list[Sequence[Hashable]] = [[0] * len(self.thicknesses), *placements, moduli]
        numbers = [{kind: number for number, kind in enumerate(dict.fromkeys(each))} for each in kinds]
        rows = [np.array([n[k] for k in each])[at] for n, each, at in zip(numbers, kinds, self.choices, strict=True)]
        families: Array = np.ravel_multi_index(rows, [len(each) for each in numbers])
        return families

    def options(self, design: int) -> tuple[MemberOption, MemberOption]:
        along, across = (members.options[self.choices[1 + members.axis, design]] for members in self.members)
        return along, across

    def designed(self, design: int) -> Panel:
        """The panel with a design's scantlings. It raises `InputError` if they cannot be built."""
        keys = given_keys(with_thickness(self.panel, self.thicknesses[self.choices[0, design]]))
        keys["material"] = self.metals[self.choices[3, design]]
        for members, option in zip(self.members, self.options(design), strict=True):
            groups = [given_keys(group) for group in members.chosen_groups(option)]
            keys[_MEMBERS[members.axis]] = groups if len(groups) > 1 else groups[0]
            keys[_EXTENTS[members.axis]] = members.extent(option)
        if self.panel.strakes:
            scale = keys["breadth"] / self.panel.breadth
            keys["strakes"] = [dict(strake) | {"breadth": scale * strake.breadth} for strake in keys["strakes"]]
        with input_errors():
            return Panel.model_validate(keys)
