"""What a seaway study's summary and report say beside its tables."""

import datetime
import os
from collections.abc import Collection

import numpy as np
import polars as pl

from hullslam._analysis.seaway.design_velocity import time_span
from hullslam._analysis.seaway.model import SeawayModel
from hullslam._analysis.seaway.validity import UNRELIABLE
from hullslam._backend import seaway as core
from hullslam._case.case import Case
from hullslam._case.seaway import north_atlantic
from hullslam._case.seaway.seas import is_north_atlantic
from hullslam._io.shipx import ShipxMotions
from hullslam._results.kinds import describe_kinds
from hullslam._results.seaway import SeawayFacts, SlamsAlongHull
from hullslam._studies.seaway.tables import probability
from hullslam._studies.sweep.batch import release

_POINTS_ALONG_HULL = 21
_MOTION_ERROR = 0.1
_PERIODS = {"zero_crossing": "zero-crossing", "mean": "mean (T1)", "energy": "mean (T0m1)", "peak": "peak"}


def _seas(model: SeawayModel) -> str:
    keys = model.keys
    if len(keys.seas) == 1:
        name = f"Significant height {keys.seas[0].height:g} m, period {keys.seas[0].period:g} s"
    else:
        is_built_in = keys.kind_of_period == "energy" and is_north_atlantic(keys.seas)
        name = north_atlantic.NAME if is_built_in else f"{len(keys.seas):,} sea states"
    gammas = dict.fromkeys(sea.gamma or keys.gamma for sea in keys.seas)
    exponents = dict.fromkeys(sea.spreading or keys.spreading for sea in keys.seas)
    spectra = ["Pierson-Moskowitz" if gamma == 1 else f"JONSWAP with gamma {gamma:g}" for gamma in gammas]
    crests = [f"short-crested (cos^{exponent:g})" if exponent else "long-crested" for exponent in exponents]
    listed = (" or ".join(words[:3]) + " and so on" * (len(words) > 3) for words in (spectra, crests))
    return "; ".join([name, f"{_PERIODS[keys.kind_of_period]} periods", *listed])


def _motions(model: SeawayModel) -> str:
    if (table := model.keys.motions) is None:
        return f"Strip theory for a hull of {model.ship.length:g} m, with a gyradius of {model.ship.gyradius:.4g} m"
    return f"From {os.path.basename(table.label)}{' (ShipX)' * isinstance(table, ShipxMotions)}"


def _along_hull(model: SeawayModel) -> SlamsAlongHull:
    middle, half = model.motions.reference_x, model.ship.length / 2
    x = np.linspace(*(model.ship.ends or (middle - half, middle + half)), _POINTS_ALONG_HULL).tolist()
    z, rates = min(panel.z for panel in model.panels), []
    # A few points at a time take no more memory than the panels did.
    step = max(
        len(model.points), 1_000_000 // (len(model.keys.speeds) * len(model.keys.headings) * len(model.keys.seas))
    )
    for start in range(0, len(x), step):
        points = [(place, model.keys.draught - z) for place in x[start : start + step]]
        rates.append(core.slams(model.motions, model.exposure, points).rate.mean(axis=2) @ model.exposure.shares)
    return SlamsAlongHull(z=z, x=x, rates=np.concatenate(rates).T.tolist())


def _with_motion_error(model: SeawayModel, panel: int, speed: int, critical: float) -> tuple[float, float]:
    """A motion that is greater by a factor has the effect of a depth and a critical velocity that are smaller by it."""
    (x, depth), factors = model.points[model.point_of_panel[panel]], (1 - _MOTION_ERROR, 1 + _MOTION_ERROR)
    slams = core.slams(model.motions, model.exposure, [(x, depth / factor) for factor in factors])
    expected = [slams.expected(k, model.exposure, critical / factor)[speed] for k, factor in enumerate(factors)]
    low, high = probability(np.array(expected), np.array(critical)).tolist()
    return low, high


def study_facts(
    case: Case, model: SeawayModel, risk: pl.DataFrame, reference_x: float, codes: Collection[str]
) -> SeawayFacts:
    """`codes` are those of the study's warnings."""
    keys, chance = model.keys, risk["probability"].to_numpy()
    worst = int(np.lexsort((-risk["expected"].to_numpy(), -chance))[0])
    panel, speed = worst // (len(risk) // len(model.panels)), worst % len(keys.speeds)
    is_reliable = UNRELIABLE.isdisjoint(codes)
    return SeawayFacts(
        hullslam=release() or "unknown",
        date=datetime.date.today().isoformat(),
        passed=bool(is_reliable and chance[worst] <= keys.risk),
        is_reliable=is_reliable,
        criteria=describe_kinds(case.criterion),
        loads=describe_kinds(case.load),
        seas=_seas(model),
        motions=_motions(model),
        reference_x=reference_x,
        shortest_period=model.shortest_period,
        time_at_sea=time_span(keys.time_at_sea),
        storm=time_span(keys.storm),
        worst_row=worst,
        worst_range=_with_motion_error(model, panel, speed, risk["critical_velocity"][worst]),
        panels_x=sorted({x for x, _ in model.points}),
        along_hull=_along_hull(model),
    )
