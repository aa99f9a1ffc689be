"""The figures of `result.plot` show what the tables hold."""

import re

import numpy as np
import polars as pl
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure

import hullslam
from cases import case, frequencies
from hullslam._report import figures
from reports import WET, result_of


@pytest.fixture
def ax():
    return Figure().add_subplot()


def lines(ax):
    return {text.get_text(): line.get_xydata().T for text, line in zip(ax.get_legend().texts, ax.lines, strict=False)}


@pytest.mark.parametrize("figure", ["plan", "stress", "history", "load", "moments", "whipping", "frequencies"])
def test_each_figure_returns_labelled_axes(figure):
    ax = getattr(result_of("ship").plot, figure)()
    pyplot.close(ax.figure)
    assert ax.get_title("left") and ax.get_xlabel() and re.search(r"\((m|MPa|kPa|MN m|Hz)\)", ax.get_ylabel())


@pytest.mark.parametrize("kind", ["ship", "plate", "static", "imported", "dtmb1706", "plugins", "500 panels"])
def test_the_history_reaches_the_envelopes_peak_in_view_and_its_parts_add_up(kind, ax):
    result = result_of(kind)
    spot = result.envelope.row(result.envelope["von_mises"].arg_max(), named=True)
    drawn = lines(result.plot.history(spot["panel"], along="x", ax=ax))
    times, stresses = drawn["von Mises"]
    assert stresses.max() == pytest.approx(spot["von_mises"] / 1e6, rel=1e-6)
    assert ax.get_xlim()[0] <= times[stresses.argmax()] <= ax.get_xlim()[1]
    assert drawn["total"][1] == pytest.approx(sum(drawn[part][1] for part in ("primary", "secondary", "tertiary")))


def test_a_probes_history_is_that_of_the_table(ax):
    result = result_of("plate")
    times, stresses = lines(result.plot.history(probe="probe-1", along="y", ax=ax))["total"]
    assert np.allclose([times / 1e3, stresses * 1e6], result.histories.select("time", "sigma_y").to_numpy().T)


@pytest.mark.parametrize("face", ["outer", "flange"])
def test_the_ring_is_on_a_faces_greatest_stress(face, ax):
    rows = result_of("ship").envelope.filter(panel="p", face=face)
    spot = rows.row(rows["von_mises"].arg_max(), named=True)
    result_of("ship").plot.stress("p", face=face, ax=ax)
    assert ax.lines[-1].get_xydata().tolist() == [[spot["x"], spot["y"]]]


def test_the_load_is_the_sum_of_the_loads_in_kilopascals(ax):
    ((times, pressures),) = lines(result_of("ship").plot.load("q", ax=ax)).values()
    assert pressures == pytest.approx(20 + 100 * np.sin(np.pi * np.clip(times / 30, 0, 1)), abs=1e-6)
    assert pressures.max() == pytest.approx(120, rel=1e-3)


def test_the_moments_are_the_extremes_of_the_table(ax):
    girder = result_of("ship").girder.group_by("x").agg(pl.col("moment").max() / 1e6).sort("x")
    assert np.allclose(lines(result_of("ship").plot.moments(ax=ax))["greatest"], girder.to_numpy().T)


def test_dry_frequencies_are_those_of_the_same_panel_run_dry(ax):
    dry, wet = (bars.datavalues for bars in result_of("plate").plot.frequencies(ax=ax).containers)
    assert wet == pytest.approx(frequencies(result_of("plate"))[:5])
    assert dry == pytest.approx(frequencies(hullslam.run(case({**WET, "wet": False}), threads=1))[:5])


def test_a_uniform_girders_dry_frequencies_are_higher_by_the_root_of_the_masses(ax):
    dry, wet = (bars.datavalues for bars in result_of("ship").plot.frequencies(girder=True, ax=ax).containers)
    buoyancy = 1025 * 9.81 * 15 / 1e5 / (2 * np.pi) ** 2
    assert dry == pytest.approx(np.sqrt((wet**2 - buoyancy) * 1e5 / 6e4), rel=1e-4)


def test_a_long_noisy_line_is_thinned_but_keeps_its_peaks(ax):
    values = np.random.default_rng(1).normal(size=200_000)
    (line,) = ax.plot(values)
    figures._thin(ax)
    kept = line.get_ydata()
    assert len(kept) < 1500 and (kept.min(), kept.max()) == (values.min(), values.max())


@pytest.mark.parametrize(
    ("kind", "figure", "keys", "remedy"),
    [
        ("ship", "stress", {"panel": "r"}, "no panel is named 'r'"),
        ("plate", "stress", {"face": "flange"}, "has no face 'flange'"),
        ("plate", "history", {"probe": "probe-2"}, "did you mean 'probe-1'"),
        ("plate", "history", {"along": "z"}, "no direction"),
        ("plate", "moments", {}, "no hull girder"),
        ("ship", "whipping", {"x": "bow"}, "number of metres"),
        ("imported", "frequencies", {"girder": True}, "no modes of a girder"),
        ("all buckled", "stress", {}, "buckled"),
        ("all buckled", "history", {"probe": "probe-1"}, "buckled"),
    ],
)
def test_a_figure_that_cannot_be_drawn_says_why_and_leaves_no_window(kind, figure, keys, remedy):
    before = pyplot.get_fignums()
    with pytest.raises(hullslam.InputError, match=remedy):
        getattr(result_of(kind).plot, figure)(**keys)
    assert pyplot.get_fignums() == before


def test_the_history_and_the_map_show_the_yield_stress(ax):
    result = result_of("plastic")
    assert set(lines(result.plot.history(ax=ax))["yield, 355"][1]) == {355}
    assert ax.get_ylim()[1] > 355
    texts = [text.get_text() for text in result.plot.stress(ax=Figure().add_subplot()).texts]
    assert texts == [f"Greatest {result.envelope['von_mises'].max() / 1e6:.1f} MPa, yield stress 355 MPa"]


def outlines(ax):
    """The outlines of the metal that a section cuts, in millimetres."""
    return [1e3 * path.vertices[:-1] for path in ax.collections[1].get_paths()]


def test_a_section_is_drawn_to_scale(ax):
    result_of("ship").plot.section("p", ax=ax)
    plating, web = outlines(ax)
    assert np.ptp(plating, axis=0) == pytest.approx([1200, 12])
    assert [*web.min(axis=0), *web.max(axis=0)] == pytest.approx([594, 0, 606, 166])
    assert ax.get_aspect() == 1
    assert {text.get_text() for text in ax.texts} == {"FB 160x12", "plating 12", "2 × 600"}


def test_a_panel_that_buckled_still_has_a_section(ax):
    assert result_of("all buckled").plot.section(along="x", ax=ax).get_title("left").startswith("thin: section")
