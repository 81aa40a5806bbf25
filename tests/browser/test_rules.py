import pytest
from playwright.sync_api import expect

from tests.browser.test_planning import fill

pytestmark = pytest.mark.browser


def test_a_bad_rule_is_named_and_a_new_depot_takes_over_routes(app):
    page, panel = app.page, app.page.get_by_test_id("stPopoverBody")
    for control in (page.locator(".st-key-pages"), app.button("Rules"), app.button("Search settings")):
        expect(control).to_be_in_viewport(ratio=1)
    cost = app.figure("Cost").inner_text()

    app.button("Rules").click()
    fill(app, "Break after driving, hours", "0.2")
    expect(panel).to_contain_text("“Break after driving, hours” must be from 1 to 24, not 0.2.")
    expect(panel.get_by_label("Break after driving, hours")).to_have_value("4.5")
    expect(app.figure("Cost")).to_have_text(cost)
    page.keyboard.press("Escape")
    expect(panel).to_have_count(0)

    app.button("Depots").click()
    panel.get_by_label("New depot’s name").fill("Thirsk yard")
    fill(app, "New depot’s position", "54.23, -1.34")
    expect(panel).to_contain_text("No vehicle is based at Thirsk yard.")
    page.keyboard.press("Escape")
    expect(panel).to_have_count(0)

    app.button("Fleet").click()
    page.get_by_role("tab", name="Depot, hours and breaks").click()
    app.choose("Home depot", "Thirsk yard")
    expect(app.figure("Cost")).not_to_have_text(cost)
    page.keyboard.press("Escape")
    app.button("Re-plan").click()
    app.wait_for("planned")
    app.on_map("drawing.depots[1]?.name === 'Thirsk yard'")
