"""One panel of a case as the lines of a deck."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from hullslam import _core
from hullslam._analysis.design import panel_design
from hullslam._analysis.layout import Hull, Site
from hullslam._analysis.load_assignment import Loading
from hullslam._analysis.modal_cache import Structures
from hullslam._case.case import Case
from hullslam._export import prestress
from hullslam._export.cards import comment, numbered_set, row
from hullslam._export.edges import Edge, add_surround, panel_edges, supports
from hullslam._export.file import FIRST_LINE
from hullslam._export.mesh import Mesh, mesh_cards, shell_mesh
from hullslam._export.notes import left_out
from hullslam._export.pressures import Plating, even_times, steady_cards, transient_cards
from hullslam._export.probes import Gauge, gauge, middle_probe, place_of
from hullslam._export.steps import Steps
from hullslam._loads.applied.load import Slam
from hullslam._structure.material import Material
from hullslam._structure.panel import Edges, Panel
from hullslam._util import limits
from hullslam._util.errors import InputError
from hullslam._util.text import shortened

_LONGEST_TEXT = 500
_LISTED_MODES = 20
_MODES_A_FIELD, _LEAST_MODES, _MOST_MODES = 15, 60, 300
_STEPS_A_PERIOD = 16
"""Of the highest listed mode."""
_PERIODS_AFTER = 3
"""Of the lowest mode."""


@dataclass(frozen=True)
class Deck:
    panel: str
    shells: int
    gauges: list[Gauge]
    steps: list[str]
    notes: list[str]
    """Where the deck differs from what hullslam solves."""
    text: str


def _chosen(hull: Hull, name: str | None) -> int:
    index, *others = [0] if name is None else hull.named(name, "--panel")
    if others:
        raise InputError(f"--panel: {name!r} is repeated; name one copy, as in {hull.sites[index].name!r}")
    return index


def _fitted_compliance(site: Site) -> float | None:
    if site.panel.edges.frequency is None:
        return None
    compliance = Structures().panel(site.design).compliance
    return math.inf if compliance is None else compliance


def _dry_periods(case: Case, site: Site, edges: Sequence[Edge]) -> list[float]:
    """Of the lowest modes, which set the time step and the duration. A buckled panel has none."""
    held = Edges.model_construct(None, **{e.name.lower(): min(e.compliance, 1e6) for e in edges})
    design = panel_design(case, site.panel.model_copy(update={"wet": False, "edges": held}), site.steady_stress)
    plates = [modes[0, :_LISTED_MODES] for modes in Structures().panel(design).modes()]
    return [math.tau / omega for omegas in plates for omega in omegas.tolist()] if all(map(len, plates)) else []


def _steel(mesh: Mesh, material: Material, stressed: bool) -> Iterator[str]:
    properties = ["*ELASTIC", row(material.youngs_modulus, material.poisson), "*DENSITY", row(material.density)]
    yield from ("*MATERIAL,NAME=STEEL", *properties)
    if stressed:
        yield from comment("Primary stress: each degree of heat compresses this steel by 1 MPa, along x alone")
        yield from ("*MATERIAL,NAME=HEATED_STEEL", *properties, *prestress.expansion(material))
    for part, sheet in {sheet.part: sheet for sheet in mesh.sheets if sheet.part in mesh.parts}.items():
        name = "HEATED_STEEL" if stressed and 0 in sheet.runs else "STEEL"
        yield from (f"*SHELL SECTION,ELSET={part},MATERIAL={name}", row(sheet.thickness))


def _slam_steps(
    case: Case, plating: Plating, slams: Sequence[Slam], periods: Sequence[float], modes: int, steps: Steps
) -> tuple[list[str], list[str]]:
    """Adds the steps, and returns the amplitudes that they use and notes on them."""
    start = min(0.0, *(slam.begin for slam in slams))
    end = case.analysis.duration or max(0.0, *(slam.end for slam in slams)) + _PERIODS_AFTER * max(periods)
    times = even_times(plating.panel, slams, start, end, case.analysis.time_step or min(periods) / _STEPS_A_PERIOD)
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


def _heading(case: Case, site: Site, gauges: Sequence[Gauge], notes: Sequence[str]) -> Iterator[str]:
    yield FIRST_LINE
    yield from comment(f"Case: {shortened(case.title, _LONGEST_TEXT)}") if case.title else ()
    yield from comment(f"Panel: {shortened(site.name, _LONGEST_TEXT)}")
    corner = ", ".join(f"{at:g}" for at in site.panel.origin)
    yield from comment(f"SI units. Ship axes, from the plating's mid-surface at its aft starboard corner ({corner}).")
    yield from comment("Each step gives only what its own load does: add primary, steady and slam for the total.")
    yield from comment("Along a joint or a clamped edge, CalculiX overstates the stress; read the one across it.")
    for note in notes:
        yield from comment(f"Note: {note}")
    for probe in gauges:
        name = shortened(probe.name, _LONGEST_TEXT)
        yield from comment(f"Probe {name}: node {probe.node}, at a corner of elements {row(*probe.corners)}")


def _mode_count(panel: Panel, mesh: Mesh, wanted: int | None, dynamic: bool) -> int:
    most = min(mesh.elements, limits.DECK_MODES)
    if wanted and wanted > most:
        raise InputError(f"a deck of {mesh.elements:,} shells can have {most:,} modes at most; lower --modes")
    fields = (panel.longitudinals.count + 1) * (panel.frames.count + 1)
    return wanted or min(max(_MODES_A_FIELD * fields, _LEAST_MODES) if dynamic else _LISTED_MODES, _MOST_MODES, most)


def _meshed(hull: Hull, index: int, slams: Sequence[Slam], halvings: int) -> tuple[Mesh, list[Gauge]]:
    """With lines through the probes and around the loads' regions."""
    panel = hull.sites[index].panel
    probes = hull.probes.get(index) or [(0, middle_probe(panel))]
    places = [place_of(panel, probe, f"probe.{number}") for number, probe in probes]
    wanted = [
        [*(end - panel.origin[axis] for slam in slams for end in slam.region[axis]), *(at[axis] for at, _ in places)]
        for axis in (0, 1)
    ]
    mesh = shell_mesh(panel, halvings, wanted)
    return mesh, [gauge(mesh, panel, probe, place) for (_, probe), place in zip(probes, places, strict=True)]


