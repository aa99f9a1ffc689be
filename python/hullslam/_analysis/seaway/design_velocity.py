"""The velocity at which each panel is assessed when a case leaves it to the seaway."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from hullslam._analysis.layout import PanelLayout
from hullslam._analysis.seaway.model import PanelMiddle, SeawayModel, panel_middles
from hullslam._analysis.seaway.table_lookup import KNOT
from hullslam._analysis.seaway.validity import OUT_OF_RANGE, seaway_warnings
from hullslam._backend import seaway as core
from hullslam._case.case import Case
from hullslam._case.seaway.keys import Seaway
from hullslam._case.seaway.load_velocity import at_velocity
from hullslam._loads.kinds.pulses import Static
from hullslam._plugin_api.load import Load
from hullslam._structure.girder import Girder
from hullslam._util.errors import InputError

CODE = "design_velocity"
"""The code of the row of `warnings` that states a panel's design velocity."""
MIN_VELOCITY = 0.1
"""No slam is run at a lower velocity, since a slow water entry lasts very long and does nothing."""


def time_span(seconds: float) -> str:
    """Returns a duration in years, days, hours or seconds."""
    for size, unit, least in ((31_557_600, "year", 1), (86_400, "day", 3), (3600, "hour", 0.1)):
        if seconds >= least * size:
            return f"{seconds / size:.4g} {unit}{'' if seconds == size else 's'}"
    return f"{seconds:.4g} s"


@dataclass(frozen=True)
class DesignVelocities:
    velocities: tuple[float, ...]
    """Each panel's design velocity at its worst speed. It is 0 if a slam is less likely than the accepted risk."""
    messages: tuple[str, ...]
    warnings: tuple[tuple[str | None, str, str], ...]
    """The warnings about the motions and the seas."""

    @property
    def doubts(self) -> list[tuple[str, str]]:
        """The code and the reason of each warning with which no check can pass at these velocities."""
        reason = "the design velocity comes from strip theory outside its range, so the check cannot pass"
        return [(OUT_OF_RANGE, reason)] if any(code == OUT_OF_RANGE for _, code, _ in self.warnings) else []

    def rows(self, panel_layout: PanelLayout, panels: Iterable[int]) -> list[tuple[str | None, str, str]]:
        """Returns the rows of `warnings` that state the design velocities of these panels, and then the others."""
        return [*((panel_layout.placed_panels[k].name, CODE, self.messages[k]) for k in panels), *self.warnings]

    def loads(self, load: Load, panels: Sequence[int], place: str) -> Iterator[tuple[Load, list[int]]]:
        """Yields the load at each velocity, from the highest, with those of the panels that have this velocity."""
        groups: dict[float, list[int]] = {}
        for panel in panels:
            groups.setdefault(self.velocities[panel], []).append(panel)
        for velocity in sorted(groups.keys() - {0}, reverse=True):
            yield at_velocity(load, velocity, place), groups[velocity]
        if 0 in groups:
            # A load of zero tells the run that these panels were not missed by mistake.
            yield Static(pressure=0, region=load.region), groups[0]


def _message(keys: Seaway, velocity: float, speed: float) -> str:
    chance = f"a probability of {keys.risk:g} in {time_span(keys.time_at_sea)}"
    if not velocity:
        return f"the design velocity is 0, so the panel is checked without the slam: it slams with less than {chance}"
    return (
        f"the slam has the design velocity of {velocity:.4g} m/s from the seaway, which is exceeded with {chance} "
        f"at {speed / KNOT:.3g} kn; to use another, give the load a velocity"
    )


# A sweep or a prepared model asks again for each run.
@lru_cache(maxsize=8)
def _solved(keys: Seaway, girder: Girder | None, panels: tuple[PanelMiddle, ...], density: float) -> DesignVelocities:
    model = SeawayModel(keys, girder, panels)
    warnings = seaway_warnings(model, density)
    by_speed = core.design_velocities(model.motions, model.exposure, model.points)[model.point_of_panel]
    velocities = tuple(max(velocity, MIN_VELOCITY) if velocity else 0.0 for velocity in by_speed.max(axis=1).tolist())
    speeds = (keys.speeds[index] for index in by_speed.argmax(axis=1))
    messages = (_message(keys, velocity, speed) for velocity, speed in zip(velocities, speeds, strict=True))
    return DesignVelocities(velocities, tuple(messages), tuple(warnings))


def design_velocities(case: Case, panel_layout: PanelLayout) -> DesignVelocities:
    """Returns the velocities for the loads of a case that have left theirs out."""
    if case.seaway is None:
        raise InputError("load: a velocity is missing; add it, or add a [seaway] to the case")
    return _solved(case.seaway, case.girder, panel_middles(panel_layout), case.water.density)
