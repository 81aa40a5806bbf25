"""Starts the dashboard on loopback and works it as a planner would. The redraw benchmark uses this too."""

import re
import socket
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from playwright.sync_api import Browser, FrameLocator, Locator, Page, expect

FIRST_PLAN_MS = 240_000  # the kernels may have to compile first, on a busy machine
PATIENCE_MS = 30_000


@contextmanager
def serve() -> Iterator[str]:
    """Run the real launcher from an empty folder, and give its address."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    command = [sys.executable, "-m", "dashboard", "--no-browser", "--port", str(port)]
    with (
        tempfile.TemporaryDirectory() as folder,
        subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as server,
    ):
        watchdog = threading.Timer(90, server.kill)
        watchdog.start()
        try:
            assert server.stdout is not None
            announced = re.search(r"http://\S+", server.stdout.readline())
            watchdog.cancel()
            if announced is None:
                raise RuntimeError("The dashboard did not start")
            yield announced[0]
        finally:
            watchdog.cancel()
            server.kill()


class Dashboard:
    """One visitor's tab. Requests beyond loopback are aborted, and listed in `outside`."""

    def __init__(self, browser: Browser, url: str, width: int = 1440, height: int = 900) -> None:
        self.outside: list[str] = []
        self.errors: list[str] = []
        self.page: Page = browser.new_page(viewport={"width": width, "height": height})
        self.page.set_default_timeout(PATIENCE_MS)
        self.page.route(re.compile(r"^https?://(?!127\.0\.0\.1[:/])"), self._abort)
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.page.goto(url)

    def _abort(self, route: Any) -> None:
        self.outside.append(route.request.url)
        route.abort()

    @property
    def status(self) -> Locator:
        return self.page.locator(".gh-status")

    @property
    def map(self) -> FrameLocator:
        return self.page.frame_locator(".st-key-map-card iframe")

    def figure(self, name: str) -> Locator:
        return self.page.locator(f'[data-figure="{name}"] .gh-value')

    def button(self, name: str) -> Locator:
        return self.page.get_by_role("button", name=re.compile(rf"^{name}\b"))

    def slider(self, name: str) -> Locator:
        return self.page.get_by_role("slider", name=name)

    def wait_for(self, state: str, timeout: float = FIRST_PLAN_MS) -> None:
        """Wait until the status strip is in this state and the page has been drawn."""
        expect(self.status).to_have_attribute("data-state", state, timeout=timeout)
        self.settle()

    def settle(self) -> None:
        self.page.wait_for_selector('[data-testid="stApp"][data-test-script-state="notRunning"]')

    def choose(self, label: str, option: str | re.Pattern[str]) -> None:
        self.page.get_by_role("combobox", name=label).first.click()
        self.page.get_by_role("option", name=option).first.click()

    def choose_by_typing(self, label: str, option: str) -> None:
        """For an option far down a long list, where a click straight after scrolling can choose nothing."""
        box = self.page.get_by_role("combobox", name=label).first
        box.click()
        box.fill(option)
        self.page.get_by_role("option", name=option, exact=True).click()

    def open_view(self, name: str) -> None:
        """Go to one view of the what-if page."""
        self.page.get_by_role("link", name="What if").click()
        view = self.page.get_by_role("radio", name=name)
        view.click()
        expect(view).to_be_checked()
        self.settle()

    def pin(self, name: str) -> None:
        """Pin the present settings, in the view of scenarios."""
        self.page.get_by_label("Scenario’s name").fill(name)
        self.button("Pin the present settings").click()
        expect(self.page.locator(".st-key-pinned")).to_contain_text(name)

    def upload(self, name: str, content: str | bytes, role: str = "stops") -> None:
        data = content.encode() if isinstance(content, str) else content
        field = self.page.locator(f".st-key-upload-{role} input[type=file]")
        field.set_input_files({"name": name, "mimeType": "text/plain", "buffer": data})

    def add_file(self, name: str, content: str | bytes, role: str) -> None:
        """Upload one of the files that go with the stops."""
        self.button("More files").click()
        self.upload(name, content, role)
        # Closing the panel would abandon the upload, so wait until the server names the file.
        expect(self.page.locator(".st-key-received")).to_contain_text(name, timeout=FIRST_PLAN_MS)
        self.page.keyboard.press("Escape")

    def download(self, label: str) -> Path:
        """Fetch one of the plan's files."""
        self.button("Download or save").click()
        with self.page.expect_download() as download:
            self.page.locator(f".st-key-download-{label} button").click()
        self.page.keyboard.press("Escape")
        return download.value.path()

    def plan_on_streets(self, stops: bytes, roads: bytes) -> None:
        """Upload stops that have a depot and a street map, accept any review, and wait for the plan."""
        self.add_file("streets.osm" if roads.lstrip().startswith(b"<") else "streets.osm.pbf", roads, "roads")
        self.upload("stops.csv", stops)
        accept, unplanned = self.button("Accept and plan"), self.page.locator('[data-state="unplanned"]')
        expect(accept.or_(unplanned)).to_be_visible(timeout=FIRST_PLAN_MS)
        self.settle()
        (accept if accept.is_visible() else self.button("Plan")).click()
        self.wait_for("planned")

    def on_map(self, condition: str, card: str = "map-card") -> Any:
        """Wait until a JavaScript expression about the map's `drawing` is true, and return its value."""
        frame = self.page.wait_for_selector(f".st-key-{card} iframe")
        assert frame is not None
        content = frame.content_frame()
        assert content is not None
        return content.wait_for_function(f"window.drawing && ({condition})").json_value()
