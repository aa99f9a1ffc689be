"""One panel of a case as the lines of a deck."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from hullslam._analysis.design import panel_design
from hullslam._analysis.layout import PanelLayout, PlacedPanel
from hullslam._analysis.load_assignment import LoadAssignment
from hullslam._analysis.modal_cache import ModalCache
from hullslam._backend.errors import Refused
from hullslam._case.case import Case
from hullslam._export import prestress
from hullslam._export.cards import comment, numbered_set, row
from hullslam._export.edges import Edge, panel_edges, supports
from hullslam._export.file import FIRST_LINE
from hullslam._export.materials import material_cards
from hullslam._export.mesh import Mesh, mesh_cards
from hullslam._export.notes import design_velocity_note, left_out
from hullslam._export.pressures import Plating, even_times, steady_cards, transient_cards
from hullslam._export.probes import ProbeNode, middle_probe, place_of, probe_node
from hullslam._export.seams import nodal_thicknesses
from hullslam._export.shells import shell_mesh
from hullslam._export.springs import add_outer_rows
from hullslam._export.steps import Steps
from hullslam._loads.applied.load import AppliedLoad
from hullslam._structure.edges import Edges
from hullslam._structure.panel import panel_geometry
from hullslam._util import limits
from hullslam._util.errors import InputError
from hullslam._util.text import shortened

_MAX_TEXT = 500
_LISTED_MODES = 20
_MODES_PER_FIELD, _MIN_MODES, _MAX_MODES = 15, 60, 300
_STEPS_PER_PERIOD = 16
"""The time steps in one period of the highest listed mode."""
_PERIODS_AFTER = 3
"""The periods of the lowest mode for which the response is followed after the loads end."""


@dataclass(frozen=True)
class Deck:
    panel: str
    shells: int
    probe_nodes: list[ProbeNode]
    steps: list[str]
    notes: list[str]
    """Where the deck differs from what hullslam solves."""
    text: str


def chosen_panel(layout: PanelLayout, name: str | None) -> int:
    index, *others = [0] if name is None else layout.named(name, "--panel")
    if others:
        raise InputError(f"--panel: {name!r} is repeated; name one copy, as in {layout.placed_panels[index].name!r}")
    return index


def fitted_compliance(placed: PlacedPanel) -> float | None:
    if placed.panel.edges.frequency is None:
        return None
    compliance = ModalCache().panel(placed.design).compliance
    return math.inf if compliance is None else compliance


def dry_periods(case: Case, placed: PlacedPanel, edges: Sequence[Edge]) -> list[float]:
    """Returns the periods of the lowest modes, which set the time step and the duration. A buckled panel has none."""
    held = Edges.model_construct(None, **{e.name.lower(): min(e.compliance, 1e6) for e in edges})
    design = panel_design(case, placed.panel.model_copy(update={"wet": False, "edges": held}), placed.steady_stress)
    plates = [modes[0, :_LISTED_MODES] for modes in ModalCache().panel(design).modes()]
    return [math.tau / omega for omegas in plates for omega in omegas.tolist()] if all(map(len, plates)) else []


def _slam_steps(
    case: Case,
    plating: Plating,
    slams: Sequence[AppliedLoad],
    periods: Sequence[float],
    modes: int,
    steps: Steps,
) -> tuple[list[str], list[str]]:
    """Adds the steps, and returns the amplitudes that they use and notes on them."""
    start = min(0.0, *(applied.begin for applied in slams))
    end = case.analysis.duration or max(0.0, *(applied.end for applied in slams)) + _PERIODS_AFTER * max(periods)
    times = even_times(plating.panel, slams, start, end, case.analysis.time_step or min(periods) / _STEPS_PER_PERIOD)
    amplitudes, loads, worst = transient_cards(plating, slams, times)
    if not loads:
        steps.modes(modes, kept=False)
        return [], [f"The slams put no pressure on this panel up to {end:.4g} s, so there is no response step."]
    title = f"the slams' pressure at {worst:.4g} s, when its force is greatest, as a static load"
    steps.static(title, steady_cards(plating, slams, worst))
    steps.modes(modes, kept=True)
    steps.response(times, case.analysis.damping_ratio, modes, loads)
    notes = [
        f"The response leaves out the static part of the modes above the {modes} lowest, which hullslam keeps, so "
        "its stresses can be several percent off; raise --modes until they settle."
    ]
    return amplitudes, notes + [f"Time 0 in the response step is {start:g} s in the case."] * (start < 0)


def _heading(case: Case, placed: PlacedPanel, probe_nodes: Sequence[ProbeNode], notes: Sequence[str]) -> Iterator[str]:
    yield FIRST_LINE
    yield from comment(f"Case: {shortened(case.title, _MAX_TEXT)}") if case.title else ()
    yield from comment(f"Panel: {shortened(placed.name, _MAX_TEXT)}")
    corner = ", ".join(f"{at:g}" for at in placed.panel.origin)
    yield from comment(f"SI units. Ship axes, from the plating's mid-surface at its aft starboard corner ({corner}).")
    yield from comment("Each step gives only what its own load does: add primary, steady and slam for the total.")
    yield from comment("Along a joint or a clamped edge, CalculiX overstates the stress; read the one across it.")
    if placed.panel.radius:
        yield from comment("The chord of the curved plating is horizontal. Results are in ship axes.")
    for note in notes:
        yield from comment(f"Note: {note}")
    for probe in probe_nodes:
        name = shortened(probe.name, _MAX_TEXT)
        yield from comment(f"Probe {name}: node {probe.node}, at a corner of elements {row(*probe.corners)}")


def _mode_count(mesh: Mesh, wanted: int | None, dynamic: bool) -> int:
    most = min(mesh.elements, limits.DECK_MODES)
    if wanted and wanted > most:
        raise InputError(f"a deck of {mesh.elements:,} shells can have {most:,} modes at most; lower --modes")
    for_response = max(_MODES_PER_FIELD * len(mesh.geometry.fields), _MIN_MODES)
    return wanted or min(for_response if dynamic else _LISTED_MODES, _MAX_MODES, most)


def _meshed(
    case: Case, layout: PanelLayout, index: int, loads: Sequence[AppliedLoad], halvings: int
) -> tuple[Mesh, list[ProbeNode]]:
    """Meshes a panel with lines through its probes and around the regions of its loads."""
    panel = layout.placed_panels[index].panel
    if panel.rigidities:
        raise InputError("rigidities say nothing of the steel that shells would model; give the profiles instead")
    geometry = panel_geometry(panel, case.material)
    numbered = layout.probes.get(index) or [(0, middle_probe(panel, geometry))]
    places = [(probe, place_of(panel, geometry, probe, f"probe.{number}")) for number, probe in numbered]
    wanted = [
        [end - panel.origin[axis] for load in loads for end in load.region[axis]] + [p.at[axis] for _, p in places]
        for axis in (0, 1)
    ]
    webs = [place.member for probe, place in places if place.member and probe.face == "web"]
    mesh = shell_mesh(geometry, halvings, wanted, webs)
    return mesh, [probe_node(mesh, probe, place) for probe, place in places]


def _deck(
    case: Case, layout: PanelLayout, index: int, loading: LoadAssignment, halvings: int, wanted_modes: int | None
) -> Deck:
    placed, loads = layout.placed_panels[index], loading.on_panel[index]
    panel, stress = placed.panel, placed.steady_stress
    steady, dynamic = ([applied for applied in loads if applied.load.steady == kind] for kind in (True, False))
    mesh, probe_nodes = _meshed(case, layout, index, loads, halvings)
    plating, modes = Plating(panel, mesh), _mode_count(mesh, wanted_modes, bool(dynamic))
    edges = panel_edges(panel, fitted_compliance(placed))
    notes = [*design_velocity_note(loading, index), *left_out(case, layout, placed, loads, halvings)]
    periods = dry_periods(case, placed, edges) if dynamic or stress < 0 else []
    amplitudes: list[str] = []
    steps = Steps(prestress.preload(mesh, edges, stress) if stress else [])
    if stress < 0 and not periods:
        steps.modes(modes, kept=False)
        notes.append("The panel is past buckling, so the loads are left out; a negative eigenvalue confirms it.")
    else:
        if steady:
            steps.static("the steady loads", steady_cards(plating, steady))
        if dynamic:
            amplitudes, remarks = _slam_steps(case, plating, dynamic, periods, modes, steps)
            notes += remarks
        else:
            steps.modes(modes, kept=False)
    mesh.blends_seams = steps.responds and panel.radius is not None and len(mesh.geometry.strakes) > 1
    shells, materials = mesh.elements, list(material_cards(mesh, bool(stress)))
    outer_rows = add_outer_rows(mesh, edges, anchored=steps.responds)
    lines = [
        *_heading(case, placed, probe_nodes, notes),
        *mesh_cards(mesh),
        *numbered_set("NSET", "PROBES", (probe.node for probe in probe_nodes)),
        *numbered_set("ELSET", "AROUND_PROBES", (element for probe in probe_nodes for element in probe.corners)),
        *supports(mesh, edges),
        *nodal_thicknesses(mesh),
        *materials,
        *prestress.UNHEATED * bool(stress),
        *amplitudes,
        *outer_rows,
        *steps.cards,
    ]
    return Deck(placed.name, shells, probe_nodes, steps.titles, notes, "\n".join(lines) + "\n")


def panel_deck(case: Case, name: str | None = None, halvings: int = 1, modes: int | None = None) -> Deck:
    """Returns the deck of the named panel, or else of the first."""
    layout = PanelLayout(case)
    index = chosen_panel(layout, name)
    loading = LoadAssignment(case, layout)
    try:
        return _deck(case, layout, index, loading, halvings, modes)
    except (InputError, Refused) as error:
        raise InputError(f"{layout.placed_panels[index].place}: {error}") from None
