"""The nonlinear deck, with which a user can check `permanent_set`: solids with plasticity and large deflection."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, cast

import numpy as np

from hullslam._analysis.layout import PanelLayout, PlacedPanel
from hullslam._analysis.load_assignment import LoadAssignment
from hullslam._backend.errors import Refused
from hullslam._backend.geometry import core_geometry
from hullslam._backend.plastic import slender_stiffeners, stiffener_imperfection
from hullslam._case.case import Case
from hullslam._criteria.permanent_set import PermanentSet, dent_options
from hullslam._export.cards import comment, numbered_set, row
from hullslam._export.curvature import in_space
from hullslam._export.deck import Deck, chosen_panel, dry_periods, fitted_compliance
from hullslam._export.edges import Edge, panel_edges
from hullslam._export.file import FIRST_LINE
from hullslam._export.mesh import PLATING
from hullslam._export.notes import design_velocity_note
from hullslam._export.pressures import Plating, even_times, steady_cards, transient_cards
from hullslam._export.solid_supports import SolidSupports
from hullslam._export.solids import SolidMesh, solid_mesh
from hullslam._loads.applied.load import AppliedLoad
from hullslam._plasticity.whole_panel import missing_structure
from hullslam._structure.material import Material
from hullslam._util.arrays import Array
from hullslam._util.errors import InputError
from hullslam._util.text import shortened

_STEPS_PER_PERIOD, _PERIODS_AFTER = 40, 1.5
# CalculiX raises a creep constant below 1e-20 to that value, so a deck with strain rate cannot have stresses in Pa.
_CREEP_STRESS_UNIT = 1e8
# CalculiX has one frequency for all output. A static step writes only its end, and a dynamic step only the probes.
_AT_THE_END = ("*NODE PRINT,NSET=PROBES,FREQUENCY=9999", "U", "*NODE FILE", "U", "*EL FILE", "S,PEEQ")
_AT_EVERY_STEP = ("*NODE PRINT,NSET=PROBES,FREQUENCY=1", "U", "*NODE FILE", "*EL FILE")


@dataclass(frozen=True)
class _LoadedFaces(Plating):
    """The outer faces of the plating, with pressures in the deck's unit of stress."""

    unit: float = 1.0

    def pressures(self, applied_loads: Sequence[AppliedLoad], times: Array) -> Iterator[Array]:
        return (history / self.unit for history in super().pressures(applied_loads, times))


def _on_bricks(cards: Sequence[str]) -> list[str]:
    """A shell has one face for a pressure, while a brick's lower face is its first."""
    return [card.replace(",P,", ",P1,") for card in cards]


def _offsets(placed: PlacedPanel, member: int, places: Array) -> Array:
    return stiffener_imperfection(core_geometry(placed.panel, placed.geometry), member, places)


