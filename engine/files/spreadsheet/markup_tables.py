"""The tables in a web page or an Excel 2003 XML file, which order systems often save under the name .xls."""

import re
from html.parser import HTMLParser

_START = re.compile(r"\s*(<\?xml|<!doctype|<html|<table|<meta|<head|<body|<style|<workbook)", re.I)
_WIDEST = 1_000

_Table = tuple[dict[int, list[str]], list[tuple[int, int, int]]]


def is_markup(text: str) -> bool:
    """Whether the text is HTML or XML."""
    return bool(_START.match(text))


def tables_in(text: str) -> dict[str, _Table]:
    """Each table's rows by number and its cells that reach down, under its sheet's name or as `Table 1`."""
    parser = _Tables()
    parser.feed(text)
    parser.close()
    return parser.tables


class _Tables(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.tables: dict[str, _Table] = {}
        self._merged: list[tuple[int, int, int]] = []
        self._covered_to: dict[int, int] = {}
        self._rows: dict[int, list[str]] = {}
        self._row: list[str] = []
        self._at: int | None = None
        self._sheet = ""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {name.rpartition(":")[2]: value or "" for name, value in attrs}
        number = {name: int(value) for name, value in given.items() if re.fullmatch(r"[0-9]{1,7}", value)}
        match tag.rpartition(":")[2]:
            case "worksheet":
                self._sheet = given.get("name", "")
            case "table":
                self._rows = {}
                self._merged = []
                self._covered_to = {}
                self.tables[self._sheet or f"Table {len(self.tables) + 1}"] = self._rows, self._merged
            case "tr" | "row":
                self._row = []
                self._at = None
                self._rows[number.get("index", next(reversed(self._rows), 0) + 1)] = self._row
            case "td" | "th" | "cell":
                self._at = max(len(self._row), min(number.get("index", 0), _WIDEST) - 1)
                row = next(reversed(self._rows), 0)
                while self._covered_to.get(self._at, -1) >= row:  # The row leaves out what reaches into it.
                    self._at += 1
                span = min(number.get("colspan", 1) + number.get("mergeacross", 0), _WIDEST)
                self._row += [""] * (self._at + max(span, 1) - len(self._row))
                if (last := row + number.get("rowspan", 1) + number.get("mergedown", 0) - 1) > row:
                    self._merged.append((row, last, self._at))
                    self._covered_to |= dict.fromkeys(range(self._at, self._at + span), last)
            case "br":
                self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag.rpartition(":")[2] in ("td", "th", "cell", "data", "table"):
            self._at = None

    def handle_data(self, data: str) -> None:
        if self._at is not None:
            self._row[self._at] += data
