"""Panels whose elastic buckling load CalculiX has found, and the means to find it again."""

import json
import re
import subprocess
from dataclasses import dataclass

import hullslam
from calculix import PROGRAMS, deck_of
from cases import NU, E


@dataclass(frozen=True)
class Reference:
    panel: dict
    primary_stress: float
    pressure: float
    mode: str
    factor: float
    """The lowest *BUCKLE factor on the two loads together, from CalculiX 2.20 with S8R shells."""
    halvings: int
    """How many times the cells of the exported deck's coarse mesh were halved."""

    def case(self, scale=1.0, **sections):
        panel = {**self.panel, "wet": False, "primary_stress": scale * self.primary_stress}
        load = {"kind": "static", "pressure": scale * self.pressure}
        return {"material": {"grade": "AH36"}, "panel": [panel], "load": [load], **sections}


def _panel(length, breadth, millimetres, count, profile, **keys):
    longitudinals = {"count": count, "profile": profile}
    return {
        "length": length,
        "breadth": breadth,
        "thickness": millimetres / 1e3,
        "longitudinals": longitudinals,
        **keys,
    }


_AS_BUILT = {
    "length": 2.4,
    "breadth": 2.2,
    "strakes": [{"breadth": 1.0, "thickness": 0.013}, {"breadth": 1.2, "thickness": 0.009}],
    "longitudinals": [{"at": 0.8, "profile": "HP 200x10"}, {"at": 1.5, "profile": "FB 160x12"}],
}
_FRAME = {"count": 1, "profile": "T 450x5 + 120x12"}
_DOUBLE = {"frames": {"count": 1, "profile": "FB 800x6"}, "inner_bottom": {"height": 0.8, "thickness": 0.011}}

REFERENCES = {
    "plating": Reference(_panel(2.4, 2.1, 10, 2, "T 220x10 + 90x14"), -1e6, 0, "plating", 225.16, 1),
    "web": Reference(_panel(1.6, 1.0, 16, 1, "T 400x5 + 120x14"), -1e6, 0, "web", 197.00, 2),
    "tripping": Reference(_panel(3.0, 1.0, 14, 1, "T 400x9 + 50x12"), -1e6, 0, "tripping", 252.73, 2),
    "panel": Reference(_panel(5.0, 2.0, 12, 3, "FB 80x10"), -1e6, 0, "panel", 236.55, 1),
    "angle": Reference(_panel(3.0, 1.0, 14, 1, "L 400x9 + 60x12"), -1e6, 0, "tripping", 506.13, 1),
    "flat bar under pressure": Reference(_panel(4.0, 2.4, 20, 3, "FB 500x6"), 0, 1e4, "web", 7.747, 1),
    "web in shear": Reference(_panel(2.0, 1.4, 20, 1, "T 500x5 + 180x20"), 0, 1e4, "web", 78.36, 2),
    "tee under suction": Reference(_panel(4.0, 1.4, 12, 1, "T 450x9 + 60x12"), 0, -1e4, "tripping", 72.48, 2),
    "both loads": Reference(_panel(2.4, 2.1, 9, 2, "HP 180x9"), -1e6, 1e3, "plating", 164.31, 1),
    "as built": Reference(_AS_BUILT, -1e6, 500, "plating", 194.50, 1),
    "curved": Reference(_panel(2.0, 1.5, 9, 1, "FB 140x12", radius=4.0), 0, 1e4, "plating", 30.354, 1),
    "angle under pressure": Reference(_panel(4.0, 1.4, 12, 1, "L 450x8 + 90x12"), 0, 1e4, "web", 83.73, 2),
    "grillage": Reference(_panel(3.0, 1.5, 12, 2, "FB 150x12", frames=_FRAME), 0, 1e4, "web", 57.78, 2),
    "double bottom": Reference(_panel(2.4, 1.8, 14, 1, "FB 800x6", **_DOUBLE), 0, 1e4, "web", 72.90, 2),
}


class ElasticBuckling(hullslam.Criterion):
    """The load over the elastic buckling load, which the criterion `buckling` does not give by itself."""

    kind = "elastic_buckling"
    allows_yield = True

    def check(self, response):
        found = response.stability.buckling(plasticity=False)
        return hullslam.Check(found.utilisation, 1.0, details={"mode": found.mode})


def our_factor(reference, **analysis):
    """The elastic buckling factor and the mode."""
    case = reference.case(criterion=[{"kind": "elastic_buckling"}], analysis=analysis)
    row = hullslam.run(case, plugins=[ElasticBuckling], threads=1).checks.row(0, named=True)
    return 1 / row["value"], json.loads(row["details"])["mode"]


def _block(deck, heading):
    return deck.partition(f"{heading}\n")[2].partition("*")[0]


def calculix_factor(reference, near, folder, halvings=None):
    """Runs *BUCKLE on the exported deck. CalculiX finds the factors just above 1, so the loads are set below `near`.

    It allows no temperature in that step, so the edges are moved by the strain of the primary stress instead.
    """
    scale, halvings = near / 1.3, reference.halvings if halvings is None else halvings
    deck = deck_of(reference.case() | {"load": [{"kind": "static", "pressure": 1e3}]}, halvings=halvings).text
    step = ["*STEP", "*BUCKLE", "3,1e-3"]
    if reference.pressure:
        loaded = sorted(set(re.findall(r"^(\w+),P,", deck, re.MULTILINE)))
        step += ["*DLOAD", *(f"{name},P,{scale * reference.pressure:.6e}" for name in loaded)]
    if strain := scale * reference.primary_stress / E:
        nodes = {row.split(",")[0]: row.split(",")[1:] for row in _block(deck, "NSET=EVERY_NODE").split()}
        step.append("*BOUNDARY")
        for node in re.findall(r"\d+", _block(deck, "NSET=HELD_123456")):
            moves = (share * strain * float(at) for share, at in zip((1, -NU, -NU), nodes[node], strict=True))
            step += [f"{node},{axis},{axis},{move:.8e}" for axis, move in enumerate(moves, 1)]
    (folder / "panel.inp").write_text(deck.partition("** Step 1")[0] + "\n".join([*step, "*END STEP\n"]))
    subprocess.run([PROGRAMS[0], "-i", "panel"], cwd=folder, check=True, capture_output=True)
    return scale * float(re.search(r"^ +1 +(\S+E\S+)\s*$", (folder / "panel.dat").read_text(), re.MULTILINE)[1])