def _mesh(
    placed: PlacedPanel, loads: Sequence[AppliedLoad], times: Array, edges: Sequence[Edge], fineness: float
) -> SolidMesh:
    """Meshes the panel, or a half or a quarter of it where it is symmetric with its loads."""
    panel, geometry = placed.panel, placed.geometry
    size, slender = (geometry.length, geometry.breadth), slender_stiffeners(core_geometry(panel, geometry))
    borders = [[end - panel.origin[axis] for load in loads for end in load.region[axis]] for axis in (0, 1)]
    mesh = whole = solid_mesh(geometry, borders, slender, 3 if all(edge.clamped for edge in edges) else 4, fineness)
    shape, sampled = whole.owners.shape[:2], times[:: 1 + len(times) // 60]
    pressures = np.reshape(
        list(Plating(panel, cast(Any, whole)).pressures(loads, sampled)) if loads else np.zeros(shape), (*shape, -1)
    )
    for axis in (0, 1):
        # A stiffener on the plane of symmetry could not buckle to one side.
        crossing = [geometry.stiffeners[k] for k in slender if geometry.stiffeners[k].axis != axis]
        if (
            whole.is_symmetric(axis)
            and edges[2 * axis].clamped == edges[2 * axis + 1].clamped
            and np.allclose(pressures, np.flip(pressures, axis), rtol=0, atol=1e-4 * np.abs(pressures).max())
            and not any(math.isclose(2 * member.position, size[axis]) for member in crossing)
        ):
            mesh = mesh.halved(axis)
    return mesh


def _mesh_cards(placed: PlacedPanel, mesh: SolidMesh) -> Iterator[str]:
    geometry, places, bricks = mesh.geometry, mesh.places.copy(), mesh.nodes[1]
    members = np.array([-1 if block.member is None else block.member for block in mesh.blocks])[
        mesh.owners[*mesh.cells.T]
    ]
    for index, member in enumerate(geometry.stiffeners):
        nodes = np.setdiff1d(bricks[members == index], bricks[members < 0])
        places[nodes, 1 - member.axis] += _offsets(placed, index, mesh.places[nodes][:, [member.axis, 2]])
    yield "*NODE,NSET=NODES"
    points = np.column_stack([places[:, 0], *in_space(geometry, places[:, 1], places[:, 2])]).round(10) + 0.0
    yield from (row(number, *point) for number, point in enumerate(points.tolist(), 1))
    yield "*ELEMENT,TYPE=C3D20R,ELSET=SOLIDS"
    for number, nodes in enumerate((bricks + 1).tolist(), 1):
        yield from (row(number, *nodes[:15], ""), row(*nodes[15:]))
    yield from numbered_set("ELSET", PLATING, mesh.plating)
    yield from numbered_set(
        "NSET", "PROBES", (bricks[np.array(mesh.plating) - 1][:, [0, 1, 2, 3, 8, 9, 10, 11]] + 1).ravel().tolist()
    )
    if geometry.radius:
        centre = [float(at) for at in in_space(geometry, geometry.breadth / 2, geometry.radius)]
        yield from ("*TRANSFORM,NSET=NODES,TYPE=C", row(0, *centre, 1, *centre))


def _metals(mesh: SolidMesh) -> dict[str, Material]:
    used = dict.fromkeys(mesh.blocks[k].material for k in np.unique(mesh.owners[*mesh.cells.T]))
    return {f"METAL{number}": metal for number, metal in enumerate(used, 1)}


def _material_cards(mesh: SolidMesh, rate: tuple[float, float] | None, drag: float, unit: float) -> Iterator[str]:
    for name, metal in _metals(mesh).items():
        modulus, strength = metal.youngs_modulus / unit, metal.yield_stress / unit
        hardening = modulus * metal.tangent_modulus / (metal.youngs_modulus - metal.tangent_modulus)
        is_own = np.array([block.material == metal for block in mesh.blocks])[mesh.owners[*mesh.cells.T]]
        yield from numbered_set("ELSET", name, (np.flatnonzero(is_own) + 1).tolist())
        cards = ["*ELASTIC", row(modulus, metal.poisson), "*DENSITY", row(metal.density / unit)]
        cards += ["*PLASTIC", row(strength, 0), row(strength + hardening, 1)]
        cards += [f"*DAMPING,ALPHA={drag:.6g},BETA=0"] * bool(drag)
        yield from (f"*MATERIAL,NAME={name}", *cards)
        if rate:
            yield from comment("Norton's creep of the stress above yield is Cowper and Symonds' law.")
            yield from (
                f"*MATERIAL,NAME={name}_CREEP",
                *cards,
                "*CREEP",
                row(rate[0] / strength ** rate[1], rate[1], 0),
            )
        yield f"*SOLID SECTION,ELSET={name},MATERIAL={name}"


def _notes(case: Case, placed: PlacedPanel, mesh: SolidMesh, is_dynamic: bool, unit: float) -> Iterator[str]:
    column = "first, radial," if placed.panel.radius else "third"
    yield f"The set is the greatest {column} displacement of the set PROBES, at the end of the .dat file."
    if placed.steady_stress:
        yield "The first step applies the primary stress; subtract its displacements from the others."
    if any(mesh.mirrored):
        yield f"By symmetry, the deck holds only {'a quarter' if all(mesh.mirrored) else 'half'} of the panel."
    if unit != 1:
        yield f"Stresses are in units of {unit / 1e6:g} MPa, which CalculiX needs for the strain rate."
    if placed.panel.wet and is_dynamic:
        yield "The water's added mass is left out, so the deck is dry; compare it with wet = false."
    if case.girder:
        yield f"The girder's whipping is left out; the primary stress stays at {placed.steady_stress / 1e6:.4g} MPa."


def _deck(case: Case, placed: PlacedPanel, loads: Sequence[AppliedLoad], halvings: int, notes: list[str]) -> Deck:
    panel, geometry, stress = placed.panel, placed.geometry, placed.steady_stress
    if missing := missing_structure(panel, geometry):
        raise InputError(f"a nonlinear deck needs the whole structure; {missing}")
    criterion = next((each for each in case.criterion if isinstance(each, PermanentSet)), PermanentSet())
    options, edges = dent_options(criterion, geometry, "panel"), panel_edges(panel, fitted_compliance(placed))
    steady, slams = ([load for load in loads if load.load.steady == kind] for kind in (True, False))
    times, period = np.zeros(1), math.inf
    if slams:
        if not (periods := dry_periods(case, placed, edges)):
            raise InputError("the primary stress buckles it, so it has no period for the deck's time step; lower that")
        period, start = max(periods), min(load.begin for load in slams)
        end = max(load.end for load in slams) + _PERIODS_AFTER * period
        times = even_times(panel, slams, start, end, period / _STEPS_PER_PERIOD)
    mesh = _mesh(placed, loads, times, edges, 2.0 ** (halvings - 1))
    rate = options.strain_rate if slams else None
    unit, supports = _CREEP_STRESS_UNIT if rate else 1.0, SolidSupports(mesh, edges, options.pull_in)
    faces = _LoadedFaces(panel, cast(Any, mesh), unit)

    def static(increment: float) -> list[str]:
        return ["*STATIC", row(increment, 1, 1e-5, increment)]

    steps, amplitudes = [], list[str]()
    if steady:
        steps.append(("the steady loads", [*static(0.1), *steady_cards(faces, steady)]))
    if slams:
        amplitudes, cards, _ = transient_cards(faces, loads, times)
        motion = ["*DYNAMIC,ALPHA=-0.05", row(step := times[1] - times[0], np.ptp(times), 1e-5 * step, step)]
        steps.append((f"the motion from {times[0]:.4g} to {times[-1]:.4g} s", [*motion, *cards]))
    # The card is empty: if it named a face that had no load, CalculiX would not lower the pressures gradually.
    steps.append(("at rest without pressure", [*static(1 if slams else 0.34), "*DLOAD,OP=NEW"]))
    if rate:
        # CalculiX's static step does not converge with creep, so the metal is changed for one without it.
        for _, cards in steps:
            ending = "_CREEP" if cards[0].startswith("*DYNAMIC") else ""
            cards += [f"*CHANGE SOLID SECTION,ELSET={name},MATERIAL={name}{ending}" for name in _metals(mesh)]
    steps *= options.slams
    if stress:
        stretched = supports.boundary(stress / geometry.material.youngs_modulus)
        steps.insert(0, ("the primary stress", [*static(1), *stretched]))

    notes += list(_notes(case, placed, mesh, bool(slams), unit))
    notes += ["A compliant edge is taken as simply supported, which deepens the dent."] * any(e.sprung for e in edges)
    lines = [FIRST_LINE, *comment(f"Panel: {shortened(placed.name, 500)}. Nonlinear, in metres and seconds.")]
    lines += [line for note in notes for line in comment(f"Note: {note}")]
    lines += [*_mesh_cards(placed, mesh), *supports.equations(), *supports.boundary(), *amplitudes]
    lines += _material_cards(mesh, rate, 2 * case.analysis.damping_ratio * math.tau / period, unit)
    for number, (title, cards) in enumerate(steps, 1):
        lines += [*comment(f"Step {number}: {title}"), f"*STEP,NLGEOM,INC={10 * len(times) + 2000}", *_on_bricks(cards)]
        output = _AT_EVERY_STEP if cards[0].startswith("*DYNAMIC") else _AT_THE_END
        lines += [*supports.end_loads(stress / unit), *output, "*END STEP"]
    return Deck(placed.name, len(mesh.cells), [], [title for title, _ in steps], notes, "\n".join(lines) + "\n")


def nonlinear_deck(case: Case, name: str | None = None, halvings: int = 1) -> Deck:
    """Returns the deck of the named panel, or else of the first. It takes the keys of the first `permanent_set`."""
    layout = PanelLayout(case)
    index = chosen_panel(layout, name)
    placed, loading = layout.placed_panels[index], LoadAssignment(case, layout)
    try:
        return _deck(case, placed, loading.on_panel[index], halvings, list(design_velocity_note(loading, index)))
    except (InputError, Refused) as error:
        raise InputError(f"{placed.place}: {error}") from None
