"""Times the dashboard in a real browser. It needs Chromium."""

import re
import statistics
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from playwright.sync_api import Browser, sync_playwright

from benchmarks.report import Figure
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
# These show even in a town, where fuel is a small part of the cost.
LARGE_MOVES = (
    ("Wind speed", "End"),
    ("Temperature", "Home"),
    ("Wind speed", "Home"),
    ("Temperature", "End"),
) * 4

PLAN_PARTS = (
    ".gh-headline",
    ".st-key-cost-chart .textpoint",
    ".st-key-fuel-chart .textpoint",
    ".st-key-sensitivity-chart text",
    ".gh-table",
    "map",
)

# Leaves `window.redrawn`: the seconds from the next key press to the frame after the last part has changed.
_WATCH = """selectors => {
  const parts = () => selectors.map(part => part == "map"
    ? document.querySelector(".st-key-map-card iframe").contentWindow.drawing
    : [...document.querySelectorAll(part)].map(node => node.textContent).join());
  const before = parts();
  window.redrawn = null;
  addEventListener("keydown", press => {
    const check = () => parts().every((part, at) => part !== before[at])
      ? requestAnimationFrame(() => { window.redrawn = (performance.now() - press.timeStamp) / 1000; })
      : requestAnimationFrame(check);
    check();
  }, {once: true, capture: true});
}"""


@contextmanager
def chromium_browser() -> Iterator[Browser]:
    path = chromium.find()
    if path is None:
        raise RuntimeError(chromium.advice())
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


def open_100_stops(app: Dashboard) -> None:
    app.wait_for("planned")
    app.choose("Day to plan", re.compile(r"\b100 stops"))
    app.on_map("drawing.stops.length == 100 && drawing.legs.length > 0")
    app.wait_for("planned")


def redraw_s(app: Dashboard, slider: str, key: str, parts: Sequence[str]) -> float:
    """From a key press on a slider until each of the parts shows something else."""
    app.settle()
    app.page.wait_for_timeout(500)  # as a person would, look before the next move
    app.page.evaluate(_WATCH, list(parts))
    app.slider(slider).press(key)
    return float(app.page.wait_for_function("window.redrawn", polling=100).json_value())


def median_of(what: str, times_s: Sequence[float], at_most: float | None) -> Figure:
    detail = f"worst {max(times_s):.2f}, of {len(times_s)} moves"
    return Figure(f"{what}: median", statistics.median(times_s), "s", at_most, detail)


def dashboard(_: range) -> Iterator[Figure]:
    """From launch to the first plan on screen, and from a slider to the redrawn page at 100 stops."""
    with chromium_browser() as browser:
        with serve() as url:  # untimed, to put the kernels on disk
            app = Dashboard(browser, url)
            app.wait_for("planned")
            app.page.close()

        launched = time.perf_counter()
        with serve() as url:
            app = Dashboard(browser, url)
            app.page.wait_for_selector(".st-key-fuel-chart .textpoint", timeout=FIRST_PLAN_MS)
            app.on_map("drawing.legs.length > 0")
            yield Figure(
                "Dashboard, later start to the first plan on screen", time.perf_counter() - launched, "s", 15
            )
            open_100_stops(app)
            times_s = [redraw_s(app, slider, key, PLAN_PARTS) for slider, key in MOVES]
    yield median_of("Dashboard, slider to redrawn page at 100 stops", times_s, 0.7)
