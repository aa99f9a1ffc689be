"""Edge conditions that stay the same when a study changes a panel's scantlings."""

from hullslam._analysis.layout import PlacedPanel
from hullslam._analysis.run import Run
from hullslam._backend.errors import errors_at
from hullslam._structure.edges import Edges
from hullslam._structure.panel import Panel


def with_fitted_edges(run: Run, placed: PlacedPanel) -> Panel:
    """The panel with the compliance that its measured frequency gives, since that frequency holds only as built."""
    if placed.panel.edges.frequency is None:
        return placed.panel
    with errors_at(placed.place):
        fitted = run.modal_cache.panel(placed.design).compliance
    edge = "simple" if fitted is None else fitted
    edges = Edges.model_validate(dict.fromkeys(("aft", "fore", "starboard", "port"), edge))
    return placed.panel.model_copy(update={"edges": edges})
