"""The figure of natural frequencies, dry and wet."""

import numpy as np
import polars as pl
from matplotlib.axes import Axes

from hullslam._report.drawing import BLUE, ORANGE, grid, label, legend, title
from hullslam._report.ranking import Ranking
from hullslam._report.wording import number
from hullslam._util.arrays import Array
from hullslam._util.errors import InputError

_SHOWN = 5
_RIGID = 2
"""The number of rigid modes of the girder. Heave and pitch have no frequency out of the water."""


def dry_and_wet(ranking: Ranking, panel: str | None, part: str) -> dict[str, Array]:
    """Returns the lowest frequencies of a part of a panel, or of the girder. A dry panel has no wet ones."""

    def lowest(table: pl.DataFrame) -> Array:
        rows = table.filter(pl.col("panel").eq_missing(panel), part=part)
        return rows["frequency"].slice(_RIGID if panel is None else 0, _SHOWN).to_numpy()

    found = {"dry": lowest(ranking.hot_spot_data(panel).dry_modes)}
    return found | {"wet": lowest(ranking.tables["modes"])} if panel is None or ranking.panels[panel]["wet"] else found


def frequencies(ax: Axes, ranking: Ranking, panel: str | None, girder: bool) -> None:
    if girder and not ranking.girder_vibrates:
        raise InputError("this result has no modes of a girder; give [girder] stations, and no moments")
    name = None if girder else ranking.solved_panel(panel)
    sets, bars = dry_and_wet(ranking, name, "girder" if girder else "panel"), []
    width = 0.84 / len(sets)
    for k, ((_, values), colour) in enumerate(zip(sets.items(), (ORANGE, BLUE), strict=False)):
        bars.append(ax.bar(np.arange(len(values)) + (k - (len(sets) - 1) / 2) * width, values, width, color=colour))
        ax.bar_label(bars[-1], [number(value, 3) for value in values], fontsize="x-small", padding=1)
    ranks = range(len(sets["dry"]))
    ax.set_xticks(ranks, [str(rank + (2 if girder else 1)) for rank in ranks])
    ax.set(xlabel="Nodes of the bending mode" if girder else "Mode, in order of frequency", ylabel="Frequency (Hz)")
    ax.margins(y=0.1)
    grid(ax)
    ax.xaxis.grid(False)
    legend(ax, bars, list(sets))
    title(ax, "Hull girder" if girder else f"Panel {label(name, 24)}")
