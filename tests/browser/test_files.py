import io
import re

import pytest
from playwright.sync_api import expect
from python_calamine import CalamineWorkbook

from tests.browser.driver import Dashboard
from tests.browser.test_planning import HOSTILE
from tests.dashboard.test_intake import CLEAN, ONE_WAY

pytestmark = pytest.mark.browser

MESSY = f"""Tournée du lundi;;;;;

Commande;Client;Breitengrad;Längengrad;{HOSTILE};Créneau
007;Café Léon;50,88;4,70;1,5;08:00-12:00
008;Mechelen;nord;4,48;0,5;09:00-15:00
009;Aalst;50,94;4,04;0,25;08:00-16:00
""".encode("cp1252")


def test_a_messy_file_goes_through_review_to_the_workbook(app):
    page = app.page
    app.upload("lundi.csv", MESSY)
    expect(page.locator(".gh-warning")).to_contain_text("Where is the depot?")
    expect(page.locator(".gh-column b").nth(4)).to_have_text(HOSTILE)
    expect(page.get_by_role("row", name="Row 5")).to_contain_text("Cannot be used")
    app.on_map("drawing.stops.length == 2 && !drawing.depots.length", "review-map")
    app.settle()

    app.choose_by_typing("Read column E as", "Delivery weight")
    expect(page.locator(".gh-title")).to_contain_text("2 kg")
    app.settle()
    app.choose("Unit of column E", "tonnes")
    expect(page.locator(".gh-title")).to_contain_text("1,750 kg")
    app.settle()

    cells = page.locator(".st-key-review-cells .dvn-scroller")
    cells.click(position={"x": 15, "y": 50})
    expect(page.get_by_test_id("glide-cell-0-0")).to_have_attribute("aria-selected", "true")
    for column in (1, 2, 3):
        page.keyboard.press("ArrowRight")
        expect(page.get_by_test_id(f"glide-cell-{column}-0")).to_have_attribute("aria-selected", "true")
    page.keyboard.press("Enter")
    field = page.locator("#portal textarea, .gdg-input")
    field.fill("51,03")
    field.press("Enter")
    expect(page.locator(".st-key-review-problems .gh-table")).to_have_count(0)

    point = app.on_map("drawing.stops.length == 3 && map.latLngToContainerPoint([50.95, 4.35])", "review-map")
    page.frame_locator(".st-key-review-map iframe").locator("#map_div").click(position=point)
    assert app.on_map("drawing.depots[0]?.at", "review-map") == pytest.approx([50.95, 4.35], abs=0.01)

    app.button("Accept and plan").click()
    app.wait_for("planned")
    expect(page.locator("h1")).to_have_text("lundi.csv")
    expect(page.locator(".gh-notice")).to_have_count(0)
    book = CalamineWorkbook.from_filelike(io.BytesIO(app.download("Workbook").read_bytes()))
    rows = book.get_sheet_by_name("Stops").to_python()
    for order in ({"007", "Café Léon", 1_500}, {"008", 51.03, 500}, {"009", 250}):
        assert any(order <= set(row) for row in rows)

    page.get_by_role("link", name="What if").click()
    expect(page.locator("h1")).to_have_text("What if")
    app.button("Review").click()
    expect(page.locator(".gh-title")).to_contain_text("3 stops · 2,250 kg")
    app.button("Accept and plan").click()
    expect(page.locator(".gh-title")).to_have_text("What iflundi.csv")


def test_a_saved_day_reopens_with_the_same_figures_and_no_search(app, browser, url):
    before = app.figure("Cost").inner_text()
    app.slider("Wind speed").press("End")
    expect(app.figure("Cost")).not_to_have_text(before)
    app.wait_for("stale")
    parts = (".gh-headline", ".gh-finding", ".gh-status", ".gh-title")
    shown = [app.page.locator(part).text_content() for part in parts]
    saved = app.download("Save").read_bytes()

    other = Dashboard(browser, url)
    other.upload("monday.greenhaul", saved)
    expect(other.page.locator(".gh-heading", has_text="Assumptions")).to_contain_text("monday.greenhaul")
    assert [other.page.locator(part).text_content() for part in parts] == shown
    other.page.close()


def test_stops_are_planned_on_a_street_map_and_a_bad_one_leaves_the_plan(app):
    app.plan_on_streets(CLEAN.encode(), ONE_WAY.encode())
    expect(app.figure("Distance")).to_have_text("3 km")
    app.on_map("drawing.streets && drawing.legs.some(leg => leg.path.length > 2)")

    app.add_file("photo.osm.pbf", b"\xff\xd8 no map", "roads")
    expect(app.page.locator(".gh-error")).to_contain_text("photo.osm.pbf")
    expect(app.figure("Distance")).to_have_text("3 km")

    app.button("More files").click()
    app.page.get_by_role("button", name=re.compile(r"(Remove|Delete) photo")).click()
    app.wait_for("stale")
    expect(app.status).to_contain_text("planned for legs on a street map")
    expect(app.figure("Distance")).to_have_text("2 km")


def test_two_depots_are_reviewed_and_planned(app):
    page = app.page
    rows = "H,depot,53.74,-0.33\nL,depot,53.8,-1.55\nA,,53.84,-0.43\nB,,53.99,-1.54\nC,,53.7,-0.9,crane"
    app.upload("two.csv", f"id,type,lat,lon,skills\n{rows}")
    expect(page.locator(".gh-verdicts li")).to_contain_text('No vehicle has the skill "crane"')
    app.on_map("drawing.depots.length == 2", "review-map")
    app.choose("Another depot", re.compile(r"^Row 6"))
    expect(page.locator(".gh-title")).to_contain_text("2 stops · 3 depots")
    app.settle()
    app.button("Accept and plan").click()
    app.wait_for("planned")
    app.on_map("drawing.depots.length == 3 && drawing.stops.length == 2")
