"""What a deck holds, what it says it leaves out, and what `hullslam export` refuses. None of it needs CalculiX."""

import json
import re
from collections import Counter

import numpy as np
import pytest
from click.testing import CliRunner

import hullslam
import references
from calculix import deck_of
from cases import CROSSED, PLATE, STATIC, STIFFENED, TEE, case, pulse, uniform_girder
from decks import area, cards, forces, shells
from hullslam._cli import main

DOUBLE = STIFFENED | {"inner_bottom": {"height": 0.5, "thickness": 0.01}}


def impulse(deck):
    histories = {
        options.rpartition("=")[2]: np.array([value for row in rows for value in row], dtype=float).reshape(-1, 2)
        for options, rows in cards(deck, "AMPLITUDE")
    }
    loads = [(re.search(r"SLAM\d+", options), force) for options, force in forces(deck)]
    return sum(force * np.trapezoid(*histories[name[0]].T[::-1]) for name, force in loads if name)


@pytest.fixture
def export(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(keys, *options):
        (tmp_path / "bottom.json").write_text(json.dumps(keys))
        return CliRunner().invoke(main, ["export", "bottom.json", *options], catch_exceptions=False)

    return run


@pytest.mark.slow
@pytest.mark.parametrize(("size", "count"), [("2.6 x 2.6", 1320), ("3.0 x 4.2", 2040), ("7.2 x 5.6", 10200)])
def test_the_normal_mesh_is_that_of_the_references(size, count):
    deck = deck_of(references.named(f"stiffened {size} m, static")["case"])
    assert sum(map(len, shells(deck).values())) == deck.shells == count


@pytest.mark.parametrize(
    ("profile", "steel"),
    [("FB 160x12", 160 * 12), ("L 200x9 + 90x12", 200 * 9 + 90 * 12), (TEE, 220 * 10 + 90 * 14 + 10 * 7)],
)
def test_the_shells_hold_the_steel_less_corrosion(profile, steel):
    deck = deck_of(case(STIFFENED | {"corrosion": 0.002, "longitudinals": {"count": 2, "profile": profile}}))
    thickness = {options.split(",")[1][6:]: float(rows[0][0]) for options, rows in cards(deck, "SHELL SECTION")}
    volumes = {part: thickness[part] * sum(map(area, cells.values())) for part, cells in shells(deck).items()}
    assert volumes.pop("PLATING") == pytest.approx(2.0 * 2.1 * 0.010)
    # A web runs on to the plating's mid-surface, and a tee's to its flange's.
    assert sum(volumes.values()) == pytest.approx(2 * 2.0 * (1e-6 * steel + 0.005 * thickness["LONG_WEB"]))


def test_angles_point_to_port_and_forward():
    angles = {"longitudinals": {"count": 1, "profile": "HP 200x10"}, "frames": {"count": 1, "profile": "L 400x9+90x12"}}
    parts = shells(deck_of(case(CROSSED | angles)))
    for part, axis, web in (("LONG_FLANGE", 1, 1.05), ("FRAME_FLANGE", 0, 1.5)):
        assert np.concatenate(list(parts[part].values()))[:, axis].min() == pytest.approx(web)


def test_flanges_that_cross_at_one_height_do_not_overlap():
    parts = shells(deck_of(case(CROSSED | {"frames": {"count": 1, "profile": TEE}})))
    total = sum(area(corners) for part in ("LONG_FLANGE", "FRAME_FLANGE") for corners in parts[part].values())
    assert total == pytest.approx(0.09 * (2 * 3.0 + 2.1 - 2 * 0.09))


def test_a_probe_gets_a_node_where_it_lies():
    panel = STIFFENED | {"origin": [10, -1, 0]}
    deck = deck_of(case(panel, probes=[(10.123, -0.456, "inner"), (11.7, -0.27, "flange")]))
    nodes = {int(number): list(map(float, point)) for number, *point in cards(deck, "NODE")[0][1]}
    assert [nodes[gauge.node] for gauge in deck.probe_nodes] == [[0.123, 0.544, 0], [1.7, 0.7, 0.233]]


@pytest.mark.parametrize("seed", range(4))
def test_a_patch_keeps_its_force_wherever_it_lies(seed):
    x, y = np.sort(np.random.default_rng(seed).uniform(0, 2, (2, 2))).tolist()
    patch = STATIC | {"region": {"x": [x[0] + 5, x[1] + 5], "y": y}, "along_x": [1, 2]}
    ((_, force),) = forces(deck_of(case(STIFFENED | {"origin": [5, 0, 0]}, patch)))
    assert force == pytest.approx(1e5 * (np.ptp(x) + np.ptp(x) ** 2) * np.ptp(y), rel=0.005)


@pytest.mark.parametrize(
    ("loads", "seconds"),
    [
        (pulse(0.004), 0.008 / np.pi),
        (pulse(0.004, speed_x=-90, speed_y=200), 0.008 / np.pi),
        (pulse(0.004, start=-0.002), 0.008 / np.pi),
        ({"kind": "rectangular", "peak": 1e5, "duration": 0.003, "start": 0.001}, 0.003),
        ([pulse(0.004), pulse(0.002, start=0.001), STATIC], 0.012 / np.pi),
    ],
)
def test_slams_keep_their_impulse(loads, seconds):
    assert impulse(deck_of(case(load=loads), halvings=0)) == pytest.approx(1e5 * 1.6 * 0.7 * seconds, rel=0.005)


def test_a_slam_stops_when_the_panel_leaves_the_water():
    deck = deck_of(case(PLATE | {"wet": [[0, 0.01]]}, pulse(0.02)))
    assert impulse(deck) == pytest.approx(1e5 * 1.6 * 0.7 * 0.02 / np.pi, rel=0.005)


def test_a_measured_frequency_gives_its_fitted_springs():
    first = hullslam.run(case(PLATE | {"edges": 0.07})).modes["frequency"][0]
    deck = deck_of(case(PLATE | {"edges": {"frequency": first}}))
    assert list(map(float, re.findall(r"compliance of (\S+):", deck.text))) == pytest.approx([0.07] * 4)


def test_a_plain_dry_case_leaves_nothing_out():
    assert not deck_of(case(CROSSED)).notes


GIRDER = {"stations": uniform_girder(static_moment=2e8)}


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (case(PLATE | {"wet": True}), "wet = false"),
        (case(PLATE | {"repeat": [2, 3]}), "6 panels"),
        (
            case(girder=GIRDER),
            "whipping is left out. The most compressive steady stress acts throughout: -40 MPa",
        ),
        (case(model="dtmb1706"), "dtmb1706"),
        (case(criterion=[{"kind": "permanent_set"}]), "permanent_set"),
        (case(load=pulse()), "static part"),
        (case(load=pulse(start=-0.001)), "-0.001 s in the case"),
        (case(load=pulse(start=1), duration=0.01), "no response step"),
        (case(load=STATIC | {"along_x": [0, 1]}), "mean of the pressure"),
        (case(load=STATIC | {"region": {"x": [5, 6]}}), "No load reaches"),
        (case(PLATE | {"primary_stress": -1e9}, pulse()), "past buckling"),
    ],
)
def test_what_is_left_out_is_said_on_the_screen_and_in_the_deck(export, tmp_path, keys, words):
    done = export(keys)
    assert done.exit_code == 0
    assert words in done.stdout
    assert words in (tmp_path / "bottom.inp").read_text().replace("\n**   ", " ")


