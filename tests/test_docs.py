"""The docs and the source point only at pages, headings, pictures and modules that exist."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SOURCE_FOLDERS = ("engine", "dashboard", "benchmarks", "sample_data", "tests")
_FOLDER = "|".join(SOURCE_FOLDERS)

LINK = re.compile(r"\]\((?![a-z]+:)([^)\s]+)\)")
DOCS_PATH = re.compile(r"(?<![\w-])docs/[\w/-]+\.\w+(?:#[\w-]+)?")
SOURCE_PATH = re.compile(rf"(?<![\w/.-])(?:{_FOLDER})/[\w/.*-]*[\w/*]")
MODULE_TO_RUN = re.compile(rf"python -m ((?:{_FOLDER})[\w.]*\w|{_FOLDER})")
FENCED_CODE = re.compile(r"^```.*?^```", re.DOTALL | re.MULTILINE)
HEADING = re.compile(r"^#+ (.+)", re.MULTILINE)


def in_source(pattern):
    return sorted(path for folder in SOURCE_FOLDERS for path in (ROOT / folder).rglob(pattern))


PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md")), *in_source("*.md")]
for_each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())


def prose(page):
    return FENCED_CODE.sub("", page.read_text(encoding="utf-8"))


def anchors(page):
    """The anchors that GitHub gives the page's headings."""
    headings = HEADING.findall(prose(page))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def target(link, page):
    path = link.partition("#")[0]
    return (page.parent / path).resolve() if path else page


def leads_somewhere(link, page):
    file = target(link, page)
    anchor = link.partition("#")[2]
    return file.exists() and (not anchor or anchor in anchors(file))


def can_be_run(module):
    path = ROOT / module.replace(".", "/")
    return path.with_suffix(".py").is_file() or (path / "__main__.py").is_file()


@for_each_page
def test_links_anchors_and_pictures_exist(page):
    assert [link for link in LINK.findall(prose(page)) if not leads_somewhere(link, page)] == []


@for_each_page
def test_source_paths_and_modules_exist(page):
    text = page.read_text(encoding="utf-8")
    assert [path for path in SOURCE_PATH.findall(text) if not any(ROOT.glob(path))] == []
    assert [module for module in MODULE_TO_RUN.findall(text) if not can_be_run(module)] == []


def test_pages_that_the_source_names_exist():
    files = [*in_source("*.py"), *in_source("*.js"), *PAGES, ROOT / "Makefile", ROOT / "pyproject.toml"]
    named = {(file, path) for file in files for path in DOCS_PATH.findall(file.read_text(encoding="utf-8"))}
    assert named
    assert {(file, path) for file, path in named if not leads_somewhere(path, ROOT / "README.md")} == set()


def test_every_page_and_picture_is_linked_from_another_page():
    linked = {target(link, page) for page in PAGES for link in LINK.findall(prose(page)) if link[0] != "#"}
    files = {path.resolve() for pattern in ("*.md", "*.png") for path in (ROOT / "docs").rglob(pattern)}
    assert files - linked == set()
