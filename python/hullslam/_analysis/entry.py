"""The limits of the theory of water entry, and the histories that the report shows of it."""

import math
from collections.abc import Iterator

import numpy as np
import polars as pl

from hullslam._analysis.load_assignment import LoadAssignment, Warning
from hullslam._analysis.panel_response import SolvedPanel
from hullslam._backend.entry import CoupledEntry, Wetting, wetting_of
from hullslam._loads.applied.entry import AppliedEntry
from hullslam._structure.material import Water
from hullslam._structure.position import TOUCHING

_MIN_DEADRISE = 3.0
_MAX_DEADRISE = 45.0
_MAX_MACH = 0.3
# Every round bottom is flat at its keel. A limit counts if it is passed over this share of the wetted breadth, or
# over this many metres.
_NOTICEABLE_SHARE = 0.25
_NOTICEABLE_BREADTH = 0.25
_HISTORY_ROWS = 121


def _deadrise(spreading: float) -> float:
    """Returns the deadrise, in degrees, of the wedge whose spray root is this many times as fast as its entry."""
    return round(math.degrees(math.atan2(math.pi, 2 * spreading)), 6)


def _flow_warnings(applied: AppliedEntry, water: Water) -> Iterator[tuple[str, str]]:
    keel, chine = applied.entry.keel, applied.rigid.chine
    ends = (keel, keel + chine) if applied.drives_girder and math.isfinite(chine) else applied.region[1]
    places, passage = applied.crossing(ends)
    if (breadth := places[-1] - places[0]) <= 0:
        return
    rank = -1 - int(len(places) * min(_NOTICEABLE_SHARE, _NOTICEABLE_BREADTH / breadth))
    if (deadrise := _deadrise(np.sort(passage.spreading)[rank])) < _MIN_DEADRISE:
        yield (
            "entry_small_deadrise",
            f"a deadrise of {deadrise:.2g} degrees is below {_MIN_DEADRISE:g}. Trapped air then cushions the impact, "
            'and the theory gives too high a pressure; use the kind "impact" with a measured coefficient',
        )
    if (speed := np.sort(passage.spreading * passage.velocity)[rank]) > _MAX_MACH * water.sound_speed:
        yield (
            "entry_compressible",
            f"the spray root moves at {speed:.0f} m/s, which is over {_MAX_MACH:g} of the speed of sound "
            f"({water.sound_speed:g} m/s). The water is then compressible, and the theory is not accurate; check the "
            "velocity's unit, or use a measured pressure",
        )


def entry_warnings(loading: LoadAssignment, water: Water) -> list[Warning]:
    """Returns the warnings about each water entry as a whole."""
    found: dict[tuple[str, str], str] = {}
    for applied in loading.dynamic:
        if isinstance(applied, AppliedEntry):
            for code, message in _flow_warnings(applied, water):
                # A seaway applies one load at several velocities, of which the highest comes first.
                found.setdefault((applied.calls.place, code), message)
    return [(None, code, f"{place}: {message}") for (place, code), message in found.items()] if found else []


def _check_range(solved: SolvedPanel, applied: AppliedEntry, wetting: Wetting | None) -> None:
    place, chine, starboard = applied.calls.place, applied.rigid.chine, solved.panel.origin[1]
    ends = starboard, starboard + solved.panel.breadth
    near, _ = applied.distances(ends)
    if near >= chine - TOUCHING:
        solved.warn(
            "entry_beyond_chine",
            f"the panel begins {near:.3g} m from the keel, but the water of {place} leaves the hull at {chine:.3g} m, "
            "so that load does not reach it; check keel and chine, or leave the panel out of the load's panels",
        )
        return
    _, passage = applied.crossing(ends)
    if not passage.velocity[0]:
        solved.warn(
            "entry_stops_short",
            f"the falling body of {place} stops before the water reaches the panel; check its mass, which is that of "
            "the whole section in kg per metre of length",
        )
    elif (deadrise := _deadrise(passage.spreading.max())) > _MAX_DEADRISE:
        solved.invalidate(
            "entry_large_deadrise",
            f"the water of {place} meets the panel at a deadrise of {deadrise:.3g} degrees. Above {_MAX_DEADRISE:g}, "
            'the theory gives too low a pressure; use the kind "impact", or a pressure from a test or from CFD',
        )
    if wetting and wetting.trapped_air is not None:
        solved.warn(
            "entry_trapped_air",
            f"{wetting.trapped_air:.3g} m from the keel, the deflection cancels the deadrise of {place}. The wetted "
            "width jumps there and air is trapped, which the theory leaves out; stiffen the panel",
        )


def _history(solved: SolvedPanel, applied: AppliedEntry, wetting: Wetting | None) -> pl.DataFrame:
    """Returns the flow until it has passed the panel and the section's force has peaked."""
    starboard, chine = solved.panel.origin[1], applied.rigid.chine
    _, far = applied.distances((starboard, starboard + solved.panel.breadth))
    first, last = applied.rigid.passage([chine, 1.3 * chine] if math.isfinite(chine) else [far, 2 * far]).time
    times = np.union1d(np.linspace(0, last, _HISTORY_ROWS), first)
    times = times[times + applied.load.start <= max(solved.response.end, applied.load.start)]
    motion, times = applied.rigid.motion(times), times + applied.load.start
    coupled = np.interp(times, wetting.time, wetting.half_breadth) if wetting else motion.half_breadth
    rigid = {"rigid_half_breadth": motion.half_breadth, "velocity": motion.velocity, "force": motion.force}
    names = {"load": [applied.calls.place] * len(times), "coupled": np.full(len(times), wetting is not None)}
    return pl.DataFrame({**names, "time": times, "half_breadth": coupled, **rigid})


def review_entries(solved: SolvedPanel) -> None:
    """Warns where a panel is outside the theory of water entry, and attaches the flow's history for the report."""
    histories = []
    for index, applied in enumerate(solved.applied_loads):
        if isinstance(applied, AppliedEntry):
            source = solved.job.loads[index].pressure
            wetting = wetting_of(source) if isinstance(source, CoupledEntry) else None
            _check_range(solved, applied, wetting)
            if solved.keeps_attachments:
                histories.append(_history(solved, applied, wetting))
    if histories:
        solved.attach("water_entry", pl.concat(histories))
