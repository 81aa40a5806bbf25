"""The tables in a web page or an Excel 2003 XML file, which order systems often save under the name .xls."""

import re
from html.parser import HTMLParser

_START = re.compile(r"\s*(<\?xml|<!doctype|<html|<table|<meta|<head|<body|<style|<workbook)", re.I)
_WIDEST = 1_000


def is_markup(text: str) -> bool:
    """Whether the text is HTML or XML."""
    return bool(_START.match(text))


def tables_in(text: str) -> dict[str, dict[int, list[str]]]:
    """Each table's rows by number, under its sheet's name or as `Table 1`."""
    parser = _Tables()
    parser.feed(text)
    parser.close()
    return parser.tables


class _Tables(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.tables: dict[str, dict[int, list[str]]] = {}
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
                self._rows = self.tables[self._sheet or f"Table {len(self.tables) + 1}"] = {}
            case "tr" | "row":
                self._row, self._at = [], None
                self._rows[number.get("index", next(reversed(self._rows), 0) + 1)] = self._row
            case "td" | "th" | "cell":
                self._at = max(len(self._row), min(number.get("index", 0), _WIDEST) - 1)
                span = min(number.get("colspan", 1) + number.get("mergeacross", 0), _WIDEST)
                self._row += [""] * (self._at + max(span, 1) - len(self._row))
            case "br":
                self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag.rpartition(":")[2] in ("td", "th", "cell", "data", "table"):
            self._at = None

    def handle_data(self, data: str) -> None:
        if self._at is not None:
            self._row[self._at] += data