def _deck(case: Case, hull: Hull, index: int, slams: Sequence[Slam], halvings: int, wanted_modes: int | None) -> Deck:
    site = hull.sites[index]
    panel, stress, material = site.panel, site.steady_stress, site.panel.material or case.material
    steady, dynamic = ([slam for slam in slams if slam.load.steady == kind] for kind in (True, False))
    mesh, gauges = _meshed(hull, index, slams, halvings)
    plating, modes = Plating(panel, mesh), _mode_count(panel, mesh, wanted_modes, bool(dynamic))
    edges, notes = panel_edges(panel, _fitted_compliance(site)), list(left_out(case, hull, site, slams, halvings))
    periods = _dry_periods(case, site, edges) if dynamic or stress < 0 else []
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
        *_heading(case, site, gauges, notes),
        *mesh_cards(mesh),
        *numbered_set("NSET", "PROBES", (probe.node for probe in gauges)),
        *numbered_set("ELSET", "AROUND_PROBES", (element for probe in gauges for element in probe.corners)),
        *supports(mesh, panel, edges),
        *model,
        *surround,
        *steps.cards,
    ]
    return Deck(site.name, shells, gauges, steps.titles, notes, "\n".join(lines) + "\n")


def panel_deck(case: Case, name: str | None = None, halvings: int = 1, modes: int | None = None) -> Deck:
    """Of the first panel, unless one is named."""
    hull = Hull(case)
    index = _chosen(hull, name)
    slams = Loading(case, hull).on_site[index]
    try:
        return _deck(case, hull, index, slams, halvings, modes)
    except (InputError, _core.Refused) as error:
        raise InputError(f"{hull.sites[index].place}: {error}") from None
