"""The response of a panel at its hot spot, and the pressure at its peak."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from hullslam._analysis.equivalent_static import equivalent_static
from hullslam._analysis.layout import PlacedPanel, Probes
from hullslam._analysis.outcome import Outcome
from hullslam._analysis.panel_response import SolvedPanel
from hullslam._analysis.run import Run
from hullslam._backend.threads import parallel_map
from hullslam._loads.applied.load import AppliedLoad
from hullslam._loads.applied.peak import peak_pressure
from hullslam._results.equivalents import EQUIVALENTS
from hullslam._results.hot_spots import PRESSURES
from hullslam._results.schemas import SCHEMAS
from hullslam._util.arrays import Array


@dataclass(frozen=True)
class HotSpotTables:
    hot_spots: pl.DataFrame
    pressures: pl.DataFrame
    equivalents: pl.DataFrame


def _peak_pressure_history(placed: PlacedPanel, applied_loads: Sequence[AppliedLoad]) -> pl.DataFrame:
    def total(x: ArrayLike, y: ArrayLike, t: ArrayLike) -> Array:
        x, y, t = (np.asarray(argument, float) for argument in (x, y, t))
        return sum((applied.pressure(x, y, t) for applied in applied_loads), np.zeros(np.broadcast(x, y, t).shape))

    def times_at(x: float, y: float) -> Array:
        times = np.unique(np.concatenate([np.empty(0), *(applied.times_at(x, y) for applied in applied_loads)]))
        return times if len(times) else np.zeros(1)

    _, x, y = peak_pressure(placed.panel, applied_loads, total, times_at)
    times = times_at(x, y)
    return pl.DataFrame(
        {"panel": placed.name, "x": x, "y": y, "time": times, "pressure": total(x, y, times)}, PRESSURES
    )


def _at_hot_spot(solved: SolvedPanel, probes: Probes, buckling_stress: float | None) -> Outcome:
    spot = solved.worst()
    assert spot is not None
    solved.attach("hot_spots", solved.history(spot["x"], spot["y"], spot["face"]))
    solved.attach("equivalents", equivalent_static(solved))
    return Outcome(solved.placed_panel, [], [], [], attachments=solved.attachments)


def hot_spot_tables(run: Run, names: Sequence[str], threads: int | None) -> HotSpotTables:
    """Repeats the response of the named panels. Their modes are solved again only if the run has freed them."""
    run.run_girder(threads)
    placed_panels = run.panel_layout.placed_panels
    indices = [index for index, placed in enumerate(placed_panels) if placed.name in names]
    outcomes = parallel_map(lambda index: run.respond_group([index], _at_hot_spot, attaching=True)[0], indices, threads)

    def joined(name: str, schema: pl.Schema) -> pl.DataFrame:
        return pl.concat([schema.to_frame(), *(o.attachments[name] for o in outcomes if name in o.attachments)])

    pressures = (_peak_pressure_history(placed_panels[index], run.loading.on_panel[index]) for index in indices)
    return HotSpotTables(
        joined("hot_spots", SCHEMAS["histories"]),
        pl.concat([PRESSURES.to_frame(), *pressures]),
        joined("equivalents", EQUIVALENTS),
    )
