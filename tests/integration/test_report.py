"""The report and its figures show what the tables hold, for every kind of result."""

import base64
import re
import shutil
import subprocess
from functools import cache
from html import unescape
from xml.etree import ElementTree

import matplotlib
import numpy as np
import polars as pl
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure

import hullslam
from cases import PLATE, case, frequencies
from hullslam._report import figures
from reports import CASES, SCRIPT, WET, result_of

needs_chromium = pytest.mark.skipif(not shutil.which("chromium"), reason="needs chromium")


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reports")
    return cache(lambda kind: result_of(kind).report(folder / f"{kind}.html"))


@pytest.fixture
def ax():
    return Figure().add_subplot()


def words(path):
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", path.read_text("utf-8").partition("</head>")[2])).split())


def images(path):
    return [base64.b64decode(data) for data in re.findall(r'base64,([^"]*)"', path.read_text("utf-8"))]


def lines(ax):
    return {text.get_text(): line.get_xydata().T for text, line in zip(ax.get_legend().texts, ax.lines, strict=False)}


EXPECTED = {
    "ship": (12, "Greatest moment", "1 × FB 160x12", "x from 75 to 95 m", "peak = 100 kPa", "Static moment MN m"),
    "plate": (6, "4 rows from 0 ms to 20 ms", "probe-1", "Hz dry", "Hz wet"),
    "static": (5, "pressure = 100 kPa"),
    "all buckled": (2, "buckled: a steady compression of 150.0 MPa", "primary stress -150.0 MPa"),
    "one buckled": (6, "fitted to 40 Hz", "40 Hz wet"),
    "imported": (8, "imported from another program", "Least: -200 MN m at x = 100 m, t = 100 ms"),
    "dtmb1706": (6, "unconservative", "aft compliance 0.1", "wet during [0 ms to 4 ms]", "Of a plate field"),
    "plugins": (6, "the solver gave up", "gap = 2 mm", "from the plugin reports. The plating must not touch a pipe."),
    "unloaded": (3, "load_misses_panels"),
    "500 panels": (12, "300 of 500 checks failed", "row-0[1,1] and 99 alike", "Panel row-2[1,1]"),
    "odd names": (9, f"</title>{SCRIPT} {{{{ 7 * 7 }}}}", "=1+1 $\\frac$ 船底\\x1b[31m"),
}


@pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")
@pytest.mark.parametrize("kind", CASES)
def test_each_kind_of_result_gets_a_small_report_with_the_verdict_first(kind, report):
    result, (count, *phrases), text = result_of(kind), EXPECTED[kind], words(report(kind))
    assert text.index("PASS" if result.passed else "FAIL") < text.index("Checks") < text.index("Plan of the bottom")
    assert [phrase for phrase in phrases if phrase not in text] == []
    assert [code for code in result.warnings["code"].unique() if code not in text] == []
    if len(result.envelope):
        assert f"Worst stress: {result.envelope['von_mises'].max() / 1e6:.1f} MPa" in text
    assert not re.search(r"\b(nan|inf|None\b[^.])", text)
    assert len([ElementTree.fromstring(svg) for svg in images(report(kind))]) == count
    assert report(kind).stat().st_size < 600_000
    assert set(re.findall(r'(?:src|href)="(#|data:|.)', report(kind).read_text("utf-8"))) <= {"#", "data:"}


def test_a_loaded_folder_gives_the_same_report_whatever_the_users_style(report, tmp_path):
    result_of("plugins").save(tmp_path / "saved", report=False)
    with matplotlib.rc_context({"text.usetex": True, "axes.facecolor": "black"}):
        path = hullslam.load(tmp_path / "saved").report(tmp_path / "again.html")
        assert matplotlib.rcParams["text.usetex"]
    assert path.read_bytes() == report("plugins").read_bytes()


def test_names_stay_text_in_the_page_its_figures_and_the_summaries(report):
    result = result_of("odd names")
    for page in (report("odd names").read_text("utf-8"), result._repr_html_()):
        assert "<script" not in page and "&lt;script&gt;" in page and "\x1b" not in page
    drawn = [ElementTree.fromstring(svg) for svg in images(report("odd names"))]
    assert not [element for svg in drawn for element in svg.iter() if element.tag.endswith("script")]
    assert SCRIPT in "".join(drawn[0].itertext()) and "=1+1 $\\frac$" in "".join(drawn[0].itertext())
    assert "\x1b" not in repr(result)


def test_a_notebook_shows_the_verdict_the_checks_and_the_worst_stress():
    result = result_of("ship")
    shown = result._repr_html_()
    assert "PASS" in shown and "235 MPa" in shown and f"{result.envelope['von_mises'].max() / 1e6:.1f} MPa" in shown


def test_a_long_list_of_checks_keeps_each_criterion_and_counts_the_rest():
    panels = [{**PLATE, "name": f"p{k}", "origin": [2 * k, 0, 0]} for k in range(12)]
    criteria = [{"kind": "von_mises"}, {"kind": "deflection", "limit": 1.0}]
    load = {"kind": "static", "pressure": 1e4, "along_x": [1, 0.1]}
    shown = repr(hullslam.run(case(panels, load, criterion=criteria), threads=1))
    assert re.findall(r"(p\d+) +(\w+) .* ok", shown) == [
        *((f"p{k}", "von_mises") for k in range(11, 1, -1)),
        ("p11", "deflection"),
    ]
    assert "and 13 more" in shown


def test_a_check_that_just_fails_does_not_read_as_one():
    limit = result_of("static").envelope["w_max"].max() / 1.001
    result = hullslam.run({**CASES["static"], "criterion": [{"kind": "deflection", "limit": limit}]}, threads=1)
    assert "1.01  FAILS" in repr(result)


def chromium(path, folder, *options):
    quiet = ["--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-gpu"]
    command = ["chromium", "--headless", "--no-sandbox", f"--user-data-dir={folder / 'profile'}", *quiet, *options]
    return subprocess.run([*command, path.as_uri()], capture_output=True, check=True, timeout=180, encoding="utf-8")


@needs_chromium
def test_a_browser_draws_and_prints_the_report(report, tmp_path):
    shot, pdf = tmp_path / "page.png", tmp_path / "page.pdf"
    options = "--window-size=1000,2000", f"--screenshot={shot}", f"--print-to-pdf={pdf}", "--enable-logging=stderr"
    assert "CONSOLE" not in chromium(report("ship"), tmp_path, *options).stderr
    pixels = pyplot.imread(shot)[..., :3]
    for utilisation in result_of("ship").checks["utilisation"]:
        colour = matplotlib.colormaps["viridis"](utilisation)[:3]
        assert (np.abs(pixels - colour).max(axis=2) < 0.01).sum() > 20_000
    assert 4 <= len(re.findall(rb"/Type\s*/Page\b", pdf.read_bytes())) <= 8


@needs_chromium
def test_a_browser_takes_a_script_in_a_title_for_text(report, tmp_path):
    page = chromium(report("odd names"), tmp_path, "--dump-dom").stdout
    assert "<script" not in page
    assert unescape(re.search("<title>(.*?)</title>", page)[1]) == CASES["odd names"]["title"]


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
