"""The report and the summaries show what the tables hold, for every kind of result."""

import re
import shutil
import subprocess
from functools import cache
from html import unescape
from importlib.metadata import version
from pathlib import Path
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from matplotlib import pyplot

import hullslam
from cases import PLATE, case, pulse
from hullslam._criteria import hullslam_criteria
from hullslam._report.check_text import remarks, without_code_names
from hullslam._results.kinds import describe_kind
from reports import CASES, ONE_STIFFENER, SCRIPT, images, result_of, words

pytestmark = pytest.mark.slow
needs_chromium = pytest.mark.skipif(not shutil.which("chromium"), reason="needs chromium")


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reports")
    return cache(lambda kind: result_of(kind).report(folder / f"{kind}.html"))


EXPECTED = {
    "ship": (14, "Greatest moment", "1 × FB 160x12", "x from 75 to 95 m", "peak 100 kPa", "Static moment MN m"),
    "plate": (7, "4 rows from 0 ms to 20 ms", "probe-1", "Hz dry", "Hz wet"),
    "static": (6, "pressure 100 kPa"),
    "all buckled": (
        3,
        "Cannot pass: Deflection, thin. Buckled: a steady compression of 150.0 MPa",
        "stress -150.0 MPa",
    ),
    "one buckled": (8, "fitted to 40 Hz", "40 Hz wet"),
    "imported": (9, "imported from another program", "Least: -200 MN m at x = 100 m, t = 100 ms"),
    "dtmb1706": (7, "unconservative", "aft compliance 0.1", "n the water from 0 ms to 4 ms", "Of a plate field"),
    "plugins": (7, "The solver gave up", "must not touch a pipe. Settings: gap 2 mm. Computed by the plugin reports"),
    "plastic": (7, "Plastic hinge", "Rules for Ships, 4.2.1", "Hinge moment: 12.5 kN m"),
    "as built": (8, "Strake 2, 1000 wide 11 0 AH32 315", "1 × HP 160x8 1 AH36 355 600", "convex on a radius of 3 m"),
    "double bottom": (8, "Girders 1 × FB 800x11", "Inner bottom, 800 up 10", "Its longitudinals 1 × T 120x8 + 60x10"),
    "unloaded": (4, "Load misses panels"),
    "500 panels": (17, "300 of 500 checks failed", "row-0[1,1] and 99 alike", "panel row-2[1,1]"),
    "odd names": (11, f"</title>{SCRIPT} {{{{ 7 * 7 }}}}", "=1+1 $\\frac$ 船底\\x1b[31m"),
}


@pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")
@pytest.mark.parametrize("kind", CASES)
def test_each_kind_of_result_gets_a_small_report_with_the_verdict_first(kind, report):
    result, (count, *phrases), text = result_of(kind), EXPECTED[kind], words(report(kind))
    assert text.index("PASS" if result.passed else "FAIL") < text.index("Checks") < text.index("Plan of the bottom")
    assert [phrase for phrase in phrases if phrase not in text] == []
    assert [code for code in result.warnings["code"].unique() if code.replace("_", " ") not in text.lower()] == []
    if len(result.envelope):
        assert f"Worst stress: {result.envelope['von_mises'].max() / 1e6:.1f} MPa" in text
    assert not re.search(r"\b(nan|inf|None\b(?!\.| of))", text)
    assert len([ElementTree.fromstring(svg) for svg in images(report(kind))]) == count
    assert report(kind).stat().st_size < 600_000
    assert set(re.findall(r'(?:src|href)="(#|data:|.)', report(kind).read_text("utf-8"))) <= {"#", "data:"}


@pytest.mark.parametrize("kind", [kind for kind in CASES if kind != "plugins"])
def test_a_report_has_no_code_names_and_no_figures_in_raw_si(kind, report):
    assert re.findall(r"\w+_\w+|\(SI\)|\de[+-]\d\d|[1-9]\d* Pa\b", words(report(kind))) == []


@pytest.mark.parametrize("criterion", hullslam_criteria(), ids=lambda criterion: criterion.kind)
def test_each_built_in_check_has_its_words_its_method_and_its_units(criterion):
    wheel = {"load": "80 kN", "tyre_pressure": "700 kPa", "permissible_stress": "320 MPa"}
    keys = {"deflection": {"limit": 0.01}, "wheel": wheel}.get(criterion.kind, {})
    result = hullslam.run(case(ONE_STIFFENER, pulse(0.02), criterion=[{"kind": criterion.kind, **keys}]), threads=1)
    kind, (details,) = describe_kind(criterion), result.checks["details"]
    assert kind.title and kind.method
    assert not re.search(r"\w_\w|\(SI\)", f"{kind.title} {kind.method} {remarks(details, 1.0, kind)}")


