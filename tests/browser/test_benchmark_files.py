import re

import pytest
from playwright.sync_api import expect

from tests.files.benchmarks import SOLOMON

pytestmark = pytest.mark.browser


def test_a_solomon_file_is_planned_on_a_plain_plane(app):
    app.upload("tiny.txt", SOLOMON)
    app.wait_for("unplanned")
    app.button("Plan").click()
    app.wait_for("planned")
    expect(app.figure("Cost")).to_have_text("24.8")
    expect(app.figure("Fuel")).to_have_text("–")
    app.on_map("drawing.legs.length == 5")
    expect(app.map.locator(".gh-depot")).to_be_in_viewport()
    for part in (".leaflet-tile", ".gh-panel", ".leaflet-control-scale"):
        expect(app.map.locator(part)).to_be_hidden()
    expect(app.page.get_by_test_id("stMain")).not_to_contain_text(re.compile(r"\d (km|kg|L)\b|€|\d\d:\d\d"))
    expect(app.page.get_by_role("slider")).to_have_count(0)
    expect(app.page.get_by_role("link", name="What if")).to_have_count(0)
    expect(app.status).not_to_contain_text("wind")
