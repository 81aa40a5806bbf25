"""Times the dashboard in a real browser. It needs Chromium."""

import re
import statistics
import time

from playwright.sync_api import sync_playwright

from tests.browser import chromium
from tests.browser.driver import FIRST_PLAN_MS, Dashboard, serve

# Each move changes the cost by enough to show in every place that is watched.
MOVES = (
    ("Wind speed", "End"),
    ("Wind direction", "Home"),
    ("Temperature", "Home"),
    ("Asphalt type", "End"),
    ("Temperature", "End"),
    ("Wind direction", "PageUp"),
    ("Asphalt type", "Home"),
    ("Wind speed", "Home"),
) * 3

# Leaves `window.redrawn`: the seconds from the next key press to the frame after the last part has changed.
_WATCH = """() => {
  const texts = part => [...document.querySelectorAll(part)].map(node => node.textContent).join();
  const parts = () => [
    texts(".gh-headline"),
    texts(".st-key-cost-chart .textpoint"),
    texts(".st-key-fuel-chart .textpoint"),
    texts(".st-key-sensitivity-chart text"),
    texts(".gh-table"),
    document.querySelector(".st-key-map-card iframe").contentWindow.drawing,
  ];
  const before = parts();
  window.redrawn = null;
  addEventListener("keydown", press => {
    const check = () => parts().every((part, at) => part !== before[at])
      ? requestAnimationFrame(() => { window.redrawn = (performance.now() - press.timeStamp) / 1000; })
      : requestAnimationFrame(check);
    check();
  }, {once: true, capture: true});
}"""


def measure() -> dict[str, float]:
    """Seconds from launch to the first plan on screen, and from a slider to the redrawn page at 100 stops."""
    path = chromium.find()
    if path is None:
        raise RuntimeError(chromium.advice())
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path)
        with serve() as url:  # untimed, to put the kernels on disk
            app = Dashboard(browser, url)
            app.wait_for("planned")
            app.page.close()

        launched = time.perf_counter()
        with serve() as url:
            app = Dashboard(browser, url)
            app.page.wait_for_selector(".st-key-fuel-chart .textpoint", timeout=FIRST_PLAN_MS)
            app.on_map("drawing.legs.length > 0")
            first_plan_s = time.perf_counter() - launched

            app.wait_for("planned")
            app.choose("Day to plan", re.compile(r"\b100 stops"))
            app.on_map("drawing.stops.length == 100 && drawing.legs.length > 0")
            app.wait_for("planned")
            times = [_redraw_s(app, slider, key) for slider, key in MOVES]
    return {
        "first_plan_s": first_plan_s,
        "redraw_median_s": statistics.median(times),
        "redraw_worst_s": max(times),
    }


def _redraw_s(app: Dashboard, slider: str, key: str) -> float:
    app.settle()
    app.page.wait_for_timeout(500)  # as a person would, look before the next move
    app.page.evaluate(_WATCH)
    app.slider(slider).press(key)
    return float(app.page.wait_for_function("window.redrawn", polling=100).json_value())
