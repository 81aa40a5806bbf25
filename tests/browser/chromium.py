"""Finds a Chromium for the browser tests. Run as a script, it prints the path or exits with 1."""

import os
import shutil
import sys
from pathlib import Path


def find() -> str | None:
    """GREENHAUL_CHROMIUM, or else one on the PATH, or else Playwright's own."""
    if named := os.environ.get("GREENHAUL_CHROMIUM"):
        return shutil.which(named)
    for name in ("chromium", "chromium-browser", "google-chrome"):
        if path := shutil.which(name):
            return path
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        path = playwright.chromium.executable_path
    return path if Path(path).is_file() else None


def advice() -> str:
    """What to do when `find` finds none."""
    if named := os.environ.get("GREENHAUL_CHROMIUM"):
        return f"GREENHAUL_CHROMIUM is {named}, which is not a program."
    return "No Chromium found. Install one, set GREENHAUL_CHROMIUM, or run `playwright install chromium`."


if __name__ == "__main__":
    print(find() or sys.exit(advice()))
