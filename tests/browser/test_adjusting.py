import json
import re

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser


def routes(app):
    plan = json.loads(app.download("JSON").read_text())
    return {route["vehicle"]: [leg["to"] for leg in route["legs"][:-1]] for route in plan["routes"]}


def press(app, key, told):
    app.page.locator(f".st-key-{key} button").first.click()
    expect(app.page.locator(".gh-last-change")).to_contain_text(told)
    app.settle()


def switch(app, name):
    choice = app.page.get_by_role("radio", name=name, exact=True)
    choice.click()
    expect(choice).to_be_checked()
    app.settle()


def test_move_a_stop_undo_lock_a_route_and_plan_again(app):
    page, planned, cost = app.page, routes(app), app.figure("Cost").inner_text()
    page.get_by_role("link", name="Adjust").click()
    expect(page.locator(".gh-last-change")).to_be_visible()
    app.settle()

    point = app.on_map("map.latLngToContainerPoint(drawing.stops[0].at)")
    page.locator(".st-key-map-card iframe").click(position=point)
    source = page.get_by_role("combobox", name="Vehicle")
    expect(source).to_be_visible()
    app.settle()
    own = source.input_value()
    app.choose("Vehicle", next(vehicle for vehicle in reversed(planned) if vehicle != own))
    expect(page.locator(".gh-preview")).to_contain_text(re.compile(r"Cost [+−].*Fuel.*Lateness"))
    app.settle()
    press(app, "move", f"from {own} to")
    expect(app.status).to_contain_text("Adjusted by hand")
    assert len(routes(app).get(own, [])) == len(planned[own]) - 1

    press(app, "undo", "Undone")
    expect(app.figure("Cost")).to_have_text(cost)
    assert routes(app) == planned

    # A route with a stop taken off is one that no search would keep by itself.
    press(app, "take-off", "Took")
    shortened = routes(app)[own]
    switch(app, "Route")
    press(app, "lock", f"Locked the route of {own}")
    press(app, "replan-rest", "Re-planned round the locks")
    app.wait_for("planned")
    after = routes(app)
    assert after[own] == shortened
    assert sum(map(len, after.values())) == sum(map(len, planned.values()))

    switch(app, "Compare with today")
    app.upload("today.csv", "vehicle,stop\nVan 1,nowhere\n", "today")
    expect(page.get_by_role("alert")).to_contain_text('"nowhere"')
    app.settle()
    rows = [f"{vehicle},{stop}" for vehicle, stops in after.items() for stop in sorted(stops)]
    app.upload("today.csv", "\n".join(["vehicle,stop", *rows]), "today")
    expect(page.locator(".gh-verdicts")).to_contain_text(re.compile(r"saves .* L less fuel .* kg less CO₂e"))
    assert app.on_map("drawing.stops.length", "today-card") == len(rows)


def test_pins_that_leave_no_plan_can_be_removed_where_the_search_failed(app):
    rows = "A,depot,50,4,,\nB,,50.1,4,3000,Truck 1\nC,,50,4.1,3000,Truck 1\n"
    app.upload("pins.csv", f"id,type,lat,lon,delivery_kg,pinned_to\n{rows}")
    app.wait_for("unplanned")
    app.button("Plan").click()
    app.button("Remove all pins and plan").click()
    app.wait_for("planned")
    assert sorted(routes(app).values()) == [["B"], ["C"]]
