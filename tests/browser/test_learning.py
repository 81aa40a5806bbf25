import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser

ORDERS = "customer,date,kg\n" + "".join(
    f"C0{stop},2026-02-{date:02},{200 + 37 * (stop * date % 7)}\n"
    for stop in range(1, 7)
    for date in range(1, 29)
)


def test_learned_orders_bring_their_risks_and_taking_them_out_ends_those(app):
    page, cost = app.page, app.figure("Cost").inner_text()
    expect(page.locator("#risk")).to_have_count(0)

    page.get_by_role("link", name="Learn").click()
    app.upload("orders.csv", ORDERS, "history")
    app.button("Train").click()
    expect(page.locator(".st-key-model-test")).to_contain_text("is used")
    expect(page.locator(".st-key-learned-chart")).to_be_visible()
    app.button("Use in the plan").click()
    app.wait_for("stale")

    page.get_by_role("link", name="The plan").click()
    expect(app.figure("Bad day")).to_be_visible()
    expect(page.locator(".st-key-gain")).to_contain_text("Days with a return trip")
    app.button("Plan for varying orders").click()
    expect(page.locator("[data-verdict]")).to_be_visible()
    expect(app.figure("Cost")).not_to_have_text(cost)

    page.get_by_role("link", name="Learn").click()
    app.button("Take it out").click()
    expect(app.button("Use in the plan")).to_be_visible()
    page.get_by_role("link", name="The plan").click()
    expect(app.figure("Cost")).to_be_visible()
    expect(page.locator("#risk")).to_have_count(0)
    expect(page.get_by_text("Learned figures in use")).to_have_count(0)
