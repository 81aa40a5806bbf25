"""Takes the manual's pictures from the real dashboard: `python -m tests.browser.pictures [TOUR ...]`.

Searches run against the clock, so the figures in a new picture can differ a little from the last one's.
The manual quotes those figures, so compare its text with each picture that you take again.
"""

import io
import os
import re
import sys
from pathlib import Path

from PIL import Image
from playwright.sync_api import expect, sync_playwright

from tests.browser import chromium
from tests.browser.driver import FIRST_PLAN_MS, Dashboard, serve

FOLDER = Path(__file__).parents[2] / "docs" / "manual" / "pictures"
WIDTH_PX = 1440
HEIGHT_PX = 900
MARGIN_PX = 8
COLOURS = 128
DRAWING_MS = 2_500  # Charts and maps are drawn in the browser after the server's run has ended.

ORDERS = """Order no,Customer,Latitude,Longitude,Weight (t),Time window
D,Wakefield depot,53.683,-1.498,,06:00-18:00
101,York,53.958,-1.083,0.9,08:00-12:00
102,Harrogate,53.991,-1.537,1.4,09:00-11:00
103,Doncaster,53.523,-1.134,0.65,
104,Selby,53.784,,0.5,10:00-16:00
105,Barnsley,53.553,-1.483,1.1,before 2pm
"""


def take(app: Dashboard, name: str, *selectors: str, margin_px: int = MARGIN_PX) -> None:
    """Save the smallest rectangle that holds the first match of each selector, or else the whole window."""
    app.page.mouse.move(WIDTH_PX - 1, 0)  # Nothing there changes under the pointer.
    app.settle()
    app.page.wait_for_timeout(DRAWING_MS)
    picture = Image.open(io.BytesIO(app.page.screenshot())).convert("RGB")
    if selectors:
        boxes = [app.page.locator(selector).first.bounding_box() for selector in selectors]
        left = max(0, min(box["x"] for box in boxes) - margin_px)
        top = max(0, min(box["y"] for box in boxes) - margin_px)
        right = min(picture.width, max(box["x"] + box["width"] for box in boxes) + margin_px)
        bottom = min(picture.height, max(box["y"] + box["height"] for box in boxes) + margin_px)
        picture = picture.crop((left, top, right, bottom))
    picture = picture.quantize(COLOURS, Image.Quantize.MAXCOVERAGE, kmeans=2, dither=Image.Dither.NONE)
    picture.save(FOLDER / f"{name}.png", optimize=True)


def take_panel(app: Dashboard, name: str) -> None:
    """The cut runs inside the open panel's edge, so that the page behind does not show at its corners."""
    take(app, name, '[data-testid="stPopoverBody"]', margin_px=-MARGIN_PX)
    app.page.keyboard.press("Escape")
    expect(app.page.get_by_test_id("stPopoverBody")).to_have_count(0)


def scroll_to(app: Dashboard, selector: str) -> None:
    app.page.locator(selector).first.evaluate("element => element.scrollIntoView({block: 'center'})")


def first_plan(app: Dashboard) -> None:
    take(app, "first-plan")
    app.button("More files").click()
    take_panel(app, "more-files")
    app.button("Download or save").click()
    take_panel(app, "downloads")
    app.page.get_by_role("tab", name="Timeline").click()
    expect(app.page.locator(".st-key-fleet-timeline")).to_be_visible()
    scroll_to(app, ".st-key-route-tabs")
    take(app, "timeline", ".st-key-route-tabs")


def review(app: Dashboard) -> None:
    app.upload("orders.csv", ORDERS)
    expect(app.button("Accept and plan")).to_be_enabled()
    take(app, "review", ".st-key-review", ".st-key-review-problems")


def fleet(app: Dashboard) -> None:
    app.button("Fleet").click()
    take_panel(app, "fleet")
    app.button("Rules").click()
    take_panel(app, "rules")


def weather(app: Dashboard) -> None:
    scroll_to(app, ".st-key-sensitivity-chart")
    take(app, "weather", ".st-key-sensitivity-chart")
    app.open_view("Scenarios")
    for scenario in ("Winter gale", "Heat wave"):
        app.button(scenario).click()
        expect(app.page.locator(".st-key-pinned")).to_contain_text(scenario)
        app.settle()
    app.wait_for("compared")
    take(app, "scenarios", ".gh-title", ".st-key-pinning", ".gh-table")


def adjust(app: Dashboard) -> None:
    app.page.get_by_role("link", name="Adjust").click()
    expect(app.page.locator(".gh-last-change")).to_be_visible()
    app.settle()
    app.choose("Stop", re.compile("^Barnsley"))
    expect(app.page.get_by_role("combobox", name="Vehicle")).to_be_visible()
    app.settle()
    app.choose("Vehicle", re.compile("^Van 1"))
    expect(app.page.locator(".gh-preview")).to_contain_text("Lateness")
    take(app, "adjust", ".gh-title", ".st-key-map-card", ".st-key-tool-card")


def uncertain_orders(app: Dashboard) -> None:
    app.button("Rules").click()
    spread = app.page.get_by_label("Spread of demand, %", exact=True)
    spread.fill("25")
    spread.press("Enter")
    app.wait_for("stale")
    app.page.keyboard.press("Escape")
    app.button("Re-plan").click()
    expect(app.page.locator("[data-verdict]")).to_be_visible()
    scroll_to(app, ".st-key-risk")
    take(app, "uncertain-orders", ".st-key-risk")


def learn(app: Dashboard) -> None:
    app.choose("Day to plan", re.compile("Rhineland"))
    expect(app.page.locator("h1")).to_contain_text("Rhineland")
    app.wait_for("planned")
    app.page.get_by_role("link", name="Learn").click()
    app.button("Past orders").click()
    expect(app.button("Use in the plan")).to_be_visible()
    scroll_to(app, ".st-key-model-use")
    take(app, "learn", ".st-key-model-bar", ".st-key-model-test", ".st-key-model-use")


TOURS = {
    tour.__name__: tour for tour in (first_plan, review, fleet, weather, adjust, uncertain_orders, learn)
}


def main(names: list[str]) -> None:
    """Each tour is a new visitor, who starts on the planned first sample. The map has no tiles."""
    if unknown := [name for name in names if name not in TOURS]:
        sys.exit(f"Unknown tour {unknown[0]}. The tours are {', '.join(TOURS)}.")
    program = chromium.find() or sys.exit(chromium.advice())
    os.environ["GREENHAUL_TILES"] = ""
    expect.set_options(timeout=FIRST_PLAN_MS)
    with serve() as url, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program)
        for name in names or TOURS:
            app = Dashboard(browser, url, WIDTH_PX, HEIGHT_PX)
            app.wait_for("planned")
            TOURS[name](app)
            app.page.close()


if __name__ == "__main__":
    main(sys.argv[1:])
