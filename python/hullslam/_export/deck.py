"""One panel of a case as the lines of a deck."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from hullslam import _core
from hullslam._analysis.design import panel_design
from hullslam._analysis.layout import PanelLayout, PlacedPanel
from hullslam._analysis.load_assignment import LoadAssignment
from hullslam._analysis.modal_cache import ModalCache
from hullslam._case.case import Case
from hullslam._export import prestress
from hullslam._export.cards import comment, numbered_set, row
from hullslam._export.edges import Edge, add_surround, panel_edges, supports
from hullslam._export.file import FIRST_LINE
from hullslam._export.mesh import Mesh, mesh_cards, shell_mesh
from hullslam._export.notes import left_out
from hullslam._export.pressures import Plating, even_times, steady_cards, transient_cards
from hullslam._export.probes import ProbeNode, middle_probe, place_of, probe_node
from hullslam._export.steps import Steps
from hullslam._loads.applied.load import AppliedLoad
from hullslam._structure.material import Material
from hullslam._structure.panel import Edges, Panel
from hullslam._util import limits
from hullslam._util.errors import InputError
from hullslam._util.text import shortened

_LONGEST_TEXT = 500
_LISTED_MODES = 20
_MODES_A_FIELD, _MIN_MODES, _MAX_MODES = 15, 60, 300
_STEPS_A_PERIOD = 16
"""Of the highest listed mode."""
_PERIODS_AFTER = 3
"""Of the lowest mode."""


@dataclass(frozen=True)
class Deck:
    panel: str
    shells: int
    probe_nodes: list[ProbeNode]
    steps: list[str]
    notes: list[str]
    """Where the deck differs from what hullslam solves."""
    text: str


def _chosen(panel_layout: PanelLayout, name: str | None) -> int:
    index, *others = [0] if name is None else panel_layout.named(name, "--panel")
    if others:
        raise InputError(
            f"--panel: {name!r} is repeated; name one copy, as in {panel_layout.placed_panels[index].name!r}"
        )
    return index


def _fitted_compliance(placed_panel: PlacedPanel) -> float | None:
    if placed_panel.panel.edges.frequency is None:
        return None
    compliance = ModalCache().panel(placed_panel.design).compliance
    return math.inf if compliance is None else compliance


def _dry_periods(case: Case, placed_panel: PlacedPanel, edges: Sequence[Edge]) -> list[float]:
    """Of the lowest modes, which set the time step and the duration. A buckled panel has none."""
    held = Edges.model_construct(None, **{e.name.lower(): min(e.compliance, 1e6) for e in edges})
    design = panel_design(
        case, placed_panel.panel.model_copy(update={"wet": False, "edges": held}), placed_panel.steady_stress
    )
    plates = [modes[0, :_LISTED_MODES] for modes in ModalCache().panel(design).modes()]
    return [math.tau / omega for omegas in plates for omega in omegas.tolist()] if all(map(len, plates)) else []


def _steel(mesh: Mesh, material: Material, stressed: bool) -> Iterator[str]:
    properties = ["*ELASTIC", row(material.youngs_modulus, material.poisson), "*DENSITY", row(material.density)]
    yield from ("*MATERIAL,NAME=STEEL", *properties)
    if stressed:
        yield from comment("Primary stress: each degree of heat compresses this steel by 1 MPa, along x alone")
        yield from ("*MATERIAL,NAME=HEATED_STEEL", *properties, *prestress.expansion(material))
    for part, shell_part in {
        shell_part.part: shell_part for shell_part in mesh.shell_parts if shell_part.part in mesh.parts
    }.items():
        name = "HEATED_STEEL" if stressed and 0 in shell_part.runs else "STEEL"
        yield from (f"*SHELL SECTION,ELSET={part},MATERIAL={name}", row(shell_part.thickness))


def _slam_steps(
    case: Case,
    plating: Plating,
    applied_loads: Sequence[AppliedLoad],
    periods: Sequence[float],
    modes: int,
    steps: Steps,
) -> tuple[list[str], list[str]]:
    """Adds the steps, and returns the amplitudes that they use and notes on them."""
    start = min(0.0, *(applied.begin for applied in applied_loads))
    end = case.analysis.duration or max(0.0, *(applied.end for applied in applied_loads)) + _PERIODS_AFTER * max(
        periods
    )
    times = even_times(
        plating.panel, applied_loads, start, end, case.analysis.time_step or min(periods) / _STEPS_A_PERIOD
    )
    amplitudes, loads, worst = transient_cards(plating, applied_loads, times)
    if not loads:
        steps.modes(modes, kept=False)
        return [], [f"The slams put no pressure on this panel up to {end:.4g} s, so there is no response step."]
    title = f"the slams' pressure at {worst:.4g} s, when its force is greatest, as a static load"
    steps.static(title, steady_cards(plating, applied_loads, worst))
    steps.modes(modes, kept=True)
    steps.response(times, case.analysis.damping_ratio, modes, loads)
    notes = [
        f"The response leaves out the static part of the modes above the {modes} lowest, which hullslam keeps, so "
        "its stresses can be several percent off; raise --modes until they settle."
    ]
    return amplitudes, notes + [f"Time 0 in the response step is {start:g} s in the case."] * (start < 0)


def _heading(
    case: Case, placed_panel: PlacedPanel, probe_nodes: Sequence[ProbeNode], notes: Sequence[str]
) -> Iterator[str]:
    yield FIRST_LINE
    yield from comment(f"Case: {shortened(case.title, _LONGEST_TEXT)}") if case.title else ()
    yield from comment(f"Panel: {shortened(placed_panel.name, _LONGEST_TEXT)}")
    corner = ", ".join(f"{at:g}" for at in placed_panel.panel.origin)
    yield from comment(f"SI units. Ship axes, from the plating's mid-surface at its aft starboard corner ({corner}).")
    yield from comment("Each step gives only what its own load does: add primary, steady and slam for the total.")
    yield from comment("Along a joint or a clamped edge, CalculiX overstates the stress; read the one across it.")
    for note in notes:
        yield from comment(f"Note: {note}")
    for probe in probe_nodes:
        name = shortened(probe.name, _LONGEST_TEXT)
        yield from comment(f"Probe {name}: node {probe.node}, at a corner of elements {row(*probe.corners)}")


def _mode_count(panel: Panel, mesh: Mesh, wanted: int | None, dynamic: bool) -> int:
    most = min(mesh.elements, limits.DECK_MODES)
    if wanted and wanted > most:
        raise InputError(f"a deck of {mesh.elements:,} shells can have {most:,} modes at most; lower --modes")
    fields = (panel.longitudinals.count + 1) * (panel.frames.count + 1)
    return wanted or min(max(_MODES_A_FIELD * fields, _MIN_MODES) if dynamic else _LISTED_MODES, _MAX_MODES, most)


def _meshed(
    panel_layout: PanelLayout, index: int, applied_loads: Sequence[AppliedLoad], halvings: int
) -> tuple[Mesh, list[ProbeNode]]:
    """With lines through the probes and around the loads' regions."""
    panel = panel_layout.placed_panels[index].panel
    probes = panel_layout.probes.get(index) or [(0, middle_probe(panel))]
    places = [place_of(panel, probe, f"probe.{number}") for number, probe in probes]
    wanted = [
        [
            *(end - panel.origin[axis] for applied in applied_loads for end in applied.region[axis]),
            *(at[axis] for at, _ in places),
        ]
        for axis in (0, 1)
    ]
    mesh = shell_mesh(panel, halvings, wanted)
    return mesh, [probe_node(mesh, panel, probe, place) for (_, probe), place in zip(probes, places, strict=True)]