def test_the_title_block_has_the_cases_keys_and_the_version(report):
    block = words(report("plastic")).partition("PASS")[0]
    expected = "Project Yard no. 412 Author Hull office Revision 2 Date 2031-03-01 Program hullslam"
    assert block == f"Slam response Fore peak {expected} {version('hullslam')} "


def test_the_date_is_that_of_the_run_unless_it_is_given(report):
    assert f"Date {result_of('plate')._origin.day.isoformat()} " in words(report("plate"))


def test_the_structure_has_its_spacing_section_modulus_and_mass(report):
    # By hand, FB 160x12 on 600 x 12 mm has its neutral axis 18.1 mm up, and an inertia of 1539.3 cm⁴.
    assert "Longitudinals 1 × FB 160x12 0 A 235 600 104.1 " in words(report("ship"))
    mass = 7850 * 1.6 * (1.2 * 0.012 + 0.16 * 0.012)
    assert f"Mass {mass:.4g} kg, or {mass / 1.6 / 1.2:.4g} kg/m²" in words(report("ship"))


def banner(path):
    return words(path).partition("Checks")[0]


def test_the_banner_explains_stress_above_yield_where_a_plastic_check_passes(report):
    stress = result_of("plastic").envelope["von_mises"].max() / 1e6
    assert f"above yield : {stress:.1f} MPa against 355 MPa" in banner(report("plastic"))
    assert "“Plastic hinge” allows for this, and passes" in banner(report("plastic"))
    assert "yield" not in banner(report("ship")) + banner(report("500 panels"))


def test_a_pass_that_ignores_stress_above_yield_says_so():
    result = hullslam.run({**CASES["plastic"], "criterion": [{"kind": "deflection", "limit": 1.0}]}, threads=1)
    assert result.passed and "None of the case's checks limits this stress" in unescape(result._repr_html_())


def test_a_likely_wrong_unit_stands_beside_the_verdict(tmp_path):
    result = hullslam.run(case(PLATE, pulse(0.02, 200)), threads=1)
    verdict, caution, *_ = repr(result).splitlines()
    assert verdict.startswith("PASS") and caution.startswith("  CHECK THE UNITS (suspicious_unit): load.0.peak")
    assert repr(result).count("200 kPa") == 1
    assert re.search(
        r"PASS .* Check the units\. Load 1, peak, is 200 Pa.* 200 kPa", banner(result.report(tmp_path / "r"))
    )
    assert "Check the units" in result._repr_html_()


def test_a_check_without_a_valid_answer_stands_beside_the_verdict(report):
    verdict, caution, *_ = repr(result_of("plugins")).splitlines()
    assert verdict.startswith("FAIL") and caution == "  CANNOT PASS p, hopeless: the solver gave up"
    assert "Cannot pass: Hopeless, p. The solver gave up." in banner(report("plugins"))
    assert "Cannot pass" not in banner(report("500 panels"))


@pytest.mark.parametrize(
    ("message", "plain"),
    [
        ("the criterion permanent_set gives the dent", "The criterion permanent set gives the dent"),
        ("lengthen analysis.time_step or leave it out", "Lengthen analysis time step or leave it out"),
        ("panel.0.strakes.1.thickness is 0.2 m", "Panel 1, strakes 2 thickness, is 0.2 m"),
        ("fore_peak is read from drop_test.csv", "fore_peak is read from drop_test.csv"),
        (
            "the panel's column 'p_rgh' is in the panel's von_mises",
            "The panel's column 'p_rgh' is in the panel's von Mises",
        ),
    ],
)
def test_keys_in_a_message_become_words_and_the_users_names_stay(message, plain):
    assert without_code_names(message, {"fore_peak"}) == plain


def test_a_result_of_the_first_release_gets_a_whole_report(tmp_path):
    text = words(hullslam.load(Path(__file__).parents[1] / "fixtures/format-1/result").report(tmp_path / "old.html"))
    assert "Date – Program hullslam 0.1.0" in text and "Section modulus" in text
    assert "did not record the equivalent static pressure" in text
    assert re.findall(r"\w+_\w+|\(SI\)", text) == []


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
    sizes = re.findall(rb"/MediaBox \[0 0 (\S+) (\S+)\]", pdf.read_bytes())
    assert 4 <= len(sizes) <= 9
    assert np.allclose(np.array(sizes, dtype=float) / 72 * 25.4, [210, 297], atol=0.5)


@needs_chromium
def test_a_browser_takes_a_script_in_a_title_for_text(report, tmp_path):
    page = chromium(report("odd names"), tmp_path, "--dump-dom").stdout
    assert "<script" not in page
    assert unescape(re.search("<title>(.*?)</title>", page)[1]) == CASES["odd names"]["title"]
