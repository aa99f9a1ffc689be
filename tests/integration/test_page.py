"""The page in Chromium, used as a designer would: from opening a case to downloading it."""

import json
import re
import tomllib
from pathlib import Path

import polars as pl
import pytest
from playwright.sync_api import expect

import hullslam
from cases import PLATE, case, pulse
from hullslam._web.case_text import EXAMPLE
from serving import chromium, served

pytestmark = pytest.mark.slow
expect.set_options(timeout=60_000)
EXAMPLES = Path(__file__).parents[2] / "examples"
PLUGIN = '''
import time

import hullslam


class Patient(hullslam.Criterion):
    """It waits before it passes."""

    kind = "patient"
    seconds: hullslam.units.Time = 0.0

    def check(self, response):
        time.sleep(self.seconds)
        return hullslam.Check(0.5, 1.0)
'''


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    plugin = tmp_path_factory.mktemp("page") / "patient.py"
    plugin.write_text(PLUGIN)
    with chromium() as browser, served("--plugin", plugin) as address:
        yield browser, address


@pytest.fixture
def page(site):
    browser, address = site
    context, faults = browser.new_context(viewport={"width": 1366, "height": 768}), []
    page = context.new_page()
    page.set_default_timeout(120_000)
    page.on("pageerror", lambda error: faults.append(error))
    page.on("request", lambda sent: sent.url.startswith((address, "blob:", "data:")) or faults.append(sent.url))
    page.goto(address)
    page.locator("#verdict h2").wait_for()
    yield page
    context.close()
    assert faults == []


def field(page, path):
    return page.locator(f'[id="key-{path}"]')


def settled(page):
    expect(page.locator("#results")).not_to_have_class("outdated")


def open_case(page, keys):
    file = {"name": "case.json", "mimeType": "application/json", "buffer": json.dumps(keys).encode()}
    with page.expect_response("**/api/run"):
        page.locator("#open").set_input_files(file)
    settled(page)


def downloaded(page, text, folder):
    with page.expect_download() as started:
        page.get_by_role("button", name=text).click()
    started.value.save_as(path := folder / started.value.suggested_filename)
    return path


def first_value(page):
    return float(page.locator("#verdict tbody tr", has_text="MPa").first.locator("td").nth(2).inner_text())


def test_from_opening_to_download(page, tmp_path):
    open_case(page, EXAMPLE)
    expect(page.locator("#verdict-word")).to_have_text("✓ PASS")
    expect(page.locator("#section img")).to_be_visible()
    slider = page.get_by_label("Thickness slider")
    slider.fill("9")
    expect(field(page, "panel.0.thickness")).to_have_value("9 mm")
    expect(page.locator("#verdict-word")).to_contain_text("✗ FAIL")
    slider.fill("16")
    field(page, "panel.0.longitudinals.profile").fill("HP 260x11")
    page.reload()
    expect(field(page, "panel.0.longitudinals.profile")).to_have_value("HP 260x11")
    expect(page.locator("#verdict-word")).to_contain_text("✓ PASS")
    result = hullslam.run(downloaded(page, "Download the case", tmp_path))
    assert result.case.panel[0].thickness == 0.016
    stress = result.checks.filter(criterion="von_mises")["value"][0] / 1e6
    assert first_value(page) == pytest.approx(stress, abs=0.06)
    assert "HP 260x11" in downloaded(page, "Report", tmp_path).read_text(encoding="utf-8")
    checks = pl.read_excel(downloaded(page, "Workbook", tmp_path), sheet_name="Checks")
    assert checks["Value"].max() == pytest.approx(stress)


def test_the_map_the_time_slider_and_a_points_history(page):
    open_case(page, case(load=pulse(0.02)))
    expect(page.locator("#history")).to_contain_text("Pressure: peak 100 kPa")
    picture = "map => map.toDataURL()"
    maximum = page.locator("#map").evaluate(picture)
    page.locator("#time").fill("10")
    expect(page.locator("#time-text")).to_have_text(re.compile(r"at [\d.]+ ms"))
    assert page.locator("#map").evaluate(picture) != maximum
    page.locator("#map").click()
    expect(page.locator("#point")).to_contain_text("At x =")
    x, y = map(float, re.findall(r"= ([\d.]+) m", before := page.locator("#point").inner_text()))
    peak = hullslam.run(case(load=pulse(0.02), probes=[(x, y)])).histories["w"].max()
    shown = float(re.search(r"Deflection: peak ([\d.]+) mm", page.locator("#history").inner_text())[1])
    assert shown == pytest.approx(1e3 * peak, rel=0.03)
    page.keyboard.press("ArrowUp")
    expect(page.locator("#point")).not_to_have_text(before)


def test_the_dent_is_shown(page):
    open_case(page, case(load={"kind": "static", "pressure": 4e5}))
    page.get_by_role("button", name="Add it").click()
    expect(page.locator("#dent img")).to_be_visible()