HUGE = (
    PLATE | {"length": 70, "breadth": 70} | {key: {"count": 50, "profile": TEE} for key in ("longitudinals", "frames")}
)
RIGIDITIES = {"dx": 1e6, "dy": 1e5, "d1": 0, "dxy": 1e4, "mass": 150}


@pytest.mark.parametrize(
    ("keys", "options", "words"),
    [
        (case(PLATE | {"rigidities": RIGIDITIES}), [], "panel.0 (p): rigidities"),
        (case(DOUBLE), [], "no web joins the inner bottom"),
        (case(DOUBLE | {"frames": {"count": 1}}), [], "no profile"),
        (case(DOUBLE | {"frames": {"count": 1, "profile": "FB 900x12"}}), [], "run into the inner bottom"),
        (case(STIFFENED, probes=[(1, 1, "flange")]), [], "probe.0.face"),
        (case(probes=[(1, 0.3, "inner_bottom")]), [], "probe.0.face"),
        (case(), ["--panel", "q"], "no panel is named 'q'"),
        (case(PLATE | {"repeat": [2, 1]}), ["--panel", "p"], "p[1,1]"),
        (case(), ["--modes", "100000"], "lower --modes"),
        (case(), ["-o", "deck.txt"], ".inp"),
        (case(), ["-o", "bottom.json/deck.inp"], "cannot be written"),
        (case(load=pulse(start=1000)), [], "100,000 steps"),
        (case(HUGE), [], "200,000"),
        (case(PLATE | {"edges": {"frequency": 1}}), [], "edges.frequency"),
    ],
)
def test_what_a_deck_cannot_hold_is_refused(export, tmp_path, keys, options, words):
    done = export(keys, *options)
    assert done.exit_code == 2
    assert words in done.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["bottom.json"]


def test_a_named_copy_gets_its_own_part_of_the_load():
    keys = case(PLATE | {"repeat": [2, 1]}, STATIC | {"region": {"x": [1.0, 2.0]}})
    found = [forces(deck_of(keys, name=name))[0][1] for name in (None, "p[2,1]")]
    assert found == pytest.approx([1e5 * 0.6 * 0.7, 1e5 * 0.4 * 0.7])


@pytest.mark.parametrize(
    "text", ["a\n*INCLUDE,INPUT=other", "a\r*STEP\x0b\x85\u2028*END STEP", "船底 \x1b[2J", "*" * 9999]
)
def test_users_text_stays_in_comments(export, tmp_path, text):
    def lines(name):
        keys = case(PLATE | {"name": name}, title=name) | {"probe": [{"name": name, "x": 0.8, "y": 0.35}]}
        assert "\x1b" not in export(keys).stdout
        return (tmp_path / "bottom.inp").read_bytes().decode("ascii").splitlines()

    plain, odd = lines("plain"), lines(text)
    assert all(line.isprintable() and len(line) <= 132 for line in odd)
    assert all(line.startswith("** ") for line in Counter(odd) - Counter(plain))


def test_only_an_earlier_deck_is_replaced(export, tmp_path):
    deck = tmp_path / "bottom.inp"
    assert export(case()).exit_code == export(case(title="Second")).exit_code == 0
    assert "Second" in deck.read_text()
    deck.write_text("** A week's work\n*NODE\n")
    done = export(case())
    assert done.exit_code == 2 and "did not write it" in done.stderr
    assert deck.read_text() == "** A week's work\n*NODE\n"
