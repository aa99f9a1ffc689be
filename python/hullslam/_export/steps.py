"""The steps of the analysis. Each is linear, and gives only what its own load does."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from hullslam._export.cards import comment, row
from hullslam._util.arrays import Array

_AT_PROBES = ("*NODE PRINT,NSET=PROBES", "U", "*EL PRINT,ELSET=AROUND_PROBES,GLOBAL=YES", "S")
_EVERYWHERE = ("*NODE FILE,OUTPUT=3D", "U", "*EL FILE,OUTPUT=3D", "S,NOE")
_NOWHERE = ("*NODE FILE", "*EL FILE")


@dataclass
class Steps:
    preload: Sequence[str]
    """The loads that give the primary stress, if there is any."""
    titles: list[str] = field(default_factory=list)
    cards: list[str] = field(default_factory=list)
    responds: bool = False

    def _add(self, title: str, options: str, cards: Sequence[str]) -> None:
        self.titles.append(title)
        self.cards += [*comment(f"Step {len(self.titles)}: {title}"), f"*STEP{options}", *cards, "*END STEP"]

    def _stressed(self, title: str, cards: Sequence[str]) -> None:
        # A perturbation step starts from the last static step, even from one that was a perturbation itself.
        if self.preload:
            unloaded = ["*STATIC", "*DLOAD,OP=NEW", *self.preload, *_AT_PROBES, *_EVERYWHERE]
            self._add("the steady primary stress, which gives the next step its stiffness", "", unloaded)
        self._add(title, ",PERTURBATION" if self.preload else "", [*cards, *_AT_PROBES, *_EVERYWHERE])

    def static(self, title: str, loads: Sequence[str]) -> None:
        self._stressed(title, ["*STATIC", *loads])

    def modes(self, count: int, kept: bool) -> None:
        self._stressed(f"the lowest {count} modes", ["*FREQUENCY" + ",STORAGE=YES" * kept, row(count)])

    def response(self, times: Array, damping: float, modes: int, loads: Sequence[str]) -> None:
        steps, span = len(times) - 1, times[-1] - times[0]
        title = f"the probes' response to the slams in those modes, in {steps:,} steps to {times[-1]:.4g} s"
        motion = ["*MODAL DYNAMIC", row(span / steps, span), "*MODAL DAMPING", row(1, modes, damping)]
        options = ",PERTURBATION" * bool(self.preload) + f",INC={steps + 10}"
        self._add(title, options, [*motion, *loads, *_AT_PROBES, *_NOWHERE])
        self.responds = True
