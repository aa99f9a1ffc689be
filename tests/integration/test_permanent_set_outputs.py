"""The dent in figures, in the report, in VTU files and in the nonlinear deck."""

import json

import meshio
import numpy as np
import pytest
from click.testing import CliRunner
from matplotlib.figure import Figure

import hullslam
from hullslam._backend.plastic import PanelProblem
from hullslam._case.case import read_case
from hullslam._cli.export import export
from hullslam._export.nonlinear import nonlinear_deck
from hullslam._export.solids import solid_mesh
from hullslam._structure.panel import panel_geometry
from whole_panels import BARS, REFERENCES, checked, half_sine, panel_case

VIEWS = ("set", "plastic_strain", "section", "load")


def axes():
    return Figure().add_subplot()


@pytest.mark.slow
def test_a_saved_result_shows_its_dent_without_solving(tmp_path, monkeypatch):
    case = REFERENCES["frame"][0]
    found = checked(case | {"panel": [case["panel"][0] | {"origin": [10, -1, 2]}]})
    monkeypatch.delattr(PanelProblem, "dent")
    folder = found["result"].save(tmp_path / "result", vtu=True, report=False)
    loaded = hullslam.load(folder)
    assert "Dent of panel" in loaded.report(tmp_path / "report.html").read_text(encoding="utf-8")
    assert f"{1e3 * found['value']:.0f}" in f"{float(loaded.plot.dent(ax=axes()).texts[-1].get_text().split()[1]):.0f}"

    dent, envelope = meshio.read(folder / "dent.vtu"), meshio.read(folder / "envelope.vtu")
    undented = dent.points - dent.point_data["displacement"]
    assert np.r_[undented.min(axis=0), undented.max(axis=0)[:2]] == pytest.approx([10, -1, 2, 13.6, 1.1])
    assert dent.point_data["plastic_strain"].max() == pytest.approx(found["plastic_strain"])
    assert dent.point_data["permanent_set"].max() == pytest.approx(found["value"], rel=0.02)
    flanges = envelope.point_data["face"] == 2
    assert envelope.point_data["permanent_set"].max() == pytest.approx(found["value"], rel=0.03)
    assert envelope.point_data["permanent_set"][flanges].max() == pytest.approx(found["stiffener_set"], rel=0.03)


@pytest.mark.slow
@pytest.mark.parametrize(
    "case",
    [
        REFERENCES["curved"][0],
        panel_case((2.4, 2.1), 12, (2, "T 400x14 + 200x20"), 235, half_sine(400, 5), {"part": "plating"}),
        panel_case(*BARS, 3000, {"pull_in": True}),
    ],
    ids=["curved", "one field", "collapsed"],
)
def test_every_view_draws_something(case):
    plot = hullslam.run(case, threads=1).plot
    for ax in (plot.dent(view=view, ax=axes()) for view in VIEWS):
        assert ax.collections or ax.lines


def test_an_elastic_panel_has_no_dent_to_draw(tmp_path):
    result = hullslam.run(panel_case(*BARS, 20))
    with pytest.raises(hullslam.InputError, match="has no dent"):
        result.plot.dent(ax=axes())
    with pytest.raises(hullslam.InputError, match="plastic_strain"):
        result.plot.dent(view="plastic strain", ax=axes())
    assert "permanent_set" not in meshio.read(result.to_vtu(tmp_path / "mesh.vtu")).point_data


def test_the_solids_have_the_mass_of_the_panel():
    inner = {"height": 0.6, "thickness": 0.011, "longitudinals": [{"at": [0.45, 1.6], "profile": "T 100x8 + 50x9"}]}
    members = [{"at": [0.5, 1.6], "profile": "L 140x9 + 60x12"}, {"at": 1.05, "profile": "FB 587x14"}]
    case = read_case(panel_case((3, 2.1), 15, None, 235, 100, longitudinals=members, inner_bottom=inner))
    geometry = panel_geometry(case.panel[0], case.material)
    mesh = solid_mesh(geometry, [[], []], [], 3, 1.0)
    volume = np.prod([np.diff(lines)[at] for lines, at in zip(mesh.lines, mesh.cells.T, strict=True)], axis=0).sum()
    assert 7850 * volume == pytest.approx(geometry.mass, rel=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "part"), [("flat bars", "a quarter"), ("patch", "a quarter"), ("angles", "half")])
def test_the_deck_uses_only_the_symmetry_that_there_is(name, part):
    assert f"only {part} of" in " ".join(nonlinear_deck(read_case(REFERENCES[name][0])).notes)
    tilted = REFERENCES[name][0] | {"load": [{"kind": "static", "pressure": 1e5, "along_x": [1, 1], "along_y": [1, 1]}]}
    assert "symmetry" not in " ".join(nonlinear_deck(read_case(tilted)).notes)


def test_the_command_writes_the_nonlinear_deck(tmp_path):
    (path := tmp_path / "case.json").write_text(
        json.dumps(panel_case(*BARS, half_sine(300, 20), {"slams": 2, "strain_rate": True}))
    )
    outcome = CliRunner().invoke(export, [str(path), "--nonlinear", "-o", str(tmp_path / "deck.inp")])
    text = (tmp_path / "deck.inp").read_text()
    assert "solids" in outcome.output and "ccx" in outcome.output
    assert text.count("*STEP,NLGEOM") == 4 and "*PLASTIC" in text and "*CREEP" in text
    assert max(map(len, text.splitlines())) <= 132
