"""How soon the page shows a change to a panel of four fields."""

import statistics

import hullslam
from hullslam._web.case_text import EXAMPLE
from serving import chromium, served

# It moves the slider, and waits until the browser has painted the new verdict and map.
CHANGE = """value => new Promise(done => {
    const slider = document.querySelector('[aria-label="Thickness slider"]');
    const results = document.getElementById('results');
    const start = performance.now(), watch = new MutationObserver(() => {
        if (results.classList.contains('outdated')) return;
        watch.disconnect();
        requestAnimationFrame(() => setTimeout(() => done(performance.now() - start)));
    });
    slider.value = value;
    slider.dispatchEvent(new Event('input'));
    watch.observe(results, { attributes: true });
})"""


def test_a_change_on_the_page(benchmark, figure):
    with chromium() as browser, served() as address:
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.goto(address)
        page.locator("#section img").wait_for()
        shown = [page.evaluate(CHANGE, 12 + k / 2) for k in range(20)]
    benchmark.pedantic(hullslam.run, [EXAMPLE], rounds=10)
    figure("times a run", statistics.median(shown) / (1e3 * benchmark.stats["median"]))
    figure("ms, the median", statistics.median(shown))
    assert figure("ms, the longest", max(shown)) < 300