def _deck(
    case: Case,
    panel_layout: PanelLayout,
    index: int,
    applied_loads: Sequence[AppliedLoad],
    halvings: int,
    wanted_modes: int | None,
) -> Deck:
    placed_panel = panel_layout.placed_panels[index]
    panel, stress, material = (
        placed_panel.panel,
        placed_panel.steady_stress,
        placed_panel.panel.material or case.material,
    )
    steady, dynamic = ([applied for applied in applied_loads if applied.load.steady == kind] for kind in (True, False))
    mesh, probe_nodes = _meshed(panel_layout, index, applied_loads, halvings)
    plating, modes = Plating(panel, mesh), _mode_count(panel, mesh, wanted_modes, bool(dynamic))
    edges, notes = (
        panel_edges(panel, _fitted_compliance(placed_panel)),
        list(left_out(case, panel_layout, placed_panel, applied_loads, halvings)),
    )
    periods = _dry_periods(case, placed_panel, edges) if dynamic or stress < 0 else []
    model = [*_steel(mesh, material, bool(stress)), *prestress.UNHEATED * bool(stress)]
    steps = Steps(prestress.preload(mesh, edges, stress) if stress else [])
    if stress < 0 and not periods:
        steps.modes(modes, kept=False)
        notes.append("The panel is past buckling, so the loads are left out; a negative eigenvalue confirms it.")
    else:
        if steady:
            steps.static("the steady loads", steady_cards(plating, steady))
        if dynamic:
            amplitudes, remarks = _slam_steps(case, plating, dynamic, periods, modes, steps)
            model, notes = model + amplitudes, notes + remarks
        else:
            steps.modes(modes, kept=False)
    shells = mesh.elements
    surround = add_surround(mesh, panel, material, edges, anchored=steps.responds)
    lines = [
        *_heading(case, placed_panel, probe_nodes, notes),
        *mesh_cards(mesh),
        *numbered_set("NSET", "PROBES", (probe.node for probe in probe_nodes)),
        *numbered_set("ELSET", "AROUND_PROBES", (element for probe in probe_nodes for element in probe.corners)),
        *supports(mesh, panel, edges),
        *model,
        *surround,
        *steps.cards,
    ]
    return Deck(placed_panel.name, shells, probe_nodes, steps.titles, notes, "\n".join(lines) + "\n")


def panel_deck(case: Case, name: str | None = None, halvings: int = 1, modes: int | None = None) -> Deck:
    """Of the first panel, unless one is named."""
    panel_layout = PanelLayout(case)
    index = _chosen(panel_layout, name)
    applied_loads = LoadAssignment(case, panel_layout).on_panel[index]
    try:
        return _deck(case, panel_layout, index, applied_loads, halvings, modes)
    except (InputError, _core.Refused) as error:
        raise InputError(f"{panel_layout.placed_panels[index].place}: {error}") from None