def test_a_mistake_stands_beside_its_field_and_no_verdict_is_left(page):
    open_case(page, case())
    field(page, "panel.0.thickness").fill("14")
    field(page, "load.0.pressure").fill("3 furlongs")
    expect(field(page, "load.0.pressure-mistake")).to_contain_text("not a unit of pressure")
    expect(field(page, "panel.0.thickness-mistake")).to_contain_text('write the unit, as in "14 mm"')
    expect(field(page, "panel.0.thickness")).to_have_attribute("aria-invalid", "true")
    expect(page.locator("#verdict-word")).to_have_text("No result")
    expect(page.locator("#response")).to_be_hidden()
    field(page, "panel.0.thickness").fill("9/16 in")
    field(page, "load.0.pressure").fill("50")
    expect(page.locator("#verdict")).to_contain_text("if you meant 50 kPa")
    expect(field(page, "panel.0.thickness-mistake")).to_be_empty()


def test_a_case_keeps_its_keys_and_its_text_stays_text(page, tmp_path):
    name = '<img src=x onerror="throw 1">'
    panel = PLATE | {
        "name": name,
        "edges": {"aft": 0.1},
        "wet": [[0, 1]],
        "frames": [{"at": [0.5], "profile": "FB 90x9"}],
    }
    keys = case(panel, pulse(along_x=[1, 0.1], panels=[name]), [(0.2, 0.2)], damping=0.02, title=name)
    open_case(page, keys)
    expect(page.locator("#verdict td").first).to_have_text(name)
    field(page, "panel.0.length").fill("1.7")
    text = downloaded(page, "Download the case", tmp_path).read_text(encoding="utf-8")
    assert tomllib.loads(text) == keys | {"panel": [panel | {"length": 1.7}]}
    assert page.locator("img[src=x]").count() == 0


def test_a_dropped_record_is_shown_and_its_columns_and_units_are_chosen(page):
    open_case(page, case(load=pulse()))
    dropped = page.evaluate_handle(
        "text => { const data = new DataTransfer(); data.items.add(new File([text], 'drop.csv')); return data; }",
        "time (ms),P1,P2\n0,0,0\n2,50,80\n9,0,0\n",
    )
    page.dispatch_event("body", "drop", {"dataTransfer": dropped})
    expect(page.locator("#record .mistake")).to_be_visible()
    with page.expect_response("**/api/inspect"):
        page.get_by_label("Pressure column").select_option("P2")
    expect(page.locator("#record .mistake")).to_contain_text("unit")
    page.locator("#record-pressure_unit").fill("kPa")
    page.keyboard.press("Enter")
    expect(page.locator("#record")).to_contain_text("peak 80 kPa")
    page.get_by_role("button", name="Use it as the slam").click()
    expect(page.locator("#history")).to_contain_text("Pressure: peak 80 kPa")


def test_sizing_the_optimiser_and_the_seaway(page):
    keys = case(optimise={"thickness": ["10 mm", "15 mm", "20 mm"]})
    open_case(page, keys)
    page.get_by_role("button", name="Size the plating").click()
    expect(page.locator("#study td").nth(1)).to_have_text(f"{1e3 * hullslam.size(keys)['thickness'][0]:g}")
    page.get_by_role("button", name="Find the lightest").click()
    expect(page.locator("#study")).to_contain_text("117.8")
    page.get_by_role("button", name="Assess the seaway").click()
    expect(page.locator("#study .mistake")).to_contain_text("seaway")
    ship = tomllib.loads((EXAMPLES / "ship.toml").read_text(encoding="utf-8"))
    open_case(page, ship | {"panel": ship["panel"][:1], "probe": [], "criterion": [{"kind": "von_mises"}]})
    expect(page.locator("#verdict")).to_contain_text("may not read 'ship-stations.csv'")
    page.locator("#upload").set_input_files(EXAMPLES / "ship-stations.csv")
    expect(page.locator("#verdict table")).to_be_visible()
    page.get_by_role("button", name="Assess the seaway").click()
    expect(page.locator("#study")).to_contain_text("Safe speeds")


def test_a_plugins_kind_appears_and_long_work_can_be_stopped_or_replaced(page):
    open_case(page, case(criterion=[{"kind": "von_mises"}]))
    field(page, "criterion.0.kind").select_option("patient")
    page.locator('[id="key-criterion.0"]').get_by_text("More keys").click()
    field(page, "criterion.0.seconds").fill("1 h")
    expect(page.locator("#progress")).to_be_visible()
    page.get_by_role("button", name="Stop").click()
    expect(page.locator("#verdict")).to_contain_text("the run was stopped")
    page.get_by_role("button", name="Run again").click()
    expect(page.locator("#verdict-word")).to_have_text("Running")
    field(page, "criterion.0.seconds").fill("0")
    expect(page.locator("#verdict-word")).to_have_text("✓ PASS")


@pytest.mark.parametrize("width", [1366, 768])
def test_it_fits_the_window_and_works_by_keyboard(page, width):
    page.set_viewport_size({"width": width, "height": 900})
    open_case(page, case(load=pulse(0.02)))
    assert page.evaluate(
        "[...document.querySelectorAll('html, form, main')].every(n => n.scrollWidth <= n.clientWidth)"
    )
    unnamed = "[...document.querySelectorAll('input, select')].filter(n => !n.labels.length && !n.ariaLabel).length"
    assert page.evaluate(unnamed) == 0
    before = first_value(page)
    field(page, "panel.0.thickness").focus()
    page.keyboard.press("Tab")
    with page.expect_response("**/api/run"):
        page.keyboard.press("ArrowRight")
    settled(page)
    assert first_value(page) < before
