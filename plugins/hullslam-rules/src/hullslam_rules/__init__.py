"""Rule checks of plating and stiffeners for bottom slamming, and fatigue, as hullslam criteria."""

import hullslam
from hullslam_rules._csr import CsrSlamming
from hullslam_rules._fatigue import Fatigue
from hullslam_rules._kr import KrStiffenerModulus, KrStiffenerWeb

__all__ = ["CsrSlamming", "Fatigue", "KrStiffenerModulus", "KrStiffenerWeb"]


@hullslam.hookimpl
def hullslam_criteria() -> list[type[hullslam.Criterion]]:
    return [CsrSlamming, KrStiffenerWeb, KrStiffenerModulus, Fatigue]
