"""Takes docs/images/page.png, the page of `hullslam serve` with its example, in Chromium."""

import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "tests" / "support"))

from serving import chromium, served  # noqa: E402

if __name__ == "__main__":
    with chromium() as browser, served() as address:
        page = browser.new_page(viewport={"width": 1280, "height": 760})
        page.goto(address)
        page.locator("#section img").wait_for()
        page.screenshot(path=ROOT / "docs" / "images" / "page.png")
