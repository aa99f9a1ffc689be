"""Decks and meshes of panels as built hold each strake and stiffener in its place, with its own metal."""

import meshio
import numpy as np
import pytest

from calculix import deck_of
from cases import STATIC, case
from decks import area, cards, forces, shells
from reports import AS_BUILT, DOUBLE_BOTTOM, result_of

FLAT = {key: value for key, value in AS_BUILT.items() if key != "radius"}


def sections(deck):
    """The thickness and the material of each set of shells."""
    found = {}
    for options, rows in cards(deck, "SHELL SECTION"):
        name, material = (option.partition("=")[2] for option in options.split(",")[1:3])
        found[name] = float(rows[0][0]), material
    return found


def corners(deck, name):
    return np.concatenate(list(shells(deck)[name].values()))


def test_each_strake_and_member_has_its_own_place_and_net_thickness():
    deck = deck_of(case(FLAT), halvings=0)
    expected = {"PLATING_1": (0.014, 0, 0.8), "PLATING_2": (0.011, 0.8, 1.8)}
    expected |= {"LONG_WEB": (0.007, 0.5, 0.5), "LONG_WEB_2": (0.009, 1.2, 1.2)}
    for name, figures in expected.items():
        across = corners(deck, name)[:, 1]
        assert (sections(deck)[name][0], across.min(), across.max()) == pytest.approx(figures)


def test_a_member_of_another_metal_has_its_own_material_and_the_platings_strain():
    members = [{"at": 0.9, "profile": "FB 160x12", "material": "5083-H116"}]
    deck = deck_of(case(FLAT | {"longitudinals": members, "primary_stress": 5e7}), halvings=0)
    assert [sections(deck)[name][1] for name in ("PLATING_1", "LONG_WEB", "FRAME_WEB")] == [
        "HEATED_STEEL",
        "HEATED_METAL_2",
        "STEEL",
    ]
    assert [float(rows[0][0]) for _, rows in cards(deck, "ELASTIC")] == [206e9, 206e9, 70e9, 70e9]
    assert [float(rows[0][0]) for _, rows in cards(deck, "EXPANSION")] == pytest.approx([1e6 / 206e9] * 2)


def test_a_patch_across_a_seam_keeps_its_force():
    patch = STATIC | {"region": {"x": [10.3, 11.7], "y": [2.3, 3.4]}, "along_y": [1, 1]}
    ((_, force),) = forces(deck_of(case(FLAT, patch), halvings=0))
    assert force == pytest.approx(1e5 * 1.4 * (1.1 + 1.1**2 / 2))


@pytest.mark.parametrize("radius", [3.0, -3.0])
def test_curved_plating_lies_on_its_circle_and_a_flange_keeps_its_width(radius):
    deck = deck_of(case(AS_BUILT | {"radius": radius}), halvings=0)
    centre = radius * np.array([np.sin(0.9 / radius), np.cos(0.9 / radius)])
    assert np.linalg.norm(corners(deck, "PLATING_2")[:, 1:] - centre, axis=1) == pytest.approx(3)
    assert np.sign(corners(deck, "PLATING_2")[:, 2].mean()) == -np.sign(radius)
    assert sum(map(area, shells(deck)["LONG_FLANGE_2"].values())) == pytest.approx(2.4 * 0.07, rel=1e-4)


def test_a_girder_joins_the_skins_and_the_inner_longitudinals_hang():
    deck = deck_of(case(DOUBLE_BOTTOM, probes=[(0.4, 1.2, "web"), (0.4, 0.6, "web")]), halvings=0)
    heights = {name: corners(deck, name)[:, 2] for name in ("LONG_WEB_2", "INNER_LONG_WEB", "INNER_LONG_FLANGE")}
    assert np.ravel([(z.min(), z.max()) for z in heights.values()]) == pytest.approx([0, 0.8, 0.67, 0.8, 0.67, 0.67])
    nodes = {int(number): list(map(float, point)) for number, *point in cards(deck, "NODE")[0][1]}
    assert [nodes[probe.node] for probe in deck.probe_nodes] == [[0.4, 1.2, 0.4], [0.4, 0.6, 0.081]]


@pytest.mark.slow
def test_webs_of_any_depths_share_their_nodes_where_they_cross():
    deck = deck_of(case(FLAT))
    frame = {tuple(point) for point in corners(deck, "FRAME_WEB")}
    for name in ("LONG_WEB", "LONG_WEB_2"):
        crossing = {tuple(point) for point in corners(deck, name) if point[0] == 1.0}
        assert len(crossing) >= 5 and crossing <= frame


def mesh_of(kind, folder):
    mesh = meshio.read(result_of(kind).to_vtu(folder / "mesh.vtu"))
    assert set(np.concatenate([block.data.ravel() for block in mesh.cells])) == set(range(len(mesh.points)))
    assert mesh.point_data["von_mises"] == pytest.approx(result_of(kind).envelope["von_mises"].to_numpy())
    return mesh.points, mesh.point_data["face"]


@pytest.mark.slow
def test_the_mesh_of_a_curved_panel_has_each_face_at_its_own_radius(tmp_path):
    points, faces = mesh_of("as built", tmp_path)
    centre = np.array([2, 0.5]) + 3 * np.array([np.sin(0.3), np.cos(0.3)])
    heights = 1e3 * (3 - np.linalg.norm(points[:, 1:] - centre, axis=1))
    assert set(heights[faces == 0].round(6)) == {-7, -5.5}
    assert sorted(set(heights[faces == 4].round())) == pytest.approx([78, 81, 181], abs=1)


@pytest.mark.slow
def test_the_mesh_of_a_double_bottom_has_the_inner_longitudinals_under_its_skin(tmp_path):
    points, faces = mesh_of("double bottom", tmp_path)
    webs = {(y, z) for _, y, z in points[faces == 4].round(3).tolist()}
    assert webs == {(0.6, 0.081), (1.2, 0.406), (0.5, 0.735)}
    assert set(points[faces == 3, 2].round(6)) == {0.805}
