import re

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser


def test_a_study_shows_progress_and_once_stopped_what_it_has(app):
    page = app.page
    page.get_by_role("link", name="Studies").click()
    page.get_by_role("radio", name="Ablation").click()
    expect(page.get_by_text("earn its place")).to_be_visible()
    app.button("Run").click()
    expect(app.status).to_contain_text(re.compile(r"\b([4-9]|\d\d) runs done"))
    app.button("Stop").click()
    expect(page.locator(".st-key-study-findings")).to_contain_text("incomplete")
    expect(page.locator(".st-key-study-plot-0")).to_be_visible()
    expect(app.button("Run again")).to_be_enabled()
