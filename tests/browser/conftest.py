import os

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser import chromium
from tests.browser.driver import PATIENCE_MS, Dashboard, serve

expect.set_options(timeout=PATIENCE_MS)


@pytest.fixture(scope="session")
def program():
    path = chromium.find()
    if path is None:
        required = os.environ.get("GREENHAUL_REQUIRE_BROWSER") == "1"
        (pytest.fail if required else pytest.skip)(chromium.advice())
    return path


@pytest.fixture(scope="module")
def browser(program):
    """Closed after each file, since Playwright keeps an event loop running in the tests' thread."""
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture(scope="session")
def url(program):
    """One server for all files, since each visitor has a state of their own."""
    with serve() as address:
        yield address


@pytest.fixture
def app(browser, url):
    """A new visitor, once the first sample is planned. No test may meet a fault or reach for the network."""
    dashboard = Dashboard(browser, url)
    dashboard.wait_for("planned")
    yield dashboard
    faults = dashboard.page.get_by_test_id("stException").count()
    dashboard.page.close()
    assert (faults, dashboard.errors) == (0, [])
    assert [address for address in dashboard.outside if "tile.openstreetmap.org" not in address] == []
