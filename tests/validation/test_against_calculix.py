"""An exported deck, run by CalculiX, against hullslam's own answer."""

import numpy as np
import polars as pl
import pytest

import calculix
import hullslam
from cases import PLATE, case, frequencies, pulse

pytestmark = [calculix.needs_ccx, pytest.mark.slow]

PRIMARY = -80e6
PANEL = PLATE | {
    "origin": [40.0, -2.0, 0.0],
    "breadth": 1.2,
    "longitudinals": {"count": 1, "profile": "T 150x9 + 70x12"},
    "edges": {"fore": "simple", "port": 0.05},
    "primary_stress": PRIMARY,
}
STEADY = {"kind": "static", "pressure": 5e4, "along_x": [1, 0.5]}
# Each probe, and the stress that governs there.
PROBES = {
    (40.8, -1.7, "outer"): "sigma_y",
    (40.8, -1.1, "inner"): "sigma_y",
    (40.8, -1.4, "outer"): "sigma_y",
    (40.8, -1.4, "flange"): "sigma_x",
}
STEP, STEPS = 1e-4, 120


def panel_case(loads):
    return case(PANEL, loads, PROBES, damping=0.02, duration=STEP * STEPS, time_step=STEP)


def series(histories):
    """The deflections and the governing stresses that the pressure causes, a row for each probe."""
    probes = histories.with_columns(pl.col("sigma_x") - pl.col("primary")).partition_by("probe")
    stresses = [rows[column] for rows, column in zip(probes, PROBES.values(), strict=True)]
    return np.array([rows["w"] for rows in probes]), np.array(stresses)


@pytest.fixture(scope="module", params=calculix.PROGRAMS)
def shells(request, tmp_path_factory):
    deck = calculix.deck_of(panel_case([STEADY, pulse(0.006)]), modes=30)
    return calculix.solve(deck, tmp_path_factory.mktemp("ccx"), request.param)


@pytest.fixture(scope="module")
def slammed():
    return hullslam.run(panel_case(pulse(0.006)), threads=1)


def test_the_primary_stress_is_even_along_x_and_bends_nothing(shells):
    for state in shells.statics[::2]:
        assert state["sigma_x"].to_numpy() == pytest.approx(PRIMARY, rel=1e-4)
        assert state["sigma_y"].to_numpy() == pytest.approx(0, abs=1e-4 * -PRIMARY)
        assert state["w"].to_numpy() == pytest.approx(0, abs=1e-8)


def test_the_steady_load_agrees(shells):
    # The shells' web runs to the middle of the flange, which adds 9 x 6 mm of metal there. Our flange gets it too.
    as_meshed = PANEL | {"longitudinals": {"count": 1, "profile": "T 150x9 + 74.5x12"}}
    w, stress = series(hullslam.run(panel_case(STEADY) | {"panel": [as_meshed]}, threads=1).histories)
    shell_w, shell_stress = series(shells.statics[1])
    assert w == pytest.approx(shell_w, rel=0.03)
    assert stress == pytest.approx(shell_stress, rel=0.05)


def test_the_frequencies_agree(shells, slammed):
    assert frequencies(slammed)[:6] == pytest.approx(frequencies(shells)[:6], rel=0.03)


def test_the_response_agrees_in_its_peaks_and_their_times(shells, slammed):
    for ours, theirs, tolerance in zip(series(slammed.histories), series(shells.histories), (0.03, 0.05), strict=True):
        assert theirs.shape == (len(PROBES), STEPS)
        ours, theirs = np.abs(ours[:, 1:]), np.abs(theirs)
        assert ours.max(axis=1) == pytest.approx(theirs.max(axis=1), rel=tolerance)
        assert ours.argmax(axis=1) == pytest.approx(theirs.argmax(axis=1), abs=2)


CURVED = {
    "length": 1.2,
    "breadth": 1.0,
    "radius": 2.0,
    "wet": False,
    "strakes": [{"breadth": 0.25, "thickness": 0.012}, {"breadth": 0.75, "thickness": 0.01}],
    "longitudinals": [{"at": 0.4, "profile": "FB 100x12", "material": "5083-H116"}],
    "frames": [{"at": 0.4, "profile": "T 150x9 + 70x12"}],
    "edges": {"fore": 0.05, "port": "simple"},
    "primary_stress": PRIMARY,
}


@pytest.mark.slow
@pytest.mark.parametrize("program", calculix.PROGRAMS)
def test_a_curved_panel_of_two_metals_gets_one_strain_and_a_modal_response(program, tmp_path):
    keys = case(CURVED, pulse(0.004), [(0.8, 0.7), (0.8, 0.4, "flange")], duration=0.004, time_step=STEP)
    shells = calculix.solve(calculix.deck_of(keys, halvings=0, modes=10), tmp_path, program)
    assert shells.statics[0]["sigma_x"].to_list() == pytest.approx([PRIMARY, PRIMARY * 70 / 206], rel=0.01)
    ours = hullslam.run(keys, threads=1)
    # The coarse mesh and its ten modes keep the test quick, and are good to about a twentieth.
    assert frequencies(ours)[0] == pytest.approx(frequencies(shells)[0], rel=0.05)
    peaks = (result.histories.filter(probe="probe-1")["w"].max() for result in (ours, shells))
    assert next(peaks) == pytest.approx(next(peaks), rel=0.05)
