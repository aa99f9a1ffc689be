"""The warnings of a table load that depend on its keys as well as on its file."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from hullslam._io.records.raw_table import Note
from hullslam._io.records.record import Record
from hullslam._loads.kinds.table_samples import Samples, Window, within
from hullslam._plugin_api.load import Region

# An end of the table above this part of its peak is a jump.
_JUMP = 0.02


def record_warnings(record: Record, window: Window | None, scale: float) -> list[Note]:
    """The warnings about the plausibility of the part of the record that acts."""
    if window is None and scale >= 0:
        return record.whole_plausibility
    time, pressure = within(record, window) if window else (record.time, record.pressure)
    if scale >= 0:
        return record.plausibility(time, pressure)
    # A negative scale shows that the user has chosen the sign.
    return [note for note in record.plausibility(time, -pressure) if note[0] != "negative_record"]


def time_warnings(samples: Samples, start: float) -> Iterator[Note]:
    time, pressure = samples.time, samples.pressure
    peak = max(pressure.max(), -pressure.min())
    for end, words in ((0, "jumps from zero to {} at its start"), (-1, "drops from {} to zero at its end")):
        if abs(level := pressure[np.abs(pressure[:, end]).argmax(), end]) > _JUMP * peak:
            size = f"{level / 1e3:.4g} kPa ({abs(level) / peak:.0%} of its peak, above {_JUMP:.0%})"
            message = (
                f"the table {words.format(size)}, at {time[end]:g} s, which strikes the structure; "
                "if that is not meant, set 'baseline' or 'window', or end the record at zero"
            )
            yield "table_jump", message
    if time[0] + start > 2 * (time[-1] - time[0]):
        message = (
            f"the table acts from {time[0] + start:g} s but lasts only {time[-1] - time[0]:g} s, "
            "and a run starts at 0; set 'window' to bring it to 0"
        )
        yield "late_start", message


def map_warnings(samples: Samples, region: Region) -> Iterator[Note]:
    if (field := samples.field) is None:
        return
    if not field.followed:
        message = (
            "the gauges show different numbers of pulses, so only the highest is followed from gauge to gauge "
            "and the others may be flattened between them; give each slam a load of its own with 'window'"
        )
        yield "map_pulses", message
    # A side that the region leaves open reaches as far as the panels do, which a load cannot know.
    spans = [span or (-1e6, 1e6) for span in (region.x, region.y)]
    gap = np.hypot(*field.mesh.locate(*np.array(list(product(*spans))).T).beyond).max()
    if gap > 1e-3 + 1.5 * samples.record.spacing:
        reach = f"the region reaches {gap:.3g} m" if gap < 1e5 else "the load's panels may reach"
        message = (
            f"{reach} beyond the outermost gauges, where the nearest record is taken to travel on at full "
            "height; add gauges, or set 'region' within them"
        )
        if samples.record.girth_shift:
            message += ". The surface is not horizontal, so its y is the girth from the centreline"
        yield "beyond_gauges", message
