import csv
import io
import json
import re

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser

HEADER = "name,type,lat,lon,delivery_kg,window_start,window_end\n"
DEPOT = "Yard,depot,50.85,4.35,,06:00,20:00\n"
CUSTOMERS = """Leuven,,50.88,4.70,1500,08:00,12:00
Mechelen,,51.03,4.48,1500,09:00,15:00
Aalst,,50.94,4.04,1500,08:00,16:00
Halle,,50.73,4.23,1500,,
"""
STOPS = HEADER + DEPOT + CUSTOMERS
HOSTILE = r"<b>{{ 7*7 }} ${x} *a* $1$ `c` \n :smile: [a](b) http://x.example %{y}"


def upload_and_plan(app, content, name="orders.csv"):
    app.upload(name, content)
    app.wait_for("unplanned")
    app.button("Plan").click()
    app.wait_for("planned")


def fill(app, label, text, row=0):
    field = app.page.get_by_test_id("stPopoverBody").get_by_label(label, exact=True).nth(row)
    field.fill(text)
    field.press("Enter")


def test_the_first_screen_holds_the_plan_and_its_controls(app):
    expect(app.page.locator(".gh-finding")).to_contain_text("the shortest-distance plan")
    expect(app.page.locator(".gh-figure", has_text="Baseline")).to_have_count(6)
    for part in (".gh-headline", ".st-key-map-card", ".st-key-cost-chart", ".st-key-fuel-chart"):
        expect(app.page.locator(part)).to_be_in_viewport(ratio=1)
    words = app.page.locator(".stHtml, .stSlider, .stPlotlyChart").all_inner_texts()
    assert "_" not in "".join(words), "no raw identifiers"

    app.page.set_viewport_size({"width": 1280, "height": 720})
    for control in (app.button("Plan"), app.page.locator(".st-key-map-card")):
        expect(control).to_be_in_viewport(ratio=1)


def test_upload_move_each_slider_and_plan(app):
    app.upload("orders.csv", STOPS)
    app.wait_for("unplanned")
    app.on_map("drawing.stops.length == 4 && drawing.legs.length == 0")
    expect(app.figure("Cost")).to_have_text("–")

    app.button("Plan").click()
    app.wait_for("planned")
    expect(app.figure("Vehicles")).to_have_text("2")
    app.on_map("drawing.legs.length == 6")
    blue_pixels = """[...new Uint32Array(
        document.querySelector("canvas").getContext("2d").getImageData(0, 0, 1000, 1000).data.buffer
    )].filter(pixel => pixel == 0xFFB27200).length"""
    app.on_map(f"{blue_pixels} > 300")

    for slider, key in (
        ("Wind speed", "End"),
        ("Wind direction", "Home"),
        ("Temperature", "Home"),
        ("Asphalt type", "End"),
    ):
        before = app.figure("Fuel").inner_text()
        app.slider(slider).press(key)
        expect(app.figure("Fuel")).not_to_have_text(before)
        app.wait_for("stale")
        marks = app.page.locator(".st-key-sensitivity-chart .textpoint")
        expect(marks).to_have_text([app.figure("Cost").inner_text()] * 4)
    expect(app.status).to_contain_text("average asphalt (now cobbles)")
    expect(app.map.locator(".gh-wind")).to_contain_text("25 m/s from N")

    app.button("Re-plan").click()
    app.wait_for("planned")
    expect(app.status).to_contain_text("25 m/s from N, −20 °C, cobbles")
    saved = json.loads(app.download("JSON").read_text(encoding="utf-8"))
    expect(app.figure("Cost")).to_have_text(f"€{saved['total_cost']:,.0f}")


def test_a_search_survives_a_slider_and_stop_keeps_its_plan(app):
    app.choose("Day to plan", re.compile("100 stops"))
    app.on_map("drawing.stops.length == 100 && drawing.legs.length > 100")
    app.wait_for("planned")
    app.page.get_by_role("radio", name="Thorough").click()
    app.button("Plan").click()
    expect(app.page.locator(".gh-curve")).to_be_visible()

    before = app.figure("Cost").inner_text()
    app.slider("Wind speed").press("End")
    expect(app.figure("Cost")).not_to_have_text(before)
    expect(app.status).to_contain_text("Best so far")

    app.button("Stop").click()
    app.wait_for("stale")
    expect(app.status).to_contain_text("(now 25 m/s)")
    expect(app.page.locator(".gh-finding")).to_contain_text("speeds and timing")
    app.button("Reset conditions").click()
    expect(app.status).to_contain_text("Stopped after")


