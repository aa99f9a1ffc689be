"""The envelope of a result as a mesh for ParaView."""

from pathlib import Path

from hullslam._export import vtu
from hullslam._report.ranking import Ranking


def write_vtu(ranking: Ranking, path: Path) -> None:
    vtu.write_vtu(ranking.panel_envelopes, path)
