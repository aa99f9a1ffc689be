"""Notes on what a deck assumes, and on what it leaves out of its case."""

from collections.abc import Iterator, Sequence

from hullslam._analysis.layout import PanelLayout, PlacedPanel
from hullslam._analysis.load_assignment import LoadAssignment
from hullslam._case.case import Case
from hullslam._loads.applied.load import AppliedLoad
from hullslam._loads.kinds.water_entry import WaterEntry


def design_velocity_note(loading: LoadAssignment, index: int) -> Iterator[str]:
    """Yields the velocity of the slam on a panel, if the seaway has set it."""
    if loading.design and index in loading.at_design_velocity:
        message = loading.design.messages[index]
        yield f"{message[0].upper()}{message[1:]}."


def left_out(
    case: Case,
    panel_layout: PanelLayout,
    placed_panel: PlacedPanel,
    applied_loads: Sequence[AppliedLoad],
    halvings: int,
) -> Iterator[str]:
    if len(panel_layout.placed_panels) > 1:
        yield f"The case has {len(panel_layout.placed_panels):,} panels and a deck holds one; --panel chooses it."
    if placed_panel.panel.wet:
        yield "The water's added mass and damping are left out, so the deck is dry; compare it with wet = false."
    if placed_panel.panel.wet and any(isinstance(applied.load, WaterEntry) for applied in applied_loads):
        yield "The pressure of the water entry is that on a rigid hull, and is not coupled to the panel's motion."
    if not isinstance(placed_panel.panel.wet, bool):
        yield "The slams are cut off while the panel is out of the water, as in a run."
    if case.girder:
        steady = f"{placed_panel.steady_stress / 1e6:.4g} MPa"
        yield f"The girder's whipping is left out. The most compressive steady stress acts throughout: {steady}."
    if case.analysis.model == "dtmb1706":
        yield 'The deck models the steel without the simplifications of dtmb1706; compare it with model = "coupled".'
    if others := sorted({criterion.kind for criterion in case.criterion} - {"von_mises", "deflection"}):
        yield f"The deck gives elastic stresses and small deflections, and leaves out the criteria {', '.join(others)}."
    if not all(all(applied.is_uniform) for applied in applied_loads):
        yield "Each shell takes the mean of the pressure on it, so a peak narrower than a shell is smoothed."
    if not halvings:
        yield "The coarse mesh is for a quick look: its stresses can be a tenth too high."
    if not applied_loads:
        yield "No load reaches this panel; check the loads' region and panels."
