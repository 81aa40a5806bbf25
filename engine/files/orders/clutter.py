"""Rows that are no orders: totals, repeated headings, rules and remarks."""

import re

from engine.files.spreadsheet import cells
from engine.files.spreadsheet.clutter import TOTAL, is_rule, is_word_for_total
from engine.files.spreadsheet.grid import Row
from engine.files.spreadsheet.layout import is_value
from engine.files.spreadsheet.quoting import folded, quoted
from engine.files.spreadsheet.table import Table

_SUMMED = ("delivery_kg", "pickup_kg", "lat")


def skip_clutter(table: Table) -> None:
    """Leave these rows out, and say so. A row that could be an order stays, to be set aside with a reason."""
    totals = []
    repeats = []
    remarks = {}
    headings = [heading for heading in table.layout.headings if heading]
    of_all = dict.fromkeys(_SUMMED, 0.0)
    of_group = dict.fromkeys(_SUMMED, 0.0)
    for order, row in enumerate(table.rows):
        amounts = {name: cells.rough_number(cell) or 0 for name in _SUMMED if (cell := table.cell(row, name))}
        summed = {
            name
            for name, amount in amounts.items()
            if amount and min(abs(amount - of_all[name]), abs(amount - of_group[name])) <= 0.005 * abs(amount)
        }
        if not _is_located(table, row) or ("lat" in summed and order > 1):
            texts = [cells.text(cell) for cell in row.cells if cell != ""]
            if len(texts) > 1 and texts == headings:
                repeats.append(row.number)
                continue
            if _is_total(table, row, bool(summed - {"lat"})):
                totals.append(row.number)
                of_group = dict.fromkeys(_SUMMED, 0.0)
                continue
            if _is_remark(table, row, texts):
                remarks[row.number] = texts[0]
        for name, amount in amounts.items():
            of_all[name] += amount
            of_group[name] += amount
    table.skip(totals, "Skipped as a row of totals.")
    table.skip(repeats, "Skipped, because it repeats the headings.")
    table.skip(remarks, f"Skipped as a remark or a rule: {quoted(next(iter(remarks.values()), ''))}.")


def _is_located(table: Table, row: Row) -> bool:
    """A remark may stand in the column of latitudes, so digits among words are not enough."""
    written = (str(table.cell(row, name)) for name in ("lat", "lon", "position"))
    return any(re.search(r"[1-9]", text) and not re.search(r"[a-z]{3} .* ", text) for text in written)


def _is_total(table: Table, row: Row, adds_up: bool) -> bool:
    """A customer may be called Total too, but then has an id beside its name, or other words in it."""
    words = [folded(cell) for cell in row.cells if isinstance(cell, str) and cell and not is_value(cell)]
    labels = [label for name in ("id", "name") if (label := cells.text(table.cell(row, name)))]
    marked = [word for word in words if TOTAL.search(word)]
    if not marked:
        return adds_up and not words and not labels and row is table.rows[-1] and len(table.rows) > 2
    alone = len(labels) < 2 and all(is_word_for_total(word, table.lexicon) for word in marked)
    return (
        adds_up or alone or any(re.search(r"sub|zwischen|sous|grand|general|geral", text) for text in marked)
    )


def _is_remark(table: Table, row: Row, texts: list[str]) -> bool:
    if is_rule(row):
        return True
    if len(texts) > 1 or len(table.layout.headings) < 3 or not isinstance(row.cells[0], str):
        return False
    name = table.matches.get("name")
    may_be_a_name = name is not None and name.at == 0 and not re.search(r":|\d[-/.]\d+[-/.]\d", texts[0])
    return row.cells[0].startswith(("#", "//")) or (len(row.cells[0].split()) >= 3 and not may_be_a_name)
