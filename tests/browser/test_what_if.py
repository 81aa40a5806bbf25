import re

import pytest
from playwright.sync_api import expect

from tests.browser.driver import Dashboard
from tests.browser.test_planning import DEPOT, HEADER, STOPS, upload_and_plan

pytestmark = pytest.mark.browser

NAME = "<b>{{ 7*7 }} ${x} *a* :smile:"


def test_pin_two_scenarios_compare_them_and_download_the_report(app, browser, tmp_path):
    app.open_view("Sensitivity")
    for chart in ("tornado", "polar", "heat-map", "waterfall"):
        expect(app.page.locator(f".st-key-{chart}")).to_be_in_viewport(ratio=1)
    app.slider("Wind speed").press("End")
    expect(app.page.get_by_role("heading", name="From the base to the present settings")).to_be_visible()

    app.open_view("Scenarios")
    app.pin(NAME)
    app.button("Heat wave").click()
    rows = app.page.locator(".gh-table").first.locator("tbody tr")
    expect(rows).to_have_count(2)
    app.wait_for("compared")
    expect(rows.first.locator("b")).to_have_text(NAME)
    expect(rows.last).to_contain_text("No real gain: keep the routes")
    costs = [re.search(r"£[\d,.]+", cell)[0] for cell in rows.first.locator("td").all_inner_texts()[1:4]]
    kept, retuned, replanned = (float(cost[1:].replace(",", "")) for cost in costs)
    assert kept > retuned >= replanned

    with app.page.expect_download() as download:
        app.page.get_by_role("button", name="Report").click()
    download.value.save_as(tmp_path / "report.html")
    page, faults, requests = browser.new_context(offline=True).new_page(), [], []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("request", lambda request: requests.append(request.url))
    page.goto((tmp_path / "report.html").as_uri())
    expect(page.locator("[data-chart] .main-svg").first).to_be_visible()
    expect(page.locator("[data-map] canvas").first).to_be_visible()
    expect(page.locator("[data-chart] .ytick text", has_text="<b>{{ 7*7 }}").first).to_be_visible()
    for cost in costs:
        expect(page.locator(".gh-table").first).to_contain_text(cost)
    assert (faults, [url for url in requests if url.startswith("http")]) == ([], [])
    page.context.close()

    app.open_view("Cost against")
    app.page.locator('[class*="st-key-trade-off-"] .point').first.click(force=True)
    expect(app.page.get_by_text("carbon price of £0 a tonne")).to_be_visible()

    app.open_view("Uncertain forecast")
    likelihood = app.page.get_by_label("Likelihood", exact=True).first
    likelihood.fill("40")
    likelihood.press("Enter")
    expect(app.page.locator(".gh-warning")).to_contain_text("add up to 40 %")
    app.button("Make them equally likely").click()
    expect(app.page.locator(".gh-lead", has_text="on average")).to_be_visible()

    app.upload("orders.csv", STOPS)
    expect(app.page.locator(".gh-warning")).to_contain_text("The pinned results are stale")
    expect(app.page.locator(".gh-table")).to_have_count(0)


def test_two_visitors_planning_at_once_see_only_their_own_data(app, browser, url):
    other = Dashboard(browser, url)
    other.wait_for("planned")
    visitors = {"Alder": app, "Birch": other}
    for nth, (name, visitor) in enumerate(visitors.items(), 1):
        stops = "".join(f"{name} {at},,50.{70 + 9 * at},4.{nth}0,900,,\n" for at in range(nth + 1))
        upload_and_plan(visitor, HEADER + DEPOT + stops, f"{name}.csv")
        visitor.open_view("Scenarios")
        visitor.slider("Temperature").press("Home" if nth == 1 else "End")
    for name, visitor in visitors.items():
        visitor.pin(f"{name} frost")
    for visitor in visitors.values():
        visitor.button("Plan").click()
    for nth, ((name, visitor), stranger) in enumerate(
        zip(visitors.items(), ("Birch", "Alder"), strict=True), 2
    ):
        visitor.wait_for("compared")
        page = visitor.page.locator("body")
        expect(page).to_contain_text(f"{name} frost")
        expect(page).to_contain_text(f"{nth} of {nth}")
        expect(page).not_to_contain_text(stranger)
    assert other.errors == []
    other.page.close()