def test_a_bad_upload_keeps_the_plan_and_a_missing_depot_is_asked_for(app):
    cost = app.figure("Cost").inner_text()
    app.upload("scan.csv", "%PDF-1.7")
    expect(app.page.locator(".gh-error")).to_contain_text("scan.csv: This is neither text nor a spreadsheet")
    expect(app.figure("Cost")).to_have_text(cost)

    app.upload("broken.csv", STOPS.replace("50.85", "north"))
    expect(app.page.locator(".gh-warning")).to_contain_text(re.compile(r"broken\.csv.*row 2.*lat"))
    expect(app.button("Accept and plan")).to_be_disabled()
    app.button("Cancel").click()
    expect(app.figure("Cost")).to_have_text(cost)
    app.on_map("drawing.legs.length > 25")

    app.upload("huge.csv", b"a" * 21_500_000)
    expect(app.page.get_by_text("20.0MB or smaller")).to_have_css("position", "static")

    app.upload("customers.csv", HEADER + CUSTOMERS)
    expect(app.page.locator(".gh-warning")).to_contain_text("Where is the depot?")
    field = app.page.get_by_label("or its latitude")
    field.fill("50.8, 4.3")
    field.press("Enter")
    app.on_map("drawing.depots[0]?.at.join() == '50.8,4.3'", "review-map")
    expect(app.button("Accept and plan")).to_be_enabled()


def test_settings_reprice_at_once_and_broken_rules_show(app):
    upload_and_plan(app, STOPS)
    cost = app.figure("Cost").inner_text()
    app.button("Prices").click()
    fill(app, "Wage, an hour", "-1")
    expect(app.page.locator(".gh-error").first).to_contain_text("The wage must be")
    expect(app.figure("Cost")).to_have_text(cost)
    fill(app, "Wage, an hour", "40")
    expect(app.status).to_contain_text("another wage")
    expect(app.figure("Cost")).not_to_have_text(cost)

    app.button("Fleet").click()
    fill(app, "Payload, kg", "2000")
    expect(app.page.locator(".gh-error")).to_contain_text("These routes now break")
    expect(app.page.locator(".gh-figure", has_text="Baseline")).to_have_count(0)
    app.button("Re-plan").click()
    app.wait_for("planned")
    expect(app.figure("Vehicles")).to_have_text("4")
    expect(app.page.locator(".gh-error")).to_have_count(0)


def test_users_text_appears_as_it_was_written(app):
    def table(*rows):
        text = io.StringIO()
        csv.writer(text).writerows(rows)
        return text.getvalue()

    currency, file = "<i>$*a*$", "<b>{{ 7*7 }} ${x} *a* :smile:.csv"
    short = "<b>{{ 7*7 }} ${x} *a*"
    app.button("More files").click()
    app.upload("fleet.csv", table(["name", "preset"], [short, "truck_7.5t"]), "fleet")
    expect(app.button("More files")).to_contain_text("(1)")
    app.upload("settings.toml", f'format = 1\n[prices]\ncurrency = "{currency}"\n', "settings")
    expect(app.button("More files")).to_contain_text("(2)")
    app.page.keyboard.press("Escape")
    rows = ([HOSTILE, "", 50.95, 4.5, 100, "", ""], [HOSTILE, "", 50.7, 4.2, 9_000, "", ""])
    upload_and_plan(app, HEADER + DEPOT + table(*rows), file)

    page = app.page
    expect(page.locator("h1")).to_have_text(file)
    expect(page.locator(".gh-warning")).to_contain_text(f"{HOSTILE}: Needs 9,000 kg")
    expect(page.get_by_role("cell", name=HOSTILE, exact=True)).to_be_visible()
    expect(page.get_by_role("cell", name=f"{short} 1", exact=True)).to_be_visible()
    for part in (".gh-headline", ".gh-topics", ".st-key-cost-chart", ".st-key-sensitivity-chart"):
        expect(page.locator(part)).to_contain_text(currency)

    point = app.on_map("drawing.legs.length == 2 && map.latLngToContainerPoint(drawing.stops[0].at)")
    app.map.locator("#map_div").hover(position=point)
    expect(app.map.locator(".leaflet-tooltip")).to_contain_text(f"{HOSTILE}{short} 1, stop 1")

    app.choose("Route in focus", f"{short} 1")
    expect(page.locator(".st-key-map-card .gh-key")).to_have_text(f"DDepot×Not served{short} 1")

    page.get_by_role("tab", name="Timeline").click()
    expect(page.locator(".st-key-fleet-timeline")).to_contain_text(f"{short} 1")
    expect(page.locator(".st-key-route-timeline")).to_contain_text(f"1. {short} $1$ `c`")
    page.get_by_role("tab", name="Times and speeds").click()
    expect(page.get_by_role("cell", name=HOSTILE, exact=True)).to_have_count(2)


def test_a_benchmark_file_is_planned_without_a_map(public_data, app):
    upload_and_plan(app, next((public_data / "prplib").rglob("UK10_01*")).read_bytes(), "UK10_01.txt")
    expect(app.figure("Stops on time")).to_have_text("10")
    expect(app.page.locator(".st-key-map-card")).to_contain_text("there is no map")
    expect(app.page.locator(".st-key-sensitivity-chart .textpoint")).to_have_count(4)
